"""Tables 3 and 4 of Gersl and Hermanek (2008), and the checks of one against the other."""

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.kit.checks import colour_findings

HEADER_HEIGHT = 56
# That of each indicator of Table 3.
CATEGORIES = (
    *["Capital adequacy"] * 2,
    *["Asset quality"] * 2,
    *["Earnings and profitability"] * 4,
    *["Liquidity"] * 2,
    "Exposure to FX risk",
)
_CELL = look.CELL.but(align="center")
_TOTAL = look.KEY_FIGURE.but(align="center")


def table_3() -> tuple[Grid, list[str]]:
    """The 2005 figures with countries down, and which way each indicator is better."""
    names, better, *countries = map(
        list, zip(*parts.example_table("czech_table3_core_fsi_2005.csv"), strict=True)
    )
    return [["Country", *names[1:]], *countries], [word.replace("excluded", "exclude") for word in better[1:]]


def published_sheet() -> Sheet:
    sheet = Sheet("Published", landscape=False, role="paper", purpose="The paper's Tables 3 and 4, checked")
    sheet.title("The paper's tables, checked", [24, 36, *[7] * 7])
    sheet.subtitle(9, "From Geršl and Heřmánek (2008). These figures feed no other sheet.")
    (header, *rows), better = table_3()
    names, five = header[1:], [row[0] for row in rows]
    figures = list(zip(*(row[1:] for row in rows), strict=True))
    table = _table(sheet, 6, "Table 3: core indicators in 2005, per cent", five, names)
    sheet.grid(table.row, 2, figures, _CELL.but(number_format="0.0"), "published_figures")

    (_, *seven), *lines, (_, *overall) = parts.example_table("czech_table4_ranks_2005.csv")
    ranked = [line[0] for line in lines]
    ranks = _table(sheet, table.last_row + 2, "Table 4: ranks among 25 EU countries in 2005", seven, ranked)
    sheet.grid(ranks.row, 2, [line[1:] for line in lines], _CELL, "published_ranks")
    totals: Grid = [["Overall ranking", "Sum of the ranks above (our addition)"], [None, "Rank of that sum"]]
    sheet.grid(ranks.last_row + 1, 0, totals, look.KEY_FIGURE)
    added = [Expression(f"=SUM({ranks.columns(n).a1})") for n in range(ranks.width)]
    sums = sheet.grid(ranks.last_row + 1, 2, [added], _TOTAL, "published_sums")
    places = sheet.grid(ranks.last_row + 2, 2, [overall], _TOTAL)

    title = "Ranks among the five by FSI_RANK on Table 3, with Table 4's order in brackets"
    ours = _table(sheet, places.row + 2, title, [*five, "Same"], ranked)
    # The calculation sits to the right of the page.
    sheet.put(table.row - 2, 10, "FSI_RANK on Table 3", look.HEADING)
    signs = sheet.grid(table.row, 10, [[word] for word in better], _CELL)
    call = f"=FSI_RANK(TRANSPOSE({table.fixed}),{signs.fixed})"
    live = sheet.array(sheet.area(table.row - 1, 12, 6, len(names) + 2), call, _CELL, "table_3_ranks").body
    for row, name in enumerate(ranked):
        theirs, own = ranks.rows(row).columns(0, len(five)), live.columns(names.index(name))
        pairs = [(own.cell(n).a1, f"RANK({theirs.cell(0, n).a1},{theirs.fixed},1)") for n in range(len(five))]
        cells = [f'={one}&" ("&{other}&")"' for one, other in pairs]
        same = f'=IF(AND({",".join(map("=".join, pairs))}),"yes","no")'
        sheet.grid(ours.row + row, 2, [list(map(Expression, [*cells, same]))], _CELL)

    agreeing = f'COUNTIF({ours.columns(len(five)).fixed},"yes")'
    place = 'COUNTIF({0},"<"&{0})'.format
    findings = [
        f'=IF({agreeing}={len(ranked)},"OK","Error")&": Table 3 orders the five countries as Table 4 does '
        f'on "&{agreeing}&" of {len(ranked)} indicators."',
        f"=IF(SUMPRODUCT(--({place(sums.fixed)}<>{place(places.fixed)}))=0,"
        '"OK: the seven sums follow the published overall ranks.",'
        '"Error: the sums do not follow the published overall ranks.")',
    ]
    for row, text in enumerate(findings, 3):
        sheet.paragraph(row, 0, 9, Expression(text), look.ALERT)
    sheet.names["published_checks"] = sheet.area(3, 0, len(findings))
    colour_findings(sheet, sheet.names["published_checks"])
    sheet.print_area = sheet.area(0, 0, ours.last_row + 1, 9)
    return sheet


def _table(sheet: Sheet, row: int, title: str, countries: list[Cell], names: list[Cell]) -> Area:
    """The frame of a table with indicators down by category, and the place for its figures."""
    category = dict(zip(table_3()[0][0][1:], CATEGORIES, strict=True))
    groups = [category[name] for name in names]
    sheet.put(row, 0, title, look.HEADING)
    sheet.header(row + 1, 0, ["Category", "Indicator", *countries])
    labels = [[group if groups.index(group) == n else None, names[n]] for n, group in enumerate(groups)]
    sheet.grid(row + 2, 0, labels)
    return sheet.area(row + 2, 2, len(names), len(countries))
