"""The study's figures, for `run --json`. A figure that does not exist is None."""

from collections.abc import Mapping, Sequence
from typing import Any

from finstab_xl.books.stability_index.change import IndexMove
from finstab_xl.books.stability_index.credit import ShownGap
from finstab_xl.books.stability_index.growth import GrowthOutlook
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.signals import WarningRecord


def as_json_figures(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: as_json_figures(own) for key, own in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_json_figures, value))
    if hasattr(value, "tolist"):
        return as_json_figures(value.tolist())
    return None if value != value or value == "" else value


def _named(names: Sequence[str], values: Any) -> dict[str, Any]:
    return dict(zip(names, values, strict=True))


def history_results(index: ShownIndex) -> dict[str, Any]:
    subindices = _named(index.named.weighting.group_names, index.named.result.subindices.T)
    return {"period": index.periods.names, "index": index.values, "subindices": subindices}


def reading_results(index: ShownIndex) -> dict[str, Any]:
    row, result = index.latest, index.named.result
    return {
        "period": index.periods.names[row],
        "index": index.values[row],
        "subindices": _named(index.named.weighting.group_names, result.subindices[row]),
        "contributions": _named(index.named.block.names, result.contributions[row]),
    }


def move_results(index: ShownIndex, move: IndexMove) -> dict[str, Any]:
    return {
        "since_period": index.periods.names[move.since],
        "since_run": move.run and move.run.number,
        "earlier_index": move.before,
        "total": move.change,
        "revision": move.revision,
        "by_indicator": {own.name: own.change for own in move.parts},
        "by_group": {own.name: own.change for own in move.groups},
    }


def credit_gap_results(gap: ShownGap) -> dict[str, Any]:
    figures = {"ratio": gap.ratio, "trend": gap.trend, "gap": gap.gap, "buffer": gap.buffer}
    series: dict[str, Any] = {"period": gap.periods.names, **figures}
    return {name: own[-1] for name, own in series.items()} | {"history": series}


def signal_results(record: WarningRecord) -> list[dict[str, Any]]:
    scores = (*record.main.items(), *record.indicators)
    return [{"series": name, **own.summary()} for name, own in scores if own]


def outlook_results(growth: GrowthOutlook) -> dict[str, Any]:
    return {
        "period": growth.periods.names[-1],
        "conditions": growth.conditions,
        "level": growth.level,
        "horizon": growth.horizon,
        "quantile": growth.at_risk,
        "coefficients": growth.coefficients[0],
        "forecasts": growth.backtest.forecasts,
        "breaches": growth.backtest.breaches,
        "fan": {
            "levels": growth.fan_levels,
            "quantiles_by_horizon": growth.coming_fan,
            "coefficients": growth.coefficients[1:],
        },
        "history": {
            "period": growth.periods.names,
            "in_sample": growth.in_sample,
            "real_time": growth.real_time,
        },
    }
