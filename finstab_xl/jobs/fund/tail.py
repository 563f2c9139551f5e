"""The sheet that says which banks drive the tail."""

import numpy as np

from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.results import FINE_PERCENT, percent_text, start_sheet
from finstab_xl.jobs.log import keeps_runs
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.models.fund import Contributions

_CHARTED, _PRINTED = 12, 40


def tail_sheet(run: Run, study: Study, parts: Contributions) -> Sheet:
    case = study.case
    sheet = start_sheet(run, "tail", "Tail banks", "Which banks drive the tail", (34, *[14] * 8))
    sheet.landscape, sheet.purpose = True, "Each bank's share of the tail and of expected loss"
    sheet.paragraph(
        2,
        0,
        9,
        f"{study.basis} The tail is the worst {percent_text(round(1 - case.confidence, 12))} of outcomes. "
        "A bank's part is its loss times its chance of failing there, over total deposits. "
        "Chances count credit, liquidity and systemic failures.".strip(),
        look.NOTE,
    )
    amount = look.amount_format(float(case.portfolio.loss.sum()))
    added = {
        "Share of the tail": (parts.tail_share, "0.0%"),
        "Share of expected loss": (parts.expected_loss_share, "0.0%"),
        "Share of deposits": (case.portfolio.total_deposits / case.deposits, "0.0%"),
        "Part in the mean tail loss": (parts.expected_shortfall_ratio, FINE_PERCENT),
        "Part in expected loss": (parts.expected_loss_ratio, "0.0000%"),
        "Loss if it fails": (case.portfolio.loss, amount),
    }
    columns = added | {
        "Chance of failing": (parts.failure_chance, look.PERCENT),
        "Chance of failing in the tail": (parts.tail_failure_chance, "0.0%"),
    }
    rows = [
        [case.names[bank], *(values[bank] for values, _ in columns.values())]
        for bank in np.argsort(-parts.tail_share, kind="stable")
    ]
    formats = ["General", *(form for _, form in columns.values())]
    table = sheet.table(23, 0, ["Bank", *columns], rows, formats, "fund_contributions")
    # Above the table the totals keep their place as banks come and go. Format 1 has always had them below.
    total = table.row - 1 if keeps_runs(run) else table.last_row + 1
    sheet.names["fund_contributions_total"] = sheet.area(total, 0, 1, len(added) + 1)
    sheet.put(total, 0, "All banks", look.KEY_FIGURE)
    for column, (values, form) in enumerate(added.values(), 1):
        sheet.put(total, column, values.sum(), look.KEY_FIGURE.but(number_format=form))

    sheet.print_area = sheet.area(0, 0, table.row + 2 + min(len(rows), _PRINTED), 9)
    top = table.body.rows(0, min(len(rows), _CHARTED))
    sheet.charts.append(
        Chart(
            "The banks with the largest shares of the tail",
            "column",
            sheet.area(4, 0, 18, 9),
            top.columns(0),
            tuple(
                Series(table.cell(0, at), top.columns(at), color)
                for at, color in ((1, look.RED), (2, look.BLUE))
            ),
            y=Axis("Share", "0%", 0),
        )
    )
    return sheet
