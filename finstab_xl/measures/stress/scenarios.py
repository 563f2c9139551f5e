"""A scenario: a short table that names columns of the banks' table, each with a rate."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells.bank_rows import repeated_keys
from finstab_xl.cells.numbers import FRACTION, Bounds
from finstab_xl.cells.options import Option
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import clean, error_text, failure_of, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.screens.units import name_rows
from finstab_xl.notices import first_few, report, warn
from finstab_xl.panel import firm_key

SHOCK_COLUMNS, SHOCK_LABELS = ("column", "loss_rate"), ("scenario", "cause")
FLOW_RATES = ("outflow", "inflow", "haircut")
SCENARIO_ALIASES = {
    "column": ("item", "exposure"),
    "loss_rate": ("rate",),
    "cause": ("shock",),
    "scenario": ("scenario_name", "case", "severity"),
    "haircut": ("discount",),
    "outflow": ("outflow_rate", "daily_outflow", "run_off", "run_off_rate"),
    "inflow": ("inflow_rate", "daily_inflow"),
}
SCENARIO = Option(None, "The one to take, where the table has a column scenario with several.", label)
_BANK_HEADINGS = {"bank", "bankname", "bankid", "firm", "institution", "lei", "cert"}
_LONGER_THAN_A_DAY = re.compile(r"(?:[2-9]|\d\d)\W*d|week|month|total|cumul", re.IGNORECASE)
# A currency's price may more than double, and profits may be counted for several years.
_LOSS_RATE = Bounds("a fraction, from -5 to 5 at the very most", -5, 5, fraction=True)


@dataclass(frozen=True)
class ScenarioRows:
    """Rows of `table`, each naming one of the banks' columns. `name` is empty if the table gives none."""

    name: str
    table: Table

    @property
    def columns(self) -> list[str]:
        return list(map(label, self.table.cells("column")))

    @classmethod
    def each_in(cls, table: Table) -> list[Self]:
        """In the order in which they first come."""
        limits.require(len(table), limits.SCENARIO_ROWS, "rows", table.argument)
        for at, heading in enumerate(table.header):
            if name_key(heading) in _BANK_HEADINGS and any(not is_blank(line[at]) for line in table.lines):
                cause = f"found the column {show(heading)}, but each rate applies to every bank"
                cure = "for rates that differ by bank, give the banks a column of their own amounts, at a rate of 1"
                raise BadValue(f"{cause}; {cure}", table.argument, table.header_row + 1, at + 1)
        _require_words(table, "column", "a heading of the banks' table")
        if not table.has("scenario"):
            return [cls("", table)]
        _require_words(table, "scenario", "the scenario's name in every row")
        groups: dict[str, tuple[str, list[int]]] = {}
        for row, name in zip(table.rows, map(label, table.cells("scenario")), strict=True):
            groups.setdefault(scenario_key(name), (name, []))[1].append(row)
        return [cls(name, replace(table, rows=rows)) for name, rows in groups.values()]

    def _warn_of_repeats(self, kinds: Sequence[object], cure: str) -> None:
        """Name each row whose column came before in a row of the same kind."""
        rows = [(scenario_key(name), kind) for name, kind in zip(self.columns, kinds, strict=True)]
        for _, index in repeated_keys(rows):
            cause = f"found {self.columns[index]} again, and both rows count; {cure}"
            cause += ". Rows of different scenarios need a column headed scenario" if not self.name else ""
            report(self.table.locate(Notice(cause), index, "column"))


class CapitalShocks(ScenarioRows):
    @property
    def causes(self) -> list[str]:
        """That of each row: its own, or else its column. Each is spelt as it first came."""
        typed = self.table.cells("cause") if self.table.has("cause") else [None] * len(self.table)
        causes, first = (
            [label(own) or name for own, name in zip(typed, self.columns, strict=True)],
            dict[str, str](),
        )
        return [first.setdefault(scenario_key(own), own) for own in causes]

    def rates(self) -> Floats:
        rates = self.table.numbers("loss_rate", _LOSS_RATE)
        cause = "which is more than the whole column; a rate is a fraction, so 2% is 0.02"
        name_rows(replace(self.table, key="column"), np.abs(rates) > 1, "loss_rate", cause)
        self._warn_of_repeats(self.causes, "if both are meant, give each its own cause")
        return rates


