"""A premium plan, and the fund's path under it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE, Bounds, whole
from finstab_xl.cells.results import name_value_table, table_of
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Grid, as_grid, name_key, trimmed
from finstab_xl.cells.vectors import is_one_line
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.measures.fund.banks import read_banks, read_deposits
from finstab_xl.measures.fund.screens import screen_fund, screen_target
from finstab_xl.measures.screens.options import idle
from finstab_xl.models.fund.path import FundPlan, project, required_rate
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

_LONGEST = 100
_YEARLY = Bounds("a yearly rate as a fraction, above -1 and up to 1", -1, 1, "(]", fraction=True)
# Real premiums are a few tenths of a percent, so more than this is likely a percentage typed as a fraction.
HIGH_PREMIUM = 0.03

PATH_OPTIONS = {
    "premium": option.choice(
        "flat", "risk_based", help="flat, or risk_based: the rate plus each bank's add_on."
    ),
    "assessment_base": option.choice("total", "insured", help="The deposits that pay: total or insured."),
    "deposit_growth": option.number(0.0, _YEARLY, "Yearly growth of every bank's deposits."),
    "investment_return": option.number(0.0, _YEARLY, "Yearly return on the opening fund."),
    "cost_ratio": option.number(0.0, FRACTION, "Yearly operating costs, over total deposits."),
    "loss_ratio": option.number(0.0, FRACTION, "Yearly losses on failed banks, over total deposits."),
    "remitted_share": option.number(0.0, FRACTION, "Share of a year's surplus that is paid away."),
    "surplus": option.choice(
        "operating",
        "total",
        help="What is shared: operating (investment income less costs) or total (with premiums and losses).",
    ),
    "target_year": option.number(10, whole(1, _LONGEST), "The year by whose end the target should be met."),
    "years": option.number(20, whole(1, _LONGEST), "Years to show."),
    "output": option.choice("path", "summary", help="path, year by year, or summary."),
}


def read_plan(banks: Any, fund: float, premium_rate: Any, options: Mapping[str, Any]) -> FundPlan:
    rows = read_banks(banks)
    return plan_of(rows, *read_deposits(rows), fund, premium_rate, options)[0]


def _rates_charged(rows: Table, assessed: Floats, premiums: Any) -> Floats:
    """Each bank's rate from a table of premiums, matched by name. The amounts hold on either assessment base."""
    given = read_table(premiums, "premium_rate", ["bank", "premium"], key="bank")
    same_unit(("banks", rows.same_unit("total_deposits")), ("premium_rate", given.same_unit("premium")))
    amounts = dict(
        zip(map(firm_key, given.names("bank")), given.numbers("premium", NON_NEGATIVE), strict=True)
    )
    names = rows.names("bank")
    if len(amounts) != len(given) or len(given) != len(names):
        cause = f"found {len(amounts)} different banks, expected {len(names)}: one for each row of banks"
        raise BadValue(cause, "premium_rate")
    for name, base in zip(names, assessed, strict=True):
        if firm_key(name) not in amounts:
            raise Missing(f"found no premium for {name}, expected one for each row of banks", "premium_rate")
        if amounts[firm_key(name)] > base:
            cause = f"found a premium for {name} above its {base:.12g} of deposits that pay"
            raise OutOfRange(f"{cause}, expected the same unit and assessment_base", "premium_rate")
    paid = np.array([amounts[firm_key(name)] for name in names])
    return np.divide(paid, assessed, out=np.zeros(paid.size), where=assessed > 0)


def _read_rates(rows: Table, assessed: Floats, premium_rate: Any) -> Floats:
    grid = trimmed(as_grid(premium_rate, "premium_rate"))
    if not is_one_line(grid) and any(
        name_key(cell) in ("premium", "premiums") for line in grid for cell in line
    ):
        return _rates_charged(rows, assessed, premium_rate)
    if not grid:
        raise Missing(f"found a blank, expected {FRACTION.expected}", "premium_rate")
    return rows.per_row(premium_rate, "premium_rate", FRACTION)


