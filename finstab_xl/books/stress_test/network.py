"""The loans between the banks under test."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.cells.values import label
from finstab_xl.measures.network.inputs import Banks, read_loans
from finstab_xl.measures.network.screens import screen_units
from finstab_xl.measures.stress.start import StartingCapital
from finstab_xl.models.network.contagion import STANDING, cascade_after
from finstab_xl.notices import first_few, warn
from finstab_xl.panel import firm_key


@dataclass(frozen=True, eq=False)
class LoanNetwork:
    """`members` are places among all banks, and `loans` has those down as lenders and across as borrowers."""

    members: Ints
    loans: Floats
    lgd: float

    def warn_of_gaps(self, names: Sequence[str], left_out: Bools) -> None:
        if cut := [names[at] for at in self.members[self.loans.any(axis=0)] if left_out[at]]:
            cause = f"no loss is passed on from {first_few(cut, 4)}, which the test leaves out"
            warn(
                f"{cause}, so contagion may be understated; fill in what is missing on Banks",
                declared.LOANS.name,
            )

    def cascade(self, buffers: Floats, first: Bools) -> tuple[Floats, Ints]:
        """Every bank's loss on loans, and the round in which it fails."""
        losses, rounds, members = np.zeros(len(first)), np.where(first, 0, STANDING), self.members
        losses[members], rounds[members] = cascade_after(
            self.loans, buffers[members], first[members], self.lgd
        )
        return losses, rounds


def read_loan_network(inputs: Inputs, start: StartingCapital) -> LoanNetwork:
    grid, table = inputs.grid(declared.LOANS), start.banks.table
    banks = Banks(table, start.banks.names, table.same_unit("capital"))
    members = np.arange(len(table))
    if len(table) > limits.NETWORK_BANKS:
        named = {firm_key(label(cell)) for line in grid for cell in line[:2]} | set(
            map(firm_key, map(label, grid[0]))
        )
        members = np.unique([place for key, place in banks.places.items() if key in named] or [0])
        limits.require(len(members), limits.NETWORK_BANKS, "banks with loans", declared.LOANS.name)
        own = replace(table, rows=np.array(table.rows)[members].tolist())
        banks = Banks(own, [banks.names[at] for at in members], banks.units)
    with as_inputs({"exposures": declared.LOANS.name}):
        loans = read_loans(grid, banks, "refuse")
        screen_units(banks, loans, "capital", np.nan_to_num(np.abs(start.capital[members])))
    return LoanNetwork(members, loans, inputs[declared.INTERBANK_LGD])
