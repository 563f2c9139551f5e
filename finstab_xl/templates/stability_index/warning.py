"""The optional early-warning part: its real-time index, the credit gap and growth-at-risk."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.warning.credit_gap import LARGEST_FRACTION
from finstab_xl.models.warning.credit_gap import HIGH_GAP, LOW_GAP
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.checks import UNUSED
from finstab_xl.templates.kit.summary import percent
from finstab_xl.templates.named_calls import (
    HEADER_ROW,
    WORDS,
    Workings,
    columns,
    figures,
    finding,
    result_sheet,
    why_not,
)
from finstab_xl.templates.stability_index import warning_inputs as typed
from finstab_xl.templates.stability_index.charts import feed, line, time_chart
from finstab_xl.templates.stability_index.inputs import GROUPS, PERIODS
from finstab_xl.templates.stability_index.model import PLACES, WAITS
from finstab_xl.templates.stability_index.scoring import REAL_TIME, WAITS_FOR_INDEX, scoring_sheets

_GAP = "CREDIT_GAP(credit_cells,gap_options"
_GROWTH = "GROWTH_AT_RISK(growth_cells,real_time_index,growth_level,growth_options"
_CHART_ROWS, _PRINTED = 15, 12
_WIDTHS = [16] * 6


def warning_sheets(book: Book, work: Workings) -> list[Sheet]:
    _add_real_time_index(book, work)
    sheets = [typed.settings_sheet(book), typed.credit_sheet(book), _gap_sheet(book, work)]
    sheets += [typed.crises_sheet(book), *scoring_sheets(book, work)]
    sheets += [typed.growth_sheet(book), _growth_sheet(book, work)]
    for sheet in sheets:
        sheet.role = "optional"
    return sheets


def _add_dated(work: Workings, name: str, table: str, column: int) -> None:
    """Name one column of a table beside its periods, so that a formula can match it to others by date."""
    periods = work.array(f"{name}_periods", f'={work[table].columns(0).ref}&""', PERIODS + 1)
    work.array(f"{name}_values", f"={work[table].columns(column).ref}", PERIODS + 1)
    work.sheet.names[name] = periods.columns(0, 2)


def _add_real_time_index(book: Book, work: Workings) -> None:
    """Its signs are always the economic ones, since only then does low mean weak."""
    options = '=IF(plus_signs,other_options,zscore_options)&";real_time=TRUE;min_periods="&index_history'
    work.cell("real_time_options", options)
    unused = ('AND(crises_state="empty",growth_state="empty")', f"{UNUSED} this is for Crises and Growth.")
    book.check(
        "real_time_check", "Real-time index", finding(REAL_TIME), places=PLACES, unless=[unused, WAITS]
    )
    work.call(
        "real_time_series", work.passed("real_time_check"), REAL_TIME, "output=index", PERIODS + 1, 3 + GROUPS
    )
    _add_dated(work, "real_time_index", "real_time_series", 2)


def _gap_sheet(book: Book, work: Workings) -> Sheet:
    work.cell(
        "gap_options", '="unit="&gap_unit&";lambda="&gap_lambda&";min_periods="&gap_history&";to="&data_date'
    )
    fits = finding(_GAP, f"output=table;pad_rows={PERIODS + 1}")
    book.check("gap_check", "Credit gap", fits, needs=["credit"], optional=True, places={"ratio": "credit"})
    ok = work.passed("gap_check")
    body = work.call("gap_series", ok, _GAP, "output=table", PERIODS + 1, 6).body
    _add_dated(work, "dated_gap", "gap_series", 4)
    period, _, _, _, gap, buffer = (body.cell(0, at).ref for at in range(6))
    # The gap has the unit of the ratio, which may be a fraction.
    fractions = (
        f'OR(gap_unit="fraction",AND(gap_unit<>"percent",MAX({body.columns(2).ref})<={LARGEST_FRACTION}))'
    )
    points = f'IF({fractions},{percent(gap)},FIXED({gap},1)&"%")'
    said = f'"In "&{period}&" the credit gap was "&{points}&" of GDP, and the buffer guide "&{percent(buffer, 2)}&"."'
    work.cell("gap_reading", f'=IF(ISNUMBER({gap}),{said},"")')
    short = '"The history is too short for a gap: see Checks."'
    sheet = result_sheet(
        book,
        "Credit gap",
        "The credit-to-GDP gap and its buffer guide",
        _WIDTHS,
        "Each period's trend uses only the ratios up to it. Trend and gap are in the unit of the ratio. The guide is "
        f"a share of risk-weighted assets, and rises from 0 at a gap of {100 * LOW_GAP:.0f} points of GDP to 2.5% at "
        f"{100 * HIGH_GAP:.0f}. It informs a decision, and does not make it. The table has the newest first.",
        ["credit"],
        f"IF({ok},IF(ISNUMBER({gap}),gap_reading,{short}),{why_not('gap_check')})",
    )
    time = feed(work, "gap_time", body.columns(1).ref)
    drawn = feed(work, "gap", body.columns(2, 4).ref, 4)
    ratio = [line(work, "Credit to GDP", drawn.columns(0), look.NAVY)]
    ratio += [line(work, "One-sided trend", drawn.columns(1), look.AMBER, dashed=True)]
    gaps = [line(work, "Gap (left)", drawn.columns(2), look.NAVY)]
    gaps += [line(work, "Buffer guide (right)", drawn.columns(3), look.RED, secondary=True)]
    guide = Axis("Buffer guide", "0.0%", 0, 0.03)
    for at, (title, lines) in enumerate(
        (("Credit and its trend", ratio), ("The gap and the buffer guide", gaps))
    ):
        place = sheet.area(HEADER_ROW + at * _CHART_ROWS, 0, _CHART_ROWS, len(_WIDTHS))
        sheet.charts.append(
            time_chart(title, place, time, lines, Axis("In the unit of the ratio", "General"), guide)
        )
    number = figures(look.DECIMAL)
    parts = [("Period", 0, WORDS), ("Credit to GDP", 2, number), ("Trend", 3, number)]
    parts += [("Gap", 4, number.but(bold=True)), ("Buffer guide", 5, figures(look.PERCENT))]
    _add_table(sheet, work, HEADER_ROW + 2 * _CHART_ROWS + 1, "gap", parts)
    return sheet


def _growth_sheet(book: Book, work: Workings) -> Sheet:
    work.cell("growth_options", '="horizon="&growth_horizon&";to="&data_date')
    dated = 'output=table;min_periods="&growth_history&"'
    book.check(
        "growth_check",
        "Growth-at-risk",
        finding(_GROWTH, f"{dated};pad_rows={PERIODS + 1}"),
        needs=["growth"],
        optional=True,
        places={"growth": "growth"},
        unless=[WAITS_FOR_INDEX],
    )
    ok = work.passed("growth_check")
    body = work.call("growth_series", ok, _GROWTH, dated, PERIODS + 1, 6).body
    terms = work.call("growth_terms", ok, _GROWTH, "output=coefficients", 4, 2)
    outcome, forecast, latest = body.columns(3).ref, body.columns(5).ref, body.cell(0, 4).ref
    judged = f"ISNUMBER({outcome})*ISNUMBER({forecast})"
    work.array("growth_judged", f"=SUM({judged})")
    work.array("growth_breaches", f"=SUM({judged}*({outcome}<{forecast}))")
    said = (
        f'"From "&{body.cell(0).ref}&", the fit gives a "&{percent("growth_level")}'
        '&" chance that mean growth over the next "'
        f'&growth_horizon&" periods is below "&FIXED({latest},IF(MAX({body.columns(2).ref})<0.5,4,2))&"."'
        '&IF(ISNUMBER(SEARCH("too few",growth_check))," The history is too short to rely on this.","")'
    )
    work.cell("growth_reading", f'=IF({ok},{said},"")')
    record = '" Growth fell below "&growth_breaches&" of "&growth_judged&" real-time forecasts."'
    sheet = result_sheet(
        book,
        "Growth at risk",
        "Growth-at-risk from the index",
        _WIDTHS,
        "A low quantile of mean growth over the periods ahead, from today's growth and the real-time index with "
        "economic signs, in the unit of Growth. In-sample values come from one fit to all periods, so only the latest "
        "is a forecast. Each real-time value is fitted to the outcomes known by then. The table has the newest first.",
        ["data", "growth"],
        f'IF({ok},growth_reading&IF(growth_judged>0,{record},""),{why_not("growth_check")})',
    )
    drawn = feed(work, "growth", body.columns(3, 3).ref, 3)
    lines = [
        line(work, "Mean growth that followed", drawn.columns(0), look.NAVY),
        line(work, "At risk, in sample", drawn.columns(1), look.AMBER, dashed=True),
        line(work, "At risk, real-time", drawn.columns(2), look.RED),
    ]
    place, time = (
        sheet.area(HEADER_ROW, 0, _CHART_ROWS + 3, len(_WIDTHS)),
        feed(work, "growth_time", body.columns(1).ref),
    )
    axis = Axis("In the unit of Growth", "General")
    sheet.charts.append(time_chart("Growth-at-risk and what followed", place, time, lines, axis))
    row, number = place.last_row + 2, figures(look.DECIMAL)
    sheet.header(row, 0, ["Fit to all periods", "Constant", "Growth", "Index"])
    cells = [Expression(f"={terms.cell(at, 1).ref}") for at in (1, 2, 3)]
    sheet.put(row + 1, 0, "Coefficient", WORDS)
    sheet.grid(row + 1, 1, [cells], number, "growth_coefficients")
    parts = [("Period", 0, WORDS), ("Growth", 2, number), ("Mean growth that followed", 3, number)]
    parts += [("At risk, in sample", 4, number), ("At risk, real-time", 5, number.but(bold=True))]
    _add_table(sheet, work, row + 3, "growth", parts)
    return sheet


def _add_table(
    sheet: Sheet, work: Workings, row: int, name: str, parts: list[tuple[str, int, look.Style]]
) -> None:
    """Columns of the workings' series, below the charts."""
    body = work[f"{name}_series"].body
    shown = [(heading, body.columns(at).ref, style) for heading, at, style in parts]
    sheet.names[f"{name}_table"] = columns(sheet, row, 0, PERIODS, shown)
    sheet.freeze, sheet.landscape = (0, 0), False
    sheet.print_area = sheet.area(0, 0, row + 1 + _PRINTED, len(_WIDTHS))
