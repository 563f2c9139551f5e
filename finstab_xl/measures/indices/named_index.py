"""A stability index whose signs, weights and groups are found by each indicator's name."""

import datetime as dt
from calendar import monthrange
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import Block, read_periods
from finstab_xl.cells.dates import is_date, months_in, to_date
from finstab_xl.cells.first_days import last_days
from finstab_xl.cells.fiscal_years import fiscal_cut_off
from finstab_xl.cells.numbers import NON_NEGATIVE
from finstab_xl.cells.options import to_word
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.periods import calendar_labels, period_keys
from finstab_xl.cells.values import Cell, Grid, clean, is_blank, label, show
from finstab_xl.errors import BadValue, Missing, Notice, OutOfRange
from finstab_xl.measures.indices import inputs
from finstab_xl.measures.indices.composite import model_settings, periods_waiting
from finstab_xl.measures.indices.listed import (
    NEEDS,
    USED,
    Listed,
    match,
    optional_table,
    read_indicator_list,
    some,
)
from finstab_xl.measures.indices.ranking import to_direction
from finstab_xl.measures.screens.units import screen_periods
from finstab_xl.models.indices.composite import Composite, IndexScheme, rescaled_weights
from finstab_xl.models.indices.conference_board import chained_index
from finstab_xl.models.indices.zscore import zscore_index
from finstab_xl.notices import report, warn
from finstab_xl.option_words import option_set_to
from finstab_xl.panel import Dates

COLUMNS = ("weight", "group", "kind", "country")
GROUP_ALIASES = {"group": ("subindex", "partial_indicator", "category"), "weight": ("group_weight",)}
_ONE_GROUP = "All"
_LAST_YEAR = 2200


@dataclass(frozen=True)
class Weighting:
    """The indicators that have a sign, in the order of `columns`. A weight that is still needed is NaN."""

    listed: Listed
    columns: list[int]
    weights: Floats
    scheme: IndexScheme
    group_names: list[str]
    defaults: list[Notice]


@dataclass(frozen=True)
class NamedIndex:
    """A stability index with its weights and data.

    `block` has the indicators in use, and `whole` all of them, both oldest first. Their `dates` are the periods' ends.
    """

    weighting: Weighting
    block: Block
    whole: Block
    result: Composite

    def first(self, periods: int) -> "NamedIndex":
        """The first periods alone. Of a real-time index, that is the index as it stood then."""
        result = Composite(**{name: own[:periods] for name, own in vars(self.result).items()})
        return NamedIndex(
            self.weighting, self.block.take(range(periods)), self.whole.take(range(periods)), result
        )


def read_weighting(data: Any, indicators: Any, group_weights: Any, options: dict[str, Any]) -> Weighting:
    block = read_periods(data, "data", noun="indicator")
    listed = match(block, read_indicator_list(indicators, COLUMNS), options["unlisted"])
    columns, defaults = listed.used, []
    weights = np.ones(len(columns))
    if listed.ask_all_or_none("weight", columns):
        assert listed.table
        numbers, failures = listed.table.checked("weight", NON_NEGATIVE, gaps=True)
        rows = [row for column in columns if (row := listed.rows[column]) is not None]
        for row in rows:
            if row in failures:
                raise failures[row]
        weights = numbers[rows]
        for place in np.flatnonzero(np.isnan(weights)):
            listed.status[columns[place]] = f"{NEEDS}weight"
    elif len(columns) > 1:
        cause = "found no weights, so the indicators of a group count equally; type 1 for each to confirm"
        defaults.append(Notice(cause, "indicators"))

    grouped = listed.ask_all_or_none("group", columns)
    firsts: dict[str, str] = {}
    typed = [listed.text(column, "group") if grouped else _ONE_GROUP for column in columns]
    typed = [firsts.setdefault(_key(name), name) for name in typed]
    names = list(firsts.values())
    of_groups = _group_weights(group_weights, names)
    if len(names) < 2:
        of_groups = np.ones(len(names))
    elif np.isnan(of_groups).all():
        cause = (
            f"found no weights for {some(names)}, so these groups count equally; type 1 for each to confirm"
        )
        defaults.append(Notice(cause, "group_weights"))
        of_groups = np.ones(len(names))
    groups = np.array([names.index(name) for name in typed], dtype=np.int64)
    for column, weight in zip(columns, of_groups[groups], strict=True):
        if np.isnan(weight) and listed.status[column] == USED:
            listed.status[column] = f"{NEEDS}weight for its group"

    plus = options["signs"] == "plus"
    signs = [(not plus and listed.read(column, "sign", to_direction)) or (1.0, False) for column in columns]
    scheme = IndexScheme(groups, of_groups, np.array([s for s, _ in signs]), np.array([a for _, a in signs]))
    return Weighting(listed, columns, weights, scheme, names, defaults)


