"""A premium plan, and the fund's path under it."""

from collections.abc import Mapping
from typing import Any

from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, Bounds, whole
from finstab_xl.cells.results import name_value_table, table_of
from finstab_xl.cells.values import Grid
from finstab_xl.errors import Missing
from finstab_xl.measures.fund.banks import read_banks, read_deposits
from finstab_xl.measures.fund.screens import screen_fund, screen_target
from finstab_xl.measures.screens.options import idle
from finstab_xl.models.fund.path import Plan, project, required_rate
from finstab_xl.notices import warn

_LONGEST = 100
_YEARLY = Bounds("a yearly rate as a fraction, above -1 and up to 1", -1, 1, "(]", fraction=True)
# Real premiums are a few tenths of a percent, so more than this is likely a percentage typed as a fraction.
_HIGH_PREMIUM = 0.03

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


def read_plan(banks: Any, fund: float, rate: float, options: Mapping[str, Any]) -> Plan:
    rows = read_banks(banks)
    deposits, insured = read_deposits(rows)
    assessed = deposits if options["assessment_base"] == "total" else insured
    add_ons = 0.0
    if options["premium"] == "risk_based":
        if not rows.has("add_on"):
            raise Missing("found no add_on, expected one per bank for a risk-based premium", "banks")
        rates = rows.numbers("add_on", FRACTION)
        if rates.max() > _HIGH_PREMIUM:
            warn(f"found an add_on of {rates.max():.2%} a year; for 10 basis points enter 0.001", "banks")
        add_ons = float(rates @ assessed)
    if rate > _HIGH_PREMIUM:
        warn(f"found {rate:.2%} a year; for 30 basis points enter 0.003", "premium_rate")
    screen_fund(fund, deposits, insured, "fund")
    if not options["remitted_share"]:
        idle(options, PATH_OPTIONS, "surplus", needs="a remitted_share above 0")
    yearly = ("deposit_growth", "investment_return", "cost_ratio", "loss_ratio", "remitted_share")
    return Plan(
        fund,
        float(deposits.sum()),
        float(assessed.sum()),
        rate,
        add_ons,
        remit_all=options["surplus"] == "total",
        **{name: options[name] for name in yearly},
    )


def _summary(plan: Plan, target: float, target_year: int) -> dict[str, float | str]:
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


def path_table(plan: Plan, goal: float, options: Mapping[str, Any]) -> Grid:
    screen_target(goal, plan.rate)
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
