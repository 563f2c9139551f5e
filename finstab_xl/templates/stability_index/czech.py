"""The index of Geršl and Heřmánek (2008): Table 5 and Charts 1 and 2, on invented data."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.parts import Setting, between, header_where_filled, one_of
from finstab_xl.templates.stability_index.frame import (
    HEADER_ROW,
    PRINTED_PERIODS,
    figures,
    headed,
    line,
    period_column,
    time_chart,
)
from finstab_xl.templates.stability_index.inputs import NUMBER_OR_GAP
from finstab_xl.templates.stability_index.settings import BASE_NOTE, MISSING_NOTE
from finstab_xl.templates.stability_index.workings import PERIODS, NamedRanges, Periods, read_periods

# Each partial indicator's weight, and the signs of its variables in the order of the data's columns.
_TABLE_5: dict[str, tuple[float, list[int | str]]] = {
    "Capital adequacy": (0.05, [1]),
    "Asset quality": (0.25, [-1]),
    "Profitability": (0.25, [1, 1]),
    "Liquidity": (0.25, [1, 1]),
    "Interest rate risk": (0.1, [1]),
    "Foreign exchange risk": (0.1, ["abs", "abs"]),
}
_VARIABLES = 9
_INVENTED = "The data are invented. They are not Czech figures, and the results are not the paper's."
_CHART_ROW, _RESULT_ROW = 21, 58


def czech_sheets(work: NamedRanges) -> list[Sheet]:
    table = parts.example_table("czech_index_invented.csv")
    data = headed(
        "Czech data",
        "Data for the Czech index (invented)",
        (10, *[13] * 11),
        _INVENTED,
        "All in per cent, oldest period first. Keep the columns in this order. Open foreign exchange (FX) "
        "positions keep their sign. The last two columns are only drawn in Chart 2.",
    )
    area = parts.input_table(data, HEADER_ROW, 0, table, PERIODS, ["General", *["0.00"] * 11], "czech_data")
    data.validations.append((area.body.columns(1, 11), NUMBER_OR_GAP))
    data.heights[HEADER_ROW] = 57
    data.freeze, data.landscape = (HEADER_ROW + 1, 1), False
    data.print_area = data.area(0, 0, HEADER_ROW + 1 + 2 * PRINTED_PERIODS, area.width)

    sheet = headed(
        "Czech index",
        "The Czech banking stability index (invented data)",
        (20, *[14] * 3, 14, 14, 20, 20),
        f"{_INVENTED} The weights and signs are those of Table 5 in Geršl and Heřmánek (2008).",
        "A partial indicator is the mean of its variables' z-scores. Higher is better; abs means that further "
        "from zero is worse.",
    )
    sheet.landscape = False
    periods = read_periods(work, "czech", area)
    _add_inputs(sheet, table[0][1 : 1 + _VARIABLES])
    _add_results(sheet, work, periods)
    return [sheet, data]


def _add_inputs(sheet: Sheet, variables: list[str]) -> None:
    rows = [[name, weight] for name, (weight, _) in _TABLE_5.items()]
    weights = sheet.table(
        4, 0, ["Partial indicator", "Weight"], rows, ["General", look.INPUT.but(number_format="0.00")]
    )
    rows = [[name, sign] for name, (_, signs) in _TABLE_5.items() for sign in signs]
    signs = sheet.table(4, 6, ["Part of", "Sign"], rows, ["General", look.INPUT.but(align="right")]).body
    sheet.paragraph(4, 3, 3, "Variable", look.HEADER)
    for row, variable in enumerate(variables, 5):
        sheet.paragraph(row, 3, 3, variable, look.CELL)
    sheet.names |= {
        "czech_weights": weights.body.columns(1),
        "czech_variables": sheet.area(5, 3, _VARIABLES),
        "czech_groups": signs.columns(0),
        "czech_signs": signs.columns(1),
    }
    sheet.validations += [
        (weights.body.columns(1), between(0, 100)),
        (signs.columns(1), one_of("1", "-1", "abs")),
    ]
    for row, item in enumerate(
        [
            Setting(
                "Base periods", 40, BASE_NOTE, rule=between(2, PERIODS, "integer"), name="czech_base_periods"
            ),
            Setting("Gaps", "error", MISSING_NOTE, rule=one_of("error", "rescale"), name="czech_missing"),
        ],
        15,
    ):
        sheet.put(row, 0, item.label, look.CELL)
        sheet.validations.append(
            (sheet.put(row, 1, item.value, look.INPUT.but(align="right"), item.name), item.rule or {})
        )
        sheet.paragraph(row, 2, 6, item.note, look.MEANING)


def _add_results(sheet: Sheet, work: NamedRanges, periods: Periods) -> None:
    work.sheet.names["czech_ratios"] = periods.clean.columns(0, 1 + _VARIABLES)
    moved = "=IF(TRIM(INDEX(czech_clean,1,{n}+1))=INDEX(czech_variables,{n}),0,1)"
    work.each("czech_moved", moved, _VARIABLES)
    order = '"Error: Czech data needs the variables above as its columns, in that order."'
    work.cell("czech_check", f"=IF(SUM(czech_moved)>0,{order},{periods.check.removeprefix('=')})")
    work.cell(
        "czech_options",
        '=IF(czech_check="OK","base_periods="&czech_base_periods&";missing="&czech_missing,NA())',
    )
    arguments = "czech_ratios,czech_ones,czech_groups,czech_weights,czech_signs,czech_options"
    work.each("czech_ones", "=1", _VARIABLES)
    check = f'=IF(czech_check="OK",FINSTAB_CHECK("BSSI_ZSCORE",{arguments}),czech_check)'
    sheet.names["czech_checks"] = parts.checks(sheet, 18, 8, [("Data and weights", check)], lines=3)

    period_column(sheet, "czech_labels", _RESULT_ROW)
    sheet.header(_RESULT_ROW, 1, ["Index"], look.HEADER.but(align="right"))
    style = figures(look.DECIMAL)
    call = f'=BSSI_ZSCORE({arguments}&";pad_rows={PERIODS}")'
    sheet.array(sheet.area(_RESULT_ROW + 1, 1, PERIODS), call, style.but(bold=True), "czech_index")
    call = f'=BSSI_ZSCORE({arguments}&";output=subindices;pad_rows={PERIODS + 1}")'
    table = sheet.array(sheet.area(_RESULT_ROW, 2, PERIODS + 1, len(_TABLE_5)), call, style, "czech_partials")
    header_where_filled(sheet, table.rows(0))

    partials = work.feed("czech_partials", table.body.ref, table.width)
    lines = [Series(table.cell(0, n), partials.columns(n), look.PALETTE[n]) for n in range(table.width)]
    context = periods.clean.columns(1 + _VARIABLES, 2)
    economy = work.feed("czech_economy", context.body.ref, 2)
    second = [
        line(work, "Index (left)", work.feed("czech", "czech_index"), look.NAVY),
        line(work, "Average (left)", work.constant("czech_zero", "0", periods.time), look.GREY, dashed=True),
        line(work, "GDP growth (right)", economy.columns(0), look.GREEN, secondary=True),
        line(work, "Interbank rate (right)", economy.columns(1), look.AMBER, secondary=True),
    ]
    deviations = Axis("Deviations from the average", "0.0")
    for row, title, series in (
        (_CHART_ROW, "Chart 1. Partial indicators (invented data)", lines),
        (_CHART_ROW + 18, "Chart 2. The index and the economy (invented data)", second),
    ):
        place = sheet.area(row, 0, 17, 8)
        sheet.charts.append(time_chart(title, place, periods.time, series, deviations, Axis("Per cent", "0")))
    sheet.print_area = sheet.area(0, 0, _RESULT_ROW + 1 + PRINTED_PERIODS + 20, 8)
