"""One run of a workbook's job: find the inputs by name, calculate, and describe the result sheets."""

import datetime as dt
import importlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from finstab_xl.cells.numbers import scalar, whole
from finstab_xl.cells.values import label
from finstab_xl.commands import TEMPLATES, Template
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.keeping import DRAWN_PREFIX
from finstab_xl.jobs.keeping import OUTPUT_PREFIX as OUTPUT_PREFIX
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import gathering

Progress = Callable[[float], None]

KIND_NAME = "finstab_kind"
FORMAT_NAME = "finstab_format"


@dataclass(frozen=True)
class Report:
    """`summary` holds names and values, which `--json` prints; `headline` says the result in a sentence.

    `doubts` are the `warnings` that are more than notes on how the input was read, and not `accepted`.
    """

    sheets: list[Sheet]
    summary: dict[str, Any]
    headline: str
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    example_inputs: list[str] = field(default_factory=list)
    accepted: list[str] = field(default_factory=list)


class Refused(BadValue):
    """Errors in the inputs have stopped a run. `sheets` list them, for the workbook."""

    sheets: Sequence[Sheet] = ()


@dataclass
class Run:
    """What a job works with. `live` is true when the results go back into the workbook they came from."""

    source: Source
    live: bool
    progress: Progress
    time: dt.datetime
    problems: list[FinstabError]
    _titles: set[str] = field(default_factory=set)

    def sheet(self, key: str, title: str) -> Sheet:
        """An empty result sheet: the one an earlier run wrote. One that the user has renamed or copied is hers."""
        marker = OUTPUT_PREFIX + key
        earlier = self.source.locate(marker) if self.live else None
        if earlier and not self._is_as_named(key, title, earlier.sheet):
            earlier = None
        name = earlier.sheet if earlier else title
        taken = {sheet.casefold() for sheet in self.source.sheet_names() if self.live} | self._titles
        taken.add("history")  # Excel keeps this name for itself
        copy = 1
        while not earlier and name.casefold() in taken:
            copy += 1
            name = f"{title} ({copy})"
        self._titles.add(name.casefold())
        sheet = Sheet(name, role="run")
        sheet.names[marker] = sheet.area(0, 0)
        if name != title and (number := _number_in(name, title)):
            sheet.names[f"{DRAWN_PREFIX}{key}_as_{number}"] = sheet.area(0, 0)
        return sheet

    def _is_as_named(self, key: str, title: str, name: str) -> bool:
        """Whether a run gave the sheet this name. It adds a number where the title is taken."""
        if number := _number_in(name, title):
            given = self.source.locate(f"{DRAWN_PREFIX}{key}_as_{number}")
            return given is not None and given.sheet == name
        return name == title


def cell_of(problem: FinstabError, area: Area, cells: Excerpt) -> Area:
    """Where a problem lies, if its argument is `cells` and those were read from `area`."""
    if problem.row:
        area = area.rows(_original_number(problem.row, cells.rows) - 1)
    if problem.column:
        area = area.columns(_original_number(problem.column, cells.columns) - 1)
    return area


def in_cell_terms(problem: FinstabError, area: Area | None, cells: Excerpt) -> str:
    if area is None or not area.sheet:
        return str(problem)
    row = f", row {problem.row}" if problem.row else ""
    text = _renumbered(f"({problem.argument}{row}): {problem.cause}", cells)
    return f"{area.sheet}!{cell_of(problem, area, cells).a1} {text}"


def _number_in(name: str, title: str) -> str | None:
    found = re.fullmatch(rf"{re.escape(title)} \((\d+)\)", name)
    return found[1] if found else None


def _original_number(number: int, places: Sequence[int]) -> int:
    """The number in the whole range of an excerpt's row or column. Both count from 1."""
    return places[number - 1] + 1 if 0 < number <= len(places) else number


def _renumbered(message: str, cells: Excerpt) -> str:
    """A message about an excerpt, with the rows and columns that it names counted in the whole range."""

    def mended(found: re.Match[str]) -> str:
        places = {"row": cells.rows, "column": cells.columns}.get(found[1])
        return (
            re.sub(r"\d+", lambda n: str(_original_number(int(n[0]), places)), found[0])
            if places
            else found[0]
        )

    return re.sub(r'"[^"]*"|\b(row|column)(?: \d+|s \d+(?:(?:, | and | to )\d+)*)\b', mended, message)


def format_of(source: Source) -> int:
    """The workbook's format, or 0 if it is none of ours."""
    area = source.locate(FORMAT_NAME)
    return int(scalar(source.read(area), FORMAT_NAME, whole(1, 10**6))) if area else 0


def template_of(source: Source) -> Template | None:
    """Which template a workbook was made from, if any. One from a newer release is refused."""
    kind_area = source.locate(KIND_NAME)
    if kind_area is None or not (version := format_of(source)):
        return None
    kind = label((source.read(kind_area) or [[None]])[0][0])
    template = next((template for template in TEMPLATES if template.key == kind), None)
    if template is None or version > template.format:
        known = f"reads up to format {template.format}" if template else "does not know that kind"
        raise BadValue(
            f"{source.name} comes from a newer release of FinStab: it is a {kind} workbook of format "
            f"{version:g}, and this release {known}. Upgrade FinStab to run it"
        )
    return template


def run_job(
    job: str,
    source: Source,
    *,
    live: bool,
    progress: Progress | None = None,
    time: dt.datetime | None = None,
    notices: Sequence[FinstabError] = (),
) -> Report:
    """Run a template's job. Nothing is written, so a failure changes nothing.

    `notices` arose in opening the source, and are recorded with the job's own.
    """
    template = next(own for own in TEMPLATES if own.job == job)
    book = importlib.import_module(f"finstab_xl.books.{template.key}").BOOK
    with gathering() as problems:
        problems.extend(notices)
        run = Run(
            source, live, progress or (lambda share: None), time or dt.datetime.now().astimezone(), problems
        )
        report: Report = importlib.import_module("finstab_xl.books.kit.run").run_book(book, run)
    return report
