"""Ranges for PD, correlation and recoveries, and the range of the target that DIF_RANGE and the button give."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import CORRELATION, FRACTION
from finstab_xl.cells.results import table_of
from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.measures.fund.results import warn_if_rough
from finstab_xl.models.fund import Recoveries
from finstab_xl.models.fund.target_range import SOURCES, TargetRange, target_range
from finstab_xl.notices import warn

_RATES = tuple(f"recovery_{item.name}" for item in fields(Recoveries))
_ENDS = {
    f"{name}_{end}": option.number(None, CORRELATION if name == "rho" else FRACTION, "")
    for name in ("pd", "rho", "lgd", *_RATES)
    for end in ("low", "high")
} | {f"{name}_std_error": option.number(None, FRACTION, "") for name in ("lgd", *_RATES)}
# The other rows of VASICEK_FIT, so that its whole result can be passed.
_FIT_ROWS = {name: option.Option(None, "", str) for name in ("pd", "rho", "years", "log_likelihood")}
_ERRORS_IN_95 = 1.959964


def _ends(ranges: Mapping[str, Any], name: str, centre: float) -> tuple[float, float]:
    """The low and high ends. One that is not given is the centre."""
    low, high, error = (ranges.get(f"{name}_{part}") for part in ("low", "high", "std_error"))
    if error is not None:
        if (low, high) != (None, None):
            raise BadValue(f"found both ends and a std_error for {name}, expected one or the other", "ranges")
        return max(centre - _ERRORS_IN_95 * error, 0), min(centre + _ERRORS_IN_95 * error, 1)
    for end, value, sign, words in (("low", low, 1, "more"), ("high", high, -1, "less")):
        if value is not None and sign * (value - centre) > 1e-9 * centre:
            cause = (
                f"{name}_{end}: found {value:.6g}, expected no {words} than the {name} in use, {centre:.6g}"
            )
            raise OutOfRange(cause, "ranges")
    if (low is None) != (high is None):
        absent = "low" if low is None else "high"
        warn(f"found no {name}_{absent}, so the range allows for no error on that side", "ranges")
    return centre if low is None else low, centre if high is None else high


def _moved(
    ranges: Mapping[str, Any], name: str, values: Floats, weights: Floats | None = None
) -> list[Floats]:
    """The banks' values with their mean at each end. All move in proportion: towards 0, or if need be towards 1."""
    centre = float(np.average(values, weights=weights) if np.ptp(values) else values[0])

    def at(end: float) -> Floats:
        if end == centre or not np.ptp(values):
            return values if end == centre else np.full_like(values, end)
        # The highest value goes no further than halfway to 1 by scaling; the rest of the move shrinks 1 - value.
        scale = min(end / centre, (1 + values.max()) / 2 / values.max()) if centre else 1.0
        if centre and scale == end / centre:
            return values * scale
        return 1 - (1 - values * scale) * (1 - end) / (1 - centre * scale)

    return [at(end) for end in _ends(ranges, name, centre)]


def _losses(case: FundCase, ranges: Mapping[str, Any]) -> list[Floats]:
    """Each bank's loss with every recovery at its best, and at its worst."""
    exposures = case.exposures
    covered = exposures.insured > 0
    by_lgd = ~np.isnan(exposures.lgd) & covered
    for start, used, needs in (
        ("lgd", by_lgd, "banks with an lgd"),
        ("recovery", ~by_lgd & covered, "banks with asset classes in place of an lgd"),
    ):
        given = [name for name in _ENDS if name.startswith(start) and ranges[name] is not None]
        if given and not used.any():
            warn(f"{given[0]} is set but changes nothing: it needs {needs}", "ranges")
    lgds = [exposures.lgd.copy(), exposures.lgd.copy()]
    if by_lgd.any():
        moved = _moved(ranges, "lgd", exposures.lgd[by_lgd], exposures.insured[by_lgd])
        lgds[0][by_lgd], lgds[1][by_lgd] = moved
    rates = [_ends(ranges, f"recovery_{name}", rate) for name, rate in vars(exposures.recoveries).items()]
    worst, best = (Recoveries(*end) for end in zip(*rates, strict=True))
    return [
        replace(exposures, lgd=lgd, recoveries=recoveries).loss()
        for lgd, recoveries in zip(lgds, (best, worst), strict=True)
    ]


def range_of(case: FundCase, ranges: Any, progress: Callable[[float], None] | None = None) -> TargetRange:
    """The target's range. `ranges` is as in DIF_RANGE, or a mapping of the same names."""
    given = option.read_options(ranges, _ENDS | _FIT_ROWS, "ranges")
    if all(given[name] is None for name in _ENDS):
        raise Missing('found no range, expected some such as "pd_low=0.01; pd_high=0.03"', "ranges")
    portfolio, settings = case.portfolio, case.settings
    ends = _moved(given, "pd", portfolio.pd), _moved(given, "rho", portfolio.rho), _losses(case, given)
    freezes = settings.systemic and portfolio.interbank_borrowing is not None
    if given["log_likelihood"] is not None and (settings.liquidity_band < 1 or freezes):
        warn(
            "a pd fitted to failures already counts those of every cause; "
            "set liquidity_band=1 and systemic=FALSE, or some are counted twice",
            "options",
        )
    arguments = portfolio, settings, case.confidence, ends
    found = target_range(*arguments, progress=progress) if progress else cached(target_range, *arguments)
    warn_if_rough(*found.results)
    return found


def range_table(found: TargetRange) -> Grid:
    """A row for all sources together, then one for each."""
    parts = np.vstack([found.parts.sum(axis=0), found.parts])
    width = found.high - found.low
    return table_of(
        {
            "source": ["all", *SOURCES],
            "target_ratio": [found.target] * len(parts),
            "range_low": [found.low, *found.alone[:, 0]],
            "range_high": [found.high, *found.alone[:, 1]],
            "part_low": parts[:, 0],
            "part_high": parts[:, 1],
            "share": [(high - low) / width if width else None for low, high in parts],
        }
    )
