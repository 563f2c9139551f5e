"""Growth-at-risk on the user's conditions, with the quantiles of its fan."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.stability_index import inputs as declared
from finstab_xl.books.stability_index.credit import ShownGap
from finstab_xl.books.stability_index.findings import at_inputs
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.periods import ShownPeriods
from finstab_xl.cells.blocks import Block, read_periods
from finstab_xl.cells.values import show
from finstab_xl.errors import BadValue, Missing
from finstab_xl.limits import GROWTH_FITS
from finstab_xl.measures.indices.listed import some
from finstab_xl.measures.warning.breaches import Backtest
from finstab_xl.measures.warning.growth_at_risk import growth_coefficients, growth_design, growth_forecasts
from finstab_xl.measures.warning.timeline import PeriodSeries, with_calendar
from finstab_xl.models.warning.growth import mean_ahead, rearranged
from finstab_xl.notices import note, warn
from finstab_xl.panel import firm_key

_INDEX, _GAP = "the index", "the credit gap"
_KEYWORDS = {firm_key(own): _INDEX for own in ("index", _INDEX, "stability index")}
_KEYWORDS |= {firm_key(own): _GAP for own in ("credit gap", _GAP)}
_USUAL_TAIL, _QUARTILE = 0.05, 0.25
_LABELS = {"min_periods": declared.GROWTH_HISTORY, "level": declared.GROWTH_LEVEL}


@dataclass(frozen=True)
class GrowthOutlook:
    """`growth`, `outcomes`, `in_sample`, `real_time` and `past_fan` have a row for each of `periods`.

    The last of those is where the outlook starts. `coming` are that period and the `horizon` after it, and
    `coming_fan` has the quantiles of mean growth up to each of the later ones. A fan has a column for each of
    `fan_levels`. `coefficients` has the constant's, growth's and each condition's, for `level` and then each of those.
    """

    heading: str
    conditions: list[str]
    level: float
    horizon: int
    periods: ShownPeriods
    growth: Floats
    outcomes: Floats
    in_sample: Floats
    real_time: Floats
    backtest: Backtest
    fan_levels: list[float]
    past_fan: Floats
    coming: ShownPeriods
    coming_fan: Floats
    coefficients: list[Floats]
    fitted_periods: int

    @property
    def at_risk(self) -> float:
        return float(self.in_sample[-1])


def _column(block: Block, name: str, other_names: Callable[[int], list[str]] = lambda _: []) -> int | None:
    for at, own in enumerate(block.names):
        names = (own, *(block.codes[at] if block.codes else ()), *other_names(at))
        if firm_key(name) in map(firm_key, names):
            return at
    return None


def _one_series(block: Block, column: int) -> PeriodSeries:
    own = block.take(None, [column])
    own.checked()
    return with_calendar(own, len(own.values))


def _headed_growth(table: Block) -> int:
    """The only series, or the first whose heading says so."""
    headed = [at for at, name in enumerate(table.names) if "growth" in name.casefold()]
    if len(table.names) > 1 and not headed:
        cause = f"found a blank, expected the heading of GDP's growth, among {some(table.names, 8)}"
        raise Missing(cause, declared.GROWTH_COLUMN.name)
    if len(headed) > 1:
        cause = f"{len(headed)} headings speak of growth, and {show(table.names[headed[0]])} is taken"
        warn(f"{cause}; type the right one here", declared.GROWTH_COLUMN.name)
    return next(iter(headed), 0)


def _growth_column(inputs: Inputs, table: Block) -> int:
    if (name := inputs[declared.GROWTH_COLUMN]) is None:
        return _headed_growth(table)
    if (column := _column(table, name)) is None:
        raise BadValue(
            f"found {show(name)}, expected one of {some(table.names, 8)}", declared.GROWTH_COLUMN.name
        )
    return column


def _condition(
    name: str,
    table: Block,
    index: ShownIndex,
    real_time: Callable[[], ShownIndex | None],
    gap: ShownGap | None,
) -> tuple[str, PeriodSeries]:
    """Its name for a page, and its figures. A column on Growth comes before an indicator of the same name."""
    setting, listed = declared.GROWTH_CONDITIONS.name, index.named.weighting.listed
    keyword, column = _KEYWORDS.get(firm_key(name)), _column(table, name)
    if keyword and column is not None:
        warn(
            f"{show(name)} is taken for {keyword} of this workbook; to use the column on Growth, rename it",
            setting,
        )
    if keyword == _INDEX:
        if (own := real_time()) is None:
            raise Missing("found no real-time index to condition on", setting)
        return keyword, own.as_series()
    if keyword:
        if not (gap and gap.has_gap):
            raise Missing(
                "found no credit gap to condition on; fill in the part Credit, or lengthen its history",
                setting,
            )
        return keyword, gap.series
    on_data = _column(listed.block, name, lambda at: [listed.text(at, "description")])
    described = "" if on_data is None else listed.text(on_data, "description")
    for block, place in ((table, column), (listed.block, on_data)):
        if place is not None:
            return described or block.names[place], _one_series(block, place)
    expected = f"index, credit gap, an indicator on Data, or a column on Growth ({some(table.names, 5)})"
    raise BadValue(f"found {show(name)}, expected {expected}, with semicolons between", setting)


def growth_outlook(
    inputs: Inputs, index: ShownIndex, real_time: Callable[[], ShownIndex | None], gap: ShownGap | None
) -> GrowthOutlook:
    level, horizon = inputs[declared.GROWTH_LEVEL], inputs[declared.GROWTH_HORIZON]
    options = {"horizon": horizon, "min_periods": inputs[declared.GROWTH_HISTORY], "to": inputs[DATA_DATE]}
    table = read_periods(inputs.grid(declared.GROWTH), declared.GROWTH.name)
    column, typed = _growth_column(inputs, table), inputs[declared.GROWTH_CONDITIONS]
    names = [own.strip() for own in (typed or "").split(";") if own.strip()] or [_INDEX]
    conditions = dict(_condition(own, table, index, real_time, gap) for own in names)
    if typed is None and (further := table.names[:column] + table.names[column + 1 :]):
        note(
            f"growth depends on the index alone; to use {some(further)}, name it here",
            declared.GROWTH_CONDITIONS.name,
        )

    places = {"conditions": declared.GROWTH_CONDITIONS.name, "options": DATA_DATE.name}
    with at_inputs(places, _LABELS):
        levels = np.array([level])
        line, design = growth_design([_one_series(table, column), *conditions.values()], levels, options)
    outcomes, ready = mean_ahead(design[:, 1], horizon), np.flatnonzero(np.isfinite(design).all(axis=1))
    with at_inputs({"options": declared.GROWTH.name}, _LABELS):
        asked = options | {"output": "table", "limit": GROWTH_FITS, "real_time": False}
        forecasts, (backtest,) = growth_forecasts(design, outcomes, levels, ready, asked)

    tail = min(level, 1 - level) if min(level, 1 - level) < _QUARTILE else _USUAL_TAIL
    fan_levels = np.array([tail, _QUARTILE, 0.5, 1 - _QUARTILE, 1 - tail])
    by_horizon = [np.array(growth_coefficients(design, own, fan_levels)) for own in range(1, horizon + 1)]
    (own_fit,), last = growth_coefficients(design, horizon, levels), int(ready[-1])
    span = slice(int(ready[0]), last + 1)
    return GrowthOutlook(
        table.names[column],
        list(conditions),
        level,
        horizon,
        ShownPeriods.of_line(line)[span],
        design[span, 1],
        outcomes[span],
        design[span] @ own_fit,
        forecasts[span, 0],
        backtest,
        fan_levels.tolist(),
        rearranged(design[span] @ by_horizon[-1].T, fan_levels),
        ShownPeriods.of_line(replace(line, count=last + horizon + 1))[last : last + horizon + 1],
        rearranged(np.array([own @ design[last] for own in by_horizon]), fan_levels),
        [own_fit, *by_horizon[-1]],
        int(np.isfinite(outcomes[ready]).sum()),
    )
