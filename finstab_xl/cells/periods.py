"""The labels of periods: whether a column holds them, their order in time, and what is wrong with them."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby

import numpy as np

from finstab_xl.cells.dates import is_date, months_in, to_date, to_dates
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.values import Cell, is_blank, label, name_key, remembering_text, show
from finstab_xl.errors import BadValue, FinstabError

# Days from one label to the next: trading days, weeks, months, quarters, half-years and years.
_STEPS = ((1, 4), (6, 8), (27, 34), (88, 94), (180, 186), (363, 368))
_LENGTHS = {0: "a day", 1: "a month", 3: "a quarter", 6: "a half-year", 12: "a year"}
_ONE_LENGTH = "expected periods of one length. Remove the rows of one kind"
_SAMPLE = 300


@remembering_text
def is_period(cell: Cell) -> bool:
    """Whether a cell is a period beyond doubt, as a plain number is not."""
    return isinstance(cell, dt.date) or (is_words(cell) and (is_date(cell) or bool(period_key(cell))))


def holds_periods(heading: Cell, cells: Sequence[Cell], *, firms: bool = False) -> bool:
    """Whether a column is years or dates. Numbers are if they run like a calendar.

    Among `firms` a run of years needs more proof, since it could be a share's price.
    """
    filled = [cell for cell in cells[:_SAMPLE] if not is_blank(cell)]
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
    first = next((at for at, cell in enumerate(line) if is_date(cell) or is_period(cell)), len(line))
    cells = line[first:]
    titled = all(is_blank(cell) or is_words(cell) for cell in line[:first])
    whole = len(cells) > 2 and not any(map(is_blank, cells)) and len(set(map(is_period, cells))) == 1
    return first if titled and whole and holds_periods(None, cells, firms=not first) else None


@remembering_text
def period_key(cell: Cell) -> tuple[float, ...] | None:
    """A key that sorts in time order, for a number, a date, or text that can be only one date."""
    if isinstance(cell, int | float):
        return (cell,)
    # 2007:1 may be a quarter or a month, so it is no date; its order is plain all the same.
    if isinstance(cell, str) and (match := re.fullmatch(r"(\d{4}):(\d\d?)", cell.strip())):
        return int(match[1]), int(match[2]), 0
    try:
        date = to_date(cell)
    except FinstabError:
        return None
    return date.year, date.month, date.day


def period_keys(cells: Sequence[Cell]) -> dict[int, tuple[float, ...]]:
    """A key in time order for each row whose label is a period, if all such labels are of one kind."""
    labels = {row: cell for row, cell in enumerate(cells) if not is_blank(cell)}
    keys = {row: key for row, cell in labels.items() if (key := period_key(cell))}
    if len(keys) < len(labels) and all(map(is_date, labels.values())):
        # 01/04/2007 is settled by the other labels. Failing that, either reading puts a year's periods in order.
        for proof in ([], ["31/12/1900"]):
            with suppress(FinstabError):
                dates = to_dates([*labels.values(), *proof], "", unique=False).tolist()
                return {row: date.timetuple()[:3] for row, date in zip(labels, dates, strict=False)}
    return keys if len(set(map(len, keys.values()))) == 1 else {}


def with_years(header: list[Cell], years: list[Cell], parts: list[Cell]) -> list[Cell] | None:
    """One label from a column of years, perhaps typed once a year, and one of quarters or months."""
    unit = {"quarter": "Q", "qtr": "Q", "q": "Q", "month": "M"}.get(name_key(header[1]))
    if name_key(header[0]) != "year" or not unit:
        return None
    labels: list[Cell] = []
    year = ""
    for own, part in zip(map(label, years), map(label, parts), strict=True):
        year = own or year
        labels.append(f"{year} {unit if part.isdigit() else ''}{part}" if part else own or None)
    return labels


def refuse_repeats(labels: Sequence[Cell], locate: Callable[[FinstabError, int], FinstabError]) -> None:
    keys = period_keys(labels)
    coarse = all(len(key) == 1 and key[0] <= 2200 for key in keys.values())
    if coarse and 2 * len(set(keys.values())) <= len(keys):
        return  # a year beside each of its quarters, or quarters numbered 1 to 4
    seen: dict[tuple[float, ...], int] = {}
    for row, key in keys.items():
        if seen.setdefault(key, row) != row:
            found = f"found {show(labels[row])} again, {row - seen[key]} rows below its first use"
            raise locate(BadValue(f"{found}; expected each period once"), row)


def refuse_mixed_lengths(labels: Sequence[Cell], locate: Callable[[FinstabError, int], FinstabError]) -> None:
    """Refuse years among quarters and the like. A date may be the end of any period but a year."""
    parts = {"q1", "jan", "january"} & {name_key(cell) for cell in labels if isinstance(cell, str)}
    first: dict[int, int] = {}
    for row, cell in enumerate(labels):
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
        (row, to_date(cell)) for row, cell in enumerate(labels) if months_in(cell) == 0 and period_key(cell)
    ]
    steps = np.abs(np.diff([day.toordinal() for _, day in days]))
    kinds = np.select([(steps >= least) & (steps <= most) for least, most in _STEPS[2:]], [1, 3, 6, 12])
    runs = [(kind, list(run)) for kind, run in groupby(range(len(kinds)), kinds.__getitem__) if kind]
    lengths = {int(kind): run[0] for kind, run in reversed(runs) if len(run) > 2}
    if len(lengths) > 1:
        one, other, *_ = sorted(lengths, key=lengths.__getitem__)
        cause = f"found dates {_LENGTHS[other]} apart after dates {_LENGTHS[one]} apart, {_ONE_LENGTH}"
        raise locate(BadValue(cause), days[lengths[other] + 1][0])
