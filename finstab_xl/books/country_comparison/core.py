"""The IMF's 12 core indicators, from the part Items."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.books.country_comparison.inputs import CORE_NAMES, ITEMS
from finstab_xl.books.country_comparison.items import ITEM_LABELS
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.cells.number_text import decimal_marks
from finstab_xl.cells.numbers import to_numbers
from finstab_xl.cells.values import Cell, Grid, is_blank, label, show
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.measures.stress.core_ratios import (
    CORE_RATIOS,
    PARTS_OF_TOTALS,
    SECTOR_LOANS,
    SECTOR_SHARES,
    CoreRatio,
)
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

NO_ITEM, NO_BASE = "n/a", "base<=0"
_SECTOR_SLACK, _MOST_NAMED = 0.005, 5


@dataclass(frozen=True)
class CoreIndicators:
    """`rows` has each indicator's name, then its per cent in each country, `NO_ITEM` or `NO_BASE`.

    Those of Table 3 come first, and then the sectors' shares of loans.
    """

    countries: list[str]
    rows: Grid

    def to_rank(self) -> Grid:
        """Countries down, with those indicators of Table 3 that two of them have."""
        rows = self.rows[: len(CORE_RATIOS)]
        for name, *cells in rows:
            if NO_BASE in cells:
                raise BadValue(
                    f"{name} has no meaning for {self.countries[cells.index(NO_BASE)]}, as its denominator is not "
                    "above zero; copy the page Core to Data, and decide there what to enter",
                    ITEMS.name,
                )
        known = [row for row in rows if len(self.countries) - row[1:].count(NO_ITEM) > 1]
        return [list(line) for line in zip(["Country", *self.countries], *known, strict=True)]


@dataclass(frozen=True)
class _Items:
    """Each item's `amounts` by country. `rows` and `columns` are their places in the table, from 1."""

    countries: list[str]
    amounts: dict[str, Floats]
    rows: dict[str, int]
    columns: list[int]

    def warn_of(self, where: Bools, item: str, text: str) -> None:
        """One warning for all the countries concerned, which `text` names at its {}."""
        if at := np.flatnonzero(where).tolist():
            names = in_a_list([self.countries[own] for own in at], _MOST_NAMED)
            warn(text.format(names), ITEMS.name, self.rows.get(item), self.columns[at[0]])

    def base(self, ratio: CoreRatio) -> Floats:
        return np.asarray(np.sum([self.amounts[key] for key in ratio.base], axis=0))

    def lacks(self, keys: Sequence[str]) -> Bools:
        return np.asarray(np.isnan([self.amounts[key] for key in keys]).any(axis=0))


def has_items(inputs: Inputs) -> bool:
    """The part comes with the items' names, which are not data."""
    rows = inputs.cells.get(ITEMS.name, [])[1:]
    return inputs.in_use(ITEMS) and not all(is_blank(cell) for line in rows for cell in line[1:])


def core_indicators(inputs: Inputs) -> CoreIndicators:
    items = _read(inputs.grid(ITEMS))
    _screen(items)
    named = zip([*CORE_NAMES, *SECTOR_LOANS.values()], [*CORE_RATIOS, *SECTOR_SHARES], strict=True)
    return CoreIndicators(items.countries, [[name, *_per_cent(items, ratio)] for name, ratio in named])


def _per_cent(items: _Items, ratio: CoreRatio) -> list[Cell]:
    """Negative capital would turn a loss into a positive return, and bad loans into the best rank."""
    top = items.amounts[ratio.top] - (items.amounts[ratio.less] if ratio.less else 0)
    return [
        NO_ITEM if lacking else NO_BASE if base <= 0 else 100 * amount / base
        for amount, base, lacking in zip(
            top.tolist(), items.base(ratio).tolist(), items.lacks(ratio.items), strict=True
        )
    ]


def _read(grid: Grid) -> _Items:
    table = table_in(grid, ITEMS)
    grid, first = table.grid, table.columns["item"]
    keys = {firm_key(name): key for key, name in ITEM_LABELS.items()}
    rows = {}
    for row in table.rows:
        name = label(grid[row][first])
        if key := keys.get(firm_key(name)):
            rows[key] = row
        else:
            near = difflib.get_close_matches(name, ITEM_LABELS.values(), 1, 0)[0]
            warn(
                f'{show(name)} is no item, and is left out; the nearest is "{near}"',
                ITEMS.name,
                row + 1,
                first + 1,
            )
    columns = [
        at
        for at in range(first + 1, len(grid[0]))
        if not all(is_blank(grid[row][at]) for row in rows.values())
    ]
    if not columns:
        raise BadValue("found no amount beside a known item, expected a column for each country", ITEMS.name)
    countries: dict[str, str] = {}
    for at in columns:
        place = ITEMS.name, table.header_row + 1, at + 1
        if not (name := label(grid[table.header_row][at])):
            warn("found amounts without a country's name; type it above them", *place)
            name = f"(no name {len(countries) + 1})"
        if firm_key(name) in countries:
            raise BadValue(f"found {show(name)} a second time, expected each country once", *place)
        countries[firm_key(name)] = name
    amounts = {key: np.full(len(columns), np.nan) for key in ITEM_LABELS}
    marks = decimal_marks(grid[row][at] for row in rows.values() for at in columns)
    for key, row in rows.items():
        amounts[key], failures = to_numbers([grid[row][at] for at in columns], marks=marks, gaps=True)
        for index, failure in failures.items():
            raise failure.at(ITEMS.name, row + 1, columns[index] + 1)
    return _Items(
        list(countries.values()),
        amounts,
        {key: row + 1 for key, row in rows.items()},
        [at + 1 for at in columns],
    )


def _screen(items: _Items) -> None:
    amounts = items.amounts
    if blank := [key for key in ITEM_LABELS if items.lacks([key]).any()]:
        lacking = items.lacks(blank)
        first = next(key for key in blank if items.lacks([key])[lacking.argmax()])
        items.warn_of(
            lacking, first, f"found blank items for {{}}, so the indicators that need them are {NO_ITEM}"
        )
    for ratio in {own.base: own for own in (*CORE_RATIOS, *SECTOR_SHARES)}.values():
        what = " plus ".join(f'"{ITEM_LABELS[key]}"' for key in ratio.base)
        items.warn_of(
            items.base(ratio) <= 0,
            ratio.base[0],
            f"{what} is not above zero for {{}}, so a ratio to it is {NO_BASE}",
        )
    for part, total in PARTS_OF_TOTALS:
        text = (
            f'"{ITEM_LABELS[part]}" exceeds "{ITEM_LABELS[total]}" for {{}}; check that both are in one unit'
        )
        items.warn_of(amounts[part] > amounts[total], part, text)
    apart = np.abs(np.sum([amounts[key] for key in SECTOR_LOANS], axis=0) - amounts["loans"])
    items.warn_of(
        apart > _SECTOR_SLACK * amounts["loans"],
        "loans",
        f"the loans by sector are over {_SECTOR_SLACK:.1%} away from total loans for {{}}; check for a missing sector",
    )
