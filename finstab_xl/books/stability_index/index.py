"""The z-score index, and its variants on the same data."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.declare import Setting
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.stability_index import inputs as declared
from finstab_xl.books.stability_index.findings import at_inputs
from finstab_xl.books.stability_index.periods import ShownPeriods
from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.measures.indices.composite import band_table
from finstab_xl.measures.indices.index_tables import OPTIONS
from finstab_xl.measures.indices.inputs import IndicatorGap
from finstab_xl.measures.indices.listed import NEEDS, some
from finstab_xl.measures.indices.named_index import (
    NamedIndex,
    Weighting,
    find_period,
    fiscal_ends,
    named_index_of,
    periods_in_order,
    read_weighting,
)
from finstab_xl.measures.warning.timeline import PeriodSeries, with_calendar
from finstab_xl.notices import note, warn

_MOST_NAMED_IN_ERROR, _MOST_LISTED = 3, 60


@dataclass(frozen=True)
class IndexInputs:
    """Those of one index."""

    data: Dataset
    indicators: Dataset
    group_weights: Dataset
    base_periods: Setting
    gaps: Setting

    @property
    def names(self) -> dict[str, str]:
        """The input for each argument of STABILITY_INDEX."""
        return {
            "data": self.data.name,
            "indicators": self.indicators.name,
            "group_weights": self.group_weights.name,
            "options": DATA_DATE.name,
        }


_LABELS = {
    "missing": declared.GAPS,
    "unlisted": declared.UNLISTED_INDICATORS,
    "min_periods": declared.INDEX_HISTORY,
}
MAIN_INDEX = IndexInputs(
    declared.DATA, declared.INDICATORS, declared.GROUP_WEIGHTS, declared.BASE_PERIODS, declared.GAPS
)
CZECH_INDEX = IndexInputs(
    declared.CZECH_DATA,
    declared.CZECH_INDICATORS,
    declared.CZECH_WEIGHTS,
    declared.CZECH_BASE_PERIODS,
    declared.CZECH_GAPS,
)


@dataclass(frozen=True, eq=False)
class ShownIndex:
    """An index with the `options` that gave it, and the names that pages use."""

    named: NamedIndex
    options: dict[str, Any]
    periods: ShownPeriods

    @property
    def values(self) -> Floats:
        return self.named.result.index

    @cached_property
    def known(self) -> list[int]:
        """The periods that have an index."""
        return list(np.flatnonzero(~np.isnan(self.values)).tolist())

    @property
    def latest(self) -> int:
        return self.known[-1]

    @property
    def average(self) -> float:
        """Over the base periods that have an index."""
        base = self.values[: self.options["base_periods"]]
        return float(np.nansum(base)) / max(int(np.isfinite(base).sum()), 1)

    @property
    def end(self) -> dt.date | None:
        return self.periods.ends[self.latest] if self.periods.ends else None

    @cached_property
    def indicators(self) -> list[str]:
        weighting = self.named.weighting
        described = [weighting.listed.text(column, "description") for column in weighting.columns]
        return [
            own if own and described.count(own) == 1 else name
            for own, name in zip(described, self.named.block.names, strict=True)
        ]

    @cached_property
    def groups(self) -> list[str]:
        """The study's abbreviations are spelt out, where its rows are in use."""
        meanings = declared.GROUP_MEANINGS if self.from_study else {}
        return [meanings.get(own, own) for own in self.named.weighting.group_names]

    @cached_property
    def from_study(self) -> int:
        weighting = self.named.weighting
        return [weighting.listed.text(own, "source") for own in weighting.columns].count(
            declared.NIGERIAN_SOURCE
        )

    @property
    def group_of(self) -> list[int]:
        return list(self.named.weighting.scheme.groups.tolist())

    @property
    def by_group(self) -> list[int]:
        """The indicators' places, group by group."""
        return sorted(range(len(self.indicators)), key=self.group_of.__getitem__)

    @cached_property
    def group_contributions(self) -> Floats:
        parts, groups = self.named.result.contributions, self.named.weighting.scheme.groups
        return np.column_stack([parts[:, groups == at].sum(axis=1) for at in range(len(self.groups))])

    def as_series(self, *, with_scores: bool = False) -> PeriodSeries:
        """The index, and then perhaps each z-score, to be lined up with other series."""
        count = len(self.indicators) if with_scores else 0
        block = replace(
            self.named.block,
            names=["Index", *self.indicators[:count]],
            values=np.column_stack([self.values, self.named.result.scores[:, :count]]),
            place=lambda period, _: self.named.block.place(period, None),
            codes=(),
            headings=(),
        )
        return with_calendar(block)


def _weighting(inputs: Inputs, source: IndexInputs, options: dict[str, Any]) -> Weighting:
    def listed(table: Dataset) -> Grid:
        """A bare table of data comes with no list, and takes the rows on offer."""
        part = inputs.book.part_with(table.name)
        assert part
        return inputs.grid(table) if table.name in inputs.cells else part.empty_table

    return read_weighting(
        inputs.grid(source.data), listed(source.indicators), listed(source.group_weights), options
    )


