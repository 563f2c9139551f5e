"""Fiscal years and their quarters. A label gives their order and length, but not the day on which they end."""

import datetime as dt
import re
from typing import NamedTuple

from finstab_xl.cells.period_words import full_year, part_named, plain_label, words_in
from finstab_xl.cells.values import Cell, remembering_text
from finstab_xl.notices import warn

_MARK = r"(?:fye?|f\.y\.|(?:fiscal|financial)(?: year)?|gj|af|ef|exercice|ejercicio|年度)"
_TWO_YEARS = r"(?P<first>\d{4}|\d\d) ?[-/] ?(?P<last>\d{4}|\d\d)"
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?<![a-gi-pr-z]){_MARK}[-: ']{{0,2}}{_TWO_YEARS}(?!\d)",
        rf"(?<!\d)(?=\d{{4}}){_TWO_YEARS}(?!\d)(?: ?{_MARK})?",
        rf"(?<![a-gi-pr-z]){_MARK}[-: ']{{0,2}}(?P<last>\d{{4}}|\d\d)(?!\d)",
        rf"(?<!\d)(?P<last>\d{{4}})[- ]?{_MARK}",
    )
]
_MONTH = re.compile(r"\d{4}[-/](?:0[1-9]|1[0-2])")
_YEARS = range(1900, 2201)
# After the calendar year of its name. Japan's FY2021 ends in March 2022.
_LATEST_END = dt.timedelta(92)
_MARCH_TO_DECEMBER = 9
_UNKNOWN_END = "the labels do not say when a fiscal year ends"
_CURE = "to be exact, label each period by its last day"


class FiscalPeriod(NamedTuple):
    """The `number`th run of so many `months` in a fiscal year. `year` is the later one that the label names."""

    year: int
    number: int = 1
    months: int = 12

    @property
    def as_calendar(self) -> str:
        """The label of the same part of the calendar year."""
        return f"{self.year}" + {3: f"Q{self.number}", 6: f"H{self.number}", 12: ""}[self.months]


@remembering_text
def fiscal_period(cell: Cell) -> FiscalPeriod | None:
    """The period of a label that is fiscal beyond doubt. 2007/08 is not, since it could be August."""
    if not isinstance(cell, str) or _MONTH.fullmatch(text := plain_label(cell)):
        return None
    for form in _FORMS:
        if (match := form.search(text)) and (year := _later_year(match)):
            if not (rest := f"{text[: match.start()]} {text[match.end() :]}".strip()):
                return FiscalPeriod(year)
            part = part_named(words_in(rest))
            if part and part.months in (3, 6) and part.number * part.months <= 12:
                return FiscalPeriod(year, *part)
    return None


def _later_year(match: re.Match[str]) -> int | None:
    first, last = match.groupdict().get("first"), match["last"]
    year = full_year(first) + 1 if first else full_year(last)
    return year if year in _YEARS and str(year).endswith(last) else None


def names_two_years(text: str) -> bool:
    return bool(re.search(r"\d\d ?[-/] ?\d\d", plain_label(text)))


def unknown_end(name: str, counted_as: str) -> str:
    """The warning for a figure that depends on when a fiscal year ends."""
    return f"{_UNKNOWN_END}, so {name} counts as the calendar's {counted_as}, and the others alike; {_CURE}"


def fiscal_cut_off(day: dt.date, last_end: dt.date, argument: str) -> dt.date:
    """The day up to which fiscal periods count by `day`, where they stand as the calendar's and end by `last_end`.

    Years are taken to end in March, the earliest usual end, so that a year's own last day never leaves it out.
    """
    if day >= last_end + _LATEST_END:
        return day
    warn(f"{_UNKNOWN_END}, so for what had ended by {day} it is taken to end on 31 March; {_CURE}", argument)
    after = day + dt.timedelta(1)
    year, month = divmod(12 * after.year + after.month - 1 + _MARCH_TO_DECEMBER, 12)
    return dt.date(year, month + 1, 1) - dt.timedelta(1)
