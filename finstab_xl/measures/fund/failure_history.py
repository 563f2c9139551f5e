"""Yearly counts of failures: their screens, the fit that VASICEK_FIT gives, and its back-test."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.date_options import period_options, periods_within
from finstab_xl.cells.dates import to_dates
from finstab_xl.cells.fiscal_years import unknown_end
from finstab_xl.cells.lists import read_dates
from finstab_xl.cells.numbers import CORRELATION, OPEN_FRACTION, whole
from finstab_xl.cells.periods import calendar_labels
from finstab_xl.cells.region.totals import ends_in_total
from finstab_xl.cells.results import name_value_table, table_of
from finstab_xl.cells.values import Grid, is_empty, label
from finstab_xl.cells.vectors import Vector, read_vector, side_by_side
from finstab_xl.errors import BadValue, Missing, Notice, OutOfRange
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE
from finstab_xl.measures.fund.screens import screen_pd_and_rho
from finstab_xl.measures.screens.options import idle
from finstab_xl.models.fund.persistence import MOST_PERSISTENCE, USUAL_PERSISTENCE
from finstab_xl.notices import report, warn

if TYPE_CHECKING:
    from finstab_xl.models.fund.failure_fit import Fit

FAILURES = whole(0, limits.COUNTED_BANKS)
BANKS = whole(1, limits.COUNTED_BANKS)
# A crisis year has this many failures, this failure rate, and this many times the rate of the median year.
_CRISIS_FAILURES, _CRISIS_RATE, _CRISIS_TIMES = 3, 0.01, 3
_FEW_YEARS = 10
# Years come in runs above this autocorrelation.
RUNS = 0.5
_JUMP, _HIGH_RATE = 5, 0.2

FIT_OPTIONS = {
    **period_options("years"),
    "output": option.choice(
        "fit",
        "backtest",
        "states",
        help="Names and values; where each year fell in the fitted distribution; or the states of the economy.",
    ),
    "confidence": option.number(
        DEFAULT_CONFIDENCE,
        OPEN_FRACTION,
        "The limit of the back-test or a state is not exceeded with this chance.",
    ),
    "persistence": option.number(
        None,
        CORRELATION,
        "Correlation of one year's economy with the next. If blank, the intervals take it from the counts, and the "
        f"states take {USUAL_PERSISTENCE}.",
    ),
    "state_years": option.number(3, whole(1, 100), "The years in the states Current and Crisis."),
}


class FailureHistory(NamedTuple):
    """Yearly counts of failures and of banks.

    One value for each year, which is numbered from 1 if none was given. `fitted` marks the window.
    """

    years: list[int]
    failures: Floats
    banks: Floats
    fitted: Bools

    def window(self) -> tuple[Floats, Floats, Floats]:
        """The years that are fitted, oldest first, with their failures and banks."""
        used = [index for index in np.argsort(self.years) if self.fitted[index]]
        return np.array(self.years, float)[used], self.failures[used], self.banks[used]


def _read_years(given: Vector, places: list[int], options: dict[str, Any]) -> tuple[list[int], Bools]:
    rows = [given.places[place] + 1 for place in places]
    labels, fiscal = calendar_labels([given.cells[place] for place in places])
    dates = to_dates(labels, "years", rows, unique=False)
    if fiscal and (options["from"] or options["to"]):
        warn(unknown_end(label(given.cells[places[-1]]), labels[-1]), "years")
    years = [day.year for day in dates.tolist()]
    for index, year in enumerate(years):
        if year in years[:index]:
            cause = f"found {year} a second time, expected one row for each year"
            raise given.locate(BadValue(cause), places[index])
    fitted = periods_within(dates, options)
    used = set(np.compress(fitted, years).tolist())
    if absent := sorted(set(range(min(used, default=0), max(used, default=0))) - used):
        cause = f"found no counts for {absent[0]}" + f" and {len(absent) - 1} more" * (len(absent) > 1)
        warn(f"{cause}; leaving out calm years raises the pd, so enter 0 for no failures", "years")
    return years, fitted


def read_failure_history(failures: Any, banks: Any, years: Any, options: dict[str, Any]) -> FailureHistory:
    dated = not is_empty(years, "years")
    if not dated and (options["from"] or options["to"]):
        raise Missing("found no years, expected them for the options from and to", "years")
    steady = read_vector(banks, "banks", header=True)
    given = [read_vector(failures, "failures", header=True), *[steady] * (steady.room > 1)]
    given += [read_dates(years, "years")] if dated else []
    vectors = {vector.argument: vector for vector in side_by_side(given, "year")}
    failed, opening = vectors["failures"], vectors.get("banks", steady)
    k = failed.numbers(FAILURES, gaps=True)
    n = np.broadcast_to(opening.numbers(BANKS, gaps=opening is not steady), k.shape)
    places = np.flatnonzero(~np.isnan(k) | (~np.isnan(n) & (opening is not steady))).tolist()
    limits.require(len(places), limits.FAILURE_YEARS, "years", "failures")
    for place in places:
        if np.isnan(k[place]):
            raise failed.locate(Missing("found no count, expected one, or 0 for no failures"), place)
        if np.isnan(n[place]):
            raise opening.locate(Missing("found no count, expected the banks at the year's start"), place)
    if opening is not steady and ends_in_total(np.column_stack([k, n])[places], 1e-9, mean=False):
        report(failed.locate(Notice("this row is the total of those above and is left out"), places.pop()))
    elif opening is steady and "years" not in vectors:
        failed.warn_of_total(k[places])
    for before, place in zip(places[:1] + places, places, strict=False):
        if k[place] > n[place]:
            cause = f"found {k[place]:,.0f}, expected no more than the {n[place]:,.0f} banks"
            raise failed.locate(OutOfRange(f"{cause}; failures come before banks"), place)
        if not 1 / _JUMP <= n[place] / n[before] <= _JUMP:
            cause = f"found {n[place]:,.0f} after {n[before]:,.0f}; count the same kinds of bank every year"
            report(opening.locate(Notice(cause), place))
    labels, fitted = list(range(1, len(places) + 1)), np.ones(len(places), dtype=bool)
    if "years" in vectors and places:
        labels, fitted = _read_years(vectors["years"], places, options)
    if fitted.sum() < 2:
        window = " within from and to" * (not fitted.all())
        raise Missing(f"found {'one' if fitted.any() else 'no'} year{window}, expected 2 or more", "failures")
    return FailureHistory(labels, k[places], n[places], fitted)


def _screen_window(failures: Floats, banks: Floats) -> None:
    rates, years = failures / banks, len(failures)
    crisis = (failures >= _CRISIS_FAILURES) & (rates >= max(_CRISIS_RATE, _CRISIS_TIMES * np.median(rates)))
    if not crisis.any():
        warn(
            f"the window holds no crisis: its worst year lost {rates.max():.2%} of banks. The fit then understates "
            "the correlation and the target; add a crisis, or take the crisis state from another source",
            "failures",
        )
    if np.median(rates) > _HIGH_RATE:
        cause = f"{np.median(rates):.0%} of banks fail in the median year"
        warn(f"{cause}; expected each year's own failures, not a running total or the year", "failures")
    if years < _FEW_YEARS:
        warn(
            f"{years} years are too few to pin down a correlation; expected {_FEW_YEARS} or more", "failures"
        )


def _screen_runs(counts: tuple[Floats, Floats, Floats], worth: float, persistence: float | None) -> None:
    from finstab_xl.models.fund.failure_fit import probit_autocorrelation

    years, found = len(counts[0]), probit_autocorrelation(*counts)
    if years < _FEW_YEARS or found <= RUNS:
        return
    cause = f"bad years come in runs (autocorrelation {found:.2f} after a correction for bias)"
    if persistence is not None and persistence < RUNS:
        cure = "which takes years as nearly independent, so they are too narrow; leave it blank"
        warn(f"{cause}, but the intervals rest on a persistence of {persistence:g}, {cure}", "options")
    else:
        effect = f"so these {years} tell as much as {worth:.1f} independent years"
        enough = ", and may still be too narrow" * (found > MOST_PERSISTENCE)
        warn(
            f"{cause}, {effect}. The intervals are widened for that{enough}; add more years if you can",
            "failures",
        )


def fit_history(history: FailureHistory, persistence: float | None) -> "Fit":
    """The fit to the window's years, with its warnings."""
    from finstab_xl.models.fund.failure_fit import MOST_RHO, fit

    years, failures, banks = counts = history.window()
    _screen_window(failures, banks)
    found, worth = cached(fit, failures, banks, years, persistence)
    _screen_runs(counts, worth.years, persistence)
    if not failures.any():
        cause = f"no bank failed, so there is no rho, and the pd is anywhere from 0 to {found.pd_high:.1%}"
        warn(f"{cause}; take both from another source", "failures")
    elif np.isnan(found.rho):
        warn("no year has both a failure and a survivor, so there is no rho", "failures")
    elif found.rho == 0:
        cause = f"rho is estimated at 0, but the counts allow up to {found.rho_high:.2g}"
        warn(f"{cause}; a target that takes failures as independent would be too low", "failures")
    elif found.rho > MOST_RHO - 1e-9:
        warn(f"rho stops at its limit of {MOST_RHO}: banks fail all together or not at all", "failures")
    return found


