"""Fund path and Fund risk: the fund under the premium, with average losses and with simulated ones."""

from dataclasses import replace

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, bands, line_chart, line_trace, scale_for
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.words import exact_percent, percent_in_words, sentences
from finstab_xl.books.target_fund.future import Future
from finstab_xl.books.target_fund.inputs import OWN_TARGET
from finstab_xl.books.target_fund.study import FundStudy
from finstab_xl.layout import look

_PERCENTILES = {"p1": "1%", "p5": "5%", "p25": "25%", "p50": "Median", "p75": "75%", "p95": "95%"}
_CHANCES = {
    "exhaustion_probability": "Has run out by then",
    "exhaustion_low": "Precision, from",
    "exhaustion_high": "Precision, to",
    "deficit_probability": "In deficit then",
    "target_probability": "At its target then",
}
_FLOWS = {
    "premiums": "Premiums",
    "investment_income": "Investment income",
    "costs": "Costs",
    "losses": "Losses",
    "remitted": "Remitted",
    "fund": "Fund",
}


def _year(context: Context, ahead: int) -> int:
    return ahead + (context.this_run.date.year if context.this_run.date else 0)


def _when(context: Context, ahead: int) -> str:
    return (
        f"by {_year(context, ahead)}"
        if context.this_run.date
        else f"in {ahead} years"
        if ahead > 1
        else "in a year"
    )


def _point(context: Context, future: Future) -> str:
    when, held = _when(context, future.options["target_year"]), future.reached == 0
    if future.required is None:
        return f"No premium reaches the target {when}"
    if not future.required:
        return "The target needs no further premium"
    rate = percent_in_words(future.required)
    return (
        f"A premium of {rate} keeps the fund at its target"
        if held
        else f"A premium of {rate} reaches the target {when}"
    )


ASK_FOR_FUND = "Enter today's fund on Inputs to see the gap, and the premium that closes it."


def premium_words(context: Context, study: FundStudy) -> str:
    if (future := study.future) is None:
        return ASK_FOR_FUND if study.case.fund is None and context.inputs.format else ""
    base, plan = f"{future.options['assessment_base']} deposits", future.plan
    needed = f"With average losses, {_point(context, future)[0].lower()}{_point(context, future)[1:]}"
    needed += f", charged yearly on {base}." if future.required else "."
    own = (
        f"That is your own target of {exact_percent(future.target)}."
        if context.inputs.given(OWN_TARGET)
        else ""
    )
    chance = (
        f"the fund runs out within {future.options['years']} years with a chance of "
        f"{percent_in_words(future.risk[-1]['exhaustion_probability'])}."
    )
    still = (
        ""
        if plan.deposit_growth or plan.investment_return or plan.cost_ratio
        else "No growth, income or costs are assumed; the part Premium adds them."
    )
    if not future.given:
        under = f"{'Under that premium' if future.required else 'With none'}, {chance}"
        return sentences(needed, own, "" if future.required is None else under, still)
    gets = (
        "never gets there"
        if future.reached is None
        else f"gets there {_when(context, future.reached)}"
        if future.reached
        else ""
    )
    raised = (
        f"Today's{' mean' if plan.add_ons else ''} premium of {percent_in_words(future.mean_rate)} raises "
        f"{context.money.text(future.mean_rate * plan.assessed)} a year"
    )
    return sentences(needed, own, f"{raised}{f' and {gets}' if gets else ''}; under it {chance}", still)


def fan_figure(context: Context, study: FundStudy, *, whole: bool = False) -> Figure | None:
    if (future := study.future) is None:
        return None
    years = future.risk if whole else future.risk[: future.options["target_year"] + 1]
    money = context.money.fitted(
        max(max(year["p95"], future.target) * year["total_deposits"] for year in years) or 1
    )

    def amounts(key: str) -> list[float]:
        return [money.scaled(year.get(key, future.target) * year["total_deposits"]) for year in years]

    steady = [money.scaled(year["fund"]) for year in future.path[: len(years)]]
    lines = (
        line_trace("With average losses", steady, look.NAVY),
        line_trace("Target", amounts("target"), look.RED, dashed=True, label_at=1),
    )
    under = f"At today's {percent_in_words(future.mean_rate)}, average" if future.given else "With average"
    unit = f"{under} losses; 50% and 90% bands; {money.label}"
    names = [_year(context, int(year["year"])) for year in years]
    edges = list(map(amounts, ("p5", "p25", "p75", "p95")))
    title = _point(context, future)
    if future.given and future.required and future.required > future.mean_rate:
        needed, when = percent_in_words(future.required), _when(context, future.options["target_year"])
        title = f"The target {when} takes a premium of {needed}"
    return bands(title, unit, names, edges, lines, "#,##0" if max(edges[-1]) >= 5 else "General")


