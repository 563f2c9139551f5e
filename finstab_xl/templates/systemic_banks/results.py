"""The sheets that show the two approaches, their rankings and the designation."""

from collections.abc import Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.models.systemic.dsib import CATEGORIES
from finstab_xl.templates.kit.book import UNIT_TEXT, Book
from finstab_xl.templates.kit.settings import one_of
from finstab_xl.templates.parts import header_where_filled
from finstab_xl.templates.systemic_banks.workings import (
    BANKS,
    BY_MONTH,
    MARKET,
    MONTHS,
    VIEWS,
    report_column,
    text,
)

SHARE, AMOUNT, RANK, WORDS = "0.0%", "#,##0.0", "0", "General"
BOTH = (*MARKET, "indicators")
NO_RESULT = "n/a"
PRINTED = 30
TOP = 5
_PRINTED_MONTHS = 10
_TINTS = {"designated": "#F6D5D1", "watch list": "#FCEBC5", "undetermined": "#E2E5EA"}


def titled_sheet(
    book: Book,
    name: str,
    title: str,
    note: str,
    widths: Sequence[float],
    feeds: Sequence[str],
    printed: int = PRINTED,
) -> Sheet:
    """A title, a note and the line about example data. Row 4 is left for a headline."""
    sheet = Sheet(name, freeze=(TOP + 1, 1), purpose=title)
    sheet.title(title, widths)
    sheet.subtitle(len(widths), f"{note} The first {printed} banks are printed.")
    book.banner(sheet, 2, len(widths), feeds)
    sheet.print_area = sheet.area(0, 0, TOP + 1 + printed, len(widths))
    sheet.print_titles = sheet.area(TOP, 0)
    return sheet


def headline_formula(sheet: Sheet, check: str, known: str, sentence: str, lines: int = 1) -> None:
    """The sentence, or else what stands in its way."""
    doubt = f'IF({check}="OK",""," Read the sheet Checks before you use these results.")'
    waiting = f'IF({check}_ready,"No result: the sheet Checks says why.",{check})'
    formula = Expression(f"=IF({known},{sentence}&{doubt},{waiting})")
    sheet.paragraph(3, 0, len(sheet.widths), formula, look.TEXT.but(bold=True), lines)


def listing(sheet: Sheet, row: int, left: int, columns: Sequence[tuple[str, str, str]], name: str) -> Area:
    """A row for each bank, ruled where there is one. A column is a heading, a format and an array formula."""
    sheet.header(row, left, [heading for heading, _, _ in columns])
    for place, (_, form, formula) in enumerate(columns):
        style = look.PLAIN.but(number_format=form, align="right")
        style = style.but(align="left", indented=left + place > 0) if form == WORDS else style
        sheet.array(sheet.area(row + 1, left + place, BANKS), f"={formula}", style)
    return name_and_rule(sheet, sheet.area(row, left, BANKS + 1, len(columns)), name)


def name_and_rule(sheet: Sheet, table: Area, name: str) -> Area:
    """Name a table, and rule the rows whose first cell is filled."""
    sheet.names[name] = table
    first = table.cell(1).fixed.rpartition("$")
    sheet.highlight(table.body, f"LEN({first[0]}{first[2]})>0", {"bottom": 1, "bottom_color": look.RULE})
    return table


def column_formula(table: str, name: str, form: str) -> str:
    """A formula for a column of the workings. A bank's error becomes n/a, and a whole table's nothing."""
    cells = report_column(table, name)
    return text(cells) if form == WORDS else _or_no_result(cells)


def _or_no_result(cells: Area) -> str:
    return f'IFERROR({cells.ref},IF(ISERROR({BY_MONTH.cell(0).ref}),"","{NO_RESULT}"))'


def _table(sheet: Sheet, table: str, columns: Sequence[tuple[str, str, str]], name: str) -> Area:
    return listing(
        sheet, TOP, 0, [(title, form, column_formula(table, own, form)) for own, title, form in columns], name
    )


def market_sheet(book: Book) -> Sheet:
    columns = [
        ("bank", "Bank", WORDS),
        ("beta", "Beta", "0.00"),
        ("mes", "MES", look.PERCENT),
        ("lrmes", "LRMES", SHARE),
        ("std_error", "Error, if simulated", SHARE),
        ("market_value", "Market value", AMOUNT),
        ("liabilities", "Liabilities", AMOUNT),
        ("srisk", "SRISK", AMOUNT),
        ("share", "Share", SHARE),
        ("rank", "Rank", RANK),
        ("beta_rank", "Rank by beta", RANK),
        ("market_value_rank", "Rank by value", RANK),
        ("status", "Status", WORDS),
    ]
    note = (
        "SRISK is the capital a bank would lack in a crisis; a negative figure is a surplus, and the rank none "
        "means no shortfall. Equal figures share the best rank."
    )
    widths = [26, 7, 8, 8, 10, 16, 16, 16, 8, 7, 8, 8, 20]
    sheet = titled_sheet(book, "Market", "Market approach: SRISK by bank", note, widths, MARKET)
    lack = _table(sheet, "market", columns, "market_results").body.columns(7).fixed
    sentence = (
        f'"At "&{report_column("market", "date").cell(0).ref}&", "&COUNTIF({lack},">0")&" of "&COUNT({lack})&'
        f'" banks with a result would lack capital in a crisis. "&{UNIT_TEXT}&"."'
    )
    headline_formula(sheet, "market_check", f"COUNT({lack})>0", sentence)
    return sheet


