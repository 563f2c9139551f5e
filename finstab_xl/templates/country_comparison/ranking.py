"""The figures to rank, their ranks and the standings."""

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.country_comparison.published import HEADER_HEIGHT, table_3
from finstab_xl.templates.guards import na_as_text

COUNTRIES, INDICATORS = 100, 40
PRINTED_COUNTRIES = 25
_CHARTED = 8
_INPUTS = f"{na_as_text('country_data')},better"
_CENTRED = look.PLAIN.but(align="center")
_RULED = {"border": 1, "border_color": look.RULE}
_TWO_PLACES = {"num_format": "0.0#"}


def rule_filled(sheet: Sheet, area: Area) -> None:
    # In LibreOffice, = and <> find no text of an add-in's array equal to any other; LEN and EXACT work.
    sheet.highlight(area, f"IFERROR(LEN({area.cell(0).a1})>0,TRUE)", _RULED)


def data_sheet() -> Sheet:
    sheet = Sheet("Data", freeze=(4, 1))
    sheet.title("Indicators by country", [22])
    sheet.subtitle(
        12,
        "Example: the IMF's core indicators for 2005, in per cent, from Table 3 of Geršl and Heřmánek (2008). "
        f"There is room for {COUNTRIES} countries and {INDICATORS} indicators. Keep one unit down each column, "
        "and leave a missing figure blank. Better is higher, lower, zero (nearer zero) or exclude.",
    )
    (header, *rows), better = table_3()
    spare = [None] * (INDICATORS - len(better))
    sheet.put(2, 0, "Better", look.KEY_FIGURE)
    signs = sheet.grid(2, 1, [[*better, *spare]], look.INPUT.but(align="center"), "better")
    sheet.validations.append((signs, parts.one_of("higher", "lower", "zero", "exclude")))
    sheet.put(3, 0, header[0], look.HEADER)
    sheet.grid(3, 1, [[*header[1:], *spare]], look.INPUT.but(bold=True, wrap=True, align="center"))
    sheet.heights[3] = HEADER_HEIGHT
    rows = [[*row, *spare] for row in rows] + [[None] * (INDICATORS + 1)] * (COUNTRIES - len(rows))
    sheet.grid(4, 0, [row[:1] for row in rows], look.INPUT)
    sheet.grid(4, 1, [row[1:] for row in rows], look.INPUT.but(number_format="#,##0.0##"))
    sheet.names["country_data"] = sheet.area(3, 0, COUNTRIES + 1, INDICATORS + 1)
    sheet.print_area = sheet.area(0, 0, 4 + PRINTED_COUNTRIES, 14)
    return sheet


def ranks_sheet(data: Area) -> Sheet:
    sheet = Sheet("Ranks", freeze=(4, 1))
    sheet.title("Ranks by indicator", [22])
    scale = 'IF(rank_method="quantile","Quantile groups","Ranks")'
    note = ". 1 is best, and is shaded. An excluded indicator's column is empty. The switches are on Results."
    sheet.subtitle(12, Expression(f'={scale}&"{note}"'))
    sheet.put(3, 0, "Country", look.HEADER)
    sheet.heights[3] = HEADER_HEIGHT
    names = [[Expression(f'=INDEX(country_data,{row + 1},1)&""')] for row in range(1, data.height)]
    rule_filled(sheet, sheet.grid(4, 0, names, look.PLAIN))
    area = sheet.area(3, 1, COUNTRIES + 1, INDICATORS + 2)
    padding = f"; pad_rows={area.height}; pad_columns={area.width}"
    sheet.array(area, f'=FSI_RANK({_INPUTS},rank_options&"{padding}")', _CENTRED.but(wrap=True), "ranks")
    sheet.heights |= dict.fromkeys(range(4, area.last_row + 1), 15)
    heading = {"bg_color": look.NAVY, "font_color": "#FFFFFF", "bold": True}
    sheet.highlight(area.rows(0), "LEN(B4)>0", heading | _RULED)
    total = {"bg_color": look.KEY_FIGURE.fill, "bold": True}
    is_total = 'AND(LEN(B5)>0,OR(EXACT(B$4,"rank_sum"),EXACT(B$4,"overall_rank")))'
    sheet.highlight(area.body, f"AND({is_total},B5<>INT(B5))", total | _RULED | _TWO_PLACES)
    sheet.highlight(area.body, is_total, total | _RULED)
    sheet.highlight(area.body, "B5<>INT(B5)", _RULED | _TWO_PLACES)
    sheet.highlight(area.body, "B5=1", {"bg_color": "#DDF0E3"} | _RULED)
    rule_filled(sheet, area.body)
    sheet.print_area = sheet.area(0, 0, 4 + PRINTED_COUNTRIES, 14)
    return sheet


