"""The What moved sheet: the change of both indices in one period, split among the indicators."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.stability_index.frame import figures, result_sheet
from finstab_xl.templates.stability_index.workings import GROUPS, INDICATORS, NamedRanges

_CHARTED = 10
_TABLE_ROW = 26
_CHANGE, _CHAINED_CHANGE = "+0.000;-0.000;0.000", "+0.0000;-0.0000;0.0000"


def moves_sheet(work: NamedRanges) -> Sheet:
    sheet = result_sheet(
        "What moved",
        "What moved the index",
        (12, 44, 9, 11, 11, 11, 11, 2, 10, 11),
        "The change in each indicator's contribution since the last period with an index, largest first. "
        "The changes add to that of the index.",
    )
    sheet.freeze, sheet.landscape = (3, 0), False
    sheet.put(4, 0, "Period", look.CELL)
    chosen = sheet.put(4, 1, None, look.INPUT.but(number_format="@"), "chosen_period")
    sheet.validations.append((chosen, {"validate": "list", "source": "=nigeria_labels"}))
    sheet.paragraph(4, 2, 5, "Blank: the latest period.", look.MEANING)
    _add_workings(work)

    def at(values: str, which: str) -> str:
        return f"INDEX({values},move_{which})"

    headline = (
        f'=IF(ISNUMBER(move_before),"From "&{at("nigeria_labels", "before")}&" to "&{at("nigeria_labels", "now")}'
        '&IF(ISNUMBER(index_move)," the z-score index moved by "&FIXED(index_move,3)&".",'
        '" there is no change to show: that period has no index."),'
        '"Choose a period that is on Data and has an earlier one with an index.")'
    )
    sheet.paragraph(5, 0, 7, Expression(headline), look.HEADING)

    header = ["Code", "Indicator", "Group", "Part before", "Part now", "Change", "Change in chained index"]
    sheet.header(_TABLE_ROW, 0, header)
    totals = [at("zscore_index", "before"), at("zscore_index", "now")]
    totals += [f"{at(index, 'now')}-{at(index, 'before')}" for index in ("zscore_index", "chained_index")]
    formats = [look.DECIMAL, look.DECIMAL, _CHANGE, _CHAINED_CHANGE]
    sheet.grid(_TABLE_ROW + 1, 0, [["Index", None, None]], look.KEY_FIGURE)
    for column, (total, form) in enumerate(zip(totals, formats, strict=True), 3):
        sheet.put(_TABLE_ROW + 1, column, Expression(f"={total}"), look.KEY_FIGURE.but(number_format=form))
    sheet.names["index_move"] = sheet.area(_TABLE_ROW + 1, 5)
    sources = [
        "model_codes",
        "model_names",
        "model_groups",
        "part_before",
        "part_now",
        "part_move",
        "chained_move",
    ]
    for column, (source, style) in enumerate(
        zip(sources, [*[look.PLAIN] * 3, *map(figures, formats)], strict=True)
    ):
        cells = [[Expression(f"=INDEX({source},INDEX(move_order,{n}))")] for n in range(1, INDICATORS + 1)]
        sheet.grid(_TABLE_ROW + 2, column, cells, style)
    table = sheet.names["moves"] = sheet.area(_TABLE_ROW + 2, 0, INDICATORS, len(header))

    sheet.header(_TABLE_ROW, 8, ["Group", "Change"])
    for group in range(GROUPS):
        name = sheet.put(
            _TABLE_ROW + 1 + group, 8, Expression(f'=INDEX(zscore_subindices,1,{group + 1})&""')
        ).a1
        total = f'=IF({name}="","",SUMPRODUCT(1*(model_groups={name}),part_move))'
        sheet.put(_TABLE_ROW + 1 + group, 9, Expression(total), figures(_CHANGE))
    sheet.names["group_moves"] = sheet.area(_TABLE_ROW + 1, 8, GROUPS, 2)

    changes = table.columns(5)
    bars = [(f"={table.cell(row).ref}", f"N({changes.cell(row).ref})") for row in range(_CHARTED)]
    bars.append(("All others", f"SUM({changes.rows(_CHARTED, INDICATORS - _CHARTED).ref})"))
    rows = [[name, f"=MAX({value},0)", f"=MIN({value},0)"] for name, value in bars]
    feed = work.rows("chart_moves", [["Indicator", "Raised the index", "Lowered the index"], *rows])
    series = tuple(
        Series(feed.cell(0, n), feed.body.columns(n), color) for n, color in ((1, look.BLUE), (2, look.RED))
    )
    title, place = "The largest changes in contribution to the z-score index", sheet.area(7, 0, 18, 10)
    sheet.charts.append(
        Chart(title, "bar", place, feed.body.columns(0), series, y=Axis(number_format="0.00"), overlap=True)
    )
    return sheet


def _add_workings(work: NamedRanges) -> None:
    number = "(ROW(nigeria_labels)-1)"
    latest = f'MAX((nigeria_labels<>"")*{number})'
    work.array("move_now", f'=IF(chosen_period="",{latest},MATCH(TRIM(chosen_period),nigeria_labels,0))', 1)
    before = f"MAX(ISNUMBER(zscore_index)*({number}<move_now)*{number})"
    work.array("move_before", f"=IF({before}>0,{before},NA())", 1)

    def part(prefix: str, which: str) -> str:
        return f"INDEX({prefix}_contributions,move_{which}+1,{{n}})"

    for name, value in {
        "part_before": part("zscore", "before"),
        "part_now": part("zscore", "now"),
        "part_move": f"{part('zscore', 'now')}-{part('zscore', 'before')}",
        "chained_move": f"{part('chained', 'now')}-{part('chained', 'before')}",
    }.items():
        work.each(name, f'=IF(INDEX(model_codes,{{n}})="","",{value})', INDICATORS)
    # Rounded, so that sizes are either equal or clearly apart; equal ones keep the order of Data.
    work.array("move_size", "=IF(ISNUMBER(part_move),ROUND(ABS(part_move),10),-1)", INDICATORS)
    own = "INDEX(move_size,{n})"
    rank = f"=SUMPRODUCT((move_size>{own})+(move_size={own})*(ROW(move_size)-1<={{n}}))"
    work.each("move_rank", rank, INDICATORS)
    work.each("move_order", "=MATCH({n},move_rank,0)", INDICATORS)
