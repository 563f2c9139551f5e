"""The sheets of sections 7 and 8 of O'Keefe and Ufier (2016): states by horizons, and sensitivity."""

from collections.abc import Sequence

from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.results import FINE_PERCENT, NO_FUND, percent_text, start_sheet
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.cases import HORIZONS, STATES, States
from finstab_xl.models.fund import FundResult
from finstab_xl.models.fund.scenarios import CHANGES, Sensitivity

# Table 7, with horizons down and states across.
_PUBLISHED_TARGETS = ((0.043, 0.043, 0.060), (0.048, 0.051, 0.068), (0.063, 0.054, 0.071))
# The table of section 8.
_PUBLISHED_SENSITIVITY = {
    "correlation": (0.041, 0.041, 0.043, 0.046, 0.046),
    "pd": (0.035, 0.041, 0.043, 0.046, 0.047),
    "lgd": (0.041, 0.043, 0.043, 0.047, 0.049),
    "exposure": (0.034, 0.040, 0.043, 0.051, 0.055),
}
PARAMETERS = {"correlation": "Correlation", "pd": "PD", "lgd": "LGD", "exposure": "Exposure"}
_YEARS = [f"{years} year{'s' * (years > 1)}" for years in HORIZONS]


def _shared_draws(base: FundResult, main: FundResult) -> str:
    if base.draws == main.draws:
        return f"Every case uses the same {base.draws:,} draws as the main case."
    return (
        f"Every case uses the same {base.draws:,} draws. On them the main case gives {base.target_ratio:.3%}; "
        f"its own run needed only the first {main.draws:,}, and gives {main.target_ratio:.3%}."
    )


def states_sheet(
    run: Run, study: Study, states: States, results: Sequence[FundResult], main: FundResult
) -> Sheet:
    """`results` are of the main case, then of each state over each horizon."""
    base, *cells = results
    case, count = study.case, len(HORIZONS)
    sheet = start_sheet(
        run, "states", "Table 7", "Target fund by state and horizon", (18, 13, 16, 13, 13, 13, 13, 16, 13, 16)
    )
    sheet.landscape, sheet.one_page = True, True
    sheet.purpose = "The target in three states over three horizons, beside the study's"
    sheet.paragraph(
        2,
        0,
        10,
        f"Each case gives every bank its state's PD, correlation and recovery rates, from the {study.figures} states. "
        f"A bank's own lgd still counts. {_shared_draws(base, main)} {study.example}".strip(),
        look.NOTE,
    )
    sheet.put(4, 0, f"This run: your banks, at {percent_text(case.confidence)}", look.HEADING)
    rows = [[years, *(cell.target_ratio for cell in cells[row::count])] for row, years in enumerate(_YEARS)]
    figure = look.KEY_FIGURE.but(number_format=FINE_PERCENT)
    ours = sheet.table(5, 0, ["Horizon", *STATES], rows, ["General", *[figure] * 3], "fund_states")
    sheet.put(4, 5, "Published Table 7: Nigeria in 2014, at 99.97%", look.HEADING)
    rows = [[years, *targets] for years, targets in zip(_YEARS, _PUBLISHED_TARGETS, strict=True)]
    sheet.table(5, 5, ["Horizon", *STATES], rows, ["General", *["0.0%"] * 3], "fund_states_published")
    sheet.paragraph(
        9,
        0,
        10,
        "Targets are over total deposits. The published table is from O'Keefe and Ufier (2016). It rests on bank "
        "returns that are not public, so it is a point of reference and cannot be reproduced.",
        look.NOTE,
    )

    header = ["State", "Years", "PD", "Correlation", "Target", "Precision, from", "Precision, to"]
    header += ["Target, amount", "Expected loss"]
    formats = ["General", "0", look.PERCENT, "0.0000", *[FINE_PERCENT] * 3]
    formats += [look.amount_format(max(cell.target_amount for cell in cells)), FINE_PERCENT]
    rows = []
    for index, cell in enumerate(cells):
        state, horizon = divmod(index, count)
        rows.append([STATES[state], HORIZONS[horizon], states.pd[state, horizon], states.rho[state]])
        rows[-1] += [cell.target_ratio, cell.interval_low, cell.interval_high]
        rows[-1] += [cell.target_amount, cell.expected_loss_ratio]
        rows[-1].append(NO_FUND if case.fund is None else cell.exceedance(case.fund / case.deposits))
    header.append("Chance that today's fund runs out")
    formats.append(FINE_PERCENT)
    sheet.table(11, 0, header, rows, formats, "fund_state_cases")

    colors = (look.BLUE, look.GREEN, look.RED)
    sheet.charts.append(
        Chart(
            "Target fund in this run",
            "column",
            sheet.area(22, 0, 10, 10),
            ours.body.columns(0),
            tuple(
                Series(ours.cell(0, at), ours.body.columns(at), color) for at, color in enumerate(colors, 1)
            ),
            y=Axis("Over total deposits", "0.0%", 0),
        )
    )
    return sheet


