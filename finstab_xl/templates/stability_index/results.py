"""The Weights, Index and What moved sheets."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.named_calls import (
    CENTRED,
    HEADER_ROW,
    SIGNED,
    WORDS,
    Workings,
    columns,
    figures,
    mark_needs,
    result_sheet,
    show_table,
)
from finstab_xl.templates.stability_index.inputs import GROUPS, LISTED, PERIODS
from finstab_xl.templates.stability_index.model import CHAINED_OK, CHOSEN, FEEDS, OK, STATUS, ZSCORE

PRINTED_ROWS = 26


def weights_sheet(book: Book, work: Workings) -> Sheet:
    note = (
        "What was found for each indicator on Data. Those that need something come first: copy their names to "
        "Indicators, as values. The chained index uses the groups' weights, and weights indicators by volatility."
    )
    widths = [58, 26, 18, 6, 9, 10, 10, 7, 17]
    sheet = result_sheet(book, "Weights", "Signs and weights in force", widths, note, FEEDS, STATUS)
    headings = "Indicator, Status, Group, Sign, Weight, Share of its group, Share of the index, Kind, Source"
    styles = [
        WORDS,
        WORDS,
        WORDS,
        CENTRED,
        figures("General"),
        figures("0.0%"),
        figures("0.0%"),
        CENTRED,
        WORDS,
    ]
    found = work["found_weights"].body
    parts = [
        (heading, found.columns(at).ref, style)
        for at, (heading, style) in enumerate(zip(headings.split(", "), styles, strict=True))
    ]
    table = sheet.names["weights"] = columns(sheet, HEADER_ROW, 0, LISTED, parts)
    mark_needs(sheet, table.body.columns(1))
    sheet.print_area = sheet.area(0, 0, HEADER_ROW + 1 + PRINTED_ROWS, table.width)
    return sheet


def index_sheet(book: Book, work: Workings) -> Sheet:
    note = (
        "Newest first. Above 0 is above the average of the base periods. A low index warns of instability, and a high "
        "one of imbalances building up. The weight band is the index's range under random weights, and no confidence "
        "interval. The groups' z-score indices are on the right. A period with a gap may be empty."
    )
    widths = [11, 9, 9, 9, 9, 9, 15, 9, *[9.6] * GROUPS]
    sheet = result_sheet(book, "Index", "The index by period", widths, note, FEEDS, STATUS)
    low, high, below = (work["weight_band"].body.columns(at).ref for at in (2, 3, 4))
    warning = 'IF(zscore_index<lower_limit,"Too low",IF(zscore_index>upper_limit,"Too high","Inside"))'
    verdict = f'IF({low}>0,"Above 0",IF({high}<0,"Below 0","Weights decide"))'
    number = figures(look.DECIMAL)
    parts = [
        ("Period", "index_periods", WORDS.but(bold=True)),
        ("Z-score index", "zscore_index", number.but(bold=True)),
        ("Warning band", f'IF(ISNUMBER(zscore_index)*has_limits,{warning},"")', CENTRED),
        ("Weight band from", low, number),
        ("Weight band to", high, number),
        ("Draws below 0", below, figures("0%")),
        ("Verdict across the band", f'IF(ISNUMBER({low}),{verdict},"")', CENTRED),
        ("Chained index", "chained_index", figures("0.0000")),
    ]
    table = columns(sheet, HEADER_ROW, 0, PERIODS, parts)
    show_table(
        sheet, HEADER_ROW, table.width, work["zscore_series"].columns(3, GROUPS), [number], "subindices"
    )
    sheet.heights[HEADER_ROW] = 42
    sheet.names |= {
        "index_table": table,
        "warnings": table.body.columns(2),
        "verdicts": table.body.columns(6),
    }
    for name, text, color in (
        ("warnings", "Too low", look.RED),
        ("warnings", "Too high", look.DARK_AMBER),
        ("verdicts", "Weights decide", look.DARK_AMBER),
    ):
        area = sheet.names[name]
        sheet.highlight(area, f'EXACT({area.cell(0).a1},"{text}")', {"font_color": color, "bold": True})
    sheet.print_area = sheet.area(0, 0, HEADER_ROW + 1 + PRINTED_ROWS, len(widths))
    return sheet


def moves_sheet(book: Book, work: Workings) -> Sheet:
    note = (
        "Each part's contribution in two periods, the largest change first. The parts add up to the index in the "
        "first row. To explain an earlier period, choose it on Inputs."
    )
    status = f'IF(AND({OK},LEFT(moves_check,5)="Error"),moves_check,{STATUS})'
    widths = [44, 12, 11, 11, 9, 2, 44, 10]
    sheet = result_sheet(book, "What moved", "What moved the index", widths, note, FEEDS, status)
    sheet.freeze = (0, 0)
    groups = work.call("all_group_moves", OK, ZSCORE, f"output=group_change;{CHOSEN}", GROUPS + 2, 5)
    top = HEADER_ROW + GROUPS + 3
    for row, heading, source, name in (
        (HEADER_ROW, "Z-score index, by group", groups, "group_moves"),
        (top, "Z-score index, by indicator", work["all_moves"], "moves"),
    ):
        body = source.body
        parts = [(heading, body.columns(0).ref, WORDS), ("Group", body.columns(1).ref, WORDS)]
        columns(sheet, row, 0, body.height, parts)
        show_table(sheet, row, 2, source.columns(2, 2), [figures(look.DECIMAL)])
        columns(sheet, row, 4, body.height, [("Change", body.columns(4).ref, figures(SIGNED))])
        total = sheet.names[name] = sheet.area(row + 1, 0, body.height, 5)
        sheet.highlight(total.rows(0), "TRUE", {"bold": True, "bg_color": look.KEY_FIGURE.fill})
    chained = work["all_chained_moves"]
    span = f'"From "&{chained.cell(0, 2).ref}&" to "&{chained.cell(0, 3).ref}'
    sheet.paragraph(
        top - 1, 6, 2, Expression(f'=IF({CHAINED_OK},{span},"No chained index: see Checks.")'), look.NOTE
    )
    parts = [
        ("Chained index, by indicator", chained.body.columns(0).ref, WORDS),
        ("Change", chained.body.columns(4).ref, figures("+0.0000;-0.0000;0.0000")),
    ]
    sheet.names["chained_moves"] = columns(sheet, top, 6, chained.height - 1, parts).body
    sheet.print_area, sheet.one_page = sheet.area(0, 0, top + 22, len(widths)), True
    return sheet
