"""The firms at each date, and the sectors."""

from collections.abc import Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.distance_to_default.ratings import rating_of
from finstab_xl.templates.distance_to_default.workings import (
    DATE_NAMES,
    FEEDS,
    FIRMS,
    SECTORS,
    Result,
    StackedWorkings,
)
from finstab_xl.templates.kit.book import UNIT_TEXT

# A heading, a column of a result, and a number format.
Column = tuple[str, str, str]

DD, PD, TEXT = "0.00", "0.000%", "General"
# The unit is the user's, so small amounts keep their decimals and huge ones still fit.
AMOUNT = "[<100]0.00;[<1000000000]#,##0;0.00E+00"
_LINE = {"bottom": 1, "bottom_color": look.RULE}
_FIRM_COLUMNS = [
    ("Firm", "firm", TEXT),
    ("Sector", "sector", TEXT),
    ("Market value", "equity", AMOUNT),
    ("Barrier", "debt", AMOUNT),
    ("Assets", "assets", AMOUNT),
    ("Asset volatility", "asset_vol", "0.0%"),
    ("Drift", "drift", "0.0%"),
    ("Distance to default", "dd", DD),
    ("Probability of default", "pd", PD),
    ("Implicit put", "put", AMOUNT),
    ("Returns used", "returns", "0"),
    ("Zero returns", "zero_share", "0%"),
    ("Flag", "flag", TEXT),
]
AVERAGES = "mean", "weighted", "median", "portfolio"
_SECTOR_COLUMNS = [
    ("Sector", "sector", TEXT),
    ("Firms", "firms", "0"),
    ("Left out", "left_out", "0"),
    *((f"{kind.capitalize()} DD", f"{kind}_dd", DD) for kind in AVERAGES),
    *((f"{kind.capitalize()} PD", f"{kind}_pd", PD) for kind in AVERAGES),
    ("Expected loss", "expected_loss", AMOUNT),
    ("Assets", "assets", AMOUNT),
]


def headed(
    workings: StackedWorkings,
    sheet: Sheet,
    note: str,
    which: int = 1,
    feeds: Sequence[str] = (),
    waits: str = "",
) -> None:
    """Rows 2 to 4 of a result sheet: a note, the line on example data, and the date and unit or what is awaited.

    `feeds` are inputs besides the market data. `waits` is a formula for a text that takes the date's place.
    """
    width = len(sheet.widths)
    sheet.subtitle(width, note)
    workings.book.banner(sheet, 2, width, [*FEEDS, *feeds])
    dated = f'"At "&{DATE_NAMES[which]}_used&". "&{UNIT_TEXT}&"."'
    dated = f'IF({waits}="",{dated},{waits})' if waits else dated
    state = f'=IF(firm_count>0,{dated},IF(data_check_ready,"No result: see Checks.",data_check_gate))'
    sheet.paragraph(3, 0, width, Expression(state), look.HEADING.but(size=11), 1)


def result_columns(sheet: Sheet, row: int, result: Result, columns: Sequence[Column], rows: int) -> Area:
    """Some columns of a result, formatted. A figure that a firm lacks is left blank."""
    cells = [[result.copy(line, name) for _, name, _ in columns] for line in range(rows)]
    styles = [
        look.PLAIN.but(number_format=form, align="center" if name == "flag" else None)
        for _, name, form in columns
    ]
    return sheet.table(row, 0, [title for title, _, _ in columns], cells, styles)


def rule_rows(sheet: Sheet, body: Area) -> None:
    """Rule the rows in use, and make that for all firms bold."""
    first = f"$A{body.row + 1}"
    sheet.highlight(body, f'EXACT({first},"All")', _LINE | {"bold": True, "bg_color": look.KEY_FIGURE.fill})
    sheet.highlight(body, f'{first}<>""', _LINE)


def firms_sheet(workings: StackedWorkings, which: int) -> Sheet:
    name, when = (("Earlier firm results", "earlier date"), ("Firm results", "data date"))[which]
    sheet = Sheet(
        name, freeze=(5, 1), purpose=f"Each firm's assets, distance to default, put and flag at the {when}"
    )
    sheet.title(name, [18, 16, 11, 11, 11, 9, 7, 9, 11, 11, 8, 8, 22, 7])
    note = "A firm with no figures has no result. Its flag says why, and the sheet Flags explains each."
    headed(workings, sheet, note, which, ["ratings"])
    table = result_columns(sheet, 4, workings.firms[which], _FIRM_COLUMNS, FIRMS)
    sheet.print_titles = sheet.area(4, 0)
    ratings = [[rating_of(table.body.cell(row, 8).a1)] for row in range(FIRMS)]
    style = look.PLAIN.but(align="center", bold=True)
    rated = sheet.table(4, table.width, ["Rating"], ratings, [style], f"{DATE_NAMES[which]}_ratings")
    flags = table.body.columns(table.width - 1)
    flag = flags.cell(0).a1
    # LibreOffice applies only one of two sets of rules whose ranges overlap.
    sheet.highlight(flags, f'AND({flag}<>"",{flag}<>"ok")', {"font_color": look.RED} | _LINE)
    for area in (table.body.columns(0, table.width - 1), flags, rated.body):
        rule_rows(sheet, area)
    return sheet


def sectors_sheet(workings: StackedWorkings) -> Sheet:
    sheet = Sheet(
        "Sectors",
        purpose="Distance to default (DD), probability of default (PD) and expected loss, by sector",
    )
    sheet.title("Sectors and the system", [22, 7, 7, *[9] * 8, 13, 13])
    note = (
        "Weighted figures use the market value of assets. Portfolio figures treat the sector as one firm. Expected "
        "loss is the sum of implicit puts. Firms without a result are left out."
    )
    headed(workings, sheet, note)
    table = result_columns(sheet, 4, workings.sectors[1], _SECTOR_COLUMNS, SECTORS + 1)
    row = table.last_row + 2
    earlier = Expression('=IF(first_date_used="","","At "&first_date_used)')
    sheet.paragraph(row, 0, table.width, earlier, look.HEADING.but(size=11))
    for own in (table, result_columns(sheet, row + 1, workings.sectors[0], _SECTOR_COLUMNS, SECTORS + 1)):
        rule_rows(sheet, own.body)
    return sheet


def table_1_sheet(workings: StackedWorkings) -> Sheet:
    sheet = Sheet(
        "Table 1", landscape=False, role="paper", purpose="The study's Table 1: market value by sector"
    )
    sheet.title("Table 1: market value by sector", [34, 14, 22, 14])
    headed(workings, sheet, "The firms that have a result.")
    result = workings.sectors[1]
    columns = [("Sector", "sector", TEXT), ("Firms", "firms", "0"), ("Market value", "equity", AMOUNT)]
    table = result_columns(sheet, 4, result, columns, SECTORS + 1)
    values = [table.body.cell(row, 2).a1 for row in range(SECTORS + 1)]
    shares = [[Expression(f'=IF({value}="","",{value}/{result.of_all("equity")})')] for value in values]
    sheet.table(4, 3, ["Share"], shares, [look.PLAIN.but(number_format=look.PERCENT)])
    sheet.names["market_value_table"] = whole = sheet.area(4, 0, table.height, 4)
    rule_rows(sheet, whole.body)
    return sheet
