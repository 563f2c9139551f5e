"""The Bands sheet: warning limits on both sides, and the index under random weights."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.stability_index import model
from finstab_xl.templates.stability_index.frame import (
    HEADER_ROW,
    PRINTED_PERIODS,
    figures,
    line,
    period_column,
    result_sheet,
    time_chart,
)
from finstab_xl.templates.stability_index.workings import PERIODS, NamedRanges


def bands_sheet(work: NamedRanges) -> Sheet:
    sheet = result_sheet(
        "Bands",
        "Warning band and weight band",
        (10, 9, 9, 9, 10, 9, 9, 9, 16, 2, *[14] * 7),
        "A low index warns of instability, and a high one of imbalances building up (van den End, in Geršl and "
        "Heřmánek). The weight band is the range of the z-score index under random weights. It is not a "
        "confidence interval: errors in the data are not in it.",
    )
    in_base = 'ISNUMBER(zscore_index)*(ROW(nigeria_labels)-1<=IF(base_periods="",1E+9,1*base_periods))'
    work.array("base_deviation", f'=STDEV(IF({in_base},zscore_index,""))', 1)
    for side, sign in (("lower", "-"), ("upper", "")):
        default = f"IF(ISNUMBER(warning_width),{sign}warning_width*base_deviation,NA())"
        work.cell(f"{side}_limit", f'=IF(own_{side}="",{default},1*own_{side})')
    call = f"=BSSI_ZSCORE({model.arguments('BSSI_ZSCORE')},band_options)"
    band = work.array("weight_band", call, PERIODS + 1, 3).body
    low, high, below = (band.columns(place).ref for place in range(3))

    number, words = figures(look.DECIMAL), look.PLAIN.but(align="center")
    warning = 'IF(zscore_index<lower_limit,"Too low",IF(zscore_index>upper_limit,"Too high","Inside"))'
    verdict = f'IF({low}>0,"Above 0",IF({high}<0,"Below 0","Weights decide"))'
    columns = [
        ("Index", "zscore_index", number.but(bold=True), None),
        ("Lower limit", "lower_limit", number, None),
        ("Upper limit", "upper_limit", number, None),
        ("Warning", warning, words, "warnings"),
        ("Weight band from", low, number, None),
        ("Weight band to", high, number, None),
        ("Draws below 0", below, figures("0%"), None),
        ("Verdict across the band", verdict, words, "verdicts"),
    ]
    period_column(sheet)
    sheet.header(HEADER_ROW, 1, [heading for heading, *_ in columns])
    for column, (_, value, style, name) in enumerate(columns, 1):
        sheet.array(
            sheet.area(HEADER_ROW + 1, column, PERIODS), f'=IF(nigeria_labels="","",{value})', style, name
        )
    for name, text, color in (
        ("warnings", "Too low", look.RED),
        ("warnings", "Too high", look.AMBER),
        ("verdicts", "Weights decide", look.AMBER),
    ):
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"'}
        sheet.highlights.append((sheet.names[name], rule | {"format": {"font_color": color, "bold": True}}))

    time = work["chart_nigeria_time"]
    index = line(work, "Index", work["chart_zscore"], look.NAVY)
    threshold = line(work, "Threshold", work["chart_zero"], look.GREY, dashed=True)
    charts = {
        "The index and its warning band": [
            line(work, "Upper limit", work.constant("upper", "upper_limit", time), look.AMBER, dashed=True),
            line(work, "Lower limit", work.constant("lower", "lower_limit", time), look.RED, dashed=True),
        ],
        "The index under random weights": [
            line(work, "Top of the band", work.feed("band_top", high), look.BLUE, dashed=True),
            line(work, "Foot of the band", work.feed("band_foot", low), look.GREEN, dashed=True),
        ],
    }
    for place, (title, edges) in enumerate(charts.items()):
        area = sheet.area(HEADER_ROW + 1 + 17 * place, 10, 16, 7)
        sheet.charts.append(time_chart(title, area, time, [index, *edges, threshold], Axis("Index", "0.0")))
    sheet.print_area = sheet.area(0, 0, HEADER_ROW + 1 + PRINTED_PERIODS, 17)
    return sheet
