"""The columns that state each row's period: anywhere in a table, in parts such as Year and Quarter, or twice."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from finstab_xl.cells.concepts import PART_NAMES, Concept, calendar_part, concepts_of
from finstab_xl.cells.dates import is_date, months_in, to_date
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.period_words import WEEK, YearPart, part_of_year
from finstab_xl.cells.periods import holds_periods, is_period, is_year, may_be_year, with_years
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError

SAMPLE_ROWS = 60
_START = re.compile(r"(?i)\b(?:start|begin|from)")
_MONEY = {"M1", "M2", "M3", "M4"}
_MOST = {"semester": 2, "quarter": 4, "month": 12, "day": 31}
# Whole numbers under these headings count the periods. Under Days or Time they may be figures.
_COUNTERS = {"period", "timeperiod", "date", "year", "quarter", "month", "week"}


@dataclass(frozen=True)
class PeriodColumns:
    """`places` are all the columns that state the period. `labels` has each row's, and is placed in `main`."""

    places: list[int]
    main: int
    labels: list[Cell]


@dataclass
class _Found:
    """Columns of whole periods, of a year's parts, and of other labels under a heading of dates."""

    whole: list[int] = field(default_factory=list)
    parts: dict[str, int] = field(default_factory=dict)
    unread: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # that could be dates, under another heading
    echoes: list[int] = field(
        default_factory=list
    )  # that repeat the year, quarter or month of a whole period

    @property
    def places(self) -> list[int]:
        return sorted({*self.whole, *self.unread, *self.echoes, *self.parts.values()})


def worded_part(cell: Cell) -> YearPart | None:
    """The part of a year that words such as Q1, IV or March name."""
    part = part_of_year(cell) if is_words(cell) and not is_period(cell) else None
    return part if part and part.months != WEEK else None


def _mostly(test: Callable[[Cell], object], cells: Sequence[Cell]) -> bool:
    """A row of units or a note may be among the cells."""
    return 2 * sum(map(bool, map(test, cells))) > len(cells)


def _part_in(heading: Cell, cells: Sequence[Cell]) -> str | None:
    """Semester, quarter, month or day, if the cells are such."""
    kind = calendar_part(heading)
    counts = {f"{number:0{width}}" for number in range(_MOST.get(kind or "", -1) + 1) for width in (1, 2)}
    if _mostly(counts.__contains__, list(map(label, cells))):
        return kind
    # Under another heading one such word may be a code, and M1 to M4 are measures of money.
    if _mostly(worded_part, cells) and (counts or len(set(cells) - _MONEY) > 2):
        parts = list(filter(None, map(worded_part, cells)))
        return PART_NAMES.get(parts[0].months) or (kind if counts else likely_part(parts))
    return None


def likely_part(parts: Iterable[YearPart | None]) -> str:
    """What parts that are only numbered are taken for."""
    return "month" if any(part and part.number > 4 for part in parts) else "quarter"


def _holds_whole_periods(heading: Cell, cells: Sequence[Cell], *, headed: bool, first: bool) -> bool:
    """`first` says that no column before it holds periods."""
    if _mostly(is_period, cells) or (headed and _mostly(is_period, spelled_out(cells))):
        return True
    if not (headed or "date" in name_key(heading)) or not _mostly(is_date, cells):
        return False
    # Time also heads figures, such as time deposits.
    return name_key(heading) != "time" or (first and (_mostly(is_year, cells) or holds_periods(None, cells)))


def _candidate_cells(heading: Cell, concept: Concept, at: int, sample: Grid) -> list[Cell]:
    """A column's filled cells, or none if its heading or its first cell shows that they are no periods."""
    cells = (line[at] for line in sample if not is_blank(line[at]))
    if concept not in (Concept.PERIOD, Concept.OTHER) or (first := next(cells, None)) is None:
        return []
    figure = type(first) is float and not (first.is_integer() and is_date(first))
    return [] if figure and concept is Concept.OTHER and not calendar_part(heading) else [first, *cells]


