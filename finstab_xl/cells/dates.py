"""Cells as dates. A month, quarter, half-year or year stands for its last day."""

import calendar
import datetime as dt
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from finstab_xl.cells import period_words as words
from finstab_xl.cells.fiscal_years import fiscal_period
from finstab_xl.cells.numbers import single_cell
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.values import Cell, error_text, failure_of, is_blank, remembering_text, show
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.panel import Dates

_EXPECTED = "a date such as 2013-04-30 or 2013Q2"
_SERIAL_ZERO = dt.date(1899, 12, 30)
_EPOCH = dt.date(1970, 1, 1).toordinal()
# 1927 to 2200. A smaller number is a year, or a figure in the wrong column.
_SERIALS = 10_000, 109_940
_YEARS = range(1900, 2201)
_ENGLISH_MONTHS = {name[:length] for name in words.ENGLISH_MONTHS.split() for length in (3, 4, 9)}
_MONTHS_IN = {"q": 3, "h": 6, "m": 1}
_TIME = re.compile(r"(?:(?<=\d)t|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?!monat|month)(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? ")
_QUARTER = re.compile(r"(?:(?<=\d)(?:st|nd|rd|th|\.) ?)?(?:quarter|qtr\.?)(?: (?=\d\b))?")
_GAP, _MARK = r"[-:/., ]{0,2}", r"(?:[-/.] ?| )"
_YEAR, _ANY_YEAR = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<name>[a-z]{3,9})"
_EITHER_ORDER = re.compile(rf"(\d\d?){_MARK}(\d\d?){_MARK}(\d{{4}}|\d\d)")
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}{_MARK}(?P<part>\d\d?){_MARK}{_DAY}",
        rf"{_YEAR}{_GAP}(?P<unit>[qhm])(?P<part>\d\d?)",
        rf"(?P<unit>[qh])(?P<part>\d){_GAP}'?{_ANY_YEAR}",
        rf"(?P<part>\d)(?P<unit>[qh]){_GAP}'?{_ANY_YEAR}",
        rf"{_YEAR}[-/](?P<part>\d\d?)",
        rf"{_YEAR}:(?P<part>\d\d)",
        rf"(?P<part>\d\d?)[-/]{_YEAR}",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]{{1,2}}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    )
]


def to_date(cell: Cell, *, first: bool = False) -> dt.date:
    """One cell as a date; with `first`, a period stands for its first day. The caller places any error."""
    readings = _readings(cell, first)
    if len(set(readings.values())) > 1:
        raise _ambiguous(cell, readings)
    return next(iter(readings.values()))


def is_date(cell: Cell) -> bool:
    """Whether the cell can be read as a date. Many plain numbers can."""
    if type(cell) is float:
        return 0 < cell < 1e9 and _from_number(cell, False) is not None
    try:
        return bool(_readings(cell))
    except FinstabError:
        return False


@remembering_text
def months_in(cell: Cell) -> int | None:
    """The length of the period that a cell names: 0 for a day, and None for a cell that names none."""
    if type(cell) is float and _SERIALS[0] <= cell < _SERIALS[1]:
        return 0
    if fiscal := fiscal_period(cell):
        return fiscal.months
    try:
        last, first = (next(iter(_readings(cell, start).values())) for start in (False, True))
    except FinstabError:
        return None
    return round((last - first).days / 30.5)


def read_date(value: Any, argument: str, *, first: bool = False) -> dt.date:
    """An argument that is one date."""
    cell = single_cell(value, argument)
    try:
        return to_date(cell, first=first)
    except FinstabError as failure:
        raise failure.at(argument) from None


def to_dates(
    cells: Sequence[Cell],
    argument: str,
    rows: Sequence[int] | None = None,
    column: int | None = None,
    *,
    unique: bool = True,
) -> Dates:
    """A run of cells as dates, in the order given. `rows` has each cell's row in the argument, from 1.

    Whether 03/04/2013 is in March or April is settled by the other cells, or is an error.
    """
    typed, cells = cells, spelled_out(cells)
    if (quick := _plain_dates(cells)) is not None and not (unique and len(np.unique(quick)) < len(quick)):
        return quick
    rows = rows or range(1, len(cells) + 1)
    readings = []
    for row, cell, own in zip(rows, cells, typed, strict=True):
        try:
            if cell is not own and fiscal_period(cell):
                raise _no_last_day(own)
            readings.append(_readings(cell))
        except FinstabError as failure:
            raise failure.at(argument, row, column) from None
    order = None
    proof = None
    for index, reading in enumerate(readings):
        if len(reading) == 1 and "" not in reading:
            if order and order not in reading:
                cause = f"found {show(cells[index])} after {show(proof)}, expected day and month in one order"
                raise BadValue(cause, argument, rows[index], column)
            if not order:
                order, proof = next(iter(reading)), cells[index]
    days: list[int] = []
    seen: dict[dt.date, int] = {}
    for row, cell, reading in zip(rows, cells, readings, strict=True):
        if order is None and len(set(reading.values())) > 1:
            raise _ambiguous(cell, reading).at(argument, row, column)
        date = reading.get(order or "") or next(iter(reading.values()))
        if unique and seen.setdefault(date, row) != row:
            cause = (
                f"found {date} again, {row - seen[date]} rows below its first use; expected each date once"
            )
            raise BadValue(cause, argument, row, column)
        days.append(date.toordinal() - _EPOCH)
    if order:
        _refuse_half_converted(cells, readings, argument, rows, column)
    return np.array(days, dtype=np.int64).astype("datetime64[D]")


