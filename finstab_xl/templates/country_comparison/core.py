"""The IMF's 12 core indicators, by ordinary sheet formulas from balance-sheet items."""

import re

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.country_comparison.published import HEADER_HEIGHT, table_3
from finstab_xl.templates.country_comparison.ranking import rule_filled
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import between
from finstab_xl.templates.named_calls import Workings

COUNTRIES, _PRINTED = 100, 18
_EXAMPLES = ("Invented A", "Invented B", "Invented C")
# Each item's label and its invented figures.
_ITEMS = {
    "regulatory": ("Regulatory capital", 1300, 540, 2150),
    "tier1": ("Tier 1 capital", 1100, 420, 1900),
    "rwa": ("Risk-weighted assets", 10000, 4800, 13500),
    "capital": ("Capital and reserves", 1250, 500, 2300),
    "average_capital": ("Capital and reserves, average of the year", 1200, 480, 2200),
    "assets": ("Total assets", 16000, 7000, 26000),
    "average_assets": ("Total assets, average of the year", 15000, 6700, 25200),
    "liquid": ("Liquid assets", 4000, 1050, 8300),
    "short": ("Short-term liabilities", 8000, 4100, 12400),
    "loans": ("Total gross loans", 9000, 4900, 12800),
    "npl": ("Non-performing loans", 360, 390, 280),
    "provisions": ("Specific provisions", 210, 200, 190),
    "income": ("Net income before tax and extraordinary items, for a year", 240, 50, 350),
    "margin": ("Interest margin (interest income less interest expense)", 480, 260, 610),
    "other_income": ("Non-interest income", 320, 110, 470),
    "expenses": ("Non-interest expenses", 440, 255, 620),
    "fx": ("Net open position in foreign exchange (short is negative)", -50, 85, 30),
}
_SECTORS = {
    "banks": ("Loans to deposit takers", 630, 200, 1400),
    "central_bank": ("Loans to the central bank", 90, 0, 250),
    "financial": ("Loans to other financial corporations", 450, 150, 900),
    "government": ("Loans to general government", 540, 600, 450),
    "firms": ("Loans to non-financial corporations", 3960, 2500, 4300),
    "households": ("Loans to households and other residents", 2880, 1300, 4400),
    "abroad": ("Loans to non-residents", 450, 150, 1100),
}
_ROWS = {key: row for row, key in enumerate(_ITEMS | _SECTORS, 1)}
# Numerator and denominator, in the order of Table 3. The twelfth indicator is the sectors' shares.
_RATIOS = (
    ("regulatory", "rwa"),
    ("tier1", "rwa"),
    ("(npl-provisions)", "capital"),
    ("npl", "loans"),
    ("income", "average_assets"),
    ("income", "average_capital"),
    ("margin", "(margin+other_income)"),
    ("expenses", "(margin+other_income)"),
    ("liquid", "assets"),
    ("liquid", "short"),
    ("fx", "capital"),
    *((sector, "loans") for sector in _SECTORS),
)
_KEY = re.compile(r"[a-z]\w*")
_UNREADABLE = "Error: an item holds text or an error, not a number."
_NO_BASE = "base<=0"


def items_sheet(book: Book) -> Sheet:
    sheet = Sheet(
        "Items", freeze=(4, 1), role="optional", purpose="Balance-sheet items, for the core indicators"
    )
    sheet.title("Balance-sheet items", [52])
    note = (
        "Optional. Enter the deposit takers' totals, a column for each country under its name, in any one unit down "
        "the column. Leave an unknown item blank: it is not read as zero. Core shows the indicators."
    )
    sheet.subtitle(8, note + (" The example's figures are INVENTED." if book.example else ""))
    lines = list((_ITEMS | _SECTORS).values())
    sheet.put(3, 0, "Item", look.HEADER)
    sheet.grid(4, 0, [line[:1] for line in lines])
    area = sheet.area(3, 1, len(lines) + 1, COUNTRIES)
    example: Grid = [list(_EXAMPLES), *(list(line[1:]) for line in lines)]
    ask = "to calculate the core indicators from balance sheets, fill in the sheet Items."
    book.input_table(sheet, area, "items", "Items", example, ask=ask, formats=["#,##0"], header=[None])
    book.banner(sheet, 2, 8, ["items"], "is still here")
    sheet.validations.append((area.body, between(-1e18, 1e18) | {"error_message": "Enter a number."}))
    sheet.print_area = sheet.area(0, 0, 4 + len(lines), 8)
    return sheet


