"""The tables of clearing: each bank's payment after a shock, who defaults in which round, and the totals."""

from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE
from finstab_xl.cells.results import name_value_table, table_of
from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue, OutOfRange
from finstab_xl.measures.network.contagion import round_cells
from finstab_xl.measures.network.inputs import Banks, read_loans, read_network_banks
from finstab_xl.measures.network.screens import screen_balance_sheets, screen_totals, screen_units
from finstab_xl.models.network.clearing import clearing_vector
from finstab_xl.models.network.contagion import STANDING


def _liabilities(banks: Banks, loans: Floats, assets: Floats) -> Floats:
    """Outside liabilities as given or, failing that, what balances each bank's books."""
    table = banks.table
    if table.has("external_liabilities"):
        liabilities = table.numbers("external_liabilities", NON_NEGATIVE)
        screen_balance_sheets(banks, loans, assets - liabilities, table.numbers("capital", gaps=True))
        return liabilities
    if not table.has("capital"):
        cause = (
            f"found no external_liabilities or capital, expected either{table.cure('external_liabilities')}"
        )
        raise BadValue(cause, "banks", table.header_row + 1)
    held = assets + loans.sum(axis=1)
    liabilities = held - loans.sum(axis=0) - table.numbers("capital")
    for bank in np.flatnonzero(liabilities < -1e-9 * held).tolist():
        cause = f"with the bank's borrowing it exceeds all its assets by {-liabilities[bank]:,.6g}"
        raise table.locate(OutOfRange(f"{cause}; see to the units, and that rows lend"), bank, "capital")
    return np.asarray(np.maximum(liabilities, 0))


def clearing_table(value: Any, exposures: Any, shock: Any, options: dict[str, Any]) -> Grid:
    """The result of INTERBANK_CLEARING."""
    banks = read_network_banks(value, ["external_assets"], ["external_liabilities", "capital"])
    before = banks.table.numbers("external_assets", NON_NEGATIVE)
    assets = before * (1 - banks.table.per_row(shock, "shock", FRACTION))
    loans = read_loans(exposures, banks, options["balance"])
    screen_units(banks, loans, "external_assets", before)
    screen_totals(banks, loans)
    liabilities = _liabilities(banks, loans, before)
    if not np.isfinite(before.sum() + liabilities.sum() + loans.sum()):
        raise OutOfRange("found amounts too large to add up", "banks")
    found = cached(clearing_vector, loans, assets, liabilities, options["alpha"], options["beta"])
    down, unpaid = found.rounds != STANDING, found.owed - found.paid
    unpaid_share = unpaid / np.where(down, found.owed, 1)
    costs = down * ((1 - options["alpha"]) * assets + (1 - options["beta"]) * found.received)
    if options["output"] == "summary":
        return name_value_table(
            {
                "defaults": down.sum(),
                "shock_defaults": (found.rounds == 0).sum(),
                "contagion_defaults": (found.rounds > 0).sum(),
                "rounds": max(found.rounds.max(), 0),
                "shock_loss": (before - assets).sum(),
                "interbank_loss": (loans @ unpaid_share).sum(),
                "external_loss": liabilities @ unpaid_share,
                "default_costs": costs.sum(),
            }
        )
    header, *rows = table_of(
        {
            "bank": banks.names,
            "owed": found.owed,
            "payment": found.paid,
            "shortfall": unpaid,
            "interbank_loss": loans @ unpaid_share,
            "equity": np.where(down, 0, np.maximum(assets + found.received - found.owed, 0)),
            "defaults": down.astype(int),
            "round": round_cells(found.rounds),
        }
    )
    if options["output"] == "rounds":
        rows = [rows[bank] for bank in np.argsort(found.rounds, kind="stable") if down[bank]]
    return [header, *rows]