def _are_whole(cells: Sequence[Cell]) -> bool:
    return not any(re.search(r"\d[.,]\d*[1-9]", label(cell)) for cell in cells)


def _place(found: _Found, at: int, heading: Cell, cells: list[Cell], *, headed: bool) -> None:
    if _holds_whole_periods(heading, cells, headed=headed, first=not (found.whole or found.numbers)):
        found.whole.append(at)
    elif part := _part_in(heading, cells):
        found.parts.setdefault(part, at)
    elif headed and (_mostly(is_words, cells) or (name_key(heading) in _COUNTERS and _are_whole(cells))):
        found.unread.append(at)
    elif all(map(is_date, cells)):
        found.numbers.append(at)


def _survey(header: Sequence[Cell], sample: Grid) -> _Found:
    found, concepts = _Found(), concepts_of(header)
    for at, (heading, concept) in enumerate(zip(header, concepts, strict=True)):
        if cells := _candidate_cells(heading, concept, at, sample):
            _place(found, at, heading, cells, headed=concept is Concept.PERIOD)
    if not found.whole and not found.unread:
        found.whole = [at for at in found.numbers if _runs_like_a_calendar(at, sample, found)][:1]
    if _year_column(header, sample, found) is None:
        found.parts = {part: at for part, at in found.parts.items() if concepts[at] is Concept.PERIOD}
    if found.whole:
        found.echoes = _echoes(sample, found.whole[0])
        _release_figures(found, sample)
    return found


def _release_figures(found: _Found, sample: Grid) -> None:
    """Beside periods that need no parts, numbers under Month or Year are figures unless they move in steps."""

    def in_steps(at: int) -> bool:
        cells = [line[at] for line in sample if not is_blank(line[at])]
        if not all(isinstance(cell, int | float) for cell in cells):
            return True
        steps = Counter(later - cell for cell, later in pairwise(cells))
        return 2 * (steps.pop(0, 0) + max(steps.values(), default=0)) >= len(cells) - 1

    if not any(_mostly(may_be_year, [line[at] for line in sample]) for at in found.whole):
        found.unread = list(filter(in_steps, found.unread))
        found.parts = {part: at for part, at in found.parts.items() if in_steps(at)}


