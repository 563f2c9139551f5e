"""Publishers' codes for a missing figure, such as -99.99 or 9999, that stand far from the figures beside them."""

from collections.abc import Callable, Iterator

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.notices import first_few, report

_NINES = [
    float(f"{'9' * digits}.{'9' * decimals}") for digits in range(2, 14) for decimals in range(16 - digits)
]
# Surveys keep a code for each reason: not asked, not known, withheld.
_REASONS = [
    float(text)
    for digits in range(2, 10)
    for text in (*(digit * digits for digit in "678"), *("9" * (digits - 1) + last for last in "678"))
]
_FILL_VALUES = [-32768.0, 32767.0, -2147483648.0, 2147483647.0, 1e20, -1e20, 1e30, -1e30, 1e99, -1e99]
# What -99.99, 999 and the like become when percent is turned into fractions.
_AS_FRACTIONS = [
    own for code in (-99.99, -999, 999, -999.9, 999.9) for own in (code / 100, round(code / 100, 6))
]
_CODES = frozenset(
    [
        *_NINES,
        *(code for code in _REASONS if code > 1000 or code in (777, 888, 998)),
        *(-code for code in (*_NINES, *_REASONS)),
        *_FILL_VALUES,
        *_AS_FRACTIONS,
    ]
)
_SORTED_CODES = np.array(sorted(_CODES))
# How many times the largest other figure a code must be: in an even column, and in a skewed one.
_LEAST_APART, _MOST_APART = 3, 30
# Six nines are seldom a real amount, however skewed the column.
_LONG_CODE, _LONG_APART = 999_999, 10
_MOST_NAMED = 3
CLEAR_THE_CODE = "if that is a code for a missing figure, clear the cell"


def is_missing_code(number: float) -> bool:
    """Whether publishers use this number for a missing figure. It may be a real one all the same."""
    return number in _CODES


def warn_of_missing_codes(
    values: Floats, locate: Callable[[FinstabError, int, int], FinstabError], *, sizes: bool = False
) -> None:
    """Warn of each code that stands far from the rest of its column. `values` has rows down, and NaN for gaps.

    `locate` takes a finding, its column and its row. With `sizes` the rows are firms, of which one may dwarf the rest.
    """
    if len(values) < 3:
        return
    # A code that stands apart is its column's least or greatest figure, so most columns cost two passes.
    ends = zip(np.fmin.reduce(values).tolist(), np.fmax.reduce(values).tolist(), strict=True)
    for column in (column for column, own in enumerate(ends) if not _CODES.isdisjoint(own)):
        for code in _codes_apart(values[:, column], sizes=sizes):
            first, *others = np.flatnonzero(values[:, column] == code).tolist()
            found = f"found {code:.15g}, far from the other figures, and it is counted as it stands"
            places = [locate(Notice(""), column, row) for row in others[:_MOST_NAMED]]
            cause = f"{found}{_also(places, len(others))}; {CLEAR_THE_CODE}"
            report(locate(Notice(cause), column, first))


def _also(places: list[FinstabError], count: int) -> str:
    """Where else a code stands. Its series may run across."""
    if not count:
        return ""
    rows = [place.row for place in places if place.row]
    if len(set(rows)) < count:
        return f" (in {count + 1:,} cells)"
    return f" (also in row{'s' if count > 1 else ''} {first_few(rows)})"


def _codes_apart(column: Floats, *, sizes: bool) -> Iterator[float]:
    coded = np.isin(column, _SORTED_CODES)
    rest = column[~coded & np.isfinite(column) & (column != 0)]
    if len(rest) < 2:
        return
    codes, counts = np.unique(column[coded], return_counts=True)
    for code, count in sorted(zip(codes.tolist(), counts.tolist(), strict=True), key=lambda own: abs(own[0])):
        if _far_below(code, rest) if code < 0 else _far_above(code, rest, sizes=sizes and count == 1):
            yield code
        else:
            rest = np.append(rest, code)


def _far_below(code: float, rest: Floats) -> bool:
    """A negative code is the only negative figure, or lies well beyond the others. -99.99 needs less proof than -99."""
    if code > -10:
        return bool(code < _LEAST_APART * -np.abs(rest).max())
    is_short = code > -100 and code.is_integer()
    return bool(code < (_LEAST_APART if is_short else 2) * min(rest.min(), 0))


def _far_above(code: float, rest: Floats, *, sizes: bool) -> bool:
    """The more the largest figure towers over the median, the further a code must tower over that."""
    largest, median = np.abs(rest).max(), np.median(np.abs(rest))
    skew = _MOST_APART if sizes or code < 10 else min(largest / median, _MOST_APART) ** 1.5
    most = _LONG_APART if code >= _LONG_CODE else _MOST_APART
    return bool(code / np.clip(skew, _LEAST_APART, most) >= largest)
