"""A whole workbook as sheets, with no spreadsheet: blank, filled in, calculated, or restored from a kept run."""

import datetime as dt
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from finstab_xl.books.kit.checks import REMEMBERED
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.findings import Severity
from finstab_xl.books.kit.history import LAST_RUN, History, LoggedRun
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.imports import IMPORTS, imports_block
from finstab_xl.books.kit.input_sheets import part_sheet
from finstab_xl.books.kit.inputs import FROM_EXAMPLE, PARTLY_KEPT, Inputs, read_inputs
from finstab_xl.books.kit.page import TWELVE_COLUMNS, Page
from finstab_xl.books.kit.record import log_page
from finstab_xl.books.kit.run import calculate_run
from finstab_xl.books.kit.snapshot import InputSnapshot
from finstab_xl.books.kit.store import store_sheet
from finstab_xl.books.kit.text import BODY, LEAD, SMALL, TITLE
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.cells.values import Grid
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.jobs.keeping import seal
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.run import FORMAT_NAME, KIND_NAME, Progress, Report, Run
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import gathering, warn

# Fixed, so that a build can be repeated.
_EXAMPLE_TIME = dt.datetime(2026, 12, 20, tzinfo=dt.UTC)


class Whole:
    """The sheets of a new workbook with these inputs and earlier runs. None of them takes a `reserved` name."""

    def __init__(
        self, inputs: Inputs, history: History | None = None, reserved: Sequence[str] = (), name: str = ""
    ) -> None:
        self._book, self._history = inputs.book, history or History()
        self._taken = [Sheet(own) for own in reserved]
        self._inputs: list[Sheet] = []
        for part in inputs.parts:
            self._inputs.append(part_sheet(part, inputs, self._free(part.sheet)))
        self._hidden = [self._stamp(inputs), *self._stores()]
        self._source = InputSnapshot(
            LaidOut(name or self._book.template.file, [*self._taken, *self._inputs, *self._hidden])
        )

    def waiting(self) -> list[Sheet]:
        """Before any run: Summary says what to do."""
        with gathering() as problems:
            context = self._context(problems, None, None, logged=False)
            pages = [
                _first_steps(context),
                *([log_page(context, self._history.runs)] if self._history.runs else []),
            ]
        context.inputs.cells.clear()  # the inputs are unchecked, and these pages would not follow them
        context.inputs.from_example = False
        summary, *log = (page.finish() for page in pages)
        for sheet in (summary, *log):
            seal(sheet)
        stamp = replace(
            self._hidden[0], blocks=list(self._hidden[0].blocks), names=dict(self._hidden[0].names)
        )
        stamp.put(3, 0, "Last run")
        stamp.put(3, 1, self._history.last, name=LAST_RUN)
        if self._history.accepted:
            stamp.grid(
                5,
                0,
                [[reason, key] for key, reason in self._history.accepted.items()],
                look.PLAIN,
                REMEMBERED,
            )
        return [summary, *self._inputs, *log, stamp, *self._hidden[1:]]

    def calculated(
        self,
        *,
        logged: bool = True,
        repeat: LoggedRun | None = None,
        time: dt.datetime | None = None,
        progress: Progress | None = None,
    ) -> tuple[list[Sheet], Report, Context]:
        with gathering() as problems:
            context = self._context(problems, time, progress, logged=logged)
            context.repeat = repeat
            if repeat and PARTLY_KEPT in repeat.inputs().cells:
                warn(
                    f"release {repeat.release} kept only what gives the answer of run {repeat.number}; "
                    "check the other settings, such as the horizon"
                )
            report = calculate_run(context)
        tables = {own.name for own in self._book.tables}
        drawn = [
            replace(own, names={name: area for name, area in own.names.items() if name not in tables})
            for own in report.sheets
        ]
        front = 1 + next(at for at, own in enumerate(drawn) if own.role == "checks")
        return [*drawn[:front], *self._inputs, *drawn[front:], *self._hidden], report, context

    def _context(
        self,
        problems: list[FinstabError],
        time: dt.datetime | None,
        progress: Progress | None,
        *,
        logged: bool,
    ) -> Context:
        run = Run(
            self._source,
            True,
            progress or (lambda share: None),
            time or dt.datetime.now().astimezone(),
            problems,
        )
        return Context(run, read_inputs(self._book, self._source), self._history, logged)

    def _free(self, name: str) -> str:
        return free_sheet_name(name, [own.name for own in (*self._taken, *self._inputs)])

    def _stamp(self, inputs: Inputs) -> Sheet:
        sheet = Sheet(self._free("FinStab"), hidden=True, role="workings")
        facts = [
            ("Workbook kind", self._book.key, KIND_NAME),
            ("Format version", self._book.template.format, FORMAT_NAME),
        ]
        facts += [("Began as the example", "yes", FROM_EXAMPLE)] if inputs.from_example else []
        for row, (words, value, name) in enumerate(facts):
            sheet.put(row, 0, words)
            sheet.put(row, 1, value, name=name)
        if inputs.imports:
            sheet.blocks.append(block := imports_block(sheet.name, inputs.imports))
            sheet.names[IMPORTS] = block.area
        return sheet

    def _stores(self) -> list[Sheet]:
        history, sheets = self._history, []
        history.holders = {}
        lost: dict[str, list[str]] = {}
        for run in history.runs:
            inputs = None
            results: Mapping[str, Grid] = {}
            with suppress(Missing):
                results = run.results()
            try:
                inputs = run.inputs()
            except Missing as failure:
                lost.setdefault(failure.reason, []).append(str(run.number))
            if inputs is None and not results:
                continue
            sheet, history.holders = store_sheet(
                self._free(f"Run {run.number} inputs"), run.number, inputs, results, history.holders
            )
            sheets.append(sheet)
        for reason, numbers in lost.items():
            runs = f"runs {in_a_list(numbers)} stay" if numbers[1:] else f"run {numbers[0]} stays"
            warn(f"{runs} in the log, but cannot be restored: {reason}")
        return sheets


