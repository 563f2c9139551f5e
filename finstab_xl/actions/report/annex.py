"""The annex: all banks, and each workbook's method, sources, run, findings and settings."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from finstab_xl.actions.report.anonymous import WITHHELD
from finstab_xl.actions.report.banks import JoinedBanks
from finstab_xl.actions.report.chapters import BASIS
from finstab_xl.actions.report.findings import ReportedFindings
from finstab_xl.actions.report.last_run import ReportedRun
from finstab_xl.actions.report.names import table_or_bare
from finstab_xl.books.kit.declare import Matrix, Setting, as_entered
from finstab_xl.books.kit.findings import Severity
from finstab_xl.books.kit.identity import IDENTITY, THIS_RUN
from finstab_xl.books.kit.imports import read_imports
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import capitalised, count_of, date_in_words, exact_percent, in_a_list
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.values import Cell, is_blank, label
from finstab_xl.layout import look
from finstab_xl.layout.flow import FlowTable, Paragraph, Passage, TableCell

_MOST_BANKS, _MOST_UNMATCHED, _MOST_FINDINGS, _MOST_RATES = 200, 60, 40, 80
_IN_RUN_TABLE = {own.name for own in (*IDENTITY.settings, *THIS_RUN.settings)} - {"currency", "unit"}


def all_banks(banks: JoinedBanks) -> Iterator[Passage]:
    yield Paragraph("page", "The banks")
    yield banks.table(_MOST_BANKS)
    yield Paragraph("note", banks.meanings)
    yield from (Paragraph("note", words) for words in banks.unmatched(_MOST_UNMATCHED))


def workbook_annex(run: ReportedRun, findings: ReportedFindings, *, anonymous: bool) -> Iterator[Passage]:
    yield from (Paragraph("page", run.title), Paragraph("section", "Method and sources"))
    for own in run.flows["summary"]:
        if isinstance(own, Paragraph) and own.name == BASIS:
            yield Paragraph("text", own.text)
    works = (work for key in run.flows for work in run.book.reporting.works.get(key, ()))
    yield from (Paragraph("note", work if work.endswith("?") else f"{work}.") for work in works)
    yield _table("The data", ["Input", "Size", "Source"], list(_data(run, anonymous)))
    yield _table("The run", ["Item", "Value"], _run_facts(run, anonymous))
    yield from _findings(findings)
    yield _settings(run.context.inputs)
    yield from _rates(run.context.inputs)


def _table(caption: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> FlowTable:
    return FlowTable([[TableCell(cell, BODY) for cell in line] for line in (header, *rows)], caption=caption)


def _data(run: ReportedRun, anonymous: bool) -> Iterator[list[Cell]]:
    inputs, imports = run.context.inputs, read_imports(run.source)
    for table in filter(inputs.filled, run.book.tables):
        files = [feed.file for feed in imports[table.name].feeds] if table.name in imports else []
        source = (
            f"Imported from {'a file' if anonymous else in_a_list(files, 3)}" if files else "In the workbook"
        )
        if table.name in inputs.examples_used:
            source = f"The example: {run.book.example().sources.get(table.name, 'invented').rstrip(',')}"
        if inputs.in_use(table):
            yield [table.title, capitalised(count_of(len(inputs.cells[table.name]) - 1, "row")), source]


def _run_facts(run: ReportedRun, anonymous: bool) -> list[tuple[str, Cell]]:
    context = run.context
    facts = {
        "Workbook": capitalised(WITHHELD) if anonymous else run.source.name,
        "Run": capitalised(context.this_run.title),
        "Run at": context.this_run.time,
        "Data date": date_in_words(context.date) if context.date else "Not stated",
        "Earlier run compared": capitalised(context.baseline.dated_title) if context.baseline else "None",
        "Release of FinStab": run.release,
    }
    return [*facts.items(), *((name, label(value)) for name, value in run.facts.items())]


def _findings(findings: ReportedFindings) -> Iterator[Passage]:
    rows = []
    for finding in findings.all[:_MOST_FINDINGS]:
        reason = f"\nAccepted because: {finding.reason}" if finding.severity == Severity.Accepted else ""
        place = f"{finding.place.sheet}!{finding.place.a1}" if finding.place else None
        rows.append([finding.severity.name, place, findings.words(finding) + reason])
    if rows:
        yield _table("The findings", ["Severity", "Cell", "Finding"], rows)
    if len(findings.all) > len(rows):
        yield Paragraph(
            "note", f"The worst {len(rows)} of {len(findings.all):,}. The workbook's sheet Checks has all."
        )


def _setting_text(cell: Cell, number_format: str) -> str:
    if isinstance(cell, dt.date) or (number_format == look.DATE and is_date(cell)):
        return date_in_words(to_date(cell))
    if isinstance(cell, float):
        return (
            exact_percent(cell)
            if "%" in number_format
            else format(cell, ",.10g" if abs(cell) >= 1e4 else ".10g")
        )
    return label(as_entered(cell))


def _entry_lines(inputs: Inputs, entry: Setting | Matrix) -> Iterator[tuple[str, str]]:
    grid = inputs.cells.get(entry.name, [])
    if isinstance(entry, Setting):
        if entry.name not in _IN_RUN_TABLE and inputs.given(entry):
            cell = inputs[entry] if isinstance(entry.option.default, bool) else grid[0][0]
            yield entry.label, _setting_text(cell, entry.number_format)
        return
    for row, line in zip(entry.rows, grid, strict=False):
        filled = [(name, cell) for name, cell in zip(entry.columns, line, strict=False) if not is_blank(cell)]
        if filled:
            cells = (f"{name} {_setting_text(cell, entry.number_format)}" for name, cell in filled)
            yield f"{entry.label}: {row}", "; ".join(cells)


def _settings(inputs: Inputs) -> FlowTable:
    """In two columns for each sheet of inputs."""
    rows = [[TableCell(own, BODY.but(indented=at > 1)) for at, own in enumerate(("Setting", "Value") * 2)]]
    for part in inputs.parts:
        lines = [line for entry in part.entries for line in _entry_lines(inputs, entry)]
        half = -(-len(lines) // 2)
        rows += [[TableCell(part.sheet, BODY.but(bold=True), 4)]] if lines else []
        for left, right in zip_longest(lines[:half], lines[half:], fillvalue=("", "")):
            rows.append([TableCell(own, BODY.but(indented=at > 1)) for at, own in enumerate((*left, *right))])
    return FlowTable(rows, caption="The settings", unit="Those that are blank are not listed")


def _rates(inputs: Inputs) -> Iterator[FlowTable]:
    for dataset in filter(inputs.in_use, inputs.book.reporting.rate_tables):
        table = table_or_bare(inputs.cells[dataset.name], dataset)
        names = sorted(filter(table.has, dataset.columns), key=table.columns.__getitem__)
        header = [capitalised(table.heading(name).replace("_", " ")) for name in names]
        rows = [
            [_setting_text(line[table.columns[name]], look.PERCENT) for name in names] for line in table.lines
        ]
        unit = f"The first {_MOST_RATES} of {len(rows):,} rows" if len(rows) > _MOST_RATES else ""
        yield replace(_table(dataset.title, header, rows[:_MOST_RATES]), unit=unit)
