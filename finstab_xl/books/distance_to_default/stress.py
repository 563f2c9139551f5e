"""The stress test, by firm and by sector."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.books.distance_to_default.inputs import EXPOSURES, SHOCKS
from finstab_xl.books.distance_to_default.market import ListedMarket
from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.kit.calls import declared_table, records
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.cells.values import Grid, label
from finstab_xl.measures.merton.results import ALL
from finstab_xl.measures.merton.stress import SHOCK_BOUNDS, stress_table
from finstab_xl.notices import gathering, report, warn
from finstab_xl.panel import firm_key

_SHOWN = 0.005


@dataclass(frozen=True)
class StressedFirms:
    """Records of MERTON_STRESS, with None for a figure that a firm lacks. The last of `sectors` is the system.

    `shocks` has whom each row names, with its changes that are not 0.
    """

    firms: list[dict[str, Any]]
    sectors: list[dict[str, Any]]
    transmits: bool
    shocks: list[tuple[str, dict[str, float]]]

    @property
    def flattered(self) -> list[int]:
        """Firms whose distance is below 0, and which the shocks bring nearer to 0 as they raise the loss."""
        return [
            at
            for at, own in enumerate(self.firms)
            if own["dd"] is not None
            and own["dd"] < min(own["dd_shocked"] - _SHOWN, 0)
            and own["put_shocked"] > own["put"]
        ]


def _by_heading(grid: Grid, market: ListedMarket) -> Grid:
    """A firm may go by its display name, unless that means something else too."""
    taken = set(map(firm_key, (*market.headings, *market.listed.sectors, ALL)))
    known = {firm_key(name): own for name, own in zip(market.names, market.headings, strict=True)}
    known = {key: own for key, own in known.items() if key not in taken}
    return [
        [known.get(firm_key(cell), cell) if isinstance(cell, str) else cell for cell in line] for line in grid
    ]


def _listed_shocks(inputs: Inputs, market: ListedMarket) -> list[tuple[str, dict[str, float]]]:
    names = dict(zip(market.headings, market.names, strict=True))
    with gathering():  # the stress test has read the same cells
        table = declared_table(inputs, SHOCKS)
        sizes = {key: np.nan_to_num(table.numbers(key, own, gaps=True)) for key, own in SHOCK_BOUNDS.items()}
    return [
        (names.get(whom, whom), {key: float(own[row]) for key, own in sizes.items() if own[row]})
        for row, whom in enumerate(map(label, table.cells("applies_to")))
    ]


def stressed_firms(inputs: Inputs, market: ListedMarket, now: MertonReading) -> StressedFirms:
    shocks = _by_heading(inputs.grid(SHOCKS), market)
    exposures = _by_heading(inputs.grid(EXPOSURES), market) if inputs.in_use(EXPOSURES) else None
    table, horizon = now.firm_table(market.listed.sectors), market.listed.options["horizon"]
    with gathering() as problems:
        results = [
            records(stress_table(table, shocks, exposures, horizon, own)) for own in ("firms", "sectors")
        ]
    for problem in problems:
        if problem.argument in (SHOCKS.name, EXPOSURES.name):  # the run has told of the firms already
            report(problem)
    firms, sectors = (
        [
            {
                key: cell if isinstance(cell, float) or key in ("firm", "sector") else None
                for key, cell in row.items()
            }
            for row in rows
        ]
        for rows in results
    )
    for at in now.counted:
        if firms[at]["dd_stressed"] is None:
            warn(
                f"losses from borrowers exceed all the assets of {market.names[at]}; check its shares",
                EXPOSURES.name,
            )
    return StressedFirms(firms, sectors, exposures is not None, _listed_shocks(inputs, market))
