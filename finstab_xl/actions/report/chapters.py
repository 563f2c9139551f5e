"""The workbooks' pages as chapters. What an earlier page has said or drawn is not repeated."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from finstab_xl.actions.report.captions import with_captions
from finstab_xl.actions.report.last_run import ReportedRun
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.words import count_of, in_a_list
from finstab_xl.layout.flow import ChartRow, FlowChart, Paragraph, Passage

# The paragraph of Summary that the annex takes for the method.
BASIS = "summary_basis"
# It keeps a report short. With one more, LibreOffice Writer also distorts every chart, and can mix them up on saving.
MOST_CHARTS = 20
_PAPERS_NUMBER = re.compile(r"^(Figure|Chart) \d+\w?\. ")


@dataclass
class _Chapter:
    """`bodies` has each page's passages, Summary's first. The report takes the first `taken` of them."""

    run: ReportedRun
    bodies: list[tuple[Page, list[Passage]]] = field(default_factory=list)
    taken: int = 1
    dropped_charts: int = 0

    def charts_on(self, page: int) -> int:
        return sum(len(own.charts) for own in self.bodies[page][1] if isinstance(own, ChartRow))

    def drop_chart(self) -> None:
        """Summary's last."""
        body = self.bodies[0][1]
        at, row = [(at, own) for at, own in enumerate(body) if isinstance(own, ChartRow)][-1]
        body[at : at + 1] = _chart_row(row.charts[:-1])
        self.dropped_charts += 1


def chapters_of(runs: Sequence[ReportedRun]) -> Iterator[Passage]:
    """Each Summary, and then the workbooks' further pages by turns, while there is room for their charts."""
    chapters = [_Chapter(run, list(_fresh_pages(run))) for run in runs]
    room = MOST_CHARTS - sum(own.charts_on(0) for own in chapters)
    for _ in range(-room):
        max(reversed(chapters), key=lambda own: own.charts_on(0)).drop_chart()
    for page in range(1, max(len(own.bodies) for own in chapters) if room > 0 else 0):
        for chapter in (own for own in chapters if own.taken == page < len(own.bodies)):
            if chapter.charts_on(page) <= room:
                chapter.taken, room = page + 1, room - chapter.charts_on(page)
    for chapter in chapters:
        yield from _passages(chapter)


def _title_and_facts(run: ReportedRun, page: Page) -> tuple[Paragraph, Paragraph]:
    title, facts = run.flows[page.key][:2]
    assert isinstance(title, Paragraph) and isinstance(facts, Paragraph)
    return title, facts


def _passages(chapter: _Chapter) -> Iterator[Passage]:
    run = chapter.run
    for page, body in chapter.bodies[: chapter.taken]:
        title, facts = _title_and_facts(run, page)
        if page.key == "summary":
            yield from (Paragraph("chapter", run.title, starts_page=True), facts)
        else:
            yield Paragraph("page", title.text)
        yield from with_captions(body, title.text, page)
    tabs = [page.sheet.name for page, _ in chapter.bodies[chapter.taken :]]
    more = [f"{count_of(chapter.dropped_charts, 'more chart')} on Summary"] if chapter.dropped_charts else []
    more += [f"the page{'s' if tabs[1:] else ''} {in_a_list(tabs)}"] if tabs else []
    if more:
        yield Paragraph("note", f"The workbook also has {', and '.join(more)}.")


def _chart_row(charts: Sequence[FlowChart]) -> list[Passage]:
    """A chart that has lost its neighbour takes the whole width."""
    if len(charts) == 1:
        return [ChartRow([replace(charts[0], share_of_width=1)])]
    return [ChartRow(list(charts))] if charts else []


def _fresh_pages(run: ReportedRun) -> Iterator[tuple[Page, list[Passage]]]:
    said = {own.text for own in run.flows["summary"] if isinstance(own, Paragraph) and own.name == BASIS}
    drawn: list[object] = []

    def is_new(chart: FlowChart) -> bool:
        drawn.append(shows := (chart.title, [line[1:] for line in chart.data[1:]]))
        return drawn.count(shows) == 1

    for page in run.pages:
        body: list[Passage] = []
        for passage in run.flows[page.key][2:]:
            if isinstance(passage, ChartRow):
                charts = filter(is_new, passage.charts)
                body += _chart_row([replace(own, title=_PAPERS_NUMBER.sub("", own.title)) for own in charts])
            elif not isinstance(passage, Paragraph) or passage.role in ("section", "lead"):
                body.append(passage)
            elif passage.name != "summary_checks" and passage.text not in said:
                said.add(passage.text)
                body.append(passage)
        if body:
            yield page, body
