"""Deposit insurance target fund"""

from collections.abc import Mapping
from typing import Any

from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import ANY, FRACTION, Bounds, scalar, whole
from finstab_xl.cells.results import table
from finstab_xl.errors import Missing
from finstab_xl.measures.fund.banks import read_banks, read_deposits
from finstab_xl.models.fund.path import Plan, project, required_rate
from finstab_xl.notices import warn
from finstab_xl.registry import formula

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


@formula(
    arguments={
        "banks": "A table with total_deposits and insured_deposits. A risk-based premium also needs add_on: "
        "each bank's yearly rate on top of the base rate.",
        "fund": "Today's fund, in the unit of the deposits. A deficit is negative.",
        "target": "The target fund over total deposits, as from DIF_TARGET.",
        "premium_rate": "The yearly flat or base rate, as a fraction: 0.003 for 30 basis points.",
        "options": 'A two-column range of names and values, or text such as "deposit_growth=0.08; years=10".',
    },
    options=PATH_OPTIONS,
    # Invented banks.
    example=(
        [["bank", "total_deposits", "insured_deposits"], ["North", 600, 100], ["South", 400, 90]],
        30,
        0.04,
        0.004,
        "deposit_growth=0.05; investment_return=0.04; years=3",
    ),
)
def DIF_FUND_PATH(banks: Any, fund: Any, target: Any, premium_rate: Any, options: Any = None) -> Any:
    """The fund year by year under a premium rate, or the years to its target and the rate that reaches it in time.

    Year 0 is today. A year's flows rest on its opening deposits and fund, and the premium goes on after
    the target is met. With `output=summary` the rows are `years_to_target` (the text "over 100" if it takes
    longer), `required_rate` (the least flat or base rate that meets the target at the end of `target_year`,
    or "over 100%"), `ratio_at_target_year`, `fund_ratio` and `gap` (today), and `average_rate` (with add-ons).
    """
    plan = _plan(banks, scalar(fund, "fund", ANY), scalar(premium_rate, "premium_rate", FRACTION), options)
    goal = scalar(target, "target", FRACTION)
    if options["output"] == "summary":
        summary = _summary(plan, goal, options["target_year"])
        return table(["name", "value"], [summary, summary.values()])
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
    return table(list(columns), columns.values())


def _plan(banks: Any, fund: float, rate: float, options: Mapping[str, Any]) -> Plan:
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
    if fund > deposits.sum():
        warn(f"found {fund:.12g}, more than all deposits; expected the unit of the deposits", "fund")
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
