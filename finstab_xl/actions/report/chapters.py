"""A workbook's pages as a chapter. What an earlier page has said or drawn is not repeated."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from finstab_xl.actions.report.last_run import ReportedRun
from finstab_xl.books.kit.page import Page
from finstab_xl.layout import look
from finstab_xl.layout.flow import ChartRow, FlowChart, FlowTable, Paragraph, Passage

# The paragraph of Summary that the annex takes for the method.
BASIS = "summary_basis"
_MOST_ROWS, _FIRST_ROWS = 25, 15
_PAPERS_NUMBER = re.compile(r"^(Figure|Chart) \d+\w?\. ")


def chapter(run: ReportedRun) -> Iterator[Passage]:
    summary = run.flows["summary"]
    facts = next(own for own in summary if isinstance(own, Paragraph) and own.role in ("facts", "caution"))
    yield from (Paragraph("chapter", run.title, starts_page=True), facts)
    said = {own.text for own in summary if isinstance(own, Paragraph) and own.name == BASIS}
    drawn: list[tuple[str, object]] = []
    for page in run.pages:
        title, _, *body = run.flows[page.key]
        assert isinstance(title, Paragraph)
        fresh = list(_without_repeats(body, said, drawn))
        if fresh and page.key != "summary":
            yield Paragraph("page", title.text)
        yield from _with_captions(fresh, title.text, page)


def _without_repeats(
    body: Sequence[Passage], said: set[str], drawn: list[tuple[str, object]]
) -> Iterator[Passage]:
    def is_new(chart: FlowChart) -> bool:
        shows = chart.title, [line[1:] for line in chart.data[1:]]
        drawn.append(shows)
        return drawn.count(shows) == 1

    for passage in body:
        if isinstance(passage, ChartRow):
            charts = [
                replace(own, title=_PAPERS_NUMBER.sub("", own.title))
                for own in filter(is_new, passage.charts)
            ]
            if charts:
                yield ChartRow(charts if charts[1:] else [replace(charts[0], share_of_width=1)])
        elif not isinstance(passage, Paragraph) or passage.role in ("section", "lead"):
            yield passage
        elif passage.name != "summary_checks" and passage.text not in said:
            said.add(passage.text)
            yield passage


def _with_captions(body: Sequence[Passage], title: str, page: Page) -> Iterator[Passage]:
    """A section's heading becomes the caption of a table, if only notes lie between them."""
    caption = title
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
        elif (
            isinstance(passage, Paragraph)
            and body[at + 1 :]
            and all(isinstance(own, Paragraph) for own in body[:at])
        ):
            yield replace(
                passage, keeps_with_next=True
            )  # the words that open a page stay with its first chart or table
        else:
            yield passage


def _unit(table: FlowTable, page: Page) -> str:
    """For a table of amounts that does not state it."""
    cells, unit = [cell for row in table.rows for cell in row], page.money.unit
    formats = {cell.style.number_format for cell in cells} - {look.COUNT}
    is_stated = any(unit in cell.value for cell in cells if isinstance(cell.value, str))
    return f"Amounts in {unit}" if any("#,##0" in own for own in formats) and not is_stated else ""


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
