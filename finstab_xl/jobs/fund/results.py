"""The Results sheet: the target, the histogram, and a chart like Figure 1 of O'Keefe and Ufier (2016)."""

import math

import numpy as np

from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.measures.fund.results import named_results
from finstab_xl.models.fund import FundResult

_WIDTHS = (32, 15, 10, 10, 10, 11, 10)
FINE_PERCENT = "0.000%"
_LABELS = {
    "target_ratio": ("Target fund, over total deposits", FINE_PERCENT),
    "target_amount": ("Target fund, amount", None),
    "interval_low": ("Simulation's precision (95%), from", FINE_PERCENT),
    "interval_high": ("Simulation's precision (95%), to", FINE_PERCENT),
    "expected_loss_ratio": ("Expected loss", FINE_PERCENT),
    "expected_shortfall_ratio": ("Mean loss in the tail", FINE_PERCENT),
    "credit_share": ("Credit failures, share of all", "0.0%"),
    "liquidity_share": ("Liquidity failures", "0.0%"),
    "systemic_share": ("Systemic failures", "0.0%"),
    "draws": ("Draws", look.COUNT),
    "seed": ("Seed", "0"),
    "exhaustion_probability": ("Chance that today's fund runs out", FINE_PERCENT),
}
RECOVERY_LABELS = {
    "recovery_risk": "Recovery on risk assets",
    "recovery_physical": "Recovery on physical assets",
    "recovery_investments": "Recovery on investments",
}
NO_FUND = "no fund given"
_MOST_WARNINGS = 8


def percent_text(share: float) -> str:
    return f"{share * 100:.10g}%"


def headline(case: FundCase, result: FundResult) -> str:
    return (
        f"A fund of {result.target_ratio:.3%} of total deposits covers {percent_text(case.confidence)} of outcomes "
        f"(the simulation's precision is {result.interval_low:.3%} to {result.interval_high:.3%})."
    )


def start_sheet(run: Run, key: str, name: str, title: str, widths: tuple[int, ...]) -> Sheet:
    """A result sheet with its title. The second row is kept for the line that says it is out of date."""
    sheet = run.sheet(key, name)
    sheet.set_widths(*widths)
    sheet.landscape, sheet.freeze = False, (2, 0)
    sheet.title(title + " (example data)" * bool(run.example_inputs))
    return sheet


def results_sheet(run: Run, study: Study, result: FundResult) -> tuple[Sheet, int]:
    """The sheet, and its width in columns. Each figure has its cell, whatever the options and warnings."""
    sheet = start_sheet(run, "results", "Results", "Target fund: Monte Carlo results", _WIDTHS)
    sheet.purpose = "The target, its precision, the inputs used and the distribution of losses"
    case, width = study.case, len(_WIDTHS)
    sheet.paragraph(3, 0, width, headline(case, result), look.HEADING.but(wrap=True), 3)
    if study.basis:
        sheet.paragraph(4, 0, width, study.basis)
    top = 5 + bool(study.basis)
    if warnings := [f"Warning: {warning}" for warning in run.warnings()]:
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS - 1 :] = [f"... and {len(warnings) - _MOST_WARNINGS + 1} more."]
        sheet.paragraph(top - 1, 0, width, "\n".join(warnings), look.TEXT.but(color=look.DARK_AMBER))

    sheet.header(top, 0, ["Result", "Value"])
    results = named_results(case, result)
    for row, (name, (text, form)) in enumerate(_LABELS.items(), top + 1):
        style = look.KEY_FIGURE if name.startswith("target") else look.CELL
        sheet.put(row, 0, text, style)
        form = form or look.amount_format(results[name])
        sheet.put(row, 1, results.get(name, NO_FUND), style.but(number_format=form, align="right"))
    sheet.names["fund_results"] = sheet.area(top, 0, len(results) + 1, 2)
    rates = {
        text: case.options[name] if case.exposures.assets else "not used"
        for name, text in RECOVERY_LABELS.items()
    }
    used = [
        ("Banks", len(case.names), look.COUNT),
        ("Total deposits", case.deposits, look.amount_format(case.deposits)),
        ("Mean probability of default", float(case.portfolio.pd.mean()), look.PERCENT),
        ("Mean asset correlation", float(case.portfolio.rho.mean()), "0.0000"),
        ("Confidence", case.confidence, FINE_PERCENT),
        *((text, rate, "0.0%") for text, rate in rates.items()),
        ("Today's fund", NO_FUND if case.fund is None else case.fund, look.amount_format(case.fund or 0)),
        ("Student t copula, degrees of freedom", case.settings.copula_df or "not used", "General"),
    ]
    below = top + len(_LABELS) + 2
    sheet.header(below, 0, ["Input", "Value"])
    for row, (text, value, form) in enumerate(used, below + 1):
        sheet.put(row, 0, text, look.CELL)
        sheet.put(row, 1, value, look.CELL.but(number_format=form, align="right"))
    sheet.names["fund_inputs"] = sheet.area(below, 0, len(used) + 1, 2)

    place = sheet.area(top, 2, below + len(used) - top, width - 2)
    _histogram(sheet, place.last_row + 2, place, case, result)
    return sheet, width


