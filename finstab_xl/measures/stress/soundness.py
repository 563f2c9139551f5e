"""Each bank's soundness indicators, and the system's: the table of BANK_RATIOS."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, whole
from finstab_xl.cells.results import table_of
from finstab_xl.cells.values import Grid, show
from finstab_xl.errors import BadValue
from finstab_xl.measures.screens.options import idle
from finstab_xl.measures.screens.units import name_rows
from finstab_xl.measures.stress.banks import (
    BANK_ALIASES,
    CET_1,
    EQUITY,
    REGULATORY_CAPITAL,
    TIER_1,
    BalanceSheets,
    read_balance_sheets,
)
from finstab_xl.measures.stress.core_ratios import (
    CORE_RATIOS,
    LATER_RATIOS,
    PARTS_OF_TOTALS,
    SECTOR_LOANS,
    SECTOR_SHARES,
    CoreRatio,
)
from finstab_xl.measures.stress.screens import screen_capital, screen_columns, screen_sums
from finstab_xl.notices import first_few, note, warn

SYSTEM = "System"
RATIO_OPTIONS = {
    "months": option.number(
        None, whole(1, 24), "The months that net income covers, if not 12. Returns are for a year."
    ),
    "output": option.choice(
        "all",
        "banks",
        "system",
        help="Each bank and then the system; the banks alone; or the system's, with counts.",
    ),
}
# Each column, and the other headings that it answers to.
_COLUMNS: dict[str, Sequence[str]] = {
    "capital": (),
    **{first: others for first, *others in (REGULATORY_CAPITAL, EQUITY, TIER_1, CET_1)},
    "rwa": BANK_ALIASES["rwa"],
    "assets": BANK_ALIASES["assets"],
    "average_assets": (),
    "average_equity": ("average_capital",),
    "liquid_assets": (),
    "short_term_liabilities": (),
    "loans": ("gross_loans", "total_loans", "total_gross_loans"),
    "npl": ("npls", "non_performing_loans", "bad_loans", "noncurrent", "noncurrent_loans"),
    "provisions": ("specific_provisions", "loan_loss_reserves", "allowance"),
    "net_income": ("profit", "net_profit", "profit_before_tax", "net_income_ytd"),
    "net_interest_income": ("interest_margin",),
    "non_interest_income": (),
    "non_interest_expenses": ("non_interest_expense", "operating_expenses"),
    "net_open_position": ("fx_position", "net_open_fx_position"),
    **{f"loans_to_{sector}": () for sector in SECTOR_LOANS if sector != "abroad"},
    "loans_abroad": (),
}
# Each item comes from the first of these columns that has figures, or else from the one of its own name.
_SOURCES = {
    "regulatory": ("regulatory_capital", "capital"),
    "capital": ("equity", "capital", "regulatory_capital"),
    "average_capital": ("average_equity", "equity", "capital", "regulatory_capital"),
    "average_assets": ("average_assets", "assets"),
    "liquid": ("liquid_assets",),
    "short": ("short_term_liabilities",),
    "income": ("net_income",),
    "margin": ("net_interest_income",),
    "other_income": ("non_interest_income",),
    "expenses": ("non_interest_expenses",),
    "fx": ("net_open_position",),
    **{sector: (f"loans_to_{sector}",) for sector in SECTOR_LOANS},
    "abroad": ("loans_abroad",),
}
_NEVER_NEGATIVE = {
    "rwa",
    "assets",
    "average_assets",
    "liquid",
    "short",
    "loans",
    "npl",
    "provisions",
    *SECTOR_LOANS,
}
_PART_OF_A_YEAR = re.compile(r"ytd|q[1-3]|h1|quarter|half|(?<!12)(?<!12 )month", re.IGNORECASE)
_RATIOS = (*CORE_RATIOS, *LATER_RATIOS, *SECTOR_SHARES)


class NoRatio(BadValue):
    """The table has the items of no indicator."""


@dataclass(frozen=True, eq=False)
class Soundness:
    """Each ratio by its name: for each of `banks`, with NaN for a gap; for the system; and the banks in that.

    `capitals` has the heading of the capital that stands over risk-weighted assets, and of that in the other ratios.
    """

    banks: list[str]
    ratios: dict[str, Floats]
    system: dict[str, float]
    counts: dict[str, int]
    capitals: dict[str, str]


def _columns_of(banks: BalanceSheets) -> dict[str, str]:
    """The column of each item that some ratio can use."""
    items = dict.fromkeys(item for ratio in _RATIOS for item in ratio.items)
    found = {item: next(filter(banks.table.has, _SOURCES.get(item, [item])), "") for item in items}
    return {item: found[item] for own in _RATIOS if all(map(found.get, own.items)) for item in own.items}


def _read_items(banks: BalanceSheets, columns: Mapping[str, str]) -> dict[str, Floats]:
    table, items, blanks = banks.table, {}, dict[str, int]()
    for item, name in columns.items():
        items[item], faults = banks.amounts(name, NON_NEGATIVE if item in _NEVER_NEGATIVE else ANY, gaps=True)
        banks.warn_of_left_out(faults)
        blanks[table.heading(name)] = int(np.isnan(items[item]).sum()) - len(faults)
    for item in items.keys() & ("rwa", "assets", "average_assets"):
        items[item] = banks.size(columns[item])[0]
    if listed := [f"{heading} ({count:,})" for heading, count in blanks.items() if count]:
        note(
            f"found blanks in {first_few(listed)}; a ratio of the system leaves out the banks that lack its items",
            "banks",
        )
    return items


def _screen(banks: BalanceSheets, columns: Mapping[str, str], items: Mapping[str, Floats]) -> None:
    table, kinds = banks.table, [own for own in ("regulatory", "capital", "tier1", "cet1") if own in items]
    for item in {columns[own]: own for own in kinds}.values():
        screen_capital(banks, columns[item], items[item])
    if "expenses" in items:
        name_rows(
            table, items["expenses"] < 0, columns["expenses"], "below 0; enter expenses as positive amounts"
        )
    tiers = [
        ("cet1", "tier1"),
        *([("tier1", "regulatory")] if columns.get("regulatory") == "regulatory_capital" else []),
    ]
    for part, total in (*PARTS_OF_TOTALS, *tiers):
        if part in items and total in items:
            cause = f"more than its {columns[total]}; check that both are in one unit"
            name_rows(table, items[part] > 1.01 * np.abs(items[total]), columns[part], cause)
    screen_sums(banks, np.column_stack(list(items.values())))
    # Little income or few bad loans are natural, so the rest meet only the test of being too large.
    for item in (own for own in items if own not in (*kinds, "rwa", "assets")):
        amounts = items[item][:, None]
        screen_columns(
            banks, [columns[item]], amounts, small=item in ("loans", "liquid", "short", "average_assets")
        )


def _for_a_year(banks: BalanceSheets, income: Floats, months: int | None) -> Floats:
    table = banks.table
    if months is None and _PART_OF_A_YEAR.search(heading := table.heading("net_income")):
        cause = (
            f"{show(heading)} is taken as a whole year's income; if it is for fewer months, give their number"
        )
        warn(cause, "banks", table.header_row + 1, table.columns["net_income"] + 1)
    return income * 12 / (months or 12)


def _terms(ratio: CoreRatio, items: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    top = items[ratio.top] - (items[ratio.less] if ratio.less else 0)
    return top, np.sum([items[own] for own in ratio.base], axis=0)


def read_soundness(value: Any, options: Mapping[str, Any], further: Sequence[str] = ()) -> Soundness:
    """`further` are headings that serve another purpose, so they are taken for no misspelt item."""
    banks = read_balance_sheets(value, list(_COLUMNS), further, _COLUMNS)
    if not (columns := _columns_of(banks)):
        cause = "found no two columns that make a ratio; expected such as capital and rwa, or npl and loans"
        raise NoRatio(cause, "banks", banks.table.header_row + 1)
    banks.table.same_unit(*dict.fromkeys(columns.values()), across_rows=options["output"] != "banks")
    items = _read_items(banks, columns)
    _screen(banks, columns, items)
    if "income" in items:
        items["income"] = _for_a_year(banks, items["income"], options["months"])
    else:
        idle(options, RATIO_OPTIONS, "months", needs="a column net_income in banks")
    capitals: dict[str, str] = {
        item: banks.table.heading(columns[item]) for item in ("regulatory", "capital") if item in columns
    }
    found = Soundness(banks.names, {}, {}, {}, capitals)
    for ratio in (own for own in _RATIOS if items.keys() >= set(own.items)):
        top, base = _terms(ratio, items)
        known = ~np.isnan(top + base)
        found.ratios[ratio.name] = top / np.where(base > 0, base, np.nan)
        found.system[ratio.name] = (
            float(top[known].sum() / base[known].sum()) if base[known].sum() > 0 else np.nan
        )
        found.counts[ratio.name] = int(known.sum())
    return found


def soundness_table(banks: Any, options: Mapping[str, Any]) -> Grid:
    """The result of BANK_RATIOS."""
    found = read_soundness(banks, options)
    if options["output"] == "system":
        return table_of(
            {"indicator": found.system, "value": found.system.values(), "banks": found.counts.values()}
        )
    grid = table_of({"bank": found.banks, **{name: own.tolist() for name, own in found.ratios.items()}})
    return grid if options["output"] == "banks" else [*grid, [SYSTEM, *found.system.values()]]
