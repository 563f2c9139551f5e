"""A page's tables for a document: each with a caption and a unit, and none too long."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.layout import look
from finstab_xl.layout.flow import FlowTable, Paragraph, Passage

_MOST_ROWS, _FIRST_ROWS = 25, 15


def with_captions(body: Sequence[Passage], title: str, page: Page) -> Iterator[Passage]:
    """A section's heading becomes the caption of a table, if only notes lie between them.

    The words that open a page stay with its first chart or table.
    """
    caption, opening = title, len(list(takewhile(lambda own: isinstance(own, Paragraph), body[:-1])))
    for at, passage in enumerate(body):
        if isinstance(passage, Paragraph) and passage.role == "section":
            caption = passage.text
            following = (
                own for own in body[at + 1 :] if not isinstance(own, Paragraph) or own.role != "note"
            )
            if body[at + 1 :] and not isinstance(next(following, None), FlowTable):
                yield passage
        elif isinstance(passage, FlowTable) and passage.rows[1:]:
            goes_on = at and isinstance(body[at - 1], FlowTable)
            yield from _shortened(
                replace(passage, caption="" if goes_on else caption, unit=_unit(passage, page)), page
            )
            if passage.withheld:
                headings = in_a_list([" ".join(own.split()) for own in passage.withheld])
                yield Paragraph("note", f"Left out, as the banks' own inputs: {headings}.")
        else:
            yield (
                replace(passage, keeps_with_next=at < opening) if isinstance(passage, Paragraph) else passage
            )


def _unit(table: FlowTable, page: Page) -> str:
    """For a table of amounts whose header does not state it."""
    unit = page.money.unit
    formats = {cell.style.number_format for row in table.rows for cell in row} - {look.COUNT}
    is_stated = any(cell.text.endswith(unit) for row in table.rows[: table.header_rows] for cell in row)
    return f"Amounts in {unit}" if unit and any("#,##0" in own for own in formats) and not is_stated else ""


def _shortened(table: FlowTable, page: Page) -> Iterator[Passage]:
    """A long table's first rows, and its totals. One with no header is a picture, and stays whole."""
    head, body = table.rows[: table.header_rows], table.rows[table.header_rows :]
    totals = [body.pop()] if all(cell.style.bold for cell in body[-1] if cell.text) else []
    if len(body) <= _MOST_ROWS or not head:
        yield table
        return
    yield replace(table, rows=[*head, *body[:_FIRST_ROWS], *totals])
    yield Paragraph(
        "note",
        f"The first {_FIRST_ROWS} of {len(body):,} rows. The workbook's sheet {page.sheet.name} has all.",
    )
