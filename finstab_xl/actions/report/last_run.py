"""A workbook's last run, calculated again from the inputs that it kept, and held against what the workbook shows."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from finstab_xl.actions.report.anonymous import WITHHELD, Anonymiser
from finstab_xl.arrays import Floats
from finstab_xl.books.kit.checks import REMEMBERED, read_reasons
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.declare import Book, book_of
from finstab_xl.books.kit.history import History, LoggedRun, read_run_history
from finstab_xl.books.kit.inputs import Inputs, read_inputs
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.reporting import BankColumn
from finstab_xl.books.kit.run import study_and_pages
from finstab_xl.books.kit.snapshot import InputSnapshot
from finstab_xl.books.kit.words import STAND_IN, in_a_list
from finstab_xl.cells.values import Cell, Grid, clean
from finstab_xl.errors import BadValue, FinstabError, Missing, Stopped
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.jobs.keeping import OUTPUT_PREFIX
from finstab_xl.jobs.run import Progress, Run, format_of, template_of
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout.flow import Passage, flow_of
from finstab_xl.notices import gathering

_CURE = "Press Run in that workbook, and save it"
# Another processor may round an optimiser's last digits otherwise.
_RELATIVE, _ABSOLUTE = 1e-7, 1e-10


@dataclass(frozen=True)
class KeptRun:
    """A last run that is not out of date. `earlier` has the runs before it."""

    source: Source
    run: LoggedRun
    inputs: Inputs
    earlier: History


@dataclass(frozen=True)
class ReportedRun:
    """`pages` are those for the report, and `flows` their passages by key. Summary is first."""

    source: Source
    context: Context
    release: str
    facts: Mapping[str, Cell]
    pages: list[Page]
    flows: dict[str, list[Passage]]
    column: BankColumn | None
    title: str

    @property
    def book(self) -> Book:
        return self.context.inputs.book


def kept_last_run(workbook: Source) -> KeptRun:
    source, name = InputSnapshot(workbook), workbook.name
    if (template := template_of(source)) is None:
        raise BadValue(
            f"{name} is no FinStab workbook. A report takes the workbooks themselves, with their inputs and Run log"
        )
    if format_of(source) < template.format:
        raise BadValue(
            f"{name} is of an earlier format. Choose Upgrade workbook or use finstab-xl upgrade, and run the new one"
        )
    book = book_of(template.key)
    with gathering():
        history = read_run_history(book, source)
    if not history.runs:
        raise Missing(f"{name} has not been run yet. {_CURE}")
    *earlier, run = history.runs
    try:
        if run.number != history.last:
            raise Missing(f"run {history.last} has been deleted from Run log")
        kept, present = run.inputs(), read_inputs(book, source)
    except Missing as failure:
        raise Missing(f"{name} has no last run to report: {failure}. {_CURE}") from None
    if changed := _changed_sheets(kept, present):
        raise BadValue(f"{name} is out of date: {in_a_list(changed)} changed after run {run.number}. {_CURE}")
    # A reason that was typed on Checks counts from the next run on.
    before = History(earlier, run.number - 1, read_reasons(source, [REMEMBERED]))
    return KeptRun(source, run, replace(kept, places=present.places), before)


def _changed_sheets(kept: Inputs, present: Inputs) -> list[str]:
    def differs(name: str) -> bool:
        then, now = kept.cells.get(name), present.cells.get(name)
        if then is None or now is None:
            return then is not now
        rows = zip_longest(then, now, fillvalue=list[Cell]())
        return not all(one == other or all(map(_is_same, zip_longest(one, other))) for one, other in rows)

    return [f"the sheet {part.sheet}" for part in kept.book.parts if any(map(differs, part.names))]


def _is_same(pair: tuple[Cell, Cell]) -> bool:
    """Saving drops a number's last digits, respells line breaks, and may make a date of a number."""
    one, other = map(as_stored, pair)
    if isinstance(one, int | float) and isinstance(other, int | float):
        is_day = any(isinstance(own, dt.date) for own in pair)
        return int(one) == int(other) if is_day else math.isclose(one, other, rel_tol=1e-13)
    return clean(one) == clean(other) if isinstance(one, str) and isinstance(other, str) else one == other


def repeated_run(kept: KeptRun, anonymiser: Anonymiser | None, progress: Progress) -> ReportedRun:
    source, run, inputs, history, book = kept.source, kept.run, kept.inputs, kept.earlier, kept.inputs.book
    if anonymiser:
        *earlier, run = (anonymiser.logged_run(book, own) for own in (*history.runs, run))
        inputs = anonymiser.inputs(inputs)
        history = History(earlier, history.last, dict.fromkeys(history.accepted, WITHHELD))
    usual = STAND_IN.set(anonymiser.stand_in if anonymiser else str)
    try:
        with gathering() as problems:
            now = dt.datetime.now().astimezone()
            context = Context(Run(source, True, progress, now, problems), inputs, history, True, run)
            study, pages = study_and_pages(context)
    except Stopped:
        raise
    except FinstabError as failure:
        raise BadValue(f"run {run.number} of {source.name} cannot be repeated. {_CURE}.\n{failure}") from None
    finally:
        STAND_IN.reset(usual)
    by_key = {page.key: page for page in pages if page.key not in book.reporting.left_out}
    pages = [by_key[key] for key in book.order if key in by_key]
    flows = {page.key: flow_of(page.finish()) for page in pages}
    if unlike := [page.sheet.name for page in pages if not _is_shown(page, source)]:
        release = f", which release {run.release} made" if run.release != context.this_run.release else ""
        raise BadValue(
            f"{source.name} is out of date: run {run.number}{release} no longer gives the figures on "
            f"{in_a_list(unlike, 3)}. A page or Run log may have been edited. {_CURE}"
        )
    column = book.reporting.column(context, study)
    if anonymiser and column:
        anonymiser.require_known(own.name for own in column.figures)
    return ReportedRun(source, context, run.release, study.facts, pages, flows, column, book.template.title)


def figures_in(grids: Iterable[Grid]) -> Floats:
    """Every number, in rising order."""
    cells = (as_stored(cell) for grid in grids for line in grid for cell in line if cell is not None)
    return np.unique(np.array([cell for cell in cells if isinstance(cell, int | float)], float))


def _is_shown(page: Page, source: Source) -> bool:
    """Whether the workbook has each of a page's figures, wherever they have moved. It may lack any page but Summary."""
    if (first := source.locate(OUTPUT_PREFIX + page.key)) is None:
        return page.key != "summary"
    ours = figures_in([page.sheet.cells()])
    shown = np.append(figures_in([source.read(source.used_area(first.sheet))]), np.inf)
    margin = _RELATIVE * abs(ours) + _ABSOLUTE
    return bool((shown[np.searchsorted(shown, ours - margin)] <= ours + margin).all())
