"""Contagion, clearing and the loans behind them."""

from dataclasses import dataclass
from typing import Any

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.measures.network.clearing import clearing_table
from finstab_xl.measures.network.contagion import contagion_table
from finstab_xl.measures.network.inputs import TOTALS, read_loans, read_network_banks
from finstab_xl.notices import gathering, note

_BANKS = declared.INTERBANK_BANKS


@dataclass(eq=False)
class InterbankStudy:
    """`failures` has a record for each first failure, the worst first. `rounds` traces one, and `clearing` a shock.

    `loans` are those used, which are `reported` or else the `estimate`. Rows lend. `shock` is None if each has its own.
    """

    banks: list[str]
    loans: Floats
    reported: bool
    weighted: bool
    failures: list[dict[str, Any]]
    rounds: list[dict[str, Any]]
    estimate: Floats | None = None
    clearing: list[dict[str, Any]] | None = None
    shock: float | None = None


def uses_interbank(inputs: Inputs) -> bool:
    return inputs.in_use(_BANKS) or inputs.in_use(declared.LOANS)


def interbank_study(context: Context) -> InterbankStudy:
    inputs = context.inputs
    if not inputs.in_use(_BANKS):
        raise Missing("found no banks, expected each one's capital beside the loans", _BANKS.name)
    grid, balance = inputs.grid(_BANKS), inputs[declared.NETWORK_BALANCE]
    reported = inputs[declared.NETWORK_SOURCE] != declared.FROM_TOTALS and inputs.in_use(declared.LOANS)
    with gathering():
        table = table_in(grid, _BANKS)
    has_totals = all(map(table.has, TOTALS))
    if not (reported or has_totals):
        raise Missing("found no loans; import them, or fill the columns lending and borrowing", _BANKS.name)
    exposures = inputs.grid(declared.LOANS) if reported else grid
    shared = {"balance": "refuse" if reported else balance}
    options = shared | {"method": inputs[declared.CONTAGION_METHOD], "lgd": inputs[declared.CONTAGION_LGD]}
    places = {
        "banks": _BANKS.name,
        "exposures": (declared.LOANS if reported else _BANKS).name,
        "shock": _BANKS.name,
    }
    with as_inputs(places | {"options": declared.FIRST_FAILURE.name}):
        failures = records(contagion_table(grid, exposures, options | {"output": "summary", "bank": None}))
        failures.sort(key=lambda own: (-own["further_failures"], -round(own["further_stress"], 12)))
    with gathering():  # they have had their warnings
        banks = read_network_banks(grid, ["capital"], [])
        study = InterbankStudy(
            banks.names,
            read_loans(exposures, banks, shared["balance"]),
            reported,
            table.has("weight"),
            failures,
            [],
        )
    traced = options | {"output": "rounds", "bank": inputs[declared.FIRST_FAILURE] or failures[0]["bank"]}
    with (
        context.optional("who falls after it"),
        as_inputs({"options": declared.FIRST_FAILURE.name}),
        gathering(),
    ):
        study.rounds = records(contagion_table(grid, exposures, traced))
    if has_totals:
        try:
            with gathering():
                study.estimate = read_loans(grid, banks, balance) if reported else study.loans
        except FinstabError as failure:
            note(f"the loans are not also estimated from the totals: {failure.cause}", _BANKS.name)
    if table.has("external_assets"):
        with context.optional("clearing"), as_inputs(places):
            by_bank = inputs[declared.SHOCK_SOURCE] == declared.OWN_SHOCKS
            study.shock = None if by_bank else inputs[declared.SHOCK]
            shock = [[own] for own in table.numbers("shock", FRACTION).tolist()] if by_bank else study.shock
            costs = {"alpha": inputs[declared.ALPHA], "beta": inputs[declared.BETA], "output": "banks"}
            paid = records(clearing_table(grid, exposures, shock, shared | costs))
            study.clearing = sorted(paid, key=lambda own: own["round"] if own["defaults"] else len(paid))
    return study