def plan_of(
    rows: Table, deposits: Floats, insured: Floats, fund: float, premium_rate: Any, options: Mapping[str, Any]
) -> tuple[FundPlan, Floats, Floats]:
    """The plan, each bank's deposits that pay, and its rate. The base rate is the lowest of `premium_rate`."""
    assessed = deposits if options["assessment_base"] == "total" else insured
    rates = _read_rates(rows, assessed, premium_rate)
    paying = rates[assessed > 0] if assessed.any() else rates
    base = float(paying.min())
    add_ons = rates - base
    if options["premium"] == "risk_based":
        if not rows.has("add_on"):
            raise Missing("found no add_on, expected one per bank for a risk-based premium", "banks")
        own = rows.numbers("add_on", FRACTION)
        if own.max() > HIGH_PREMIUM:
            warn(f"found an add_on of {own.max():.2%} a year; for 10 basis points enter 0.001", "banks")
        if paying.max() > base:
            cause = "differs by bank, and premium=risk_based adds each add_on to it"
            warn(f"{cause}; if it holds the add-ons already, set premium=flat", "premium_rate")
        add_ons += own
    if paying.max() > HIGH_PREMIUM:
        warn(f"found {paying.max():.2%} a year; for 30 basis points enter 0.003", "premium_rate")
    screen_fund(fund, deposits, insured, "fund")
    if not options["remitted_share"]:
        idle(options, PATH_OPTIONS, "surplus", needs="a remitted_share above 0")
    yearly = ("deposit_growth", "investment_return", "cost_ratio", "loss_ratio", "remitted_share")
    plan = FundPlan(
        fund,
        float(deposits.sum()),
        float(assessed.sum()),
        base,
        float(add_ons @ assessed),
        remit_all=options["surplus"] == "total",
        **{name: options[name] for name in yearly if name in options},
    )
    return plan, assessed, base + np.maximum(add_ons, 0)


def _screen_deficit(plan: FundPlan, years: int) -> None:
    path = project(plan, years)
    cure = "premiums and income do not cover losses and costs, so raise premium_rate"
    if (year := path.first_fall_below_zero()) is not None:
        warn(f"the fund turns negative in year {year}: {cure}")
    elif plan.fund < 0 and path.fund[-1] < 0:
        warn(f"the fund is still negative in year {years}; raise premium_rate to restore it by then")


def _summary(plan: FundPlan, target: float, target_year: int) -> dict[str, float | str]:
    path = project(plan, _LONGEST)
    years, rate = path.first_year_at(target), required_rate(plan, target, target_year)
    return {
        "years_to_target": f"over {_LONGEST}" if years is None else years,
        "required_rate": "over 100%" if rate is None else rate,
        "ratio_at_target_year": path.ratio[target_year],
        "fund_ratio": path.ratio[0],
        "gap": target * plan.deposits - plan.fund,
        "average_rate": plan.rate + plan.add_ons / (plan.assessed or 1),
    }


def path_table(plan: FundPlan, goal: float, options: Mapping[str, Any]) -> Grid:
    screen_target(goal, plan.rate)
    _screen_deficit(plan, max(options["years"], options["target_year"] * (options["output"] == "summary")))
    if options["output"] == "summary":
        summary = _summary(plan, goal, options["target_year"])
        return name_value_table(summary)
    path = project(plan, options["years"])
    flows = ("premiums", "investment_income", "costs", "losses", "remitted")
    columns = {
        "year": range(options["years"] + 1),
        "total_deposits": path.deposits,
        **{name: [None, *getattr(path, name)[1:]] for name in flows},
        "fund": path.fund,
        "fund_ratio": path.ratio,
        "target_ratio": [goal] * path.fund.size,
        "gap": goal * path.deposits - path.fund,
    }
    return table_of(columns)