def _histogram(sheet: Sheet, row: int, place: Area, case: FundCase, result: FundResult) -> None:
    histogram = result.histogram()
    edges = histogram.edges
    # Bars on a log scale rise from 1, so frequencies are counted out of enough outcomes to show the tail.
    outcomes = 10 ** max(6, math.ceil(-math.log10(1 - case.confidence)) + 2)
    target = int(np.clip(np.searchsorted(edges, result.target_ratio * (1 - 1e-12)) - 1, 0, len(edges) - 2))
    rows = []
    for index, (frequency, cumulative) in enumerate(
        zip(histogram.frequency, histogram.cumulative, strict=True)
    ):
        bars: list[float | None] = [None] * 3
        if frequency * outcomes >= 1:
            bars[int(np.sign(index - target)) + 1] = frequency * outcomes
        rows.append([edges[index], edges[index + 1], frequency, cumulative, *bars])

    sheet.put(row, 0, "Loss histogram", look.HEADING)
    sheet.paragraph(
        row + 1,
        0,
        7,
        "Losses are shares of total deposits. A bin holds its upper edge, and the first also holds no loss. "
        f"The last three columns are the chart's bars, in outcomes per {outcomes:,}.",
        look.NOTE,
    )
    step = float(edges[1] - edges[0])
    edge_format = "0." + "0" * max(1, 1 - math.floor(math.log10(step * 100))) + "%"
    marked = f"Target {result.target_ratio:.2%} ({percent_text(case.confidence)})"
    table = sheet.table(
        row + 2,
        0,
        [
            "Loss above",
            "Loss up to",
            "Frequency",
            "Cumulative share",
            "Below the target",
            marked,
            "Beyond the target",
        ],
        rows,
        [edge_format, edge_format, "0.0000%", "0.0000%", look.COUNT, look.COUNT, look.COUNT],
        name="fund_histogram",
    )

    def series(column: int, color: str, line: bool = False) -> Series:
        return Series(table.cell(0, column), table.body.columns(column), color, as_line=line, secondary=line)

    floor = min(math.floor(float(histogram.cumulative[0]) * 20) / 20, 0.95)
    sheet.charts.append(
        Chart(
            "Distribution of insurance losses",
            "column",
            place,
            table.body.columns(1),
            (
                series(4, look.BLUE),
                series(5, look.RED),
                series(6, look.AMBER),
                series(3, look.NAVY, line=True),
            ),
            x=Axis("Loss over total deposits, up to", edge_format, label_every=math.ceil(len(rows) / 10)),
            y=Axis(f"Outcomes per {outcomes:,} (log scale)", look.COUNT, 1, outcomes, log=True),
            y2=Axis("Cumulative share", "0.0%", floor, 1),
            overlap=True,
        )
    )