def _plain_dates(cells: Sequence[Cell]) -> Dates | None:
    """The dates, if every cell is a serial number or every cell a date, as the hosts send them."""
    kinds = set(map(type, cells))
    if kinds == {float} and all(_SERIALS[0] <= cell < _SERIALS[1] for cell in cells):
        return (np.array(cells).astype(np.int64) + _SERIAL_ZERO.toordinal() - _EPOCH).astype("datetime64[D]")
    if kinds and kinds <= {dt.date, dt.datetime}:
        return np.array([cell.toordinal() - _EPOCH for cell in cells]).astype("datetime64[D]")
    return None


def _refuse_half_converted(
    cells: Sequence[Cell],
    readings: list[dict[str, dt.date]],
    argument: str,
    rows: Sequence[int],
    column: int | None,
) -> None:
    """A spreadsheet set to the other order turns days 1 to 12 into wrong dates, and leaves the rest as text."""
    converted = [index for index, cell in enumerate(cells) if not isinstance(cell, str)]
    dates = [readings[index][""] for index in converted]
    texts = [reading for cell, reading in zip(cells, readings, strict=True) if isinstance(cell, str)]
    if dates and all(date.day <= 12 for date in dates) and all(len(reading) == 1 for reading in texts):
        for index, date in zip(converted, dates, strict=True):
            if date.day != date.month:
                raise BadValue(
                    f"found the date {date} among dates typed as text, so its day and month may have been "
                    "swapped on pasting; import the column again with its order of day and month stated",
                    argument,
                    rows[index],
                    column,
                )


def _ambiguous(cell: Cell, readings: dict[str, dt.date]) -> BadValue:
    first, second = readings.values()
    return BadValue(f"found {show(cell)}, which could be {first} or {second}; expected {_EXPECTED}")


def _no_last_day(cell: Cell) -> BadValue:
    return BadValue(f"found {show(cell)}, a fiscal period whose last day is not known; expected {_EXPECTED}")


def _readings(cell: Cell, first: bool = False) -> dict[str, dt.date]:
    """The dates that a cell can stand for: under "day first" and "month first", or under "" if order is no matter."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[D]").item()
    if is_blank(cell) or cell != cell:
        raise Missing(f"found a blank, expected {_EXPECTED}")
    if isinstance(cell, dt.date):
        return {"": dt.date(cell.year, cell.month, cell.day)}
    if error := error_text(cell):
        raise failure_of(error, _EXPECTED)
    readings: dict[str, dt.date | None] = {}
    if isinstance(cell, str):
        readings = _from_text(cell, first)
    elif isinstance(cell, int | float | np.number) and not isinstance(cell, bool) and 0 < cell < 1e9:
        readings = {"": _from_number(float(cell), first)}
    if not (valid := {order: date for order, date in readings.items() if date}):
        if fiscal_period(cell):
            raise _no_last_day(cell)
        raise BadValue(f"found {show(cell)}, expected {_EXPECTED}")
    return valid


def _from_number(number: float, first: bool) -> dt.date | None:
    if _SERIALS[0] <= number < _SERIALS[1]:
        return _SERIAL_ZERO + dt.timedelta(int(number))
    whole = int(number)
    if whole != number:
        return None
    if whole < 10_000:
        return _period(whole, 1, 12, first)
    if whole < 1_000_000:
        return _period(whole // 100, whole % 100, 1, first)
    return _date(whole // 10_000, whole // 100 % 100, whole % 100)


@lru_cache(2**14)
def _from_text(cell: str, first: bool) -> dict[str, dt.date | None]:
    plain = _WEEKDAY.sub("", _TIME.sub("", words.plain_label(cell)))
    text = _QUARTER.sub("q", plain)
    if re.fullmatch(r"[0-9]{4,8}(?:\.0+)?", text):
        return {"": _from_number(float(text), first)}
    if match := _EITHER_ORDER.fullmatch(text):
        one, other, year = int(match[1]), int(match[2]), words.full_year(match[3])
        return {"day first": _date(year, other, one), "month first": _date(year, one, other)}
    for form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            if "name" in parts and parts["name"] not in _ENGLISH_MONTHS:
                break
            part = words.MONTH_NUMBERS[parts["name"][:3]] if "name" in parts else int(parts["part"])
            if parts.get("day"):
                return {"": _date(words.full_year(parts["year"]), part, int(parts["day"]))}
            return {
                "": _period(words.full_year(parts["year"]), part, _MONTHS_IN[parts.get("unit", "m")], first)
            }
    return {"": _from_words(plain, first)}


def _from_words(text: str, first: bool) -> dt.date | None:
    """A year, and words for a part of it in any language and order."""
    if not (found := words.year_and_rest(text)):
        return None
    year, rest = found
    if set(rest) - {"00"} and set(rest) <= {*words.YEAR_WORDS, "00"}:
        return _period(year, 1, 12, first)
    if day := words.day_named(rest):
        return _date(year, *day)
    part = words.part_named(rest)
    if part is None or part.months == words.UNSAID:
        return None
    return _week(year, part.number, first) if part.months == words.WEEK else _period(year, *part, first)


def _week(year: int, number: int, first: bool) -> dt.date | None:
    """The Monday or the Sunday of a week of ISO 8601."""
    try:
        return dt.date.fromisocalendar(year, number, 1 if first else 7)
    except ValueError:
        return None


def _period(year: int, part: int, months: int, first: bool) -> dt.date | None:
    """The first or last day of the year's `part`th run of so many months."""
    last = _date(year, part * months)
    return last.replace(month=last.month - months + 1, day=1) if last and first else last


def _date(year: int, month: int, day: int | None = None) -> dt.date | None:
    if year not in _YEARS or not 1 <= month <= 12:
        return None
    last = calendar.monthrange(year, month)[1]
    return dt.date(year, month, day or last) if day is None or 1 <= day <= last else None