def weights_table(weighting: Weighting) -> Grid:
    """What was found for each indicator of the data. Those that need something come first."""
    listed, scheme = weighting.listed, weighting.scheme
    figures: dict[int, list[Cell]] = {}
    complete = listed.used == weighting.columns and not any(own.startswith(NEEDS) for own in listed.status)
    for place, column in enumerate(weighting.columns):
        group, weight = scheme.groups[place], weighting.weights[place]
        sign = "abs" if scheme.absolute[place] else scheme.signs[place]
        figures[column] = [weighting.group_names[group], sign, weight, np.nan, np.nan]
        if complete:
            within = weight / weighting.weights[scheme.groups == group].sum()
            figures[column][3:] = within, within * rescaled_weights(scheme.group_weights)[group]
    header = ["indicator", "status", "group", "sign", "weight", "share_of_group", "share_of_index"]
    return [
        [*header, "kind", "source"],
        *(
            [
                listed.block.names[column],
                listed.status[column],
                *figures.get(column, [""] * 5),
                *(listed.text(column, name) for name in ("kind", "source")),
            ]
            for column in listed.attention_first()
        ),
    ]


def named_index_of(weighting: Weighting, options: dict[str, Any]) -> NamedIndex:
    listed, scheme, chained = weighting.listed, weighting.scheme, options["method"] == "chained"
    if chained and options["real_time"]:
        raise BadValue("found real_time, which needs method=zscore", "options")
    _require_weights(weighting, chained)
    whole = periods_in_order(listed.block, weighting.columns, options["to"])
    block = whole.take(None, weighting.columns)
    values, settings = block.checked(), model_settings(block, options)
    counted = scheme.counted & (chained | (weighting.weights > 0))
    if chained:
        kinds = [
            listed.read(column, "kind", lambda cell: to_word(cell, ("rate", "level")))
            for column in listed.used
        ]
        is_level = np.array(kinds) == "level"
        with inputs.naming_indicators(block):
            of_levels = options["volatility"] == "levels"
            result = chained_index(values, is_level, scheme, volatility_of_levels=of_levels, **settings)
        inputs.report_fractions(block, counted & ~is_level)
    else:
        with inputs.naming_indicators(block):
            result = zscore_index(values, weighting.weights, scheme, **settings)
    waiting = periods_waiting(block, counted, result, options)
    if np.isnan(result.index).all() and not waiting:
        raise Missing(
            f"found a gap in every period; exclude the sparse indicators, or set {option_set_to('missing', 'rescale')}",
            "data",
        )
    _report_gaps(block, np.isnan(values) & counted, result.index)
    screen_periods(block, np.flatnonzero(counted).tolist(), "which distorts the index")
    return NamedIndex(weighting, block, whole, result)


