"""Tables 3 and 4 of Gersl and Hermanek (2008), and the checks of one against the other."""

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts

HEADER_HEIGHT = 56
_CELL = look.CELL.but(align="center")
_TOTAL = look.KEY_FIGURE.but(align="center")


def table_3() -> tuple[Grid, list[str]]:
    """The 2005 figures with countries down, and which way each indicator is better."""
    names, better, *countries = map(
        list, zip(*parts.example_table("czech_table3_core_fsi_2005.csv"), strict=True)
    )
    return [["Country", *names[1:]], *countries], [word.replace("excluded", "exclude") for word in better[1:]]


def published_sheet() -> Sheet:
    sheet = Sheet("Published", freeze=(1, 1))
    sheet.title("The paper's tables, checked", [22])
    note = "From Geršl and Heřmánek (2008). This sheet keeps its own copy of Table 3, so Data is yours to change."
    sheet.subtitle(14, note)
    (header, *rows), better = table_3()
    names, five, width = header[1:], [row[:1] for row in rows], len(better)

    sheet.put(7, 0, "Table 3: core indicators in 2005, per cent", look.HEADING)
    sheet.header(8, 0, header)
    sheet.heights[8] = HEADER_HEIGHT
    sheet.grid(9, 0, [*five, ["Better"]])
    figures = sheet.grid(9, 1, [row[1:] for row in rows], _CELL.but(number_format="0.0"), "published_figures")
    signs = sheet.grid(14, 1, [better], _TOTAL)

    sheet.put(16, 0, "Table 4: published ranks among 25 EU countries, with their sums", look.HEADING)
    published, sums, overall = _table_4(sheet, 17, header)

    sheet.put(
        26, 0, "Ranks among the five: FSI_RANK on Table 3, then Table 4's order in brackets", look.HEADING
    )
    sheet.header(27, 0, [*header, "Sum of ranks", "Overall rank"])
    sheet.heights[27] = HEADER_HEIGHT
    sheet.grid(28, 0, [*five, ["Same order"]])
    # The calculation sits to the right of the page; the table in view sets its two halves side by side.
    sheet.put(26, 15, "FSI_RANK on Table 3", look.HEADING)
    sheet.grid(28, 15, five)
    call = f"=FSI_RANK({figures.rows(-1, figures.height + 1).fixed},{signs.fixed})"
    live = sheet.array(sheet.area(27, 16, 6, width + 2), call, _CELL.but(wrap=True), "table_3_ranks").body
    pairs = {column: published.columns(column) for column in range(width) if better[column] != "exclude"}
    for column, source in (pairs | {width + 1: overall}).items():
        ours, theirs = live.columns(column), source.rows(0, len(five))
        order = [f"RANK({theirs.cell(row).a1},{theirs.fixed},1)" for row in range(len(five))]
        cells = [[Expression(f'={ours.cell(row).a1}&" ("&{rank}&")"')] for row, rank in enumerate(order)]
        sheet.grid(28, 1 + column, cells, _CELL)
        same = ",".join(f"{ours.cell(row).a1}={rank}" for row, rank in enumerate(order))
        sheet.put(33, 1 + column, Expression(f'=IF(AND({same}),"yes","no")'), _TOTAL)
    sheet.grid(28, 1 + better.index("exclude"), [[None]] * 6, _CELL)
    sheet.grid(
        28, 1 + width, [*([Expression(f"={live.cell(row, width).a1}")] for row in range(5)), [None]], _CELL
    )

    agreeing = f'COUNTIF({sheet.area(33, 1, 1, len(names)).fixed},"yes")'
    place = 'COUNTIF({0},"<"&{0})'.format
    findings = [
        (
            "Order by indicator",
            f'=IF({agreeing}={len(pairs)},"OK","Error")&": Table 3 orders the five countries as Table 4 does '
            f'on "&{agreeing}&" of {len(pairs)} indicators."',
        ),
        (
            "Sums of Table 4",
            f"=IF(SUMPRODUCT(--({place(sums.fixed)}<>{place(overall.fixed)}))=0,"
            '"OK: the seven sums follow the published overall ranks.",'
            '"Error: the sums do not follow the published overall ranks.")',
        ),
    ]
    sheet.names["published_checks"] = parts.checks(sheet, 3, 14, findings, lines=1)
    sheet.print_area = sheet.area(0, 0, 34, 14)
    return sheet


def _table_4(sheet: Sheet, row: int, header: list[str]) -> tuple[Area, Area, Area]:
    """The ranks in the columns of Table 3, their sums, and the published overall ranks."""
    (_, *countries), *lines, (_, *overall) = parts.example_table("czech_table4_ranks_2005.csv")
    by_name = {name: ranks for name, *ranks in lines}
    columns = [by_name.get(name, [None] * len(countries)) for name in header[1:]]
    sheet.header(row, 0, [*header, "Sum of ranks", "Overall rank of 25"])
    sheet.heights[row] = HEADER_HEIGHT
    sheet.grid(row + 1, 0, [[country] for country in countries])
    ranks = sheet.grid(row + 1, 1, list(zip(*columns, strict=True)), _CELL, "published_ranks")
    sums = [[Expression(f"=SUM({ranks.rows(line).a1})")] for line in range(ranks.height)]
    return (
        ranks,
        sheet.grid(row + 1, len(header), sums, _TOTAL, "published_sums"),
        sheet.grid(row + 1, len(header) + 1, [[rank] for rank in overall], _TOTAL),
    )