def _echoes(sample: Grid, periods: int) -> list[int]:
    """The columns that hold each row's year, quarter or month again, under any heading. A constant may be chance."""
    dated = [(line, span[1]) for line in sample if (span := _span(line[periods]))]
    parts = zip(*((day.year, (day.month + 2) // 3, day.month) for _, day in dated), strict=True)
    calendars = [
        list(map(str, own)) for own in parts if len(dated) > 3 and (len(set(own)) > 1 or own[0] > 12)
    ]
    return [
        at
        for at in range(len(sample[0]))
        for own in calendars
        if all(label(line[at]).lstrip("0") == part for (line, _), part in zip(dated, own, strict=True))
    ]


def _runs_like_a_calendar(at: int, sample: Grid, found: _Found) -> bool:
    """Numbers under an unknown heading are periods if they are years beside their parts, or follow no figure."""
    cells = list(dict.fromkeys(line[at] for line in sample if not is_blank(line[at])))
    if found.parts and all(map(is_year, cells)):
        return all(abs(to_date(one).year - to_date(other).year) == 1 for one, other in pairwise(cells))
    return not any(looks_numeric(cell) for line in sample for cell in line[:at]) and holds_periods(
        None, cells
    )


def _year_column(header: Sequence[Cell], sample: Grid, found: _Found) -> int | None:
    for at in (*found.whole, *found.unread):
        cells = [line[at] for line in sample if not is_blank(line[at])]
        if calendar_part(header[at]) == "year" or _mostly(may_be_year, cells):
            return at
    return None


def _joined(body: Grid, years: int, parts: dict[str, int]) -> list[Cell] | None:
    """One label for each row. A year may be typed once, and so may a month beside its days."""
    if (kind := next(filter(parts.__contains__, PART_NAMES.values()), None)) is None:
        return None
    cells = [line[parts[kind]] for line in body]
    days = [label(line[parts["day"]]) if kind == "month" and "day" in parts else "" for line in body]
    for row in range(1, len(body)):
        if days[row] and is_blank(cells[row]):
            cells[row] = cells[row - 1]
    labels = with_years(["year", kind], [line[years] for line in body], cells) or cells
    return [_day_of(own, day) if day else own for own, day in zip(labels, days, strict=True)]


def _day_of(month: Cell, day: str) -> Cell:
    with suppress(FinstabError, ValueError, OverflowError):
        return to_date(month).replace(day=int(day))
    return f"{label(month)}, day {day}"


@lru_cache(2**14)
def _span(cell: Cell) -> tuple[dt.date, dt.date] | None:
    try:
        return to_date(cell, first=True), to_date(cell)
    except FinstabError:
        return None


def _first_disagreement(labels: Sequence[Cell], others: Sequence[Cell]) -> int | None:
    """The first row whose two periods share no day."""
    for row, pair in enumerate(zip(labels, others, strict=True)):
        one, other = map(_span, pair)
        if one and other and (one[1] < other[0] or other[1] < one[0]):
            return row
    return None


def _merit(labels: Sequence[Cell], typed: Sequence[Cell]) -> tuple[int, bool, bool, int]:
    """The best column tells the most rows apart, can be read, is whole, and names a period and not its last day."""
    distinct = set(labels) - {None, ""}
    some = [cell for cell in labels[:SAMPLE_ROWS] if _span(cell)]
    return len(distinct), bool(some), labels == typed, (months_in(some[0]) or 0) if some else 0


def _statements(header: Sequence[Cell], body: Grid, found: _Found) -> dict[int, list[Cell]]:
    """Each way in which the rows state their periods, by the column in which it starts."""
    stated = {at: [line[at] for line in body] for at in sorted((*found.whole, *found.unread))}
    years = _year_column(header, body[:SAMPLE_ROWS], found)
    if years is not None and (joined := _joined(body, years, found.parts)):
        stated[years] = joined
    return stated


def period_places(header: Sequence[Cell], sample: Grid) -> list[int]:
    """The columns that may state the period, going by a table's first rows."""
    found = _survey(header, sample)
    return found.places if found.whole or found.unread else []


def _is_fiscal(heading: Cell) -> bool:
    return name_key(heading).startswith(("fy", "fiscal", "financial"))


def _headed(header: Sequence[Cell], places: Sequence[int]) -> list[int]:
    """The columns that are headed as periods, and the first of all unless it is where each period starts."""
    concepts = concepts_of(header)
    first = next((at for at in places if not _START.search(label(header[at]))), places[0])
    return [at for at in places if concepts[at] is Concept.PERIOD or at == first]


def find_period_columns(
    header: Sequence[Cell], body: Grid, argument: str, first_row: int
) -> PeriodColumns | None:
    """The period of each row of `body`, whose first is `first_row` of the argument. Two columns must agree.

    A column of dates that is not headed as one, or has one date throughout, may be about something else.
    """
    found = _survey(header, body[:SAMPLE_ROWS])
    if not (stated := _statements(header, body, found)):
        return None
    places, headed = found.places, _headed(header, list(stated))
    main = max(headed, key=lambda at: _merit(stated[at], [line[at] for line in body]))
    labels = stated.pop(main)
    for at, others in stated.items():
        row = _first_disagreement(labels, others)
        if row is None or _is_fiscal(header[at]) or _is_fiscal(header[main]):
            continue
        if at in headed and (len(set(others) - {None}) > 1 or calendar_part(header[at])):
            cause = (
                f"found {show(others[row])} under {show(header[at])} and {show(labels[row])} under "
                f"{show(header[main])}, expected one period in each row"
            )
            raise BadValue(cause, argument, first_row + row, at + 1)
        places.remove(at)
    return PeriodColumns(places, main, labels)
