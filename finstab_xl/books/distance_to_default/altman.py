"""Altman's scores, from each firm's accounts at the earlier date and at the data date."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from finstab_xl.books.distance_to_default.inputs import ACCOUNTS, ALTMAN_MODEL, AMOUNTS
from finstab_xl.books.distance_to_default.market import MOST_NAMED, ListedMarket
from finstab_xl.books.kit.calls import declared_table
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import count_of, in_a_list
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.merton.altman import altman_bounds
from finstab_xl.models.merton.altman import z_score
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

PERIODS = "first", "second"
_MOST_TOLD = 3


@dataclass(frozen=True)
class AltmanRow:
    """One firm's accounts. `period` is 0 for the earlier date and 1 for the data date."""

    name: str
    sector: str
    period: int
    amounts: list[float]
    score: float


@dataclass(frozen=True)
class AltmanAccounts:
    """The sound rows: each firm's key, display name and sector, its period as a word or a date, and its amounts."""

    model: str
    rows: list[tuple[str, str, str, str | dt.date, list[float]]]
    max_age: int

    def scores(self, earlier: dt.date, date: dt.date) -> list[AltmanRow]:
        """A dated row serves a date if it is the firm's latest by then, and not too old."""
        scores = []
        for period, (word, day) in enumerate(zip(PERIODS, (earlier, date), strict=True)):
            fitting = [
                (day if when == word else when, key, name, sector, amounts)
                for key, name, sector, when, amounts in self.rows
                if when == word or (isinstance(when, dt.date) and 0 <= (day - when).days <= self.max_age)
            ]
            latest = {own[1]: own[2:] for own in sorted(fitting, key=lambda own: own[0])}
            for name, sector, amounts in latest.values():
                score = float(z_score(self.model, *np.array(amounts)))
                scores.append(AltmanRow(name, sector, period, amounts, score))
        if not scores:
            raise Missing(
                f"found no accounts in the {self.max_age} days up to {date} or {earlier}", ACCOUNTS.name
            )
        return scores


def _period(table: Table, at: int) -> str | dt.date:
    cell = table.cells("period")[at]
    if name_key(cell) in PERIODS:
        return name_key(cell)
    if isinstance(cell, float) and cell in range(1900, 2200):
        return dt.date(int(cell), 12, 31)
    if is_date(cell) or (isinstance(cell, float) and 10_000 < cell < 80_000):
        return to_date(cell)
    raise table.locate(BadValue(f"found {show(cell)}, expected a date, first or second"), at, "period")


def read_altman_accounts(inputs: Inputs, market: ListedMarket) -> AltmanAccounts:
    model, table = inputs[ALTMAN_MODEL], declared_table(inputs, ACCOUNTS)
    table.same_unit(*AMOUNTS, "sales", across_rows=False)
    columns = [table.checked(name, bounds) for name, bounds in altman_bounds(model).items()]
    places = {
        firm_key(name): at for names in (market.names, market.headings) for at, name in enumerate(names)
    }
    rows, faults, seen = [], [], set()
    unlisted: dict[str, None] = {}
    for at, firm in enumerate(map(label, table.cells("firm"))):
        try:
            if not firm:
                raise table.locate(Missing("found a blank, expected the firm's name"), at, "firm")
            for _, failures in (own for own in columns if at in own[1]):
                raise failures[at]
            place, period = places.get(firm_key(firm)), _period(table, at)
            name, sector = (
                (firm, "") if place is None else (market.names[place], market.listed.sectors[place])
            )
            if (firm_key(name), period) in seen:
                raise table.locate(BadValue(f"found {firm} twice for one period"), at, "firm")
        except FinstabError as fault:
            faults.append(fault)
            continue
        seen.add((firm_key(name), period))
        unlisted |= {firm: None} if place is None else {}
        rows.append((firm_key(name), name, sector, period, [float(values[at]) for values, _ in columns]))
    if not rows:
        raise faults[0]
    for told in faults[:_MOST_TOLD]:
        warn(f"{told.cause}. So the row has no score", told.argument, told.row, told.column)
    if rest := faults[_MOST_TOLD:]:
        warn(
            f"such faults leave {count_of(len(rest), 'more row')} without a score", ACCOUNTS.name, rest[0].row
        )
    if unlisted and any(market.listed.sectors):
        names = in_a_list(list(unlisted), MOST_NAMED)
        warn(
            f"found no sector for {names}, whose scores count only in All; spell each as on Firms",
            ACCOUNTS.name,
        )
    return AltmanAccounts(model, rows, market.listed.options["max_report_age"])
