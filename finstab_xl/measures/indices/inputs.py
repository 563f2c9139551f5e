"""A block of indicators, and the arguments that give one weight, group, sign or kind for each."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, ClassVar, TypeVar

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.blocks import Block, read_periods, tell_order_of_results
from finstab_xl.cells.lists import by_name, find_list, without_unit
from finstab_xl.cells.number_text import decimal_marks, looks_numeric
from finstab_xl.cells.numbers import NON_NEGATIVE, to_number
from finstab_xl.cells.options import to_word
from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.unread_periods import warn_of_unread
from finstab_xl.cells.values import (
    Cell,
    as_grid,
    clean,
    error_text,
    failure_of,
    is_blank,
    is_empty,
    label,
    name_key,
    show,
)
from finstab_xl.cells.vectors import Vector
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.models.indices.composite import IndexScheme
from finstab_xl.notices import report, warn

_Item = TypeVar("_Item")

_HEADINGS = {"weight", "group", "groupweight", "sign", "economicsign", "kind", "subindex", "category"}
_SIGN_WORDS = {"+": (1.0, False), "-": (-1.0, False), "−": (-1.0, False), "abs": (-1.0, True)}
_MOST_GAPS = 10


class IndicatorNotice(Notice):
    """A warning that many indicators may get at once. `others` says what the rest of them do."""

    others: ClassVar[str]


class IndicatorGap(IndicatorNotice):
    others = "have gaps too"


class LateScore(IndicatorNotice):
    others = "get their first real-time z-score late too"


class RateAsFraction(IndicatorNotice):
    others = "look like fractions too"


def read_indicators(value: Any, argument: str = "data") -> Block:
    """A block in which every cell is a number or a gap."""
    block = read_periods(value, argument, noun="indicator")
    block.checked()
    tell_order_of_results(block)
    return block


def require_oldest_first(block: Block) -> None:
    """Refuse periods that are out of order, and warn of a skipped or unread one, for what depends on order."""
    labels = block.labels or []
    keys = period_keys(labels)
    if len(keys) < sum(not is_blank(cell) for cell in labels):
        warn_of_unread(labels, block.at_label)
    if len(keys) < 3:
        return
    if all(earlier > later for earlier, later in pairwise(keys.values())):
        raise block.at_label(BadValue("found the newest period first, expected the oldest"), 0)
    if max(keys.values()) <= (12,):
        return  # quarters or months, numbered afresh each year
    for above, row in pairwise(keys):
        if keys[row] < keys[above]:
            cause = f"found {show(labels[row])} after {show(labels[above])}, expected periods in order, oldest first"
            raise block.at_label(BadValue(cause), row)
    if all(len(key) > 2 and key[2] for key in keys.values()):
        months = np.diff([12 * key[0] + key[1] + key[2] / 31 for key in keys.values()]) / np.diff(list(keys))
        if (usual := np.median(months)) > 0.8 and months.max() > 1.6 * usual:
            row = list(keys)[int(months.argmax()) + 1]
            report(block.at_label(Notice(f"a period seems to be missing before {show(labels[row])}"), row))


@contextmanager
def naming_indicators(block: Block) -> Iterator[None]:
    """Give a model's error the name of its indicator and its place in the argument."""
    try:
        yield
    except FinstabError as failure:
        if failure.column is None:
            raise failure.at(block.argument) from None
        raise block.locate(failure, failure.column - 1, failure.row - 1 if failure.row else None) from None


def report_gaps(block: Block, counted: Bools, index: Floats) -> None:
    """Say which gaps left the index without a value, and which it passed over."""
    gaps = np.isnan(block.values) & counted
    lost = np.isnan(index)[:, None]
    for where, problem in (
        (gaps & ~lost, Notice("found a gap, so the other weights are rescaled for this period")),
        (gaps & lost, Missing("found a gap, expected a number, so this period has no index")),
    ):
        for period, column in np.argwhere(where)[:_MOST_GAPS].tolist():
            report(block.locate(problem, column, period))


def report_fractions(block: Block, is_rate: Bools) -> None:
    """Warn of rates that look like fractions, for a method that takes their changes as percentage points."""
    small = np.abs(np.nan_to_num(block.values)).max(axis=0) < 1
    for column in np.flatnonzero(is_rate & small).tolist():
        cause = "found only values between -1 and 1; a rate must be in percentage points (12.5, not 0.125)"
        report(block.locate(RateAsFraction(cause), column))


def read_scheme(block: Block, groups: Any, group_weights: Any, signs: Any) -> tuple[IndexScheme, list[str]]:
    """How the indicators combine, and the groups' names in order of first appearance."""
    typed = ["all"] * len(block.names) if groups is None else each(block, groups, "groups", label)
    firsts: dict[str, str] = {}
    typed = [firsts.setdefault(clean(name).casefold(), name) for name in typed]
    names = list(firsts.values())
    places = [names.index(name) for name in typed]
    weights = _group_weights(block, group_weights, names, places)
    return IndexScheme(np.array(places), weights, *read_signs(block, signs)), names


def read_signs(block: Block, value: Any) -> tuple[Floats, Bools]:
    """Each indicator's sign, and whether it applies to the distance from zero."""
    signs = each(block, 1.0 if value is None else value, "signs", to_sign, one_for_all=True)
    return np.array([sign for sign, _ in signs]), np.array([absolute for _, absolute in signs])


