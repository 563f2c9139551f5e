"""Input sheets for market data, and invented prices to fill them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet

INVENTED = "INVENTED DATA: these figures describe no real firm. Clear them and paste your own."
_HEADER_ROW = 3
_PRINTED_ROWS, _PRINTED_COLUMNS = 30, 11


def dated_grid(dates: Sequence[dt.date], names: Sequence[str], values: Floats) -> Grid:
    """A header above dates and figures, with blanks for NaN."""
    rows = [[None if value != value else value for value in line] for line in values.tolist()]
    return [["Date", *names], *([date, *line] for date, line in zip(dates, rows, strict=True))]


def dated_sheet(
    name: str,
    title: str,
    note: str,
    grid: Grid,
    range_name: str,
    *,
    rows: int = 2600,
    firms: int = 100,
    number_format: str = look.AMOUNT,
    invented: bool = True,
) -> tuple[Sheet, Area]:
    """A sheet that holds one block (see `dated_grid`), and its named area, with room for `rows` and `firms`.

    The area includes the header row and the dates. Only the top left corner is printed.
    """
    header, *body = grid
    sheet = Sheet(name)
    sheet.title(title, [12, *[13] * max(firms, 8)])
    sheet.subtitle(9, f"{note} Only the first rows and columns are printed.")
    if invented:
        sheet.paragraph(2, 0, 9, INVENTED, look.ALERT)
    area = sheet.names[range_name] = sheet.area(_HEADER_ROW, 0, rows + 1, firms + 1)
    names = [*header, *[None] * (area.width - len(header))]
    sheet.header(area.row, 0, names, look.INPUT.but(bold=True, align="center", wrap=True))
    dates = [line[:1] for line in body] + [[None]] * (rows - len(body))
    sheet.grid(area.row + 1, 0, dates, look.INPUT.but(number_format=look.DATE, align="center"))
    if body:
        sheet.grid(area.row + 1, 1, [line[1:] for line in body], look.INPUT.but(number_format=number_format))
    # One rule colours the spare room; a quarter of a million formatted blanks would slow every load.
    colours = {"bg_color": look.INPUT.fill, "font_color": look.INPUT.color}
    sheet.highlight(area, "TRUE", colours)
    sheet.freeze = (_HEADER_ROW + 1, 1)
    height = _HEADER_ROW + 1 + min(max(len(body), 1), _PRINTED_ROWS)
    sheet.print_area = sheet.area(0, 0, height, max(min(len(header), _PRINTED_COLUMNS), 9))
    return sheet, area


@dataclass(frozen=True)
class InventedMarket:
    """`index` starts at 1,000 and each column of `prices` at 100. Both are rounded to two decimals."""

    dates: list[dt.date]
    index: Floats
    prices: Floats


def invented_market(
    first: dt.date,
    last: dt.date,
    betas: Sequence[float],
    own_vols: Sequence[float],
    *,
    seed: int,
    crisis: tuple[dt.date, dt.date] | None = None,
    crisis_fall: float = 0.45,
    market_vol: float = 0.16,
) -> InventedMarket:
    """Prices on weekdays, for firms with these betas and yearly volatilities of their own.

    The market follows a GJR-GARCH process. Over `crisis` it falls by `crisis_fall`, and all shocks are larger.
    """
    days = np.arange(np.datetime64(first), np.datetime64(last) + np.timedelta64(1, "D"))
    days = days[np.is_busday(days)]
    stressed = np.zeros(len(days), dtype=bool)
    if crisis:
        stressed = (days >= np.datetime64(crisis[0])) & (days <= np.datetime64(crisis[1]))
    # NumPy promises that this generator's stream will never change.
    random = np.random.RandomState(seed)
    shocks = random.standard_t(8, (len(days), len(betas) + 1)) * np.sqrt(6 / 8)
    variance = np.ones(len(betas) + 1)
    moves = np.empty_like(shocks)
    for row, shock in enumerate(shocks):
        moves[row] = np.sqrt(variance) * shock
        variance = 0.03 + (0.03 + 0.08 * (shock < 0)) * moves[row] ** 2 + 0.9 * variance
    moves *= np.array([market_vol, *own_vols]) / np.sqrt(252)
    market = moves[:, 0] * np.where(stressed, 2.2, 1) + 0.08 / 252
    if stressed.any():
        market[stressed] += np.log1p(-crisis_fall) / stressed.sum() - market[stressed].mean()
    firms = market[:, None] * np.array(betas) + moves[:, 1:] * np.where(stressed, 1.5, 1)[:, None]
    market[0], firms[0] = 0, 0
    index, prices = 1000 * np.exp(market.cumsum()), 100 * np.exp(firms.cumsum(axis=0))
    return InventedMarket(list(days.tolist()), index.round(2), np.maximum(prices.round(2), 0.01))
