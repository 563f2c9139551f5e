"""The Fund risk sheet: the fund's simulated future under the premium."""

from dataclasses import replace
from typing import Any

from finstab_xl.cells.numbers import FRACTION, scalar
from finstab_xl.cells.options import read_options
from finstab_xl.cells.values import trimmed
from finstab_xl.jobs.fund.calls import word
from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.optional import TOP, Unused, optional
from finstab_xl.jobs.fund.premiums import scorecard_premiums
from finstab_xl.jobs.fund.results import start_sheet
from finstab_xl.jobs.run import Progress, Run
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.path import PATH_OPTIONS
from finstab_xl.measures.fund.risk import OUTLOOK_OPTIONS, risk_table

PREMIUM_SOURCES = ("rate", "scorecard")
OUTLOOK = ("years", "persistence", "failed_deposits", "draws")
# The assumptions that have a named cell, so that the example's can be told from the user's.
WATCHED = ("deposit_growth", "investment_return", "cost_ratio", "remitted_share")
# Each percentile's heading and colour. The fan darkens towards its middle.
_FAN = {
    "p1": ("1%", look.RED),
    "p5": ("5%", "#9DBFE3"),
    "p25": ("25%", look.BLUE),
    "p50": ("Median", look.NAVY),
    "p75": ("75%", look.BLUE),
    "p95": ("95%", "#9DBFE3"),
}
_CHANCES = {
    "exhaustion_probability": "Has run out by then",
    "exhaustion_low": "Precision, from",
    "exhaustion_high": "Precision, to",
    "deficit_probability": "In deficit then",
    "target_probability": "At its target then",
}
_WIDTH = 2 + len(_FAN) + len(_CHANCES)


def _premium(run: Run) -> tuple[Any, str]:
    """The premium rate as DIF_FUND_RISK takes it, and in words."""
    if word(run, "premium_source", PREMIUM_SOURCES) == "scorecard":
        return scorecard_premiums(run), "the scorecard's premiums"
    if not trimmed(cell := run.read("premium_rate")):
        raise Unused("it needs a rate on Premium")
    rate = scalar(cell, "premium_rate", FRACTION)
    return rate, f"a premium of {100 * rate:.4g}%"


def outlook_sheet(run: Run, study: Study, target: float, progress: Progress) -> tuple[Sheet, dict[str, Any]]:
    """The sheet, and the figures for Summary."""
    sheet = start_sheet(
        run, "outlook", "Fund risk", "The fund's future under the premium", (7, *[11] * (_WIDTH - 1))
    )
    sheet.landscape, sheet.purpose = True, "A fan chart of the fund, and the chance that it runs out"
    case, figures, examples = study.case, {}, len(run.example_inputs)
    with optional(run, sheet):
        if case.fund is None:
            raise Unused("it needs today's fund on Inputs")
        rate, premium = _premium(run)
        for name in WATCHED:
            run.read(name)
        if trimmed(own := run.read("own_target")):
            target = scalar(own, "own_target", FRACTION)
        options = read_options(run.read("path_options"), PATH_OPTIONS, "path_options")
        known = {name: OUTLOOK_OPTIONS[name] for name in OUTLOOK}
        options = {**options, **read_options(run.read("risk_options"), known, "risk_options")}
        yearly = replace(case.portfolio, pd=1 - (1 - case.portfolio.pd) ** (1 / study.years))
        options |= {"target": target, "output": "ratio"}
        header, *rows = risk_table(replace(case, portfolio=yearly), case.fund, rate, options, progress)
        years = [dict(zip(header, row, strict=True)) for row in rows]
        premium += " plus add-ons" * (options["premium"] == "risk_based")
        verdict = (
            f"Under {premium}, the chance that the fund runs out within {options['years']} "
            f"year{'s' * (options['years'] > 1)} is {years[-1]['exhaustion_probability']:.1%}."
        )
        fate = "pass to the open banks" if options["failed_deposits"] == "transfer" else "leave the system"
        note = (
            f"{verdict} Bad years cluster, with a persistence of {options['persistence']:g}, around the main case's "
            f"yearly PD. A bank fails once, and its deposits {fate}. The fund is over total deposits. {study.basis}"
        )
        sheet.paragraph(2, 0, _WIDTH, note, look.NOTE)
        lines = [[year["year"], *map(year.get, _FAN), target, *map(year.get, _CHANCES)] for year in years]
        headings = ["Year", *(text for text, _ in _FAN.values()), "Target", *_CHANCES.values()]
        table = sheet.table(TOP + 19, 0, headings, lines, ["0", *[look.PERCENT] * (_WIDTH - 1)], "fund_risk")
        sheet.charts += _charts(sheet, table)
        invented = len(run.example_inputs) > examples
        figures = {"outlook": verdict + " It rests on the EXAMPLE's assumptions on Premium." * invented}
    return sheet, figures


def _charts(sheet: Sheet, table: Area) -> list[Chart]:
    def line(at: int, color: str, dashed: bool = False) -> Series:
        return Series(table.cell(0, at), table.body.columns(at), color, dashed=dashed)

    fan = (*(line(at, color) for at, (_, color) in enumerate(_FAN.values(), 1)), line(7, look.GREEN, True))
    chances = line(8, look.RED), line(_WIDTH - 1, look.GREEN)
    years, across = table.body.columns(0), Axis("Years from today", "0")
    left, right = sheet.area(TOP, 0, 18, 8), sheet.area(TOP, 8, 18, _WIDTH - 8)
    return [
        Chart(
            "Percentiles of the fund", "line", left, years, fan, across, Axis("Over total deposits", "0.0%")
        ),
        Chart("The fund's chances", "line", right, years, chances, across, Axis("Chance", "0%", 0, 1)),
    ]
