"""Each firm's name, sector and capital ratio, for the table of SRISK."""

from typing import Any, NamedTuple

import numpy as np

from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import error_text, is_blank, is_left_out, label, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.market.firm_headings import FIRM_HEADINGS
from finstab_xl.notices import first_few, report, warn
from finstab_xl.panel import Panel

FIRM_ALIASES = {**FIRM_HEADINGS, "k": ["capital_ratio"]}
_USUAL_K = 0.01, 0.3


class FirmList(NamedTuple):
    """One entry for each firm with prices, in their order."""

    name: list[str]
    sector: list[str]
    k: list[float]


def read_firm_list(value: Any, prices: Panel, k: float) -> FirmList | None:
    """A firm that is not listed keeps its heading as its name, has no sector, and takes `k`."""
    if is_left_out(value, "firms"):
        return None
    table = read_table(value, "firms", ["firm"], FirmList._fields, key="firm", aliases=FIRM_ALIASES)
    for column in FirmList._fields:
        if column not in table.columns and (cure := table.cure(column)):
            warn(f"found no column named {column}{cure}", "firms", table.header_row + 1)
    if table.columns.keys() == {"firm"}:
        warn("found no column named name, sector or k, so the table changes no figure", "firms")
    names, sectors, ratios = _texts(table, "name"), _texts(table, "sector"), _ratios(table, k)
    firms = FirmList(list(prices.names), [""] * len(prices.names), [k] * len(prices.names))
    for row, firm in enumerate(_places(table, prices)):
        if firm is not None:
            firms.name[firm] = names[row] or prices.names[firm]
            firms.sector[firm], firms.k[firm] = sectors[row], ratios[row]
    return firms


def _places(table: Table, prices: Panel) -> list[int | None]:
    """Each row's place among the firms with prices."""
    for row, cell in enumerate(cells := table.cells("firm")):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the firm's heading in prices"), row, "firm")
    places = [prices.places([label(cell)])[0] for cell in cells]
    if set(places) == {None}:
        cause = f"found no firm of prices, expected such names as {first_few(prices.names, 3)}"
        raise table.locate(Missing(cause), 0, "firm")
    for row, place in enumerate(places):
        if place is None:
            cause = f"{show(cells[row])} is not among the prices, so its row is not used; spell it as there"
            report(table.locate(Notice(cause), row, "firm"))
        elif place in places[:row]:
            cause = f"found {prices.names[place]} again, as {show(cells[row])}; expected each firm once"
            raise table.locate(BadValue(cause), row, "firm")
    return places


def _texts(table: Table, column: str) -> list[str]:
    cells = table.cells(column) if column in table.columns else [None] * len(table)
    return ["" if error_text(cell) else label(cell) for cell in cells]


def _ratios(table: Table, k: float) -> list[float]:
    ratios = table.numbers("k", FRACTION, gaps=True)
    for row, cell in enumerate(table.cells("k") if "k" in table.columns else ()):
        if np.isnan(ratios[row]) and not is_blank(cell):
            cause = f"found {show(cell)}, so the option's {k:g} is used; enter a ratio, or leave it blank"
            report(table.locate(Notice(cause), row, "k"))
        elif ratios[row] < _USUAL_K[0] or ratios[row] > _USUAL_K[1]:
            cause = f"found {ratios[row]:g}, a capital ratio of {100 * ratios[row]:g}%; for 8% enter 0.08"
            report(table.locate(Notice(cause), row, "k"))
    return [k if np.isnan(own) else own for own in ratios.tolist()]
