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
    """A template's footer gains the warnings, and a page number if it lacks one. An earlier report's line goes."""
    for footer in _footers_in_use(document):
        is_absent = footer.is_linked_to_previous
        ours = [own for own in footer.paragraphs if is_absent or own._p.style == style.style_id]
        paragraph = ours[0].clear() if ours else None
        is_whole = bool(ours) and len(footer.paragraphs) == 1
        needs_number = is_whole or not _numbers_pages(document.sections[-1].header, footer)
        if not (paragraph or warnings or needs_number):
            continue
        paragraph = paragraph or footer.add_paragraph()
        paragraph.style = style
        paragraph.add_run(writable("  |  ".join([title, *warnings] if is_whole else warnings)))
        if needs_number:
            paragraph.paragraph_format.tab_stops.clear_all()
            paragraph.paragraph_format.tab_stops.add_tab_stop(Pt(width), WD_TAB_ALIGNMENT.RIGHT)
            paragraph.add_run("\tPage ")
            add_field(paragraph, "PAGE", "1")


def _numbers_pages(*margins: Any) -> bool:
    parts = (own._element for own in margins if not own.is_linked_to_previous)
    codes = (code for own in parts for code in own.xpath(".//w:instrText/text()|.//w:fldSimple/@w:instr"))
    return any(code.upper().split()[:1] == ["PAGE"] for code in codes)
