"""The few array formulas that calculate everything. The result sheets only lay their cells out.

LibreOffice's = finds any two texts of an add-in's array equal, and none equal to "". So formulas that read
such cells use EXACT and LEN, or join them to "" first.
"""

from dataclasses import dataclass

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.systemic.rankings import CLASS_COLUMNS
from finstab_xl.measures.systemic.scores import SCORE_COLUMNS
from finstab_xl.measures.systemic.srisk import SRISK_COLUMNS, SRISK_OPTIONS
from finstab_xl.templates.guards import blank_as_text, errors_as_gaps, unless_empty
from finstab_xl.templates.parts import header_where_filled

BANKS, MONTHS, DAYS = 100, 12, 2600
OWN_BANKS = 20
_ROWS = BANKS * MONTHS + 1
_PRINTED_ROWS = 30
_WHOLE_COLUMNS = {"srisk": (10, 11, 12), "score": (7,), "class": (2, 3)}


def with_gaps(name: str) -> str:
    """LibreOffice stops a call whose range holds an error, so #N/A goes in as a blank. Needs an array formula."""
    return f'_xlfn.IFNA({unless_empty(name)},"")'


def over_results(call: str, *extra: str) -> str:
    """A call on both tables of results. A bank's error goes in as a gap; a whole table's is passed on."""
    tables = [errors_as_gaps(name) for name in ("srisk_table", "score_table")]
    corner = "INDEX(score_table,1,1)"
    return f"=IF(ISERROR({corner}),{corner},{call}{','.join([*tables, *extra])}))"


@dataclass(frozen=True)
class ResultTables:
    sheets: list[Sheet]
    srisk: Area
    scores: Area
    classes: Area


def result_tables() -> ResultTables:
    market = ",".join(map(with_gaps, ("prices", "share_index", "market_values", "liabilities")))
    first, srisk_table = _sheet(
        "SRISK by month",
        "SRISK_BANKS at the chosen date and the month ends before it.",
        ("SRISK_BANKS", f"{market},at_date,srisk_options"),
        "srisk",
        (_ROWS, len(SRISK_COLUMNS)),
    )
    dates = srisk_table.columns(0).ref
    scoring = f'{with_gaps("indicators")},IF(ISERROR({dates}),"",{dates})'
    second, score_table = _sheet(
        "Scores by month",
        "DSIB_BANKS at the same dates.",
        ("DSIB_BANKS", f"{scoring},weights,score_options"),
        "score",
        (_ROWS, len(SCORE_COLUMNS)),
    )
    third = Sheet("Classes", freeze=(4, 1))
    third.title("Classes", [22, 14, 20, 20, 13, 13, 60])
    third.subtitle(7, "Workings: DSIB_CLASSIFY on the two tables by month.")
    rule = "at_top", "at_watch", "class_options"
    _check(third, over_results('FINSTAB_CHECK("DSIB_CLASSIFY",', *rule), "class")
    classes = third.area(3, 0, BANKS + 1, len(CLASS_COLUMNS))
    _table(third, classes, over_results("DSIB_CLASSIFY(", *rule), "class")
    return ResultTables([first, second, third], srisk_table, score_table, classes)


def links_sheet(options: Area) -> Sheet:
    """The settings of Inputs as each formula takes them, with the size of its range."""
    sheet = Sheet("Links", landscape=False)
    sheet.title("Links", [24, 18, 50])
    sheet.subtitle(3, "Workings: the settings on Inputs, as each formula takes them.")
    sheet.put(3, 0, "date", look.CELL)
    sheet.put(
        3,
        1,
        Expression(f"={blank_as_text('report_date')}"),
        look.CELL.but(number_format=look.DATE),
        "at_date",
    )
    for row, name in enumerate(("top", "watch"), 4):
        sheet.put(row, 0, name, look.CELL)
        sheet.put(
            row, 1, Expression(f"={blank_as_text(f'{name}_rank')}"), look.CELL.but(align="left"), f"at_{name}"
        )
    linked = {
        name: Expression(f"={blank_as_text(options.cell(row, 1).ref)}")
        for row, name in enumerate(SRISK_OPTIONS)
    }
    grid = {"surplus": linked["surplus"], "pad_rows": BANKS + 1}
    wide = {**grid, "pad_columns": 2 * MONTHS + 1}
    row = 6
    blocks: dict[str, dict[str, Cell]] = {
        "srisk_options": {**linked, "months": Expression("=IF(ISBLANK(months),0,months)"), "pad_rows": _ROWS},
        "score_options": {"max_age_days": linked["max_age_days"], "pad_rows": _ROWS},
        "class_options": grid,
        "own_options": {name: linked[name] for name in ("threshold", "min_tail_days")}
        | {"pad_columns": OWN_BANKS},
        **{f"{output}_layout": {**wide, "output": output} for output in ("ranks", "shares", "market")},
    }
    for name, values in blocks.items():
        sheet.put(row, 0, name, look.HEADING)
        sheet.grid(row + 1, 0, [list(pair) for pair in values.items()], look.CELL.but(align="left"), name)
        row += len(values) + 1
    return sheet


def _sheet(
    name: str, note: str, call: tuple[str, str], key: str, shape: tuple[int, int]
) -> tuple[Sheet, Area]:
    sheet = Sheet(name, freeze=(4, 2))
    sheet.title(name, [12, 20, *[17 if shape[1] < 10 else 16] * (shape[1] - 4), 17, 17])
    sheet.subtitle(shape[1], f"Workings: {note} Only the first rows are printed.")
    _check(sheet, f'=FINSTAB_CHECK("{call[0]}",{call[1]})', key)
    return sheet, _table(sheet, sheet.area(3, 0, *shape), f"={call[0]}({call[1]})", key)


def _check(sheet: Sheet, formula: str, key: str) -> None:
    sheet.array(sheet.area(2, 0), formula, look.NOTE.but(wrap=False), f"{key}_check")
    sheet.heights[2] = 15


def _table(sheet: Sheet, area: Area, formula: str, key: str) -> Area:
    counts = _WHOLE_COLUMNS[key]
    sheet.array(area, formula, look.PLAIN.but(number_format="#,##0.0000", align="center"), f"{key}_table")
    for column in counts:
        whole = {"type": "formula", "criteria": "=TRUE", "format": {"num_format": "0"}}
        sheet.highlights.append((area.body.columns(column), whole))
    header_where_filled(sheet, area)
    sheet.print_area = sheet.area(0, 0, area.row + 1 + _PRINTED_ROWS, area.width)
    return area