def period_names(block: Block) -> list[str]:
    """Each period as text. A date may have come as its serial number."""
    as_typed = not block.labels or spelled_out(block.labels) is block.labels

    def name(cell: Cell) -> str:
        serial = as_typed and isinstance(cell, int | float) and _LAST_YEAR < cell < 100_000
        return (
            to_date(cell).isoformat()
            if isinstance(cell, dt.date) or (serial and is_date(cell))
            else label(cell)
        )

    return list(map(name, block.labels or range(1, len(block.values) + 1)))


def period_times(block: Block) -> list[float]:
    """The start of each period in years, or its number if any label is no date."""
    if not (ends := _ends(block)):
        return list(range(1, len(block.values) + 1))
    years = np.array(
        [day.year + (day.month - 1 + day.day / monthrange(day.year, day.month)[1]) / 12 for day in ends]
    )
    return (years - (np.median(np.diff(years)) if len(years) > 1 else 0)).tolist()


def _ends(block: Block) -> list[dt.date]:
    """Each period's last day, if all of them have one."""
    return list(block.dates.tolist()) if block.dates is not None else []


def _label_dates(block: Block) -> Dates:
    """The date of each period's label, or none if any label is no date."""
    labels = spelled_out(block.labels or [])
    keys = period_keys(labels)
    if len(keys) < len(labels) or not all(map(is_date, labels)):
        keys = {}
    days = [
        dt.date(*map(int, key)) if len(key) == 3 and key[2] else to_date(labels[row])
        for row, key in keys.items()
    ]
    return np.array(days, dtype="datetime64[D]")


def find_period(block: Block, cell: Cell, option: str) -> int:
    """The row with this label, or else the last that ends on or before this date."""
    if (row := _labelled(block, cell)) is not None:
        return row
    return _last_ended(block, cell, option)


def _labelled(block: Block, cell: Cell) -> int | None:
    """The row whose label is this text or, for a date, this day in any form."""
    names = [_key(name) for name in period_names(block)]
    if names.count(_key(label(cell))) == 1:
        return names.index(_key(label(cell)))
    days = _label_dates(block).tolist()
    return days.index(to_date(cell)) if months_in(cell) == 0 and days.count(to_date(cell)) == 1 else None


def _last_ended(block: Block, cell: Cell, option: str) -> int:
    ends = _ends(block)
    if is_date(cell) and (count := sum(end <= to_date(cell) for end in ends) or _fiscal_ended(block, cell)):
        return count - 1
    first, *_, last = period_names(block) * 2
    cause = f"found {show(cell)}, expected a period from {first} to {last}"
    raise BadValue(
        cause + (f"; the first ends on {ends[0]}" if ends and is_date(cell) else ""), "options"
    ).named(option)


def fiscal_ends(block: Block) -> list[dt.date]:
    """The ends of the calendar's periods that stand for the block's, if all of those are fiscal."""
    labels, fiscal = calendar_labels(block.labels or [])
    return list(map(to_date, labels)) if fiscal and all(map(is_date, labels)) else []


def _fiscal_ended(block: Block, day: Cell) -> int:
    if not (ends := fiscal_ends(block)):
        return 0
    cut = fiscal_cut_off(to_date(day), ends[-1], block.argument)
    return sum(end <= cut for end in ends)


def _last_row(block: Block, to: Cell) -> int:
    """The last row that the option `to` keeps.

    A period's first day is both its label and a day on which it is not yet known. Text is taken for the label.
    """
    row, ends = _labelled(block, to), _ends(block)
    if row is None:
        return _last_ended(block, to, "to")
    if not ends or ends[row] == _label_dates(block)[row]:
        return row
    name = period_names(block)[row]
    found = f"to: the period dated {name} ends on {ends[row]}"
    if isinstance(to, str) and _key(label(to)) == _key(name):
        warn(f"{found}, and is counted; for what was known on its first day, give the day before", "options")
        return row
    warn(f"{found}, so it is left out; to count it, give that day", "options")
    return _last_ended(block, to, "to")


def _key(name: str) -> str:
    return clean(name).casefold()


