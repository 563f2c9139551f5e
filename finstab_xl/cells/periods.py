"""The labels of periods: whether a column holds them, their order in time, and what is wrong with them."""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby, pairwise

import numpy as np

from finstab_xl.cells.dates import is_date, months_in, to_date, to_dates
from finstab_xl.cells.fiscal_years import fiscal_period
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.period_columns import PART_LETTERS, numbered_part, spelled_out
from finstab_xl.cells.period_words import UNSAID, length_named, part_of_year
from finstab_xl.cells.values import Cell, is_blank, label, name_key, remembering_text, show
from finstab_xl.errors import BadValue, FinstabError

# Days from one label to the next: trading days, weeks, months, quarters, half-years and years.
_STEPS = ((1, 4), (6, 8), (27, 34), (88, 94), (180, 186), (363, 368))
_LENGTHS = {0: "a day", 1: "a month", 3: "a quarter", 6: "a half-year", 12: "a year"}
_ONE_LENGTH = "expected periods of one length. Remove the rows of one kind"
_SAMPLE = 300
# The share of a line's labels that must be periods for the rest to be typing slips.
_MOSTLY = 0.8


@remembering_text
def is_period(cell: Cell) -> bool:
    """Whether a cell is a period beyond doubt, as a plain number is not."""
    return isinstance(cell, dt.date) or (is_words(cell) and (is_date(cell) or bool(period_key(cell))))


def _without_slips(cells: Sequence[Cell]) -> Sequence[Cell]:
    """The cells without the few that look like slips in typing a period, as 2O21Q1 does beside 2021Q2."""
    odd = [cell for cell in cells if is_words(cell) and not is_period(cell)]
    if not odd or len(odd) > (1 - _MOSTLY) * len(cells):
        return cells
    rest = [cell for cell in cells if cell not in odd]
    widths = {len(label(cell)) + slip for cell in rest for slip in (-1, 0, 1)}
    return rest if all(len(cell) in widths and sum(map(str.isdigit, cell)) > 2 for cell in odd) else cells


def holds_periods(heading: Cell, cells: Sequence[Cell], *, firms: bool = False) -> bool:
    """Whether a column is years or dates. Numbers are if they run like a calendar.

    Among `firms` a run of years needs more proof, since it could be a share's price.
    """
    filled = _without_slips(spelled_out([cell for cell in cells[:_SAMPLE] if not is_blank(cell)]))
    if means_date(heading) or (filled and all(map(is_period, filled))):
        return True
    if not filled or not all(map(is_date, filled)):
        return False
    if any(map(is_period, filled)) or "date" in name_key(heading):
        return True
    numbers = np.array([float(label(cell).lstrip("'")) for cell in filled])
    if len(numbers) < 2 or (numbers % 1).any():
        return False
    steps = np.diff(numbers if numbers.max() <= 2200 else [to_date(cell).toordinal() for cell in filled])
    steps = steps * np.sign(np.sign(steps).sum())
    if numbers.max() <= 2200:
        proved = not firms or ((steps == 1).mean() >= 0.5 and (is_blank(heading) or len(steps) >= 10))
        return bool(proved and len(steps) > 1 and steps.min() >= 1 and steps.max() <= 10)
    in_step = max(((steps >= least) & (steps <= most)).mean() for least, most in _STEPS)
    if numbers.min() > 1e7 or (len(steps) >= 20 and (steps > 0).mean() >= 0.95):
        return bool(in_step >= 0.5 or (firms and len(steps) >= 20))
    return bool(in_step == 1 and (firms or len(steps) > 1))


def heads_periods(line: Sequence[Cell]) -> int | None:
    """The column at which a row becomes three periods or more, if it does."""
    line = spelled_out(line)
    first = next((at for at, cell in enumerate(line) if is_date(cell) or is_period(cell)), len(line))
    cells = line[first:]
    titled = all(is_blank(cell) or is_words(cell) for cell in line[:first])
    if not titled or len(cells) < 3 or any(map(is_blank, cells)):
        return None
    if first and line[first - 1] not in _without_slips(line[first - 1 :]):
        first -= 1  # the first period is mistyped
    alike = len(set(map(is_period, _without_slips(cells)))) == 1
    return first if alike and holds_periods(None, cells, firms=not first) else None


@remembering_text
def period_key(cell: Cell) -> tuple[float, ...] | None:
    """A key that sorts in time order, for a number, a date, a fiscal period, or text that can be only one date.

    A date's is its year, month and day. A fiscal period's has a fourth figure, since it is of another kind.
    """
    if isinstance(cell, int | float):
        return (cell,)
    if fiscal := fiscal_period(cell):
        return fiscal.year, fiscal.number * fiscal.months, 31, 0
    try:
        date = to_date(cell)
    except FinstabError:
        # 2007:1 may be a quarter or a month, so it is no date; its order is plain all the same.
        part = numbered_part(cell)
        return (part.year, part.number, 0) if part and part.letter in ("", "b") else None
    return date.year, date.month, date.day


def period_keys(cells: Sequence[Cell]) -> dict[int, tuple[float, ...]]:
    """A key in time order for each row whose label is a period, if all such labels are of one kind."""
    labels = {row: cell for row, cell in enumerate(spelled_out(cells)) if not is_blank(cell)}
    keys = {row: key for row, cell in labels.items() if (key := period_key(cell))}
    kinds = {(len(key), key[-1] == 0 and len(key) == 3) for key in keys.values()}
    if len(keys) == len(labels) and len(kinds) == 1:
        return keys
    dated = {row: cell for row, cell in labels.items() if is_date(cell)}
    if 2 * len(dated) > len(labels):
        # 01/04/2007 is settled by the other labels. Failing that, either reading puts a year's periods in order.
        for proof in ([], ["31/12/1900"]):
            with suppress(FinstabError):
                dates = to_dates([*dated.values(), *proof], "", unique=False).tolist()
                return {row: date.timetuple()[:3] for row, date in zip(dated, dates, strict=False)}
    return keys if len(set(map(len, keys.values()))) == 1 else {}