def backtest_table(history: FailureHistory, found: "Fit", confidence: float) -> Grid:
    from finstab_xl.models.fund.failure_counts import quantile, tail

    years, failures, banks, fitted = history
    pd, rho = np.array(found.pd), np.nan_to_num(np.array(found.rho))
    at_least, more = tail(failures, banks, pd, rho), tail(failures + 1, banks, pd, rho)
    limit = quantile(banks, pd, rho, confidence)
    return table_of(
        {
            "year": years,
            "failures": failures,
            "banks": banks,
            "failure_rate": failures / banks,
            "in_window": fitted,
            "percentile": 1 - (at_least + more) / 2,
            "tail_probability": at_least,
            "limit_rate": limit / banks,
            "beyond_limit": failures > limit,
        }
    )


def fit_result(history: FailureHistory, options: dict[str, Any]) -> Grid:
    from finstab_xl.measures.fund.counted_states import states_table
    from finstab_xl.models.fund.failure_counts import tail

    level, persistence = options["confidence"], options["persistence"]
    found = fit_history(history, persistence)
    chance = tail(history.failures, history.banks, np.array(found.pd), np.nan_to_num(np.array(found.rho)))
    if beyond := np.compress(chance <= 1 - level, history.years).tolist():
        warn(
            f"the fit fails its back-test: failures in year {', '.join(map(str, beyond[:5]))}"
            f"{' and others' * (len(beyond) > 5)} are beyond its {100 * level:.6g}% limit, so it understates the tail",
            "failures",
        )
    if options["output"] == "states":
        persistence = USUAL_PERSISTENCE if persistence is None else persistence
        return states_table(history.window(), found.pd, found.rho, options["state_years"], persistence, level)
    idle(options, FIT_OPTIONS, "state_years", needs="output=states")
    if options["output"] == "backtest":
        return backtest_table(history, found, level)
    return name_value_table(asdict(found))


def screened_tail(failures: Floats, banks: Floats, pd: Floats, rho: Floats) -> Floats:
    """The chance of at least this many failures, after warnings of arguments that look swapped."""
    from finstab_xl.models.fund.failure_counts import tail

    limits.require(np.size(failures), limits.TAIL_CHANCES, "chances to calculate")
    screen_pd_and_rho(pd, rho)
    if np.any(failures > banks):
        warn("found more failures than banks, which has a chance of 0; failures come first", "failures")
    return tail(failures, banks, pd, rho)