def read_kinds(block: Block, value: Any) -> Bools:
    """Whether each indicator is a level."""
    return np.array(each(block, "rate" if value is None else value, "kinds", _is_level, one_for_all=True))


def read_weights(block: Block, value: Any, scheme: IndexScheme, group_names: list[str]) -> Floats:
    if value is None:
        return np.ones(len(block.names))
    weights = np.array(each(block, value, "weights", _weight_reader(value, "weights")))
    for group, name in enumerate(group_names):
        if scheme.group_weights[group] and not weights[scheme.groups == group].any():
            where = f" in the group {name}" if len(group_names) > 1 else ""
            raise OutOfRange(f"found only zeros{where}, expected a weight above 0", "weights")
    return weights


def _group_weights(block: Block, value: Any, names: list[str], places: list[int]) -> Floats:
    argument = "group_weights"
    if value is None:
        return np.ones(len(names))
    read = _weight_reader(value, argument)
    vector = _vector(block, value, argument, [*names, *block.names], (len(names), len(places)))
    if vector.names:
        own = {without_unit(name) for name in vector.names} <= set(map(without_unit, block.names))
        by_indicator = own and len(vector.names) == len(places) and not set(vector.names) >= set(names)
        vector = by_name(vector, *((block.names, "indicator") if by_indicator else (names, "group")))
    _screen_swap(vector.cells, argument)
    if len(vector.cells) == len(names):
        weights = _read_cells(vector, names, read)
    elif len(vector.cells) == len(places):
        repeated = _read_cells(vector, block.names, read)
        weights = [repeated[places.index(group)] for group in range(len(names))]
        for index, (weight, group) in enumerate(zip(repeated, places, strict=True)):
            if not np.isclose(weight, weights[group], rtol=1e-9, atol=0):
                cause = f"found {weight:.12g}, expected {weights[group]:.12g} like the rest of its group"
                raise vector.locate(BadValue(f"{block.names[index]}: {cause}"), index)
    else:
        raise BadValue(
            f"found {len(vector.cells)} values, expected {len(names)}, one for each group "
            f"({', '.join(names)}), or {len(places)}, one for each indicator",
            argument,
        )
    if not any(weights):
        raise OutOfRange("found only zeros, expected a weight above 0", argument)
    return np.array(weights)


def each(
    block: Block, value: Any, argument: str, read: Callable[[Cell], _Item], *, one_for_all: bool = False
) -> list[_Item]:
    count = len(block.names)
    vector = by_name(_vector(block, value, argument, block.names, (count,)), block.names, "indicator")
    _screen_swap(vector.cells, argument)
    # A longer range with only its first cell filled is unfinished, not one value for all.
    if one_for_all and [len(row) for row in as_grid(value, argument)] == [1]:
        return _read_cells(vector, block.names[:1], read) * count
    if (found := len(vector.cells)) != count:
        end = f"{block.names[found]} has none" if found < count else f"the last is {block.names[-1]}"
        raise BadValue(f"expected {count} values, one for each indicator, found {found}; {end}", argument)
    return _read_cells(vector, block.names, read)


def _screen_swap(cells: list[Cell], argument: str) -> None:
    """Warn of signs or weights in another argument's place. As names of groups they would pass unseen."""
    words = {label(cell).casefold() for cell in cells}
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    if argument != "signs" and words & {"-1", "-", "abs"} and words <= {"1", "-1", *_SIGN_WORDS}:
        warn(f"these look like signs, but are taken as {argument}; signs are the fifth argument", argument)
    elif argument in ("signs", "groups") and len(numbers) == len(cells) and any(0 < n < 1 for n in numbers):
        warn(f"these look like weights, but are taken as {argument}; check the arguments' order", argument)


def _vector(block: Block, value: Any, argument: str, names: list[str], counts: tuple[int, ...]) -> Vector:
    if is_empty(value, argument):
        raise Missing("found only blanks, expected values; for the default, leave it out", argument)
    words, corner = not argument.endswith("weights"), block.labels is not None
    return find_list(
        value, argument, names, counts=counts, is_heading=_is_heading, words=words, corner=corner
    )


def _is_heading(cell: Cell) -> bool:
    return name_key(cell).removesuffix("s") in _HEADINGS


def _read_cells(vector: Vector, names: list[str], read: Callable[[Cell], _Item]) -> list[_Item]:
    for fault in vector.faults.values():
        raise fault
    items = []
    for index, (name, cell) in enumerate(zip(names, vector.cells, strict=True)):
        try:
            if error := error_text(cell):
                raise failure_of(error, "a value")
            if is_blank(cell):
                raise Missing("found a blank, expected a value")
            items.append(read(cell))
        except FinstabError as failure:
            raise vector.locate(type(failure)(f"{name}: {failure.cause}"), index) from None
    return items


def _weight_reader(value: Any, argument: str) -> Callable[[Cell], float]:
    marks = decimal_marks(cell for row in as_grid(value, argument) for cell in row)
    return lambda cell: to_number(cell, NON_NEGATIVE, marks)


def _is_level(cell: Cell) -> bool:
    return to_word(cell, ("rate", "level")) == "level"


def to_sign(cell: Cell) -> tuple[float, bool]:
    if isinstance(cell, str) and clean(cell).casefold() in _SIGN_WORDS:
        return _SIGN_WORDS[clean(cell).casefold()]
    if looks_numeric(cell) and not isinstance(cell, bool) and abs(sign := to_number(cell)) == 1:
        return sign, False
    raise BadValue(f"found {show(cell)}, expected 1, -1 or abs")