class Flows(ScenarioRows):
    def rates(self) -> tuple[Floats, Floats, Floats]:
        """Each row's daily outflow, daily inflow and haircut. A row gives those that it needs."""
        table = self.table
        outflow, inflow, haircut = (_share_if_given(table, name) for name in FLOW_RATES)
        for index in np.flatnonzero(np.isnan(outflow) & np.isnan(inflow)).tolist():
            cause = (
                f"found {self.columns[index]} with no rate, expected one under the heading outflow or inflow"
            )
            raise table.locate(Missing(cause), index, "column")
        outflow, inflow, haircut = np.nan_to_num([outflow, inflow, haircut])
        cause = "which changes nothing in a row with no inflow; a haircut is lost on the sale of an asset"
        name_rows(replace(table, key="column"), (haircut > 0) & (inflow == 0), "haircut", cause)
        self._warn_of_repeats(
            [None] * len(table), "an amount can be withdrawn or sold only once, so keep one"
        )
        cause = "beside an outflow, so the column counts as both a debt and an asset; keep one of the two"
        name_rows(replace(table, key="column"), (inflow > 0) & (outflow > 0), "inflow", cause)
        return outflow, inflow, haircut


def scenario_key(name: str) -> str:
    """Rates +2% is not Rates -2%, so only case, spaces and a last full stop are passed over."""
    return "".join(unicodedata.normalize("NFKC", clean(name)).casefold().split()).rstrip(".")


def _share_if_given(table: Table, name: str) -> Floats:
    """A blank is a rate that the row does not have. An error value is not."""
    shares = table.numbers(name, FRACTION, gaps=True)
    for index in np.flatnonzero(np.isnan(shares)).tolist() if name in table.columns else ():
        if error := error_text(table.cells(name)[index]):
            raise table.locate(failure_of(error, FRACTION.expected), index, name)
    return shares


def _require_words(table: Table, name: str, expected: str) -> None:
    for index, cell in enumerate(table.cells(name)):
        if error := error_text(cell):
            raise table.locate(failure_of(error, expected), index, name)
        if is_blank(cell):
            raise table.locate(Missing(f"found a blank, expected {expected}"), index, name)


def read_capital_shocks(value: Any) -> list[CapitalShocks]:
    table = read_table(value, "shocks", SHOCK_COLUMNS, SHOCK_LABELS, aliases=SCENARIO_ALIASES, totals=False)
    return CapitalShocks.each_in(table)


def read_flows(value: Any) -> list[Flows]:
    optional = (*FLOW_RATES, "scenario")
    table = read_table(value, "flows", ["column"], optional, aliases=SCENARIO_ALIASES, totals=False)
    if not table.columns.keys() & FLOW_RATES[:2]:
        raise BadValue(f"found no column named outflow or inflow{table.cure('outflow')}", "flows")
    for name in table.columns.keys() & FLOW_RATES[:2]:
        if _LONGER_THAN_A_DAY.search(heading := table.heading(name)):
            cause = (
                f"{show(heading)} is read as a share for each day; for 10% over 30 days, enter 1 - 0.9^(1/30)"
            )
            warn(cause, "flows", table.header_row + 1, table.columns[name] + 1)
    return Flows.each_in(table)


def place_of_scenario(names: Sequence[str], wanted: str) -> int:
    keys = list(map(scenario_key, names))
    if scenario_key(wanted) in keys:
        return keys.index(scenario_key(wanted))
    near = difflib.get_close_matches(firm_key(wanted), list(map(firm_key, names)), n=1, cutoff=0)
    nearest = next(name for name in names if firm_key(name) == near[0])
    hint = f'; the nearest is "{nearest}"' if nearest else ", but the table names none"
    raise BadValue(f"found {show(wanted)}, expected the name of a scenario{hint}")


def chosen_scenario(scenarios: Sequence[ScenarioRows], options: Mapping[str, Any]) -> int:
    """The place of the one that a formula is to take. Several are never added up."""
    names = [own.name for own in scenarios]
    if options["scenario"] is None and len(names) > 1:
        cause = f"found {len(names)} scenarios ({first_few(names, 4)}), expected one; name it in the option scenario"
        raise BadValue(cause, scenarios[0].table.argument)
    try:
        return 0 if options["scenario"] is None else place_of_scenario(names, options["scenario"])
    except BadValue as failure:
        raise BadValue(f"scenario: {failure.cause}", "options") from None
