"""Labels that only their column explains: 2007/08 may be a month or a year, and 2021-IV April or a quarter."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from finstab_xl.cells.fiscal_years import fiscal_period
from finstab_xl.cells.period_words import UNSAID, WEEK, part_named, part_of_year, plain_label, year_and_rest
from finstab_xl.cells.values import Cell, is_blank, label, remembering_text

PART_LETTERS = {1: "M", 3: "Q", 6: "H", WEEK: "W"}
_TWO_YEARS = re.compile(r"(?:\d\d)?\d\d[-/]\d\d")
_YEAR = r"(?P<year>(?:19|2[01])\d\d)"
# A padded 2021-04 is April in any column.
_YEAR_AND_NUMBER = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:[:.,] ?| )(?P<number>\d\d?)",
        rf"{_YEAR}[-/]?(?P<number>[1-9])",
        rf"{_YEAR}[-/](?P<number>1[0-2])",
        rf"(?P<number>[1-9]|1[0-2])[-/]{_YEAR}",
        rf"(?P<number>\d\d?)[. ]{_YEAR}",
    )
]
# The lengths that a letter may stand for, by the number of parts in a year. T is also Vietnamese for a month.
_WEEKS = {52: WEEK, 53: WEEK}
_LENGTHS = {"": {2: 6, 4: 3, 12: 1}, "b": {2: 6}, "t": {12: 1}, "kw": _WEEKS, "s": _WEEKS}
_GLANCE = 8


class NumberedPart(NamedTuple):
    year: int
    number: int
    letter: str = ""


@remembering_text
def numbered_part(cell: Cell) -> NumberedPart | None:
    """The year and the number of a label that leaves the length of its part open."""
    if not isinstance(cell, str | int | float) or (not isinstance(cell, str) and not 1900 < cell < 22_000):
        return None
    text = plain_label(label(cell))
    for form in _YEAR_AND_NUMBER:
        if match := form.fullmatch(text):
            return NumberedPart(int(match["year"]), int(match["number"]))
    if not re.search(_YEAR, text) or not (found := year_and_rest(text)):
        return None
    year, words = found
    letter = next((word for word in words if word in _LENGTHS), "")
    rest = [word for word in words if word != letter]
    part = part_named(rest) if len(rest) == 1 and (letter or rest[0].isalpha()) else None
    return NumberedPart(year, part.number, letter) if part and part.months == UNSAID else None


def spelled_out(cells: Sequence[Cell]) -> Sequence[Cell]:
    """The labels, with those that the column settles in a form that needs no column: 2021Q4, FY2007/08.

    If it settles none, the result is `cells` itself.
    """
    first = list(islice((cell for cell in cells if not is_blank(cell)), _GLANCE))
    for fits, settle in _RULES:
        if any(map(fits, first)):
            labels = {row: cell for row, cell in enumerate(cells) if not is_blank(cell)}
            if 2 * len(settled := settle(labels)) > len(labels):
                return [settled.get(row, cell) for row, cell in enumerate(cells)]
    return cells


def _is_two_years(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TWO_YEARS.fullmatch(plain_label(cell)))


def _fiscal_years(labels: dict[int, Cell]) -> dict[int, str]:
    """Among months, at most one in a year looks like a fiscal year. Two could be chance."""
    marked = {row: f"FY{plain_label(cell)}" for row, cell in labels.items() if _is_two_years(cell)}
    years = {row: text for row, text in marked.items() if _is_one_fiscal_year(text)}
    years |= {row: cell for row, cell in labels.items() if row not in marked and fiscal_period(cell)}
    certain = any(fiscal_period(labels[row]) for row in years)
    return years if certain or len(set(years.values())) > 2 else {}


def _is_one_fiscal_year(text: str) -> bool:
    period = fiscal_period(text)
    return period is not None and period.months == 12


def _numbered_parts(labels: dict[int, Cell]) -> dict[int, str]:
    parts = {row: part for row, cell in labels.items() if (part := numbered_part(cell))}
    figures = all(not isinstance(labels[row], str) or labels[row][4:5] in ".," for row in parts)
    if figures:
        parts = _with_october(parts)
    if not parts or (figures and not _run_on(sorted(set(parts.values())))):
        return {}
    count = _parts_in_a_year(sorted(set(parts.values())), figures=figures)
    months = _LENGTHS[Counter(part.letter for part in parts.values()).most_common(1)[0][0]].get(count)
    if months is None:
        return {}
    most = 53 if months == WEEK else count
    return {
        row: f"{part.year}{PART_LETTERS[months]}{part.number}"
        for row, part in parts.items()
        if 1 <= part.number <= most
    }


def _with_october(parts: dict[int, NumberedPart]) -> dict[int, NumberedPart]:
    """As a number, 2021.10 is 2021.1. Its neighbours tell it from January."""
    mended = dict(parts)
    for row, part in parts.items():
        beside = (parts.get(row + step) for step in (-1, 1))
        if part.number == 1 and any(own and own[:2] in ((part.year, 9), (part.year, 11)) for own in beside):
            mended[row] = part._replace(number=10)
    return mended


def _run_on(parts: list[NumberedPart]) -> bool:
    """Whether nearly every part follows the one before, as figures near 2,000 would not."""
    follows = [b[:2] in ((a.year, a.number + 1), (a.year + 1, 1)) for a, b in pairwise(parts)]
    return len(follows) > 3 and sum(follows) >= 0.8 * len(follows)


def _parts_in_a_year(parts: list[NumberedPart], *, figures: bool) -> int:
    """The number after which a new year usually starts. Failing that, only a high number proves anything."""
    lasts = Counter(a.number for a, b in pairwise(parts) if b[:2] == (a.year + 1, 1))
    if lasts:
        return max(lasts, key=lambda last: (lasts[last], last in (2, 4, 12), last))
    highest = max(part.number for part in parts)
    if figures or highest <= 4:
        return 0
    return 52 if highest > 12 or parts[0].letter in ("kw", "s") else 12


def _is_bare_part(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.isdigit() and part_of_year(cell) is not None


def _years_carried_down(labels: dict[int, Cell]) -> dict[int, str]:
    """Bulletins print 2019 Q1, and below it Q2, Q3 and Q4. The result must run one way."""
    year, found = 0, []
    for cell in labels.values():
        if not (part := part_of_year(cell)):
            year, words = year_and_rest(plain_label(label(cell))) or (0, [])
            part = part_named(words)
        if not year or not part:
            return {}
        found.append((year, *part))
    if len({months for *_, months in found}) > 1 or sorted(set(found)) not in (found, found[::-1]):
        return {}
    texts = [f"{year}{PART_LETTERS.get(months, ':')}{number}" for year, number, months in found]
    return dict(zip(labels, spelled_out(texts), strict=True))


_RULES: list[tuple[Callable[[Cell], object], Callable[[dict[int, Cell]], dict[int, str]]]] = [
    (_is_two_years, _fiscal_years),
    (_is_bare_part, _years_carried_down),
    (numbered_part, _numbered_parts),
]