def core_sheet(book: Book, work: Workings, items: Area) -> Sheet:
    sheet = Sheet("Core", freeze=(8, 1), role="optional", pages_wide=2)
    sheet.title("The IMF's 12 core indicators, per cent", [18, *[11] * len(_RATIOS)])
    note = (
        "From Items. To rank them, copy the table in columns A to L and paste its values on Data. "
        f"n/a means that an item is blank, and {_NO_BASE} that the denominator is not above zero."
    )
    sheet.subtitle(8, note)
    book.banner(sheet, 2, 8, ["items"])
    sheet.paragraph(3, 0, 8, Expression('=IF(items_check="OK","",items_check)'), look.TEXT.but(bold=True))
    sheet.print_titles = sheet.area(7, 0)
    header = table_3()[0][0]
    sheet.paragraph(6, len(header), len(_SECTORS), "Sectoral distribution: share of total loans", look.HEADER)
    sheet.header(7, 0, [*header, *(line[0] for line in _SECTORS.values())])
    sheet.heights[7] = HEADER_HEIGHT
    columns = [items.columns(country) for country in range(items.width)]
    names = [
        [
            Expression(
                f'=IF(OR(COUNTA({column.ref})=0,NOT(items_check_ready)),"",IF({name}="","(no name)",{name}))'
            )
        ]
        for column in columns
        for name in [column.cell(0).ref]
    ]
    sheet.grid(8, 0, names, look.PLAIN)
    rows = [[_ratio(column, row, *ratio) for ratio in _RATIOS] for row, column in enumerate(columns, 9)]
    ratios = sheet.grid(8, 1, rows, look.PLAIN.but(number_format="0.0", align="right"))
    rule_filled(sheet, sheet.area(8, 0, COUNTRIES, 1 + len(_RATIOS)))
    sheet.names["core_indicators"] = sheet.area(7, 0, COUNTRIES + 1, 1 + len(_RATIOS))
    for name, (text, finding) in zip(("items_check", "totals_check"), _findings(items, ratios), strict=True):
        work.cell(
            f"{name}_found", f'=IFERROR({finding[1:]},"{_UNREADABLE}")'
        )  # too long for an array formula
        book.check(name, text, f"{name}_found", needs=["items"], optional=True)
    sheet.print_area = sheet.area(0, 0, 8 + _PRINTED, 1 + len(_RATIOS))
    return sheet


def _ratio(items: Area, row: int, top: str, bottom: str) -> Expression:
    def cells(text: str) -> str:
        return _KEY.sub(lambda key: f"{items.sheet}!{items.cell(_ROWS[key[0]]).a1}", text)

    blank = ",".join(f'{cells(key)}=""' for key in dict.fromkeys(_KEY.findall(f"{top} {bottom}")))
    # Negative capital would turn a loss into a positive return, and bad loans into the best rank.
    ratio = f'IF({cells(bottom)}<=0,"{_NO_BASE}",100*{cells(top)}/{cells(bottom)})'
    return Expression(f'=IF($A{row}="","",IF(OR({blank}),"n/a",{ratio}))')


def _findings(items: Area, ratios: Area) -> list[tuple[str, str]]:
    def item(key: str) -> str:
        return items.rows(_ROWS[key]).ref

    def above(part: str, whole: str) -> str:
        return f"SUMPRODUCT(ISNUMBER({item(part)})*ISNUMBER({item(whole)})*({item(part)}>{item(whole)}))>0"

    def first(*cases: tuple[str, str]) -> str:
        return "=" + "".join(f'IF({test},"{words}",' for test, words in cases) + '"OK"' + ")" * len(cases)

    amounts = items.body.ref
    sectors = "+".join(map(item, _SECTORS))
    filled = "*".join(f"ISNUMBER({item(key)})" for key in ("loans", *_SECTORS))
    unequal = f"SUMPRODUCT({filled}*(ABS({sectors}-{item('loans')})>0.005*{item('loans')}))>0"
    return [
        (
            "Items",
            first(
                (
                    f"COUNTA({amounts})>COUNT({amounts})",
                    _UNREADABLE,
                ),
                (
                    f'SUMPRODUCT(--({ratios.ref}="{_NO_BASE}"))>0',
                    "Error: a denominator is zero or negative.",
                ),
                (f'COUNTIF({ratios.ref},"n/a")>0', "Warning: an item is blank, so its indicators are n/a."),
            ),
        ),
        (
            "Items against their totals",
            first(
                (above("npl", "loans"), "Warning: a country's non-performing loans exceed its total loans."),
                (above("liquid", "assets"), "Warning: a country's liquid assets exceed its total assets."),
                (above("loans", "assets"), "Warning: a country's loans exceed its total assets."),
                (unequal, "Warning: a country's loans by sector are over 0.5% away from its total loans."),
            ),
        ),
    ]
