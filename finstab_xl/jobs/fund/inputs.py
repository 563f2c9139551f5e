"""What a run reads: the main case, from the chosen state unless a figure is typed, and the table of states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from finstab_xl import limits
from finstab_xl.cells.numbers import scalar, single_cell, whole
from finstab_xl.cells.options import Option, flag, read_options, to_word
from finstab_xl.cells.values import Grid, trimmed
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.run import KIND_NAME, Run
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE, FUND_OPTIONS, FundCase, read_case
from finstab_xl.measures.fund.cases import HORIZONS, RECOVERIES, STATES, States

FIGURES = ("typed", "calibrated")
_STATE_NAMES = ("state", "horizon", "state_figures", "state_pd", "state_rho", "state_recovery")


@dataclass(frozen=True)
class Study:
    """`basis` says in words where the main case's figures come from. `figures` is one of `FIGURES`."""

    case: FundCase
    basis: str = ""
    states: States | None = None
    figures: str = FIGURES[0]


def read_study(run: Run) -> Study:
    in_workbook = run.has(KIND_NAME)

    def read(name: str, default: Grid) -> Grid:
        """A bare table may leave an input out. A workbook that has lost one is an error."""
        return run.read(name) if in_workbook or run.has(name) else default

    pd, rho = read("pd", [[None]]), read("rho", [[None]])
    confidence, options = read("confidence", [[DEFAULT_CONFIDENCE]]), read("options", [[None]])

    def case_of(pd: object, rho: object, options: Mapping[str, object]) -> FundCase:
        return read_case(run.read_table("banks"), pd, rho, confidence, options, limits.BANK_DRAWS)

    if not (in_workbook and any(map(run.has, _STATE_NAMES))):
        known = FUND_OPTIONS if in_workbook else FUND_OPTIONS | {"per_bank": flag(True, "")}
        return Study(case_of(pd, rho, read_options(options, known)))

    state = STATES.index(_word(run, "state", STATES))
    years = int(scalar(run.read("horizon"), "horizon", whole(HORIZONS[0], HORIZONS[-1])))
    figures = _word(run, "state_figures", FIGURES)
    prefix = "calibrated" if figures == "calibrated" else "state"
    states = States.read(prefix, *(run.read(f"{prefix}_{name}") for name in ("pd", "rho", "recovery")))

    unset: dict[str, Option] = {name: replace(FUND_OPTIONS[name], default=None) for name in RECOVERIES}
    chosen = read_options(options, FUND_OPTIONS | unset)
    own = {name: chosen[name] for name in RECOVERIES if chosen[name] is not None}
    case = case_of(
        pd if trimmed(pd) else states.pd[state, years - 1].item(),
        rho if trimmed(rho) else states.rho[state].item(),
        chosen | states.recoveries(state) | own,
    )
    typed = [name for name, cells in (("pd", pd), ("rho", rho)) if trimmed(cells)] + list(own)
    basis = f"{STATES[state]}, {years} year{'s' * (years > 1)}, from the {figures} states"
    if typed:
        basis += f", but with your own {', '.join(typed)}"
    if chosen["per_bank"] and (columns := [name for name in ("pd", "rho") if case.table.has(name)]):
        basis += f"; a bank's own {' or '.join(columns)} comes first"
    return Study(case, f"Main case: {basis}.", states, figures)


def _word(run: Run, name: str, words: Sequence[str]) -> str:
    cell = single_cell(run.read(name), name)
    try:
        return to_word(cell, words)
    except FinstabError as failure:
        raise failure.at(name) from None
