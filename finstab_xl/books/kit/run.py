"""Run is one path in Excel, LibreOffice and on the command line: read, check, calculate, draw."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

from finstab_xl.books.kit.checks import checks_page, in_labels, read_reasons
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.findings import Severity
from finstab_xl.books.kit.history import History, read_run_history
from finstab_xl.books.kit.identity import COMPARE_WITH, DATA_DATE, IDENTITY, INSTITUTION, THIS_RUN
from finstab_xl.books.kit.inputs import Inputs, apply_flags, read_inputs
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.record import add_notice, live_record, log_page, written_record
from finstab_xl.books.kit.snapshot import InputSnapshot
from finstab_xl.books.kit.store import store_sheet
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import count_of, in_a_list
from finstab_xl.cells.values import Cell
from finstab_xl.errors import BadValue, FinstabError, Stopped
from finstab_xl.jobs.keeping import OUTPUT_PREFIX, seal
from finstab_xl.jobs.run import Refused, Report, Run, format_of
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import note

_MOST_TOLD = 3


class RunOutcome(Protocol):
    """What the kit asks of any study: a sentence, the figures for `--json`, and facts for Run record."""

    @property
    def headline(self) -> str: ...
    @property
    def results(self) -> dict[str, Any]: ...
    @property
    def facts(self) -> Mapping[str, Cell]: ...


def history_of(book: Book, source: Source) -> History:
    return replace(read_run_history(book, source), accepted=read_reasons(source))


def read_workbook(book: Book, source: Source) -> tuple[Inputs, History]:
    """The inputs and the history of any format, or of a bare table."""
    read = book.older.read if format_of(source) < book.template.format else read_inputs
    apply_flags(inputs := read(book, source), source)
    return inputs, history_of(book, source)


def run_book(book: Book, run: Run) -> Report:
    if run.live and format_of(run.source) < book.template.format:
        raise BadValue(
            f"{run.source.name} is of an earlier format. Choose Upgrade workbook, and run the new one"
        )
    if run.live:
        run.source = InputSnapshot(run.source)
    return calculate_run(Context(run, *read_workbook(book, run.source), logged=run.live))


def study_and_pages(context: Context) -> tuple[RunOutcome, list[Page]]:
    """Summary comes first, but is drawn last, when the findings are known."""
    book = context.inputs.book
    try:
        _check_shared_settings(context)
        study: RunOutcome = book.study(context)
    except Stopped:
        raise
    except FinstabError as failure:
        raise _refusal(context, failure) from failure
    pages = list(book.pages(context, study))
    return study, [book.summary(context, study), *pages]


def calculate_run(context: Context) -> Report:
    inputs, (study, pages) = context.inputs, study_and_pages(context)
    if inputs.format or any(own.severity < Severity.Note for own in context.findings):
        pages.append(checks_page(context))
    sheets = (
        _live_sheets(context, pages, study) if context.run.live else _written_sheets(context, pages, study)
    )
    context.run.progress(1.0)
    findings = context.findings
    return Report(
        sheets,
        study.results,
        study.headline,
        [own.message for own in findings if own.severity != Severity.Accepted],
        [own.message for own in findings if own.severity <= Severity.Warning],
        inputs.examples_used,
        [f"{own.message} (accepted: {own.reason})" for own in findings if own.severity == Severity.Accepted],
    )


def _check_shared_settings(context: Context) -> None:
    inputs = context.inputs
    if inputs.faults:
        raise inputs.faults[0]
    for setting in (*IDENTITY.settings, *THIS_RUN.settings):
        inputs[setting]
    if inputs[COMPARE_WITH] is not None:
        context.history.numbered(inputs[COMPARE_WITH], COMPARE_WITH.name)
    if unused := [
        part.sheet
        for part in inputs.parts
        if part.table and inputs.filled(part.table) and not inputs.in_use(part.table)
    ]:
        note(
            f"the example's data on {in_a_list(unused)} feeds no optional page; replace it, or delete the sheets"
        )


def _refusal(context: Context, failure: FinstabError) -> FinstabError:
    """The failure with its cell. For a workbook, Checks lists it with every setting that cannot be read."""
    inputs, run = context.inputs, context.run
    others = [own for own in inputs.errors() if own.argument != failure.argument]
    run.problems[:] = [failure, *others, *run.problems]
    found = [own for own in context.findings if own.severity == Severity.Error]
    if not run.live:
        return type(failure)("\n".join(own.message for own in found))
    errors = [
        (f"{own.place.sheet}!{own.place.a1} ({own.source}): " if own.place else "")
        + in_labels(inputs.book, own.text)
        for own in found
    ]
    # The page's heading must not fail on the very settings that it reports.
    unread = {own.argument for own in (failure, *others)} & {INSTITUTION.name, DATA_DATE.name}
    page = checks_page(context, refused=True)
    for name in unread:
        del inputs.cells[str(name)]
    sheet = page.finish()
    seal(sheet)
    drawn = (run.source.locate(OUTPUT_PREFIX + key) for key in inputs.book.order if key != page.key)
    sheet.after = [None, *(area.sheet for area in drawn if area)][-1]
    more = (
        [f"Checks lists {count_of(len(errors) - _MOST_TOLD, 'more error')}."] if errors[_MOST_TOLD:] else []
    )
    refused = Refused("\n\n".join([*errors[:_MOST_TOLD], *more]))
    refused.sheets = [sheet]
    return refused


def _unused_page(context: Context, key: str, tab: str) -> Sheet:
    """A hidden sheet stands for a page that is no longer drawn, so that no old figure is left to refer to."""
    sheet = context.run.sheet(key, tab)
    sheet.hidden = True
    sheet.put(0, 0, f"{tab}: not used in this run.", SMALL.but(wrap=False))
    return sheet


def _in_order(context: Context, sheets: Mapping[str, Sheet]) -> list[Sheet]:
    """Each knows the sheet before it, for a workbook that does not have it yet."""
    book, places = context.inputs.book, context.inputs.places
    tabs = context.run.source.sheet_names()
    last_input = max(
        (own.sheet for own in places.values() if own.sheet in tabs), key=tabs.index, default=None
    )
    ordered = []
    for keys, before in ((book.order, None), (book.appendices, last_input)):
        for sheet in (sheets[key] for key in keys if key in sheets):
            sheet.after, before = before, sheet.name
            ordered.append(sheet)
    return ordered


def _written_sheets(context: Context, pages: Sequence[Page], study: RunOutcome) -> list[Sheet]:
    book, sheets = context.inputs.book, {page.key: page.finish() for page in pages}
    sheets = book.older.with_former_sheets(
        context.inputs, sheets, lambda key: _unused_page(context, key, {**book.order, **book.appendices}[key])
    )
    return [*_in_order(context, sheets), written_record(context, study.facts)]


def _live_sheets(context: Context, pages: list[Page], study: RunOutcome) -> list[Sheet]:
    book, history, run = context.inputs.book, context.history, context.run
    runs = [*history.runs, context.this_run] if context.logged else history.runs
    if runs:
        pages.append(log_page(context, runs))
    sheets = {page.key: page.finish() for page in pages}
    marks = [add_notice(page.sheet, page.width) for page in pages]
    for key, tab in {**book.order, **book.appendices}.items():
        if key not in sheets and run.source.locate(OUTPUT_PREFIX + key):
            sheets[key] = replace(_unused_page(context, key, tab), reusable=True)
    last = max(history.last, context.this_run.number) if context.logged else history.last
    drawn = [*_in_order(context, sheets), live_record(context, study.facts, marks, last)]
    for sheet in drawn:
        seal(sheet)
    if context.logged:
        number = context.this_run.number
        name = run.sheet(f"inputs_{number}", f"Run {number} inputs").name
        drawn.append(
            store_sheet(name, number, context.inputs, context.this_run.results(), history.holders)[0]
        )
    return drawn
