"""The sheets that show the two approaches, their rankings and the designation."""

from collections.abc import Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.systemic.rankings import CLASS_COLUMNS
from finstab_xl.measures.systemic.scores import SCORE_COLUMNS
from finstab_xl.measures.systemic.srisk import SRISK_COLUMNS
from finstab_xl.templates.parts import header_where_filled
from finstab_xl.templates.systemic_banks.workings import BANKS, MONTHS, ResultTables, over_results

Column = tuple[str, str, str]

SHARE, AMOUNT, RANK = "0.0%", "#,##0.0", "0"
PRINTED = 40
PRINT_NOTE = f"The first {PRINTED} banks are printed."
CHARTED, CHART_ROWS = 15, 17
_TINTS = {"designated": "#F6D5D1", "watch list": "#FCEBC5", "undetermined": "#E2E5EA"}


def result_sheet(name: str, title: str, note: str, widths: Sequence[float]) -> Sheet:
    """A sheet whose second row points to the Checks while they hold an error or a warning."""
    sheet = Sheet(name, landscape=False, freeze=(2, 0))
    sheet.title(title, widths)
    found = 'SUMPRODUCT(--(LEFT(main_checks,2)<>"OK"))'
    alert = Expression(f'=IF({found}>0,"Read the Checks on Inputs before you use these results.","")')
    sheet.paragraph(1, 0, len(widths), alert, look.ALERT)
    sheet.paragraph(2, 0, len(widths), note, look.NOTE)
    return sheet


def listing(
    sheet: Sheet, row: int, columns: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]]
) -> Area:
    """A table of formulas under a header, ruled only where its first column shows something."""
    styles = [
        look.PLAIN.but(number_format=form, align="center" if form in ("General", RANK) else "right")
        for _, form in columns
    ]
    styles[0] = styles[0].but(align="left")
    cells = [[Expression(f"={text}") for text in line] for line in rows]
    table = sheet.table(row, 0, [title for title, _ in columns], cells, styles)
    rule = {
        "type": "formula",
        "criteria": f"=LEN($A{row + 2})>0",
        "format": {"bottom": 1, "bottom_color": look.RULE},
    }
    sheet.highlights.append((table.body, rule))
    sheet.print_area = sheet.area(0, 0, row + 1 + PRINTED, max(len(sheet.widths), table.width))
    return table


def bars(
    sheet: Sheet, row: int, table: Area, columns: Sequence[int], title: str, axis: Axis, stacked: bool = False
) -> None:
    first = table.body.rows(0, CHARTED)
    series = tuple(
        Series(table.cell(0, column), first.columns(column), color)
        for column, color in zip(columns, look.PALETTE, strict=False)
    )
    place = sheet.area(row, 0, CHART_ROWS, len(sheet.widths))
    sheet.charts.append(
        Chart(
            title, "column", place, first.columns(0), series, y=axis, stacked=stacked, legend=len(series) > 1
        )
    )


def market_sheet(work: ResultTables) -> Sheet:
    columns = [
        ("bank", "Bank", "General"),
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
        ("status", "Status", "General"),
    ]
    note = (
        "SRISK is the capital a bank would lack in a crisis; a negative figure is a surplus, and the rank none "
        f"means no shortfall. Equal figures share the best rank. {PRINT_NOTE}"
    )
    sheet = result_sheet("Market", "Market approach", note, [16, 6, 7, 8, 10, 14, 15, 14, 7, 7, 8, 8, 15])
    table = sheet.names["market_results"] = _latest(sheet, work.srisk, SRISK_COLUMNS, columns)
    lack = table.body.columns(7).fixed
    headline = (
        f'="At "&{work.srisk.cell(1).ref}&", "&COUNTIF({lack},">0")&" of "&COUNT({lack})&" banks with a result '
        f'would lack "&FIXED(SUMIF({lack},">0"),1)&" in a crisis."'
    )
    sheet.paragraph(3, 0, 13, Expression(headline), look.TEXT.but(bold=True))
    bars(
        sheet, 4, table, [7], f"SRISK of the first {CHARTED} banks", Axis("Shortfall in a crisis", look.COUNT)
    )
    return sheet


