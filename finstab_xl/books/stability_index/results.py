"""The study's figures, for `run --json`. A figure that does not exist is None."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from finstab_xl.books.stability_index.index import ShownIndex

if TYPE_CHECKING:
    from finstab_xl.books.stability_index.study import StabilityStudy


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(own) for key, own in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if value != value or value == "" else value


def _named(names: Sequence[str], values: Any) -> dict[str, Any]:
    return dict(zip(names, values, strict=True))


def _history(index: ShownIndex) -> dict[str, Any]:
    subindices = _named(index.named.weighting.group_names, index.named.result.subindices.T)
    return {"period": index.periods.names, "index": index.values, "subindices": subindices}


def _reading(index: ShownIndex) -> dict[str, Any]:
    row, result = index.latest, index.named.result
    return {
        "period": index.periods.names[row],
        "index": index.values[row],
        "subindices": _named(index.named.weighting.group_names, result.subindices[row]),
        "contributions": _named(index.named.block.names, result.contributions[row]),
    }


def stability_results(study: "StabilityStudy") -> dict[str, Any]:
    index, move, gap, growth, record = study.index, study.move, study.gap, study.growth, study.record
    results = _reading(index) | {
        "signs": "as published" if study.plus_signs else "economic",
        "warning_limits": study.limits,
        "weight_band": None if study.band is None else study.band[index.latest, :2],
        "chained_index": study.chained and study.chained.values[index.latest],
        "change": move
        and {
            "since_period": index.periods.names[move.since],
            "since_run": move.run and move.run.number,
            "earlier_index": move.before,
            "total": move.change,
            "revision": move.revision,
            "by_indicator": {own.name: own.change for own in move.parts},
            "by_group": {own.name: own.change for own in move.groups},
        },
        "history": _history(index) | {"chained_index": study.chained and study.chained.values},
    }
    if gap:
        figures = {"ratio": gap.ratio, "trend": gap.trend, "gap": gap.gap, "buffer": gap.buffer}
        series: dict[str, Any] = {"period": gap.periods.names, **figures}
        results["credit_gap"] = {name: own[-1] for name, own in series.items()} | {"history": series}
    if record:
        scores = (*record.main.items(), *record.indicators)
        results["signals"] = [{"series": name, **own.summary()} for name, own in scores if own]
    if growth:
        results["growth_at_risk"] = {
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
    if study.czech:
        results["czech_index"] = _reading(study.czech) | {"history": _history(study.czech)}
    return dict(_plain(results))