def results_sheets(data: Area) -> tuple[Sheet, Sheet]:
    """Results, and the hidden sheet that feeds it."""
    sheet = Sheet("Results", landscape=False)
    sheet.title("Country standings", [22, 12, 12, 8, 3, 56])
    cut = (
        f"Only the first {PRINTED_COUNTRIES} countries are printed. For more, extend each sheet's print area."
    )
    sheet.subtitle(6, Expression(f'=IF(COUNT(INDEX(standings,0,4))>{PRINTED_COUNTRIES},"{cut}","")'))
    _switches(sheet, 2)
    past = f"COUNTA({data.rows(data.height).ref},{data.columns(data.width).ref})"
    full = f"Error: Data has values past the yellow cells ({COUNTRIES} countries, {INDICATORS} indicators)."
    parts.checks(sheet, 9, 6, [("Data and switches", f'=IF({past}>0,"{full}",rank_findings)')], lines=7)
    sheet.names["ranking_check"] = sheet.area(10, 1)

    workings = Sheet("Workings", hidden=True)
    workings.title("Workings for Results", [22, 60])
    options = '="method="&rank_method&"; quantiles="&quantile_groups&"; ties="&tie_rule&"; missing="&gap_rule'
    workings.grid(2, 0, [["Options"], ["Findings"]])
    workings.put(2, 1, Expression(options), look.CELL, "rank_options")
    check = f'=FINSTAB_CHECK("FSI_RANK",{_INPUTS},rank_options&"; pad_rows={COUNTRIES + 1}")'
    workings.array(workings.area(3, 1), check, name="rank_findings")
    call = f'=FSI_RANK({_INPUTS},rank_options&"; output=standings; pad_rows={COUNTRIES + 1}")'
    table = workings.array(workings.area(7 + _CHARTED, 0, COUNTRIES + 1, 4), call)

    header = sheet.header(12, 0, ["Country", "Sum of ranks", "Overall rank", "Gaps"])
    for column, style in enumerate([look.PLAIN, _CENTRED.but(number_format="0.0#"), _CENTRED, _CENTRED]):
        sources = [table.cell(row, column).ref for row in range(1, table.height)]
        copy = '=IF(LEN({0})=0,"",{0})' if column else '={0}&""'
        sheet.grid(13, column, [[Expression(copy.format(source))] for source in sources], style)
    standings = sheet.names["standings"] = sheet.area(13, 0, COUNTRIES, 4)
    rule_filled(sheet, standings)

    def charted(place: int, column: int, otherwise: str) -> Expression:
        row = f"first_charted+{place}"
        shown = f"AND(first_charted>=1,{row}<=COUNT({standings.columns(1).ref}))"
        return Expression(f"=IF({shown},INDEX(standings,{row},{column}),{otherwise})")

    rows = [[charted(place, 1, '""'), charted(place, 2, "NA()")] for place in range(_CHARTED)]
    feed = workings.grid(5, 0, rows, name="chart_standings")
    sheet.charts.append(
        Chart(
            "Sum of ranks (shorter is sounder)",
            "bar",
            sheet.area(12, 5, 17, 1),
            feed.columns(0),
            (Series(header.cell(0, 1), feed.columns(1), look.BLUE),),
            y=Axis(number_format="0", minimum=0),
            legend=False,
        )
    )
    sheet.print_area = sheet.area(0, 0, 13 + PRINTED_COUNTRIES, 6)
    return sheet, workings


def _switches(sheet: Sheet, row: int) -> None:
    switches = [
        parts.Setting(
            "Method",
            "rank",
            "rank adds each country's ranks. quantile adds the numbers of its quantile groups, so that "
            "neighbours in one group score alike.",
            rule=parts.one_of("rank", "quantile"),
            name="rank_method",
        ),
        parts.Setting(
            "Quantile groups",
            4,
            "For the quantile method: 4 for quartiles, 10 for deciles. A figure on a cut joins the better group.",
            rule=parts.between(2, 100, "integer"),
            name="quantile_groups",
        ),
        parts.Setting(
            "Ties",
            "average",
            "For the rank method: equal figures share the average, the best or the worst of their ranks. "
            "Equal sums always share the best place.",
            rule=parts.one_of("average", "best", "worst"),
            name="tie_rule",
        ),
        parts.Setting(
            "Gaps",
            "error",
            "error: a country with a gap has no overall rank (#N/A). rescale: it is judged on the figures it "
            "has, which flatters it if the missing one is bad. worst: it comes last on that indicator.",
            rule=parts.one_of("error", "rescale", "worst"),
            name="gap_rule",
        ),
        parts.Setting(
            "Chart from row",
            1,
            f"The chart shows {_CHARTED} countries, starting at this row of the standings.",
            rule=parts.between(1, COUNTRIES, "integer"),
            name="first_charted",
        ),
    ]
    # parts.settings puts each meaning in the third column alone, which is narrow above the standings.
    sheet.header(row, 0, ["Switch", "Value"])
    sheet.paragraph(row, 2, 4, "Meaning", look.HEADER)
    for line, switch in enumerate(switches, row + 1):
        sheet.put(line, 0, switch.label, look.CELL)
        cell = sheet.put(line, 1, switch.value, look.INPUT.but(align="center"), switch.name)
        sheet.validations.append((cell, switch.rule or {}))
        sheet.paragraph(line, 2, 4, switch.note, look.MEANING.but(ruled=True))
