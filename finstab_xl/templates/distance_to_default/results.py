"""The firms at each date, and the sectors."""

from collections.abc import Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.distance_to_default.inputs import rating_of
from finstab_xl.templates.distance_to_default.workings import DATE_NAMES, FIRMS, SECTORS, Result, Workings

# A heading, a column of a result, and a number format.
Column = tuple[str, str, str]

DD, PD, TEXT = "0.00", "0.000%", "General"
# The unit is the user's, so small amounts keep their decimals.
AMOUNT = "[<100]0.00;#,##0"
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
_FLAGS = (
    "#N/A or another error means no result: the flag and the Checks on Inputs say why. Beside a result, thinly "
    "traded (30% or more zero returns) can flatter DD; old price is none on the last day; partial window is under "
    "80% of the returns. Debt noise means that changes in liabilities or the rate make over a quarter of the asset "
    "variance, and debt growth that they move DD by over 1 through the drift: for both, try window_debt = latest."
)


def iso_date(name: str) -> str:
    """A date as text. TEXT() would need format codes in the language of the reader's Excel."""
    written = f'YEAR({name})&"-"&RIGHT("0"&MONTH({name}),2)&"-"&RIGHT("0"&DAY({name}),2)'
    return f'IF(ISNUMBER({name}),{written},{name}&"")'


def heading(sheet: Sheet, row: int, text: str, date: str) -> None:
    sheet.paragraph(row, 0, 6, Expression(f'="{text} "&{iso_date(date)}'), look.HEADING)


def shown(sheet: Sheet, row: int, result: Result, columns: Sequence[Column], rows: int) -> Area:
    """Some columns of a result, formatted. Rows in use are ruled, and that for all firms is bold."""
    cells = [[result.copy(line, name) for _, name, _ in columns] for line in range(rows)]
    styles = [
        look.PLAIN.but(number_format=form, align="center" if name == "flag" else None)
        for _, name, form in columns
    ]
    table = sheet.table(row, 0, [title for title, _, _ in columns], cells, styles)
    rule_rows(sheet, table.body)
    return table


def rule_rows(sheet: Sheet, body: Area) -> None:
    first = f"${body.cell(0).a1}"
    total = _LINE | {"bold": True, "bg_color": look.KEY_FIGURE.fill}
    for test, form in ((f'=EXACT({first},"All")', total), (f'={first}<>""', _LINE)):
        sheet.highlights.append((body, {"type": "formula", "criteria": test, "format": form}))


def firms_sheet(workings: Workings, which: int) -> Sheet:
    sheet = Sheet(DATE_NAMES[which].replace("_", " ").capitalize(), freeze=(4, 1), landscape=False)
    sheet.set_widths(20, 20, 12, 12, 12, 9, 8, 9, 11, 11, 8, 8, 28, 7)
    sheet.paragraph(0, 0, 6, Expression(f'="Firms at "&{iso_date(DATE_NAMES[which])}'), look.TITLE)
    sheet.heights[0] = 26
    sheet.subtitle(14, _FLAGS)
    sheet.heights[2] = 6
    table = shown(sheet, 3, workings.firms[which], _FIRM_COLUMNS, FIRMS)
    sheet.heights |= dict.fromkeys(range(table.body.row, table.last_row + 1), 13.5)  # to print on one page
    ratings = [[rating_of(table.body.cell(row, 8).a1)] for row in range(FIRMS)]
    style = look.PLAIN.but(align="center", bold=True)
    rated = sheet.table(3, table.width, ["Rating"], ratings, [style], f"{DATE_NAMES[which]}_ratings")
    flag = table.body.cell(0, table.width - 1).a1
    flagged = {
        "type": "formula",
        "criteria": f'=AND({flag}<>"",{flag}<>"ok")',
        "format": {"font_color": look.RED} | _LINE,
    }
    # LibreOffice applies only one of two sets of rules whose ranges overlap.
    flags = table.body.columns(table.width - 1)
    sheet.highlights.clear()
    sheet.highlights.append((flags, flagged))
    for area in (table.body.columns(0, table.width - 1), flags, rated.body):
        rule_rows(sheet, area)
    return sheet


def sectors_sheet(workings: Workings) -> Sheet:
    sheet = Sheet("Sectors", freeze=(2, 0), landscape=False)
    sheet.title("Sectors and the system", [22, 8, 8, *[10] * 8, 13, 14])
    note = (
        "Weighted figures use the market value of assets. Portfolio figures treat the sector as one firm. Expected "
        "loss is the sum of implicit puts. Firms without a result are left out."
    )
    sheet.subtitle(13, note)
    for index, (name, result) in enumerate(zip(DATE_NAMES, workings.sectors, strict=True)):
        row = 3 + index * (SECTORS + 4)
        heading(sheet, row, "At", name)
        shown(sheet, row + 1, result, _SECTOR_COLUMNS, SECTORS + 1)
    return sheet


def table_1_sheet(workings: Workings) -> Sheet:
    sheet, result = Sheet("Table 1", freeze=(4, 0), landscape=False), workings.sectors[1]
    sheet.set_widths(26, 12, 18, 12)
    sheet.title("Table 1: market value by sector")
    heading(sheet, 2, "Firms with a result at", DATE_NAMES[1])
    columns = [("Sector", "sector", TEXT), ("Firms", "firms", "0"), ("Market value", "equity", AMOUNT)]
    table = shown(sheet, 3, result, columns, SECTORS + 1)
    values = [table.body.cell(row, 2).a1 for row in range(SECTORS + 1)]
    shares = [[Expression(f'=IF({value}="","",{value}/{result.of_all("equity")})')] for value in values]
    sheet.table(3, 3, ["Share"], shares, [look.PLAIN.but(number_format=look.PERCENT)])
    sheet.highlights.clear()
    sheet.names["market_value_table"] = whole = sheet.area(3, 0, table.height, 4)
    rule_rows(sheet, whole.body)
    return sheet