def read_shown_index(inputs: Inputs, source: IndexInputs, **chosen: Any) -> ShownIndex:
    options = {name: own.default for name, own in OPTIONS.items()} | chosen
    options |= {
        "base_periods": inputs[source.base_periods],
        "missing": inputs[source.gaps],
        "to": inputs[DATA_DATE],
    }
    with at_inputs(source.names, _LABELS):
        weighting = _weighting(inputs, source, options)
        _list_what_is_needed(weighting)
        _fit_to_periods(weighting, source, options)
        named = named_index_of(weighting, options)
    return ShownIndex(named, options, ShownPeriods.of_block(named.block))


def _list_what_is_needed(weighting: Weighting) -> None:
    """The error names only the first few, and there is then no page of weights to look at."""
    listed = weighting.listed
    for status in dict.fromkeys(own for own in listed.status if own.startswith(NEEDS)):
        names = [name for name, own in zip(listed.block.names, listed.status, strict=True) if own == status]
        if len(names) > _MOST_NAMED_IN_ERROR:
            note(f"each of these {status}: {some(names, _MOST_LISTED)}", "indicators")


def _fit_to_periods(weighting: Weighting, source: IndexInputs, options: dict[str, Any]) -> None:
    """Settle the data date and the base periods, so that each fault has its own cell."""
    block, columns = weighting.listed.block, weighting.columns
    if not columns:
        return
    if (
        options["to"]
        and (whole := periods_in_order(block, columns, None)).dates is None
        and not fiscal_ends(whole)
    ):
        warn("the periods have no dates, so the data date leaves none of them out", source.data.name)
        options["to"] = None
    count = len(periods_in_order(block, columns, options["to"]).values)
    if count < (options["base_periods"] or 0):
        cause = f"found {options['base_periods']}, expected at most the {count} periods of data"
        raise OutOfRange(cause, source.base_periods.name)


def index_variant(inputs: Inputs, index: ShownIndex, **changes: Any) -> ShownIndex:
    """The main index with other options. Its gaps have been reported."""
    options = index.options | changes
    with at_inputs(MAIN_INDEX.names, _LABELS, without=(IndicatorGap,)):
        same_signs = options["signs"] == index.options["signs"]
        weighting = index.named.weighting if same_signs else _weighting(inputs, MAIN_INDEX, options)
        return ShownIndex(named_index_of(weighting, options), options, index.periods)


def chained_variant(inputs: Inputs, index: ShownIndex) -> ShownIndex | None:
    """None unless every indicator has a kind."""
    weighting = index.named.weighting
    lacking = [
        name
        for name, column in zip(index.named.block.names, weighting.columns, strict=True)
        if not weighting.listed.text(column, "kind")
    ]
    if not lacking:
        return index_variant(inputs, index, method="chained", volatility=inputs[declared.VOLATILITY])
    if len(lacking) < len(weighting.columns):
        note(
            f"for the chained index, give a kind, rate or level, to {some(lacking)}", declared.INDICATORS.name
        )
    return None


def real_time_variant(inputs: Inputs, index: ShownIndex) -> ShownIndex:
    """Its signs are always the economic ones, since only then does low mean weak."""
    least = inputs[declared.INDEX_HISTORY]
    if len(index.values) < least:
        cause = f"found {least}, but Data has only {len(index.values)} periods"
        raise Missing(cause, declared.INDEX_HISTORY.name)
    return index_variant(inputs, index, signs="listed", real_time=True, min_periods=least)


def warning_limits(inputs: Inputs, index: ShownIndex) -> tuple[float, float]:
    lower, upper = inputs[declared.OWN_LOWER], inputs[declared.OWN_UPPER]
    if lower is None or upper is None:
        base = index.values[: index.options["base_periods"]]
        if len(base := base[~np.isnan(base)]) < 2:
            cause = "found an index in fewer than two base periods; lengthen them, or give your own limits"
            raise Missing(cause, declared.WARNING_WIDTH.name)
        distance = inputs[declared.WARNING_WIDTH] * float(base.std(ddof=1))
        lower, upper = -distance if lower is None else lower, distance if upper is None else upper
    if lower > upper:
        own = declared.OWN_LOWER if inputs.given(declared.OWN_LOWER) else declared.OWN_UPPER
        raise BadValue(f"found a lower limit of {lower:.3g} above the upper one of {upper:.3g}", own.name)
    return lower, upper


def random_weight_band(inputs: Inputs, index: ShownIndex) -> Floats:
    """For each period: the band's lower and upper end, and the share of the draws below 0."""
    weighting = index.named.weighting
    with at_inputs({"options": declared.BAND_DRAWS.name}):
        table = band_table(
            index.named.result, weighting.weights, weighting.scheme, inputs.options(declared.BAND_SETTINGS)
        )
    return np.array(table[1:], dtype=float)


def period_to_explain(inputs: Inputs, index: ShownIndex) -> int | None:
    if (chosen := inputs[declared.CHOSEN_PERIOD]) is None:
        return None
    with at_inputs({"options": declared.CHOSEN_PERIOD.name}):
        row = find_period(index.named.block, chosen, "period")
    if row not in index.known[1:]:
        cause = f"found no index {'before' if row in index.known else 'in'} {index.periods.names[row]}; choose another"
        raise Missing(cause, declared.CHOSEN_PERIOD.name)
    return row
