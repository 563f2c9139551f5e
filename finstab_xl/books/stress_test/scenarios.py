"""The workbook's named scenarios: each has shocks, a run on deposits, or both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from finstab_xl import limits
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.illustrations import ILLUSTRATED_FLOWS, ILLUSTRATED_SHOCKS, MARK
from finstab_xl.cells.region.near import nearest_heading
from finstab_xl.cells.values import Grid, is_blank
from finstab_xl.errors import Missing
from finstab_xl.measures.stress.banks import BalanceSheets
from finstab_xl.measures.stress.scenarios import (
    CapitalShocks,
    Flows,
    ScenarioRows,
    read_capital_shocks,
    read_flows,
    scenario_key,
)
from finstab_xl.notices import warn

UNNAMED = "Your scenario"


@dataclass(frozen=True)
class NamedScenario:
    name: str
    shocks: CapitalShocks | None = None
    flows: Flows | None = None

    @property
    def columns(self) -> list[str]:
        return [name for own in (self.shocks, self.flows) if own for name in own.columns]

    @property
    def is_illustration(self) -> bool:
        """By its name, or because it was renamed and still has an illustration's rates."""
        return MARK in self.name.casefold() or _is_as_offered(self.shocks or self.flows, renamed=True)


def _contents(rows: Grid) -> list[list[object]]:
    return [[cell for cell in line if not is_blank(cell)] for line in rows]


def _is_as_offered(rows: ScenarioRows | None, *, renamed: bool = False) -> bool:
    """Whether these are the rows of one illustration, untouched."""
    if rows is None or not rows.name:
        return False
    offered = ILLUSTRATED_SHOCKS if isinstance(rows, CapitalShocks) else ILLUSTRATED_FLOWS
    names = {line[0] for line in offered} if renamed else {rows.name}
    own = [line[1:] for line in _contents(rows.table.lines)]
    return any(own == _contents([line[1:] for line in offered if line[0] == name]) for name in names)


def _is_slip(name: str, other: str) -> bool:
    """Whether two names differ only in the spelling of one word. Case A and Case B, or 2026 and 2027, do not."""
    words, others = name.casefold().split(), other.casefold().split()
    differing = [pair for pair in zip(words, others, strict=False) if pair[0] != pair[1]]
    if len(words) != len(others) or len(differing) != 1 or any(map(str.isdigit, "".join(differing[0]))):
        return False
    return nearest_heading(list(differing[0][:1]), differing[0][1]) is not None


def _warn_of_slips(scenarios: Sequence[NamedScenario]) -> None:
    for earlier, later in combinations(scenarios, 2):
        if (rows := later.shocks or later.flows) and _is_slip(later.name, earlier.name):
            cause = f'"{later.name}" and "{earlier.name}" count as two scenarios; if they are one, spell them alike'
            warn(cause, rows.table.argument, rows.table.rows[0] + 1)


def read_scenarios(inputs: Inputs) -> list[NamedScenario]:
    shocks = read_capital_shocks(inputs.grid(declared.SHOCKS)) if inputs.filled(declared.SHOCKS) else []
    flows = read_flows(inputs.grid(declared.FLOWS)) if inputs.in_use(declared.FLOWS) else []
    found = {scenario_key(own.name): NamedScenario(own.name or UNNAMED, own) for own in shocks}
    for run in flows:
        for key in [scenario_key(run.name)] if run.name or not found else list(found):
            found[key] = replace(found.get(key) or NamedScenario(run.name or UNNAMED), flows=run)
    if not found:
        raise Missing(
            "found no scenario, expected rows with a heading of Banks and a loss rate", declared.SHOCKS.name
        )
    limits.require(len(found), limits.SCENARIOS, "scenarios", declared.SHOCKS.name)
    _warn_of_slips(list(found.values()))
    return list(found.values())


def without_unfit_illustrations(
    scenarios: Sequence[NamedScenario], banks: BalanceSheets
) -> list[NamedScenario]:
    """An untouched illustration may name columns that her banks lack. That is an error only if nothing else is left."""

    def lacking(rows: ScenarioRows | None) -> list[str]:
        return (
            list(filter(banks.lack_of, dict.fromkeys(rows.columns))) if rows and _is_as_offered(rows) else []
        )

    kept, unfit = [], list[tuple[str, ScenarioRows]]()
    for own in scenarios:
        if own.flows and lacking(own.flows):
            unfit.append((f"the run of {own.name}", own.flows))
        flows = None if lacking(own.flows) else own.flows
        if own.shocks and lacking(own.shocks):
            unfit.append((own.name, own.shocks))
            kept += [NamedScenario(f"{own.name}, the run alone", None, flows)] if flows and flows.name else []
        elif own.shocks or flows:
            kept.append(replace(own, flows=flows))
    for what, rows in unfit if kept else ():
        cause = f"{what} is left out, since Banks has no figures for {in_a_list(lacking(rows), 4)}"
        warn(f"{cause}; edit its rows or delete them", rows.table.argument, rows.table.rows[0] + 1)
    return kept or list(scenarios)