def supervisory_sheet(work: ResultTables) -> Sheet:
    names = SCORE_COLUMNS
    columns = [
        ("bank", "Bank", "General"),
        *((name, name.capitalize(), look.PERCENT) for name in names[2:7]),
        ("rank", "Rank", RANK),
        ("reported", "Figures of", "General"),
    ]
    note = f"Each part is the bank's share of the indicators' totals, times their weights on Inputs. {PRINT_NOTE}"
    sheet = result_sheet("Supervisory", "Supervisory approach", note, [22, 14, 19, 16, 14, 12, 8, 14])
    table = sheet.names["supervisory_results"] = _latest(sheet, work.scores, names, columns)
    sheet.paragraph(
        3, 0, 8, Expression(f'="Scores at "&{work.scores.cell(1).ref}&"."'), look.TEXT.but(bold=True)
    )
    bars(
        sheet,
        4,
        table,
        [1, 2, 3, 4],
        f"Score of the first {CHARTED} banks",
        Axis("Score", "0%"),
        stacked=True,
    )
    return sheet


def rank_sheets() -> list[Sheet]:
    shaded = "Ranks within the top are shaded."
    sheets = []
    for name, output, title, note in (
        ("Ranks", "ranks", "Ranks by SRISK and by score", f"{shaded} The rank none means no shortfall."),
        (
            "Shares",
            "shares",
            "SRISK shares and scores",
            "Each bank's part of the system under each approach.",
        ),
        ("Beta and value", "market", "Ranks by beta and by market value", shaded),
    ):
        note = f"The latest month comes first. {note} #N/A means no result: see SRISK by month. {PRINT_NOTE}"
        sheet = result_sheet(name, title, note, [16, *[7.5] * (2 * MONTHS)])
        area = sheet.area(3, 0, BANKS + 1, 2 * MONTHS + 1)
        style = look.PLAIN.but(number_format=SHARE if output == "shares" else RANK, align="center", wrap=True)
        sheet.array(area, over_results("DSIB_RANKS(", f"{output}_layout"), style, f"{output}_by_month")
        sheet.heights[area.row] = 30
        header_where_filled(sheet, area)
        figures = area.body.columns(1, 2 * MONTHS)
        corner = figures.cell(0).a1
        if output != "shares":
            top = f"=AND(ISNUMBER({corner}),{corner}<=top_rank)"
            sheet.highlights.append(
                (figures, {"type": "formula", "criteria": top, "format": {"bg_color": "#D6E4F5"}})
            )
        sheet.landscape, sheet.freeze = True, (4, 1)
        sheet.print_area = sheet.area(0, 0, 4 + PRINTED, area.width)
        sheets.append(sheet)
    return sheets


def designation_sheet(work: ResultTables) -> Sheet:
    note = (
        "Designated: in the top under both approaches in every month. Watch list: in the top under either in any "
        "month, or within the watch rank under both in every month. Tied banks share the best rank. A bank whose "
        f"class could change with a missing result is undetermined. {PRINT_NOTE}"
    )
    sheet = result_sheet(
        "Designation", "Designated banks and the watch list", note, [18, 13, 13, 13, 9, 9, 56]
    )
    titles = [
        "Bank",
        "Class",
        "Months in top by SRISK",
        "Months in top by score",
        "SRISK share",
        "Score",
        "Reason",
    ]
    formats = ["General", "General", RANK, RANK, SHARE, SHARE, "General"]
    width = len(CLASS_COLUMNS)
    rows = [[work.classes.cell(row, column).ref for column in range(width)] for row in range(1, BANKS + 1)]
    for line in rows:
        line[1] += '&""'
    table = listing(sheet, 5 + CHART_ROWS, list(zip(titles, formats, strict=True)), rows)
    sheet.names["designation"] = table
    classes = table.body.columns(1)
    for word, tint in _TINTS.items():
        rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": {"bg_color": tint}}
        sheet.highlights.insert(0, (classes, rule))
    counts = '&", "&'.join(f'"{word}: "&COUNTIF({classes.fixed},"{word}")' for word in _TINTS)
    headline = Expression(
        f'=IF(ISERROR({classes.cell(0).fixed}),"No result.","Number of banks "&{counts}&".")'
    )
    sheet.paragraph(3, 0, width, headline, look.TEXT.but(bold=True))
    bars(
        sheet,
        4,
        table,
        [4, 5],
        f"The first {CHARTED} banks in the latest month",
        Axis("Part of the system", "0%"),
    )
    return sheet


def _latest(sheet: Sheet, source: Area, names: Sequence[str], columns: Sequence[Column]) -> Area:
    """The rows of a table by month that bear its first date."""
    rows = [
        [
            f'IF(EXACT({source.cell(row).ref},{source.cell(1).ref}),{source.cell(row, names.index(name)).ref},"")'
            for name, _, _ in columns
        ]
        for row in range(1, BANKS + 1)
    ]
    return listing(sheet, 5 + CHART_ROWS, [(title, form) for _, title, form in columns], rows)
