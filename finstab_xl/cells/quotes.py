"""One share's open, high, low and close, told by the shape of the figures under headings of any language."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.names import DAY_RANGE, is_field
from finstab_xl.cells.values import name_key, show
from finstab_xl.notices import note, warn

_MOST_COLUMNS, _LEAST_ROWS, _MOST_ROWS = 16, 5, 250
# Vendors' files have a few days on which the close lies outside the range.
_WITHIN = 0.97
# A day's range is two or three typical moves wide, and is drawn afresh each day. The gap between two firms wanders.
_WIDEST, _WIDEST_WITH_VOLUME, _MOST_WANDER, _STEADY, _ROWS_FOR_PROOF = 6, 15, 1.15, 0.05, 40
# The open, close, last and mean price lie in the range, and an adjusted or previous close outside. More are firms.
_MOST_INSIDE, _MOST_OUTSIDE = 4, 2
_LEAST_VOLUME, _LEAST_LEAP, _UNLIKE = 100, 0.08, 3
# An open lies about 0.4 times as far from the close before it as a close does from the open before it.
_LINKED, _LINKED_IN_FEW_ROWS, _FEW_ROWS = 0.65, 0.35, 15


@dataclass(frozen=True)
class DayRange:
    """The columns of the high, of the low and of those between them. `close` is None if it cannot be told."""

    high: int
    low: int
    between: list[int]
    close: int | None


def close_of_quotes(block: Block, fields: Sequence[str]) -> Block:
    """The close alone, if the block is one share's quotes and one of `fields` or the shape tells which it is."""
    found, keys = _day_range_in(block), list(map(name_key, block.names))
    headed = [keys.index(key) for key in map(name_key, fields) if key in keys]
    if headed and (found or _headed_as_quotes(block)):
        return block.take(None, headed[:1])
    if found is None or found.close is None or block.dates is None:
        return block
    cause = f"{show(block.names[found.close])} is taken for the close: {_shape_in_words(block, found)}"
    note(f"{cause}, and each day opens near it", block.argument, *block.place(None, found.close))
    return block.take(None, [found.close])


def warn_if_quotes(block: Block) -> bool:
    """Warn of columns that are one share's quotes, by their headings or their shape, and say whether they are."""
    cause = "these columns look like quotes of one firm"
    if not _headed_as_quotes(block):
        if (found := _day_range_in(block)) is None:
            return False
        cause += f" ({_shape_in_words(block, found)})"
    warn(f"{cause}; select its dates and closing prices", block.argument)
    return True


def _headed_as_quotes(block: Block) -> bool:
    ranged = sum(name_key(name) in DAY_RANGE for name in block.names) > 2
    return ranged or (len(block.names) > 2 and 2 * sum(map(is_field, block.names)) > len(block.names))


def _shape_in_words(block: Block, found: DayRange) -> str:
    high, low = show(block.names[found.high]), show(block.names[found.low])
    return f"{high} and {low} enclose the prices as a day's high and low do"


def _day_range_in(block: Block) -> DayRange | None:
    if not 3 <= len(block.names) <= _MOST_COLUMNS:
        return None
    return _find_day_range(block.values if block.dates is None else block.values[np.argsort(block.dates)])


def _find_day_range(values: Floats) -> DayRange | None:
    """The columns that are one share's quotes, if some are. Rows run oldest first."""
    values = values[-_MOST_ROWS:]
    priced = np.flatnonzero(2 * (values > 0).sum(axis=0) > len(values)).tolist()
    values = values[(values[:, priced] > 0).all(axis=1)]
    if len(values) < _LEAST_ROWS:
        return None
    for high, low, between in _enclosures(values, priced):
        ends, price = (values[:, high], values[:, low]), values[:, between[0]]
        others = [values[:, at] for at in priced if at not in (high, low, *between)]
        if len(between) > _MOST_INSIDE or sum(_moves_like(own, price) for own in others) > _MOST_OUTSIDE:
            continue
        traded = any(_is_volume(own) and not _moves_like(own, price) for own in others)
        if _is_narrow(*ends, price, _WIDEST_WITH_VOLUME if traded else _WIDEST):
            close = _close_among(values, between, few=len(values) < _FEW_ROWS and not traded)
            if close is not None or _is_drawn_afresh(*ends, values[:, between], traded=traded):
                return DayRange(high, low, between, close)
    return None


def _enclosures(values: Floats, priced: list[int]) -> list[tuple[int, int, list[int]]]:
    """Each pair of columns with those that lie between them, the fullest first."""
    above = (values[:, :, None] >= values[:, None, :]).mean(axis=0) >= _WITHIN
    trios = (
        (high, low, [at for at in priced if at not in (high, low) and above[high, at] and above[at, low]])
        for high, low in permutations(priced, 2)
    )
    return sorted((trio for trio in trios if trio[2]), key=lambda trio: -len(trio[2]))


def _leap(figures: Floats) -> float:
    return float(np.median(np.abs(np.diff(np.log(figures)))))


def _moves_like(figures: Floats, price: Floats) -> bool:
    return _leap(price) / _UNLIKE < _leap(figures) < _leap(price) * _UNLIKE


def _is_volume(figures: Floats) -> bool:
    """Whole numbers that leap from day to day as no price does."""
    return bool(figures.min() >= _LEAST_VOLUME and not (figures % 1).any() and _leap(figures) > _LEAST_LEAP)


def _is_narrow(high: Floats, low: Floats, price: Floats, widest: float) -> bool:
    moves, width = np.diff(np.log(price)), np.log(high / low).mean()
    return bool(moves.min() < 0 < moves.max() and 0 < width <= widest * np.abs(moves).mean())


def _is_drawn_afresh(high: Floats, low: Floats, between: Floats, *, traded: bool) -> bool:
    """Whether a price's distances from the two ends owe little to those of the day before. A volume is proof too."""
    gaps = np.log(np.column_stack([high / between[:, 0], between[:, 0] / low]))
    spread, step = np.abs(gaps - gaps.mean(axis=0)).mean(axis=0), np.abs(np.diff(gaps, axis=0)).mean(axis=0)
    # Three firms may be multiples of one another in a trial, and three quotes never are.
    lively = between.shape[1] > 1 or (step > 0.1 * gaps.mean(axis=0)).all()
    proved = traded or (len(gaps) >= _ROWS_FOR_PROOF and lively)
    return bool(proved and (spread <= _MOST_WANDER * step + _STEADY * gaps.mean(axis=0)).all())


def _close_among(values: Floats, between: list[int], *, few: bool) -> int | None:
    """The column from which another, the open, sets out on the next day."""
    limit = _LINKED_IN_FEW_ROWS if few else _LINKED
    gaps = {
        (close, opening): float(np.abs(np.log(values[1:, opening] / values[:-1, close])).mean())
        for close, opening in permutations(between, 2)
    }
    linked = [pair for pair, gap in gaps.items() if gap < limit * gaps[pair[::-1]]]
    return min(linked, key=gaps.__getitem__)[0] if linked else None
