"""Where each bank starts: its capital, the denominator of its ratio, and its minimum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.region.header.further import names_a_part
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.values import is_blank, label, name_key, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.screens.units import name_rows
from finstab_xl.measures.stress.banks import BANK_ALIASES, BalanceSheets, Faults, read_balance_sheets
from finstab_xl.measures.stress.screens import HIGHEST_MINIMUM, screen_capital, screen_sums
from finstab_xl.notices import first_few, note, report, warn

MINIMUM, _FEW = 0.08, 3
START_COLUMNS = ("capital", "rwa", "assets", "own_minimum")
START_OPTIONS = {
    "leverage_minimum": option.number(
        0.03, FRACTION, "The least capital over assets, for a bank with no risk-weighted assets."
    ),
    "relief": option.number(
        0.0,
        FRACTION,
        "The share of a loss that also leaves the ratio's denominator. At 0 that stays as it was.",
    ),
    "capital_column": option.Option(
        None, "The heading of the capital to test, such as tier1. Blank for the column named capital.", label
    ),
}


@dataclass(frozen=True, eq=False)
class StartingCapital:
    """A figure for each bank. `base` is its risk-weighted assets, or its assets if it is judged `on_leverage`.

    `heading` is that of the capital. Assets that are not given are NaN.
    """

    banks: BalanceSheets
    heading: str
    capital: Floats
    base: Floats
    assets: Floats
    on_leverage: Bools
    minimum: Floats
    relief: float
    faults: Faults

    @property
    def size(self) -> Floats:
        """Assets, or else risk-weighted assets."""
        return np.where(np.isnan(self.assets), self.base, self.assets)


def _capital_place(banks: BalanceSheets, named: str | None) -> int:
    """A download may hold several kinds of capital. The fullest column serves, and a warning says so."""
    table = banks.table
    if named:
        if failure := banks.lack_of(named):
            raise failure.at("capital_column")
        return table.columns[named]
    keys, words = list(map(name_key, table.header)), spellings_of("capital", BANK_ALIASES)
    places = [at for word in dict.fromkeys(words) for at, key in enumerate(keys) if key == word]
    places.sort(key=lambda at: names_a_part(table.header[at]))
    filled = {at: sum(not is_blank(line[at]) for line in table.lines) for at in places}
    if not (kinds := [at for at, count in filled.items() if count]):
        cause = f"found no column named capital with figures in it{table.cure('capital')}"
        raise BadValue(f"{cause}; or give its heading as capital_column", "banks", table.header_row + 1)
    if len(kinds) == 1 or (keys[kinds[0]] == "capital" and not names_a_part(table.header[kinds[0]])):
        return kinds[0]
    best = max(kinds, key=filled.__getitem__)
    others = first_few([show(table.header[at]) for at in kinds if at != best], between=" or ")
    cause = f"{show(table.header[best])} is taken as capital, and not {others}; choose one as capital_column"
    warn(cause, "banks", table.header_row + 1, best + 1)
    return best


def _tell_of_leverage(banks: BalanceSheets, on_leverage: Bools) -> None:
    """Where many report no risk-weighted assets that is a rule, and where few do it may be a gap."""
    table, places = banks.table, np.flatnonzero(on_leverage).tolist()
    if not (places and table.has("rwa")):
        return
    if len(places) <= _FEW:
        cause = (
            f"found none, so {first_few([banks.names[at] for at in places])} {'are' if places[1:] else 'is'}"
        )
        report(
            table.locate(
                Notice(f"{cause} judged on leverage; if that is a gap, fill it in"), places[0], "rwa"
            )
        )
    else:
        cause = f"no risk-weighted assets for {len(places):,} of {len(table):,} banks, so those are judged on leverage"
        note(f"found {cause}", "banks", table.header_row + 1, table.columns["rwa"] + 1)


def read_starting_capital(
    value: Any, minimum: float, options: Mapping[str, Any], further: Sequence[str]
) -> StartingCapital:
    """`further` are the columns that the scenarios name."""
    named = options["capital_column"]
    banks = read_balance_sheets(value, START_COLUMNS[bool(named) :], [*further, *filter(None, [named])])
    table = banks.table.with_column("capital", _capital_place(banks, named))
    banks = BalanceSheets(table)
    if not (table.has("rwa") or table.has("assets")):
        cause = (
            f"found no column named rwa or assets with figures in it{table.cure('rwa')}{table.cure('assets')}"
        )
        raise BadValue(cause, "banks", table.header_row + 1)
    table.same_unit(*dict.fromkeys([*START_COLUMNS[:3], *further]))
    (capital, faults), (rwa, bad_rwa), (assets, bad_assets) = (
        banks.amounts("capital"),
        *map(banks.size, ("rwa", "assets")),
    )
    own_minimum, bad_minimum = banks.amounts("own_minimum", FRACTION, gaps=True)
    on_leverage = np.isnan(rwa) & banks.sound(bad_rwa)
    base = np.where(on_leverage, assets, rwa)
    neither = Missing("found no amount above 0, expected risk-weighted assets or assets")
    column = "assets" if "assets" in table.columns else "rwa"
    lacking = {
        at: bad_assets.get(at) or table.locate(neither, at, column)
        for at in np.flatnonzero(np.isnan(base)).tolist()
    }
    faults = bad_minimum | lacking | bad_rwa | faults
    least = np.where(on_leverage, options["leverage_minimum"], minimum)
    least = np.where(np.isnan(own_minimum) & banks.sound(bad_minimum), least, own_minimum)

    screen_capital(banks, "capital", capital)
    screen_sums(banks, np.column_stack([capital, rwa, assets]))
    name_rows(
        table,
        own_minimum > HIGHEST_MINIMUM,
        "own_minimum",
        "which is very high; expected a fraction such as 0.08 for 8%",
    )
    name_rows(table, ~banks.sound(bad_assets) & banks.sound(faults), "assets", "so its assets are not known")
    _tell_of_leverage(banks, on_leverage & banks.sound(faults))
    if minimum != MINIMUM and on_leverage.all():
        warn(
            "no bank has risk-weighted assets, so this changes nothing; set leverage_minimum instead",
            "minimum",
        )
    heading = table.heading("capital")
    return StartingCapital(
        banks, heading, capital, base, assets, on_leverage, least, options["relief"], faults
    )