def _group_weights(value: Any, names: list[str]) -> Floats:
    table = optional_table(value, "group_weights", ("group", "weight"), (), GROUP_ALIASES)
    given = {}
    if table:
        numbers = table.numbers("weight", NON_NEGATIVE, gaps=True)
        given = dict(zip(map(_key, table.names("group")), numbers, strict=True))
    return np.array([given.get(_key(name), np.nan) for name in names])


def _require_weights(weighting: Weighting, chained: bool) -> None:
    listed, scheme = weighting.listed, weighting.scheme
    for column in listed.used if chained else ():
        if not listed.text(column, "kind"):
            listed.status[column] = f"{NEEDS}kind"
    lacking = [
        name for name, own in zip(weighting.group_names, scheme.group_weights, strict=True) if np.isnan(own)
    ]
    if lacking and all(lacking):
        raise Missing(f"found no weight for {some(lacking)}, expected one for each group", "group_weights")
    listed.require_complete()
    if not scheme.group_weights.any():
        raise OutOfRange("found only zeros, expected a weight above 0", "group_weights")
    for group, name in enumerate(weighting.group_names):
        if (
            not chained
            and scheme.group_weights[group]
            and not weighting.weights[scheme.groups == group].any()
        ):
            raise OutOfRange(f"found only zeros in the group {name}, expected a weight above 0", "indicators")
    for default in weighting.defaults:
        report(default)
    sources = {listed.text(column, "source") for column in weighting.columns}
    for group, name in enumerate(weighting.group_names if len(sources) > 1 and not chained else ()):
        own = weighting.weights[(scheme.groups == group) & (weighting.weights > 0)]
        if own.size and own.min() < 1 and own.max() > 20 * own.min():
            cause = f"the weights of the group {name} run from {own.min():.6g} to {own.max():.6g}"
            warn(f"{cause} and come from different sources; put them on one scale", "indicators")


def periods_in_order(block: Block, columns: list[int], to: Cell) -> Block:
    """The periods from the first with a figure to the last, oldest first, and none after `to`."""
    filled = np.asarray(~np.isnan(block.values[:, columns]).all(axis=1))
    filled[[period for period, column in block.faults if period >= 0 and column in columns]] = True
    if not filled.any():
        raise Missing("found no figures for the indicators in use", "data")
    first, last = np.flatnonzero(filled)[[0, -1]].tolist()
    rows = list(range(first, last + 1))
    if labels := block.labels:
        for row in rows:
            if filled[row] and is_blank(labels[row]):
                raise block.at_label(Missing("found figures without a period, expected its label"), row)
        rows = [row for row in rows if not is_blank(labels[row])]
        keys = list(period_keys([labels[row] for row in rows]).values())
        if 2 * sum(above > below for above, below in pairwise(keys)) >= max(len(keys), 1):
            rows.reverse()
    block = block.take(rows)
    inputs.require_oldest_first(block)
    if len(days := _label_dates(block)):
        block = replace(block, dates=last_days(days))  # before the cut, since one date alone shows no length
    return block if to is None else block.take(range(_last_row(block, to) + 1))


def _report_gaps(block: Block, gaps: Any, index: Floats) -> None:
    """One warning for each indicator with gaps, at its latest."""
    names = period_names(block)
    for column in np.flatnonzero(gaps.any(axis=0)).tolist():
        rows = np.flatnonzero(gaps[:, column]).tolist()
        where = names[rows[-1]] + (f" and {len(rows) - 1} earlier periods" if len(rows) > 1 else "")
        effect = "the other weights are rescaled"
        if np.isnan(index[rows[-1]]):
            cure = f"fill it in, exclude the indicator, or set {option_set_to('missing', 'rescale')}"
            effect = f"there is no index; {cure}"
        report(block.locate(inputs.IndicatorGap(f"found a gap in {where}, so {effect}"), column, rows[-1]))