def supervisory_sheet(book: Book) -> Sheet:
    columns = [
        ("bank", "Bank", WORDS),
        *((name, name.capitalize(), look.PERCENT) for name in (*CATEGORIES, "score")),
        ("rank", "Rank", RANK),
        ("reported", "Figures of", WORDS),
    ]
    note = "Each part is the bank's share of the indicators' totals, times their weights on Inputs."
    title, widths = "Supervisory approach: scores by bank", [28, 9, 19, 15, 12, 9, 7, 13]
    sheet = titled_sheet(book, "Supervisory", title, note, widths, ["indicators"])
    sheet.landscape = False
    scores = _table(sheet, "scores", columns, "supervisory_results").body.columns(5).fixed
    headline_formula(
        sheet,
        "score_check",
        f"COUNT({scores})>0",
        f'"Scores at "&{report_column("scores", "date").cell(0).ref}&"."',
    )
    return sheet


def by_month_sheet(book: Book) -> Sheet:
    note = (
        f"The latest month comes first, and {_PRINTED_MONTHS} are printed. Ranks within the top are shaded. "
        f"The rank none means no shortfall, and {NO_RESULT} no result."
    )
    widths = [15, *[7.0] * (2 * _PRINTED_MONTHS)]
    sheet = titled_sheet(book, "By month", "Ranks and shares, month by month", note, widths, BOTH)
    sheet.widths |= dict.fromkeys(range(1, 2 * MONTHS + 1), widths[-1])
    sheet.put(3, 0, "Show", look.KEY_FIGURE)
    choice = sheet.names["view"] = sheet.paragraph(3, 1, 3, next(iter(VIEWS)), look.INPUT)
    sheet.validations.append((choice, one_of(*VIEWS)))
    sheet.paragraph(3, 4, 12, f"Choose from: {'; '.join(VIEWS)}.", look.MEANING)
    area = sheet.area(TOP, 0, BY_MONTH.height, BY_MONTH.width)
    names = sheet.array(area.columns(0), f"={text(BY_MONTH.columns(0))}", look.PLAIN)
    figures = area.columns(1, 2 * MONTHS)
    formula = f"={_or_no_result(BY_MONTH.columns(1, 2 * MONTHS))}"
    sheet.array(figures, formula, look.PLAIN.but(number_format=RANK, align="center", wrap=True))
    sheet.names["by_month"], sheet.heights[names.row] = area, 30
    header_where_filled(sheet, area)
    corner = figures.cell(1).a1
    sheet.highlight(figures.body, f'{choice.fixed}="shares"', {"num_format": SHARE})
    leading = f'AND({choice.fixed}<>"shares",ISNUMBER({corner}),{corner}<=top_rank)'
    sheet.highlight(figures.body, leading, {"bg_color": "#D6E4F5"})
    return sheet


def designation_sheet(book: Book) -> Sheet:
    note = (
        "Designated: in the top under both approaches in every month. Watch list: in the top under either in any "
        "month, or within the watch rank under both in every month. Tied banks share the best rank. A bank whose "
        "class could change with a missing result is undetermined."
    )
    columns = [
        ("bank", "Bank", WORDS),
        ("class", "Class", WORDS),
        ("srisk_months_in_top", "Months in top by SRISK", RANK),
        ("score_months_in_top", "Months in top by score", RANK),
        ("srisk_share", "SRISK share", SHARE),
        ("score", "Score", SHARE),
        ("reason", "Reason", WORDS),
    ]
    title = "Designated banks and the watch list"
    sheet = titled_sheet(book, "Designation", title, note, [26, 15, 14, 14, 9, 9, 70], BOTH)
    classes = _table(sheet, "classes", columns, "designation").body.columns(1)
    sheet.names["classes"] = classes
    for word, tint in _TINTS.items():
        rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": {"bg_color": tint}}
        sheet.highlights.insert(0, (classes, rule))
    counts = '&", "&'.join(f'"{word}: "&COUNTIF(classes,"{word}")' for word in _TINTS)
    headline_formula(
        sheet, "class_check", f"LEN({classes.cell(0).fixed})>0", f'"Number of banks "&{counts}&"."'
    )
    return sheet