def risk_page(context: Context, study: FundStudy) -> Page | None:
    if (future := study.future) is None or (fan := fan_figure(context, study, whole=True)) is None:
        return None
    page, options = (
        Page(context, "outlook", "The fund's future under the premium", (4, *[6.6] * 7, *[7.6] * 5)),
        future.options,
    )
    page.lead(premium_words(context, study))
    fate = "pass to the open banks" if options["failed_deposits"] == "transfer" else "leave the system"
    page.note(
        f"Bad years cluster, with a persistence of {options['persistence']:g}, around the main case's yearly PD. "
        f"A bank fails once, and its deposits {fate}. "
        "Each year's premium helps to pay its losses, while Summary's chance of running out counts today's fund alone."
    )
    chances = {
        key: [year[key] for year in future.risk] for key in ("target_probability", "exhaustion_probability")
    }
    at = max(len(future.risk) * 2 // 3, 1)
    traces = [
        line_trace(name, values, color, label_at=at)
        for (name, color), values in zip(
            (("At its target", look.NAVY), ("Has run out", look.RED)), chances.values(), strict=True
        )
    ]
    names = [_year(context, int(year["year"])) for year in future.risk]
    title = (
        f"It is at its target {_when(context, options['years'])} with a chance of "
        f"{percent_in_words(chances['target_probability'][-1])}"
    )
    scale = scale_for([value for own in chances.values() for value in own], "0%", at_most=1)
    page.charts(fan, line_chart(title, "Share of the simulated futures", names, traces, scale, 6), split=7)
    page.section(f"The fund over {study.base}, by percentile, and its chances")
    page.cut_if_long(len(future.risk), "years")
    rows = [
        [
            year["year"],
            *map(study.stated, (*(year[key] for key in _PERCENTILES), future.target)),
            *map(year.get, _CHANCES),
        ]
        for year in future.risk
    ]
    page.table(
        ["Year", *_PERCENTILES.values(), "Target", *_CHANCES.values()],
        rows,
        ["0", *[look.PERCENT] * 7, *["0.0%"] * 5],
        "fund_risk",
    )
    return page


def path_page(context: Context, study: FundStudy) -> Page | None:
    if (future := study.future) is None:
        return None
    page = Page(context, "path", "The path to the target", (5, 9, 9, 10, *[7.4] * 7))
    page.lead(f"{_point(context, future)}.")
    paid = f"today's premium of {percent_in_words(future.mean_rate)}" if future.given else "that premium"
    page.note(
        f"The table follows {paid}, with a loss of {percent_in_words(study.stated(future.plan.loss_ratio))} of "
        f"{study.base} "
        "in every year. "
        f"Ratios are over {study.base}. A year's flows rest on its opening deposits and fund. "
        "Fund risk shows what uneven losses do."
    )
    reached = (
        "The fund does not reach its target"
        if future.reached is None
        else f"The fund is at its target {_when(context, future.reached) if future.reached else 'today'}"
    )
    funds, targets = (
        [study.stated(year[key]) for year in future.path] for key in ("fund_ratio", "target_ratio")
    )
    traces = [
        line_trace("Fund", funds, look.NAVY, label_at=len(funds) - 2),
        line_trace("Target", targets, look.RED, dashed=True, label_at=1),
    ]
    names = [_year(context, int(year["year"])) for year in future.path]
    page.charts(
        line_chart(
            reached,
            f"Over {study.base}",
            names,
            traces,
            scale_for([*funds, *targets], "0%" if max(targets) >= 0.05 else "0.0%"),
        )
    )
    page.gap()
    page.cut_if_long(len(future.path), "years")
    keys = ("year", "total_deposits", *_FLOWS, "fund_ratio", "target_ratio", "gap")
    rows = [
        [year[key] or (0.0 if year["year"] or key not in _FLOWS else None) for key in keys]
        for year in future.path
    ]
    rows = [
        [*row[:-3], *ratios, page.money.shown(row[-1] or 0.0)]
        for row, *ratios in zip(rows, funds, targets, strict=True)
    ]
    header = ["Year", "Total deposits", *_FLOWS.values(), "Fund ratio", "Target", "Gap to the target"]
    amount = page.money.number_format
    table = page.table(
        header,
        rows,
        [
            "0",
            replace(page.money, decimals=0).number_format,
            *[amount] * 6,
            look.PERCENT,
            look.PERCENT,
            amount,
        ],
    )
    key_figures = page.aside(
        [
            ["years_to_target", "over 100" if future.reached is None else future.reached],
            ["required_rate", "over 100%" if future.required is None else future.required],
        ],
        hidden=True,
    )
    page.sheet.names |= {
        "fund_path": table.body,
        "years_to_target": key_figures.cell(0, 1),
        "required_mean_rate": key_figures.cell(1, 1),
    }
    return page
