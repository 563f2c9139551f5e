"""Each bank's premium under the scorecard, beside its share of the risk."""

import numpy as np

from finstab_xl.cells.values import Grid, name_key
from finstab_xl.jobs.fund.calls import call_formula, have_rows
from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.optional import TOP, Unused, optional
from finstab_xl.jobs.fund.results import FINE_PERCENT, start_sheet
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.models.fund import Contributions

_CHARTED, _PRINTED = 12, 40


def scorecard_premiums(run: Run) -> Grid:
    """The table of DIF_PREMIUMS."""
    if not have_rows(run, "scorecard"):
        raise Unused("Scorecard has no data")
    banks, card = run.read_table("banks"), run.read_table("scorecard")
    if "scorecard" in run.example_inputs and name_key(card[1][0]) not in map(name_key, banks[0]):
        raise Unused("Scorecard holds the example, whose indicators are not on Banks")
    places = {
        "banks": "banks",
        "scorecard": "scorecard",
        "base_rate": "base_rate",
        "options": "score_options",
    }
    table: Grid = call_formula(
        "DIF_PREMIUMS", places, banks, card, run.read("base_rate"), run.read("score_options")
    )
    return table


def premiums_sheet(run: Run, study: Study, parts: Contributions) -> Sheet:
    sheet = start_sheet(
        run, "premiums", "Bank premiums", "What each bank pays, and its risk", (32, *[13] * 7, 26)
    )
    sheet.landscape, sheet.purpose = (
        True,
        "Each bank's premium beside its share of expected loss and of the tail",
    )
    with optional(run, sheet):
        banks = scorecard_premiums(run)[1:]
        yearly = parts.expected_loss_ratio * study.case.deposits / study.years
        rows = [
            [
                name,
                score,
                rate,
                premium,
                yearly[at],
                share,
                parts.expected_loss_share[at],
                parts.tail_share[at],
                gaps,
            ]
            for at, (name, score, rate, premium, share, *_, gaps) in enumerate(banks)
        ]
        rows = [rows[at] for at in np.argsort(-parts.tail_share, kind="stable")]
        total, assessed = (sum(row[at] for row in banks) for at in (3, 5))
        note = (
            "A bank whose share of the premiums is below its share of the risk is carried by the others. The score "
            "does not set a bank's PD: unless the banks have their own, the shares of risk reflect size and loss "
            f"alone. The first {_PRINTED} banks print. {study.basis}"
        )
        sheet.paragraph(2, 0, 9, note, look.NOTE)
        header = ["Bank", "Score (0 is safest)", "Rate", "Yearly premium", "Yearly expected loss"]
        header += [
            "Share of premiums",
            "Share of expected loss",
            "Share of the tail",
            "Charged as worst, for no value",
        ]
        amount = look.amount_format(total)
        formats = ["General", "0.0", FINE_PERCENT, amount, amount, *["0.0%"] * 3, "General"]
        for at, value in enumerate(["All banks", None, total / assessed, total, yearly.sum()]):
            sheet.put(TOP + 17, at, value, look.KEY_FIGURE.but(number_format=formats[at]))
        table = sheet.table(TOP + 18, 0, header, rows, formats, "fund_premiums")
        sheet.print_area = sheet.area(0, 0, table.row + 1 + min(len(rows), _PRINTED), 9)
        top = table.body.rows(0, min(len(rows), _CHARTED))
        colors = enumerate((look.GREEN, look.BLUE, look.RED), 5)
        series = tuple(Series(table.cell(0, at), top.columns(at), color) for at, color in colors)
        title, place = "The banks with the largest shares of the tail", sheet.area(TOP, 0, 16, 9)
        sheet.charts.append(Chart(title, "column", place, top.columns(0), series, y=Axis("Share", "0%", 0)))
    return sheet