def calendar_labels(labels: Sequence[Cell]) -> tuple[Sequence[Cell], bool]:
    """The labels as dates can be read from them, and whether most are fiscal.

    Each of those stands as the same part of the calendar year, which keeps their order and spacing but not their days.
    """
    spelled = spelled_out(labels)
    fiscal = list(map(fiscal_period, spelled))
    if 2 * sum(map(bool, fiscal)) <= sum(not is_blank(cell) for cell in labels):
        return spelled, False
    return [own.as_calendar if own else cell for own, cell in zip(fiscal, spelled, strict=True)], True


def with_years(header: list[Cell], years: list[Cell], parts: list[Cell]) -> list[Cell] | None:
    """One label from a line of years, perhaps typed once a year, and one of their quarters, halves or months.

    None if the lines are not these. The headings may be blank, or in any language.
    """
    months = length_named(header[1])
    headed = months != UNSAID and name_key(header[0]) == "year"
    if not headed and not (_mostly(may_be_year, years) and _mostly(part_of_year, parts)):
        return None
    labels: list[Cell] = []
    year = ""
    for own, part in zip(map(label, years), parts, strict=True):
        year = own or year
        labels.append(_joined(year, part, months) if label(part) else own or None)
    if months == UNSAID and not _mostly(is_words, parts):
        return _numbered_afresh(labels)
    return labels


def _mostly(test: Callable[[Cell], object], cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells[:_SAMPLE] if not is_blank(cell)]
    return bool(filled) and sum(bool(test(cell)) for cell in filled) >= _MOSTLY * len(filled)


def is_year(cell: Cell) -> bool:
    return months_in(cell) == 12


def may_be_year(cell: Cell) -> bool:
    """Beside quarters, 2001/02 is a fiscal year and no month."""
    return is_year(cell) or (isinstance(cell, str) and len(cell) > 4 and is_year(f"FY{cell}"))


def _joined(year: str, cell: Cell, months: int) -> str:
    """The year and the part as they were typed, with a letter for the length if only the heading says it."""
    part = part_of_year(cell)
    if part and part.months == UNSAID and not months and not year.isdigit() and part.number <= 4:
        months = 3 if is_words(cell) else UNSAID
    if months and (part.months == UNSAID if part else label(cell).isdigit()):
        return f"{year} {PART_LETTERS[months]}{part.number if part else label(cell)}"
    return f"{year} {label(cell)}"


def _numbered_afresh(labels: list[Cell]) -> list[Cell] | None:
    """Numbers under no telling heading are parts of years only if they count up to 2, 4 or 12 and start again."""
    parts = [part[:2] for part in map(numbered_part, labels) if part]
    steps = {abs(b[1] - a[1]) for a, b in pairwise(parts) if a[0] == b[0]}
    spelled = spelled_out(labels)
    return list(spelled) if steps == {1} and len(set(parts)) > 4 and spelled is not labels else None


def repeated_periods(labels: Sequence[Cell]) -> dict[int, int]:
    """For each row whose period has come before, the first row of that period."""
    keys = period_keys(labels)
    coarse = all(len(key) == 1 and key[0] <= 2200 for key in keys.values())
    if coarse and 2 * len(set(keys.values())) <= len(keys):
        return {}  # a year beside each of its quarters, or quarters numbered 1 to 4
    seen: dict[tuple[float, ...], int] = {}
    return {row: seen[key] for row, key in keys.items() if seen.setdefault(key, row) != row}


def refuse_mixed_lengths(labels: Sequence[Cell], locate: Callable[[FinstabError, int], FinstabError]) -> None:
    """Refuse years among quarters and the like. A date may be the end of any period but a year."""
    parts = {"q1", "jan", "january"} & {name_key(cell) for cell in labels if isinstance(cell, str)}
    first: dict[int, int] = {}
    for row, cell in enumerate(spelled_out(labels)):
        # Bulletins print a year, and below it bare quarters or months.
        months = months_in(f"{cell} 2000" if parts and is_words(cell) and not is_date(cell) else cell)
        if months is not None:
            first.setdefault(months, row)
    kinds = [months for months in first if months or 12 in first]
    if len(kinds) > 1:
        one, other = (f"{_LENGTHS[months]} ({show(labels[first[months]])})" for months in kinds[:2])
        raise locate(BadValue(f"found {other} after {one}, {_ONE_LENGTH}"), first[kinds[1]])


def refuse_mixed_steps(labels: Sequence[Cell], locate: Callable[[FinstabError, int], FinstabError]) -> None:
    """Refuse dates that run by one length of period for three steps or more, and then by another."""
    days = [
        (row, to_date(cell))
        for row, cell in enumerate(spelled_out(labels))
        if months_in(cell) == 0 and period_key(cell)
    ]
    steps = np.abs(np.diff([day.toordinal() for _, day in days]))
    kinds = np.select([(steps >= least) & (steps <= most) for least, most in _STEPS[2:]], [1, 3, 6, 12])
    runs = [(kind, list(run)) for kind, run in groupby(range(len(kinds)), kinds.__getitem__) if kind]
    lengths = {int(kind): run[0] for kind, run in reversed(runs) if len(run) > 2}
    if len(lengths) > 1:
        one, other, *_ = sorted(lengths, key=lengths.__getitem__)
        cause = f"found dates {_LENGTHS[other]} apart after dates {_LENGTHS[one]} apart, {_ONE_LENGTH}"
        raise locate(BadValue(cause), days[lengths[other] + 1][0])
