"""The states' figures as Failure fit gives them, worked out from the yearly counts of failures."""

from typing import Any

import numpy as np

from finstab_xl.cells.numbers import scalar, whole
from finstab_xl.errors import Missing
from finstab_xl.jobs.fund.calls import call_formula, have_rows, input_column, options_from
from finstab_xl.jobs.run import Run
from finstab_xl.measures.fund.cases import HORIZONS, STATES, States
from finstab_xl.notices import gathering

COUNTS = "failure_counts"
COUNTED_TWICE = (
    "counts hold failures of every cause; set liquidity_band to 1 and systemic to FALSE, or some count twice"
)


def _call(run: Run, output: str) -> Any:
    table = run.read_table(COUNTS)
    # With its heading, a finding's row in a column is its row in the table.
    failures, banks, years = (
        [[name], *input_column(table, name, COUNTS)] for name in ("failures", "banks", "year")
    )
    options = [*options_from(run, **{"from": "fit_from", "to": "fit_to"}), ["output", output]]
    places = {"failures": COUNTS, "banks": COUNTS, "years": COUNTS}
    return call_formula("VASICEK_FIT", places, failures, banks, options, years, columns=False)


def failure_fit(run: Run) -> dict[str, Any]:
    """The names and values of VASICEK_FIT."""
    fit = dict(_call(run, "fit")[1:])
    if not isinstance(fit["rho"], float):
        raise Missing("found no year with both a failure and a survivor, so there is no correlation", COUNTS)
    return fit


def counted_states(run: Run) -> States:
    """Through the cycle is the fit. Current has the last years' rate and Crisis the worst run's, if that is higher."""
    if not have_rows(run, COUNTS):
        raise Missing("found counted, but Failures has no data; fill it in, or choose typed", "state_figures")
    fit, span = failure_fit(run), scalar(run.read("state_span"), "state_span", whole(1, 100))
    with gathering():  # the fit has given the same warnings
        years, failures, banks = np.array([row[:3] for row in _call(run, "backtest")[1:] if row[4]], float).T
    rates = {}
    for end in years[years >= min(years.min() + span - 1, years.max())]:
        inside = (years > end - span) & (years <= end)
        rates[end] = failures[inside].sum() / banks[inside].sum()
    yearly = [max(rate, fit["pd"]) for rate in (rates[years.max()], fit["pd"], max(rates.values()))]
    pd = [[1 - (1 - float(rate)) ** horizon for horizon in HORIZONS] for rate in yearly]
    return States.read("state", pd, [[fit["rho"]]] * len(STATES), run.read("state_recovery"))
