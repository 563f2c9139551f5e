"""The paper's Table 1: statistics on each bank's market value."""

import numpy as np

from finstab_xl.books.kit.calls import Given, figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.kit.words import MINUS
from finstab_xl.books.systemic_banks.live.shortfalls import as_entered_money
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.measures.systemic.srisk import months_back

_YEARS, _OLDEST_DAYS = 3, 31


def market_values_sheet(context: Context, study: SystemicStudy) -> LiveSheet | None:
    if not (study.market and study.ranked):
        return None
    market = study.market
    dates = months_back(market.date, market.date.month + 12 * (_YEARS - 1))[::-1]
    values = market.data.market_values.on(np.array(dates, "datetime64[D]"), max_age=_OLDEST_DAYS).values
    values = np.where(values > 0, values, np.nan)
    known = [bool(np.isfinite(row).any()) for row in values]
    dates, values = [date for date, own in zip(dates, known, strict=True) if own], values[known]
    years = {
        year: [at for at, date in enumerate(dates) if date.year == year]
        for year in sorted({own.year for own in dates})
    }
    widths = (24, *[60 / (len(years) + 2)] * (len(years) + 2), 9)
    sheet = LiveSheet(context, "table_1", "Table 1: market values", widths, money=as_entered_money(context))
    names = market.names
    banks = [
        at
        for at in np.argsort(-np.nan_to_num(values[-1]), kind="stable").tolist()
        if np.isfinite(values[:, at]).any()
    ]
    columns = [
        Given([[names[at]], *([figure_or_blank(own)] for own in values[:, at].tolist())]) for at in banks
    ]
    _, *copied = sheet.copy(
        "Market values at month ends", Given([["Date"], *([date] for date in dates)]), *columns
    )
    sheet.explain(
        "Each year's mean of month ends and the data date, and the change from the first year's mean to the last."
    )
    sheet.cut_if_long(len(banks), "banks")

    def statistic(name: str, column: Given, bank: int, rows: list[int]) -> tuple[Cell, float]:
        figures = values[rows, bank]
        if np.isnan(figures).all():
            return None, np.nan
        result = float({"AVERAGE": np.nanmean, "MIN": np.nanmin, "MAX": np.nanmax}[name](figures))  # type: ignore[operator]
        letters, _, top = column.address.partition(":")[0].rpartition("$")
        address = top and f"{letters}${int(top) + 1 + rows[0]}:{letters}${int(top) + 1 + rows[-1]}"
        return sheet.formula(f"{name}({{}})", result, Given([], address=address)), result

    table: Grid = []
    for row, (bank, column) in enumerate(zip(banks, copied, strict=True), sheet.row + 1):
        means = [statistic("AVERAGE", column, bank, rows) for rows in years.values()]
        ends = [statistic(name, column, bank, list(range(len(dates))))[0] for name in ("MIN", "MAX")]
        last, first = (sheet.given(sheet.sheet.area(row, at), []) for at in (len(years), 1))
        move = means[-1][1] / means[0][1] - 1
        change = sheet.formula("{}/{}-1", move, last, first) if len(years) > 1 and move == move else None
        table.append([names[bank], *(cell for cell, _ in means), *ends, change])
    amount = look.amount_format(float(np.nanmax(values)))
    header = ["Bank", *(f"Mean, {year}" for year in years), "Lowest", "Highest", "Change"]
    sheet.table(
        header,
        table,
        [TEXT_COLUMN, *[amount] * (len(years) + 2), f"+0%;{MINUS}0%;0%"],
        "market_value_statistics",
    )
    return sheet
