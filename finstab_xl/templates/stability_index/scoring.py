"""The sheets Does it warn and Heat map."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.warning.crisis_list import COLUMNS
from finstab_xl.measures.warning.signals import ENOUGH_CRISES, TOO_FEW
from finstab_xl.templates.guards import number_or_na
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.checks import UNUSED
from finstab_xl.templates.named_calls import (
    HEADER_ROW,
    WORDS,
    Workings,
    figures,
    finding,
    heading_where_filled,
    result_sheet,
    why_not,
)
from finstab_xl.templates.stability_index.charts import line
from finstab_xl.templates.stability_index.inputs import INDICATORS, PERIODS
from finstab_xl.templates.stability_index.model import OK

REAL_TIME = "STABILITY_INDEX(data_cells,indicators_cells,group_weights_cells,real_time_options"
WAITS_FOR_INDEX = ("NOT(real_time_check_ok)", f"{UNUSED} this waits for the real-time index.")
_INDEX = "SIGNAL_COMPARE(real_time_index,crises_cells,index_lead_options"
_ALL = f'SIGNAL_COMPARE({REAL_TIME}&";output=signals"),crises_cells,index_lead_options'
_GAP = "SIGNAL_COMPARE(dated_gap,crises_cells,lead_options"
_HEADINGS = (
    *("Series", "AUROC", "95% from", "95% to", "Threshold", "Hit rate", "False alarms", "Noise to signal"),
    *("Periods before", "Calm periods", "Crises", "Verdict"),
)
_FORMATS = ("0.00", "0.00", "0.00", "0.00", "0%", "0%", "0.00", "0", "0", "0")
_CHART_ROWS, _PRINTED_SERIES, _HEAT_PERIODS, _PRINTED_PERIODS = 14, 24, 80, 16
# Each band of z-scores, and its fill.
_HEAT = (
    (-1e99, -2, "#E8897E"),
    (-2, -1, "#F6C9C2"),
    (-1, 1, "#F4F5F7"),
    (1, 2, "#CADDF2"),
    (2, 1e99, "#8DB6E2"),
)


def scoring_sheets(book: Book, work: Workings) -> list[Sheet]:
    work.cell("lead_options", '="lead_years="&lead_years&";min_lead_years="&min_lead_years&";to="&data_date')
    work.cell("index_lead_options", '=lead_options&";direction="&warning_side')
    for name, label, start, waits in (
        ("index", "Does the index warn?", _INDEX, WAITS_FOR_INDEX),
        (
            "gap",
            "Does the credit gap warn?",
            _GAP,
            ("NOT(gap_check_ok)", f"{UNUSED} this waits for the credit gap."),
        ),
    ):
        check = f"{name}_warns_check"
        book.check(
            check,
            label,
            finding(start),
            needs=["crises"],
            optional=True,
            places={"crises": "crises"},
            unless=[waits],
        )
        work.call(f"{name}_curve", work.passed(check), start, "output=curve", PERIODS + 2, 3)
    work.call("index_scores", "index_warns_check_ok", _ALL, "output=table", INDICATORS + 2, 1 + len(COLUMNS))
    work.call("gap_scores", "gap_warns_check_ok", _GAP, "output=table", 2, 1 + len(COLUMNS))
    readings = []
    for name, subject in (("index", "Real-time index"), ("gap", "Credit gap")):
        area, crises, verdict = (
            work[f"{name}_scores"].cell(1, at).ref for at in (1, len(COLUMNS) - 1, len(COLUMNS))
        )
        said = f'" {subject} as a warning: "&{verdict}&" (AUROC "&FIXED({area},2)&"; crises: "&{crises}&")."'
        readings.append(f'IF(ISNUMBER({area}),{said},"")')
    work.cell("warning_reading", f"=TRIM({'&'.join(readings)})")
    return [_scores_sheet(book, work), _heat_sheet(book, work)]


def _scores_sheet(book: Book, work: Workings) -> Sheet:
    note = (
        "AUROC is the chance that a period before a crisis looked riskier than a calm one: 0.5 is a coin's toss. Each "
        "series uses only the periods up to its date, with economic signs; indicators are z-scores. Periods in crisis "
        f"and those too recent to judge are dropped. A verdict needs {ENOUGH_CRISES} crises. Leads overlap, so the "
        "intervals are too narrow; and among many indicators, the best looks good by chance."
    )
    nothing = f'IF(index_warns_check_ok,"Nothing to score: see Checks.",{why_not("index_warns_check")})'
    status = f'IF(warning_reading<>"",warning_reading,{nothing})'
    widths = [30, 8, 8, 8, 10, 8, 9, 9, 9, 9, 8, 26]
    sheet = result_sheet(
        book, "Does it warn", "Does it warn?", widths, note, ["data", "credit", "crises"], status
    )
    sheet.freeze = (0, 0)
    sheet.purpose = "The index, each indicator and the credit gap, scored against past crises"
    for name, title, column, width in (
        ("index", "the real-time index", 0, 6),
        ("gap", "the credit gap", 6, 6),
    ):
        rates = work[f"{name}_curve"].body.columns(1, 2)
        drawn = work.array(f"chart_{name}_curve", f"={number_or_na(rates.ref)}", rates.height, 2)
        lines = (
            line(work, "Hit rate", drawn.columns(1), look.NAVY),
            line(work, "Chance", drawn.columns(0), look.GREY, dashed=True),
        )
        axes = Axis("False-alarm rate", "0%", 0, 1), Axis("Hit rate", "0%", 0, 1)
        place = sheet.area(HEADER_ROW, column, _CHART_ROWS, width)
        sheet.charts.append(Chart(f"ROC curve of {title}", "scatter", place, drawn.columns(0), lines, *axes))
    top = HEADER_ROW + _CHART_ROWS + 1
    sheet.header(top, 0, _HEADINGS)
    sheet.heights[top] = 30
    styles = [WORDS, *map(figures, _FORMATS), look.PLAIN.but(align="center")]
    index = work["index_scores"].body
    for row, source, name in (
        (top + 1, index.rows(0), "Real-time index"),
        (top + 2, work["gap_scores"].body, "Credit gap"),
        (top + 3, index.rows(1, INDICATORS), ""),
    ):
        for at, style in enumerate(styles):
            if name and not at:
                sheet.put(row, 0, name, style.but(bold=True))
            else:
                own = style.but(bold=bool(name) and at < len(COLUMNS))
                sheet.array(sheet.area(row, at, source.height), f"={source.columns(at).ref}", own)
    scores = sheet.names["warning_scores"] = sheet.area(top + 1, 0, INDICATORS + 2, len(_HEADINGS))
    verdicts = scores.columns(len(COLUMNS))
    for text, color in ((TOO_FEW, look.DARK_AMBER), ("warns", look.GREEN)):
        sheet.highlight(verdicts, f'EXACT({verdicts.cell(0).a1},"{text}")', {"font_color": color})
    sheet.print_area = sheet.area(0, 0, top + 3 + _PRINTED_SERIES, len(widths))
    return sheet


def _heat_sheet(book: Book, work: Workings) -> Sheet:
    note = (
        f"Real-time z-scores with economic signs, for the latest {_HEAT_PERIODS} periods, newest first. Red is weaker "
        "than the history up to then, and blue is stronger; the shades change at 1 and 2 standard deviations. With "
        "crises listed, the first row marks them and the periods before them."
    )
    widths = [30, *[7.3] * _HEAT_PERIODS]
    status = f'IF({OK},"",{why_not("zscore_check")})'
    sheet = result_sheet(
        book, "Heat map", "The indicators over time", widths, note, ["data", "crises"], status
    )
    source = work.call(
        "heat", OK, REAL_TIME, f"output=signals;limit={_HEAT_PERIODS}", _HEAT_PERIODS + 1, INDICATORS + 2
    )
    states = work.call("crisis_states", "index_warns_check_ok", _INDEX, "output=periods", PERIODS + 1, 2)
    centred = look.PLAIN.but(align="center")
    periods, marks = (sheet.area(HEADER_ROW + row, 1, 1, _HEAT_PERIODS) for row in (0, 1))
    sheet.header(HEADER_ROW, 0, ["Indicator"], look.HEADER.but(align="left"))
    sheet.array(periods, f'=TRANSPOSE({source.body.columns(0).ref}&"")', centred.but(wrap=True))
    sheet.heights[HEADER_ROW] = 27
    heading_where_filled(sheet, periods)
    sheet.put(HEADER_ROW + 1, 0, "Crises", WORDS.but(italic=True))
    labels, words = (states.body.columns(at).ref for at in (0, 1))
    for at in range(_HEAT_PERIODS):
        state = f'INDEX({words},MATCH({periods.cell(0, at).a1}&"",{labels}&"",0))&""'
        sheet.array(marks.cell(0, at), f'=IFERROR({state},"")', centred)
    sheet.names["heat_states"] = marks
    for text, fill in (("crisis", look.RED), ("before", look.DARK_AMBER)):
        sheet.highlight(
            marks, f'EXACT({marks.cell(0).a1},"{text}")', {"bg_color": fill, "font_color": "#FFFFFF"}
        )
    scores = source.columns(1, INDICATORS + 1)
    names = sheet.area(HEADER_ROW + 2, 0, INDICATORS + 1)
    sheet.array(names, f'=TRANSPOSE({scores.rows(0).ref}&"")', WORDS)
    heat = names.columns(1, _HEAT_PERIODS)
    sheet.array(heat, f"=TRANSPOSE({scores.body.ref})", centred.but(number_format="0.0"), "heat_map")
    first = heat.cell(0).a1
    for low, high, fill in _HEAT:
        sheet.highlight(heat, f"AND(ISNUMBER({first}),{first}>={low:G},{first}<{high:G})", {"bg_color": fill})
    sheet.print_area = sheet.area(0, 0, HEADER_ROW + 3 + _PRINTED_SERIES, 1 + _PRINTED_PERIODS)
    return sheet
