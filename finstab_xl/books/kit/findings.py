"""What a run found, as data."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import NAME_MARK
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.names import means_date, means_firm
from finstab_xl.cells.values import Cell, Grid, label
from finstab_xl.errors import FinstabError, Note, Notice
from finstab_xl.jobs.run import cell_of, in_cell_terms
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import excerpt
from finstab_xl.notices import by_importance


class Severity(IntEnum):
    Error = 0
    Warning = 1
    Accepted = 2
    Note = 3


@dataclass(frozen=True)
class RunFinding:
    """`kind` is the class of the problem, and `source` the name of its input. `message` is `text` with its place.

    `key` stays the same while the finding does, wherever its row has moved. `reason` is why it was accepted.
    """

    kind: str
    severity: Severity
    source: str
    place: Area | None
    firm: str
    date: str
    text: str
    message: str
    key: str
    reason: str = ""


def findings_of(
    problems: Sequence[FinstabError], inputs: Inputs, accepted: Mapping[str, str]
) -> list[RunFinding]:
    """Each once, worst first. `accepted` has reasons by key, and applies only to warnings."""
    grids = {name: excerpt(inputs.cells.get(name, [])) for name in {own.argument or "" for own in problems}}
    found: dict[tuple[str, Area | None], RunFinding] = {}
    for problem in by_importance(problems):
        source = problem.argument or ""
        area, cells = inputs.places.get(source), grids[source]
        place = cell_of(problem, area, cells) if area and area.sheet else None
        firm = label(_under(cells, problem.row, means_firm))
        day = _under(cells, problem.row, means_date)
        date = str(to_date(day)) if is_date(day) else label(day)
        facts = tuple(own.replace(NAME_MARK, "") for own in (source, firm, date, problem.cause))
        key = "F" + hashlib.sha256(repr(facts).encode()).hexdigest()[:12]
        severity = Severity.Warning if isinstance(problem, Notice) else Severity.Error
        reason = accepted.get(key, "") if severity == Severity.Warning else ""
        severity = Severity.Note if isinstance(problem, Note) else Severity.Accepted if reason else severity
        message = in_cell_terms(problem, area, cells)
        finding = RunFinding(
            type(problem).__name__, severity, source, place, firm, date, problem.cause, message, key, reason
        )
        found.setdefault((key, place), finding)
    return sorted(found.values(), key=lambda own: own.severity)


def _under(cells: Grid, row: int | None, heading_fits: Callable[[Cell], bool]) -> Cell:
    """A row's cell under the first heading that fits."""
    if not row or not 1 < row <= len(cells):
        return None
    return next(
        (cell for heading, cell in zip(cells[0], cells[row - 1], strict=True) if heading_fits(heading)), None
    )
