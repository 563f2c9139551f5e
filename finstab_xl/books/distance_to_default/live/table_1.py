"""The study's Table 1: market value by sector."""

from finstab_xl.books.distance_to_default.inputs import STUDY
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.calls import Given
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.measures.merton.results import ALL
from finstab_xl.models.merton.sectors import groups

_NO_SECTOR = "No sector"


def market_value_sheet(context: Context, study: DistanceStudy) -> LiveSheet | None:
    if not study.sectors:
        return None
    now, firms = study.now, sorted(study.now.counted)
    total, values = now.system["equity"], now.fit.equity[firms].tolist()
    sheet = LiveSheet(
        context,
        "table_1",
        "Table 1: market value by sector",
        (40, 14, 20, 14),
        money=context.money.fitted(total / 100),
    )
    sheet.explain(f"After {STUDY}, for the firms that have a result.")
    names, members = groups([study.market.listed.sectors[at] or _NO_SECTOR for at in firms])
    columns: dict[str, list[Cell]] = {
        "firm": [study.market.names[at] for at in firms],
        "sector": [names[own] for own in members.argmax(axis=0)],
        "market_value": values,
    }
    copied = sheet.copy(
        "The firms", *(Given([[name], *([cell] for cell in own)]) for name, own in columns.items())
    )
    _, sectors, equity = (own.body for own in copied)
    table = sheet.sheet.area(sheet.row, 0, len(names) + 2, 4)

    def cell(row: int, column: int) -> Given:
        return Given([[None]], address=table.body.cell(row, column).a1)

    rows: Grid = []
    for row, (name, inside) in enumerate(zip([*names, ALL], members, strict=True)):
        count, value = int(inside.sum()), float(now.fit.equity[firms][inside].sum())
        if row < len(names):
            counted = sheet.formula("SUMPRODUCT(EXACT({},{})*1)", count, sectors, cell(row, 0))
            summed = sheet.formula("SUMPRODUCT(EXACT({},{})*{})", value, sectors, cell(row, 0), equity)
        else:
            counted, summed = (
                sheet.formula("COUNT({})", count, equity),
                sheet.formula("SUM({})", value, equity),
            )
        rows.append(
            [name, counted, summed, sheet.formula("{}/{}", value / total, cell(row, 2), cell(len(names), 2))]
        )
    formats = [TEXT_COLUMN, look.COUNT, amounts_format(sheet.money, [total]), "0.0%"]
    sheet.table(["Sector", "Firms", "Market value", "Share"], rows[:-1], formats)
    sheet.rows(rows[-1:], formats, bold=True)
    sheet.sheet.names["market_value_table"] = table
    return sheet
