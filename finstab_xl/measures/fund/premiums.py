"""Risk-based premiums: each bank's score, rate and premium under a scorecard."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, POSITIVE, Bounds, scalar
from finstab_xl.cells.results import table, table_of
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import Grid, is_empty, name_key, show
from finstab_xl.errors import Missing, Notice, OutOfRange
from finstab_xl.measures.fund.banks import read_deposits
from finstab_xl.measures.fund.path import HIGH_PREMIUM, PATH_OPTIONS
from finstab_xl.measures.fund.scorecard import Indicator, points_of, read_scorecard
from finstab_xl.measures.screens.options import idle
from finstab_xl.models.fund.premiums import rates_raising, risk_weights
from finstab_xl.notices import report, warn

_WEIGHT = Bounds("a risk weight above 0, up to 10", 0, 10, "(]", fraction=True)
_DEPOSITS = ("total_deposits", "insured_deposits")

PREMIUM_OPTIONS = {
    "method": option.choice(
        "add_on",
        "risk_weight",
        help="add_on: a base rate plus add-ons. risk_weight: weights scaled to a total.",
    ),
    "assessment_base": PATH_OPTIONS["assessment_base"],
    "edge": option.choice("from", "to", help="The edge that a band includes where two meet: from or to."),
    "missing": option.choice(
        "worst",
        "error",
        help="A value that is blank or in no band: worst takes the worst points; error refuses.",
    ),
    "max_add_on": option.number(None, FRACTION, "The most that a bank's add-ons may come to."),
    "total": option.number(None, POSITIVE, "The amount to raise with risk weights, in place of base_rate."),
    "min_weight": option.number(0.5, _WEIGHT, "The risk weight at a score of 0."),
    "max_weight": option.number(2.0, _WEIGHT, "The risk weight at a score of 100."),
    "output": option.choice("premiums", "indicators", help="premiums, or indicators: the points from each."),
}


def _read_banks(banks: Any, indicators: list[Indicator]) -> tuple[Table, list[str]]:
    """The table, and the name of each indicator's column in it."""
    known = {name_key(name): name for name in (*_DEPOSITS, "bank")}
    columns = [known.get(name_key(own.name), own.name) for own in indicators]
    rows = read_table(
        banks, "banks", _DEPOSITS, [name for name in columns if name not in known.values()], key="bank"
    )
    limits.require(len(rows), limits.BANKS, "banks", "banks")
    rows.same_unit(*_DEPOSITS)
    return rows, columns


def _points(
    rows: Table, columns: list[str], indicators: list[Indicator], options: Mapping[str, Any]
) -> tuple[Floats, list[str]]:
    """Points by indicator and bank, and for each bank the indicators on which it could not be scored."""
    points = np.array(
        [
            points_of(rows, name, own, options["edge"] == "from")
            for name, own in zip(columns, indicators, strict=True)
        ]
    )
    gaps = np.isnan(points)
    for name, own, gap, line in zip(columns, indicators, gaps, points, strict=True):
        if not gap.any():
            continue
        first, more = int(gap.argmax()), f" (and {gap.sum() - 1} more banks alike)" * bool(gap.sum() > 1)
        expected = f"one of {', '.join(own.findings)}" if own.findings else "a number in one of its bands"
        cause = f"found {show(rows.cells(name)[first])}{more}, expected {expected}"
        if options["missing"] == "error":
            raise rows.locate(Missing(cause), first, name)
        report(rows.locate(Notice(f"{cause}; it is charged as the worst"), first, name))
        line[gap] = own.worst
    return points, [", ".join(indicators[at].name for at in np.flatnonzero(gap)) for gap in gaps.T]


def _base_rate(given: Any, total: float | None) -> float:
    if total is not None:
        # LibreOffice passes a lone blank cell as 0.
        if not is_empty(given, "base_rate") and scalar(given, "base_rate", FRACTION):
            warn("is not used, because the option total sets what is raised", "base_rate")
        return 0.0
    rate = scalar([[None]] if given is None else given, "base_rate", FRACTION)
    if rate > HIGH_PREMIUM:
        warn(f"found {rate:.2%} a year; for 30 basis points enter 0.003", "base_rate")
    return rate


def _by_add_ons(points: Floats, most: float, base_rate: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    idle(options, PREMIUM_OPTIONS, "total", "min_weight", "max_weight", needs="method=risk_weight")
    add_ons, cap = points.sum(axis=0), options["max_add_on"]
    if cap is not None and cap > HIGH_PREMIUM:
        warn(f"found a max_add_on of {cap:.2%} a year; for 30 basis points enter 0.003", "options")
    charged = add_ons if cap is None else np.minimum(add_ons, cap)
    return {
        "score": 100 * add_ons / (most or 1),
        "rate": _base_rate(base_rate, None) + charged,
        "add_on": charged,
    }


def _by_weights(
    scores: Floats, assessed: Floats, base_rate: Any, options: Mapping[str, Any]
) -> dict[str, Any]:
    idle(options, PREMIUM_OPTIONS, "max_add_on", needs="method=add_on")
    low, high, total = options["min_weight"], options["max_weight"], options["total"]
    if low > high:
        raise OutOfRange(
            f"found a min_weight of {low:g}, expected no more than max_weight, {high:g}", "options"
        )
    rate = _base_rate(base_rate, total)
    if total is None and not rate:
        raise Missing("found 0, expected the average rate, or the option total", "base_rate")
    if total is not None and not 1e-6 <= (share := total / assessed.sum()) <= HIGH_PREMIUM:
        cause = f"found a total of {total:.12g}, which is {share:.3g} of the deposits that pay"
        warn(f"{cause}; expected one year's premiums, in the unit of the deposits", "options")
    weights = risk_weights(scores, low, high)
    rates = rates_raising(total or rate * assessed.sum(), weights, assessed)
    return {"score": scores, "rate": rates, "risk_weight": weights}


def premiums_table(banks: Any, scorecard: Any, base_rate: Any, options: Mapping[str, Any]) -> Grid:
    """A row for each bank, in the order of `banks`."""
    scored = options["method"] == "risk_weight"
    indicators = read_scorecard(scorecard, scored)
    rows, columns = _read_banks(banks, indicators)
    assessed = read_deposits(rows)[options["assessment_base"] == "insured"]
    if not assessed.any():
        raise OutOfRange("insured_deposits add up to 0, expected deposits that pay", "banks")
    points, unscored = _points(rows, columns, indicators, options)
    if options["output"] == "indicators":
        return table(["bank", *(own.name for own in indicators)], [rows.names("bank"), *points])
    if scored:
        scores = np.average(points, axis=0, weights=[own.weight for own in indicators])
        found = _by_weights(scores, assessed, base_rate, options)
    else:
        found = _by_add_ons(points, sum(own.worst for own in indicators), base_rate, options)
    premiums, empty = found["rate"] * assessed, [None] * len(rows)
    return table_of(
        {
            "bank": rows.names("bank"),
            "score": found["score"],
            "rate": found["rate"],
            "premium": premiums,
            "premium_share": premiums / premiums.sum() if premiums.any() else empty,
            "assessed_deposits": assessed,
            "add_on": found.get("add_on", empty),
            "risk_weight": found.get("risk_weight", empty),
            "missing": unscored,
        }
    )
