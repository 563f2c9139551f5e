"""The runs that a workbook keeps: which are official, and which one a new run is compared with."""

import datetime as dt
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.identity import COMPARE_WITH, OFFICIAL, RUN_KIND, WHAT_IF
from finstab_xl.books.kit.inputs import FROM_EXAMPLE, Inputs
from finstab_xl.books.kit.store import Holders, holders_of, stored_cells, stored_results
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.values import Cell, Grid, label, name_key, show
from finstab_xl.errors import Missing
from finstab_xl.jobs.run import format_of
from finstab_xl.jobs.workbook import Source
from finstab_xl.notices import warn

LOG, LAST_RUN = "finstab_run_log", "finstab_last_run"
# The log's columns around the figures. Kind and Name are the user's to change.
FIRST_COLUMNS, LAST_COLUMNS = ("Run", "Run at", "Data date", "Kind", "Name"), ("Release", "Example data")


@dataclass(frozen=True)
class LoggedRun:
    """`figures` are by their headings in the log; the first is the run's answer.

    `results` gives the tables that it kept for later runs to compare with. That and `inputs` may raise `Missing`.
    """

    number: int
    time: str
    date: dt.date | None
    official: bool
    name: str
    figures: dict[str, Cell]
    release: str
    example: bool
    inputs: Callable[[], Inputs]
    results: Callable[[], Mapping[str, Grid]] = dict

    @property
    def title(self) -> str:
        """ "official run 2, Board paper"."""
        return ", ".join(
            filter(None, (f"{OFFICIAL if self.official else WHAT_IF} run {self.number}", self.name))
        )

    @property
    def dated_title(self) -> str:
        return f"{self.title} ({date_in_words(self.date)})" if self.date else self.title

    def agrees_with(self, other: "LoggedRun") -> bool:
        """Whether this run's answer is the other's too."""
        heading, answer = next(iter(self.figures.items()))
        theirs = other.figures.get(heading)
        if isinstance(answer, int | float) and isinstance(theirs, int | float):
            return math.isclose(answer, theirs, rel_tol=1e-9, abs_tol=1e-14)
        return heading in other.figures and label(answer) == label(theirs)


@dataclass
class History:
    """`last` is the highest number ever given. `accepted` has the reason for each accepted finding, by its key."""

    runs: list[LoggedRun] = field(default_factory=list)
    last: int = 0
    accepted: dict[str, str] = field(default_factory=dict)
    holders: Holders = field(default_factory=dict)

    def numbered(self, number: int, argument: str | None = None) -> LoggedRun:
        for run in self.runs:
            if run.number == number:
                return run
        raise Missing(f"found {number}, expected the number of a run in Run log", argument)

    def official_for(self, run: LoggedRun) -> LoggedRun | None:
        """The last official run of the same data date."""
        return next((own for own in reversed(self._official(run)) if own.date == run.date), None)

    def baseline(self, run: LoggedRun, chosen: int | None) -> LoggedRun | None:
        """For a what-if, its date's official run. Else the last official run of the latest earlier date, or of all."""
        if chosen is not None:
            return self.numbered(chosen, COMPARE_WITH.name)
        if not run.official and (same := self.official_for(run)):
            return same
        official = self._official(run)
        earlier = sorted(
            (own for own in official if own.date and run.date and own.date < run.date),
            key=lambda own: str(own.date),
        )
        not_later = [own for own in official if not (own.date and run.date and own.date > run.date)]
        return next(reversed(earlier or not_later), None)

    def passed_over(self, baseline: LoggedRun) -> LoggedRun | None:
        """The last run of the baseline's date, if it became a what-if only by differing, and was given no name."""
        same = [own for own in self.runs if (own.date, own.example) == (baseline.date, baseline.example)]
        if (last := same[-1]).official or last.name or last.agrees_with(baseline):
            return None
        try:
            return None if last.inputs().given(RUN_KIND) else last
        except Missing:
            return last

    def _official(self, run: LoggedRun) -> list[LoggedRun]:
        """A run on the example's data has nothing to do with one on the user's."""
        return [own for own in self.runs if own.official and own.example == run.example]


def without_noise(kept: Mapping[str, Grid], now: Mapping[str, Grid]) -> dict[str, Grid]:
    """A saved input loses its last digits. A kept figure that differs from today's by no more becomes today's."""

    def settled(then: Cell, today: Cell) -> Cell:
        alike = (
            isinstance(then, float) and isinstance(today, float) and math.isclose(then, today, rel_tol=1e-10)
        )
        return today if alike else then

    tables = {}
    for name, grid in kept.items():
        rows = {line[0]: line for line in now.get(name, ()) if line}
        tables[name] = [
            list(map(settled, line, rows[line[0]]))
            if line and len(rows.get(line[0], ())) == len(line)
            else line
            for line in grid
        ]
    return tables


def kept_inputs(book: Book, source: Source, number: int) -> Inputs:
    cells = stored_cells(source, number)
    return Inputs(book, cells, from_example=cells.pop(FROM_EXAMPLE, None) == [[True]])


def read_run_history(book: Book, source: Source) -> History:
    """The log of any format. One that has no kinds has only official runs, as its baselines were chosen."""
    load, load_results = kept_inputs, stored_results
    if format_of(source) < book.template.format:
        load, load_results = book.older.kept_inputs, book.older.kept_results
    area = source.locate(LOG)
    header, *lines = (source.read(area) if area else None) or [[]]
    rows = [dict(zip(map(label, header), line, strict=True)) for line in lines]
    runs = [
        _logged(
            row, partial(load, book, source, int(row["Run"])), partial(load_results, source, int(row["Run"]))
        )
        for row in rows
        if isinstance(row.get("Run"), int | float)
    ]
    runs.sort(key=lambda run: run.number)
    counter = source.locate(LAST_RUN)
    counted = [
        cell
        for line in (source.read(counter) if counter else ())
        for cell in line
        if isinstance(cell, int | float)
    ]
    last = int(max([0, *counted, *(run.number for run in runs)]))
    return History(runs, last, holders=holders_of(source, last))


def _logged(
    row: dict[str, Cell], inputs: Callable[[], Inputs], results: Callable[[], Mapping[str, Grid]]
) -> LoggedRun:
    number, kind, date = int(row["Run"]), row.get("Kind", OFFICIAL), row.get("Data date")
    if name_key(kind) not in map(name_key, (OFFICIAL, WHAT_IF)):
        warn(
            f"run {number} has the kind {show(kind)} in Run log, so it counts as a what-if; "
            "expected official or what-if"
        )
    figures = {key: cell for key, cell in row.items() if key and key not in (*FIRST_COLUMNS, *LAST_COLUMNS)}
    return LoggedRun(
        number,
        label(row.get("Run at")),
        to_date(date) if is_date(date) else None,
        name_key(kind) == OFFICIAL,
        label(row.get("Name")),
        figures,
        label(row.get("Release")),
        row.get("Example data") == "yes",
        inputs,
        results,
    )


def log_rows(runs: Sequence[LoggedRun], headings: Sequence[str]) -> list[list[Cell]]:
    return [
        [
            *(run.number, run.time, str(run.date or ""), OFFICIAL if run.official else WHAT_IF, run.name),
            *map(run.figures.get, headings),
            *(run.release, "yes" if run.example else "no"),
        ]
        for run in runs
    ]
