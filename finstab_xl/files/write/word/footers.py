"""The line at the foot of each page."""

from collections.abc import Iterator, Sequence
from typing import Any

from docx.enum.text import WD_TAB_ALIGNMENT
from docx.shared import Pt

from finstab_xl.files.write.word.markup import add_field, writable


def _footers_in_use(document: Any) -> Iterator[Any]:
    page = document.sections[-1]
    yield page.footer
    if page.different_first_page_header_footer:
        yield page.first_page_footer
    if document.settings.odd_and_even_pages_header_footer:
        yield page.even_page_footer


def write_footers(document: Any, style: Any, width: float, title: str, warnings: Sequence[str]) -> None:
    """A template's own footer gains only the warnings. Our line in an earlier report's is written anew."""
    for footer in _footers_in_use(document):
        is_absent = footer.is_linked_to_previous
        ours = [own for own in footer.paragraphs if is_absent or own._p.style == style.style_id]
        if not (ours or warnings):
            continue
        paragraph = ours[0].clear() if ours else footer.add_paragraph()
        paragraph.style, is_whole = style, bool(ours) and len(footer.paragraphs) == 1
        paragraph.add_run(writable("  |  ".join([title, *warnings] if is_whole else warnings)))
        if is_whole:
            paragraph.paragraph_format.tab_stops.clear_all()
            paragraph.paragraph_format.tab_stops.add_tab_stop(Pt(width), WD_TAB_ALIGNMENT.RIGHT)
            paragraph.add_run("\tPage ")
            add_field(paragraph, "PAGE", "1")
