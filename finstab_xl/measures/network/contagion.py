"""The tables of contagion: what each failure brings down, who falls in which round, and each bank's loss."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats, Ints
from finstab_xl.cache import cached
from finstab_xl.cells.numbers import NON_NEGATIVE, POSITIVE
from finstab_xl.cells.results import table_of
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import FinstabError, Missing, OutOfRange
from finstab_xl.measures.network.inputs import Banks, read_loans, read_network_banks
from finstab_xl.measures.network.screens import screen_totals, screen_units
from finstab_xl.models.network.contagion import STANDING, spread


def round_cells(rounds: Ints) -> list[Cell]:
    return ["" if number == STANDING else number for number in rounds.tolist()]


def _weights(banks: Banks, capital: Floats) -> Floats:
    weights = banks.table.numbers("weight", NON_NEGATIVE) if banks.table.has("weight") else capital
    if not weights.any():
        raise OutOfRange("weight: found only zeros, expected a weight above 0", "banks")
    weights = weights / weights.max()
    return np.asarray(weights / weights.sum())


def _first_failures(banks: Banks, options: dict[str, Any]) -> Ints:
    if options["bank"] is None:
        if options["output"] == "losses":
            raise Missing("found no bank, expected the one that fails: output=losses needs it", "options")
        return np.arange(len(banks.names))
    try:
        return np.array([banks.place(options["bank"])])
    except FinstabError as failure:
        raise type(failure)(f"bank: {failure.cause}", "options") from None


def contagion_table(value: Any, exposures: Any, options: dict[str, Any]) -> Grid:
    """The result of INTERBANK_CONTAGION."""
    banks = read_network_banks(value, ["capital"], ["weight"])
    capital = banks.table.numbers("capital", POSITIVE)
    weights, first = _weights(banks, capital), _first_failures(banks, options)
    loans = read_loans(exposures, banks, options["balance"])
    screen_units(banks, loans, "capital", capital)
    screen_totals(banks, loans)
    if not np.isfinite(loans.sum(axis=1) / capital).all():
        raise OutOfRange("found loans too large for the banks' capital, expected one unit", "exposures")
    found = cached(spread, loans, capital, first, options["method"], options["lgd"])
    names = np.array(banks.names, dtype=object)
    if options["output"] == "losses":
        return table_of(
            {
                "bank": names,
                "capital": capital,
                "loss": found.losses[0],
                "stress": found.stress[0],
                "round": round_cells(found.rounds[0]),
            }
        )
    if options["output"] == "rounds":
        cases, fallen = np.nonzero(found.rounds != STANDING)
        limits.require(len(cases) + 1, limits.RESULT_ROWS, "rows of result", "options", "Choose one bank")
        order = np.lexsort((fallen, found.rounds[cases, fallen], cases))
        cases, fallen = cases[order], fallen[order]
        return table_of(
            {
                "first_failure": names[first[cases]],
                "round": found.rounds[cases, fallen],
                "bank": names[fallen],
                "capital": capital[fallen],
                "loss": found.losses[cases, fallen],
            }
        )
    return table_of(
        {
            "bank": names[first],
            "further_failures": (found.rounds > 0).sum(axis=1),
            "further_loss": found.losses.sum(axis=1),
            "further_stress": np.where(found.rounds == 0, 0, found.stress) @ weights,
            "rounds": found.rounds.max(axis=1),
        }
    )