def free_sheet_name(name: str, taken: Sequence[str]) -> str:
    names = (f"{name} ({copy})" if copy > 1 else name for copy in range(1, len(taken) + 2))
    return next(own for own in names if own.casefold() not in map(str.casefold, taken))


def _first_steps(context: Context) -> Page:
    book = context.inputs.book
    page = Page(context, "summary", book.template.title, TWELVE_COLUMNS)
    page.sheet.role, page.sheet.freeze = "summary", (0, 0)
    page.banner("Nothing is calculated yet. These steps fill this page.", "summary_answer")
    for number, step in enumerate(book.steps, 1):
        page.gap(9)
        page.spanned([number, step], [TITLE.but(align="center"), LEAD.but(color=BODY.color)], [1, 11])
    page.section("Optional parts")
    page.note("Import data or Add a part brings each one, with its settings. Run then draws its pages.")
    for part in book.parts:
        if not part.required:
            page.spanned([part.sheet, part.purpose[:1].upper() + part.purpose[1:]], [BODY, SMALL], [3, 9])
    return page


def example_inputs(book: Book, number: int = -1) -> Inputs:
    cells = book.example().runs[number]
    return Inputs(
        book, {name: [list(line) for line in grid] for name, grid in cells.items()}, from_example=True
    )


def blank_sheets(book: Book) -> list[Sheet]:
    return Whole(Inputs(book)).waiting()


def example_sheets(book: Book) -> list[Sheet]:
    """The example after all of its runs, with the findings that it accepts."""
    example, history = book.example(), History()
    for number in range(len(example.runs)):
        time = _EXAMPLE_TIME - dt.timedelta(91 * (len(example.runs) - 1 - number))
        whole = Whole(example_inputs(book, number), history)
        is_last = number == len(example.runs) - 1
        for finding in whole.calculated(time=time)[2].findings if is_last else ():
            if finding.severity == Severity.Warning and finding.source in example.accepted:
                history.accepted[finding.key] = example.accepted[finding.source]
        sheets, _, context = whole.calculated(time=time)
        history = History([*history.runs, context.this_run], context.this_run.number, history.accepted)
    return sheets


def restored_sheets(
    history: History, number: int, progress: Progress | None = None
) -> tuple[list[Sheet], Report]:
    """A kept run as a workbook of its own, with the runs before it."""
    run = history.numbered(number)
    earlier = History(
        [own for own in history.runs if own.number < number], number - 1, dict(history.accepted)
    )
    inputs = run.inputs()
    inputs.cells.setdefault(DATA_DATE.name, [[run.date]])
    return Whole(inputs, earlier).calculated(repeat=run, progress=progress)[:2]