def sensitivity_sheet(run: Run, study: Study, sensitivity: Sensitivity, main: FundResult) -> Sheet:
    sheet = start_sheet(run, "sensitivity", "Sensitivity", "Sensitivity of the target fund", (22, *[15] * 5))
    sheet.purpose = "The target with each of four parameters changed"
    base = sensitivity.base.target_ratio
    sheet.paragraph(2, 0, 6, f"{study.basis} {_shared_draws(sensitivity.base, main)}".strip(), look.NOTE)
    changes = [f"{change:+.0%}" for change in CHANGES]
    header = ["Parameter", *changes[:2], "Main case", *changes[2:]]

    sheet.put(4, 0, "This run: target over total deposits", look.HEADING)
    rows = [[PARAMETERS[name], *targets] for name, targets in sensitivity.targets.items()]
    middle = look.KEY_FIGURE.but(number_format=FINE_PERCENT)
    sheet.table(
        5, 0, header, rows, ["General", *[FINE_PERCENT] * 2, middle, *[FINE_PERCENT] * 2], "fund_sensitivity"
    )
    sheet.paragraph(
        10,
        0,
        6,
        "One parameter changes at a time, by a share of its own value. LGD changes the loss rates on risk assets, "
        "physical assets and investments, or a bank's own lgd; none goes above 100%. Exposure is insured deposits.",
        look.NOTE,
    )

    sheet.put(30, 0, "The chart's bars: change in the target, largest first", look.HEADING)
    widest_first = sorted(sensitivity.targets.items(), key=lambda item: min(item[1]) - max(item[1]))
    # The longer bars come first, so that the shorter ones are drawn over them.
    places = (0, 4, 1, 3)
    rows = [[PARAMETERS[name], *(targets[at] - base for at in places)] for name, targets in widest_first]
    signed = "+0.000%;-0.000%;0.000%"
    bars = sheet.table(
        31,
        0,
        ["Parameter", *(header[at + 1] for at in places)],
        rows,
        ["General", *[signed] * 4],
        "fund_sensitivity_bars",
    )
    colors = (look.BLUE, look.RED, "#9DBFE3", "#E8A79F")
    sheet.charts.append(
        Chart(
            f"Change in the target from {base:.3%}",
            "bar",
            sheet.area(12, 0, 17, 6),
            bars.body.columns(0),
            tuple(
                Series(bars.cell(0, at), bars.body.columns(at), color) for at, color in enumerate(colors, 1)
            ),
            y=Axis("Percentage points of total deposits", "+0.0%;-0.0%;0.0%"),
            overlap=True,
        )
    )

    sheet.put(37, 0, "Published: Nigeria in 2014, current state, one year", look.HEADING)
    rows = [[PARAMETERS[name], *targets] for name, targets in _PUBLISHED_SENSITIVITY.items()]
    sheet.table(38, 0, header, rows, ["General", *["0.0%"] * 5], "fund_sensitivity_published")
    sheet.paragraph(
        43,
        0,
        6,
        "O'Keefe and Ufier (2016), section 8. Its exposure row is not in proportion to exposure, "
        "as it must be.",
        look.NOTE,
    )
    return sheet
