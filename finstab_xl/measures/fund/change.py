"""Two cases of the fund, and the change in the target between them."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any

from finstab_xl import limits
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import OPEN_FRACTION
from finstab_xl.cells.results import name_value_table
from finstab_xl.cells.units import unit_in
from finstab_xl.cells.values import Grid
from finstab_xl.errors import FinstabError
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE, FUND_OPTIONS, FundCase, read_case
from finstab_xl.measures.fund.results import warn_if_compared_rough
from finstab_xl.models.fund.change import Side, TargetChange, split_target_change
from finstab_xl.notices import gathering, report, warn
from finstab_xl.panel import firm_key

_STEADY_CODES = 0.9
CHANGE_OPTIONS = FUND_OPTIONS | {
    "confidence": option.number(
        DEFAULT_CONFIDENCE, OPEN_FRACTION, "The chance that the fund covers the loss."
    )
}


def _name_keys(case: FundCase) -> list[Hashable]:
    seen: Counter[str] = Counter()
    keys: list[Hashable] = []
    for key in map(firm_key, case.names):
        seen[key] += 1
        keys.append((key, seen[key]))
    return keys


def _codes(case: FundCase) -> list[str] | None:
    """None unless every bank has an identifier of its own that does more than number the rows."""
    codes = list(map(firm_key, case.table.identifiers()))
    numbered = codes == [str(row) for row in range(1, len(codes) + 1)]
    return codes if all(codes) and len(set(codes)) == len(codes) and not numbered else None


def bank_keys(old: FundCase, new: FundCase) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """A bank has one key in both cases: its identifier, or its name.

    Identifiers serve if nearly all the banks that kept their names kept those too.
    """
    names = _name_keys(old), _name_keys(new)
    if (then := _codes(old)) and (now := _codes(new)):
        earlier = dict(zip(names[0], then, strict=True))
        kept = [earlier[name] == code for name, code in zip(names[1], now, strict=True) if name in earlier]
        if sum(kept) > _STEADY_CODES * len(kept):
            return then, now
    return names


def _warn_of_other_unit(old: FundCase, new: FundCase) -> None:
    """Each target is a ratio, and holds in any unit. The causes mix one case's amounts with the other's."""
    with gathering():  # reading the banks gave the same warnings
        then, now = (case.table.same_unit("total_deposits", "insured_deposits") for case in (old, new))
    for one, other in product(filter(None, then), filter(None, now)):
        if unit_in(one).excludes(unit_in(other)):
            cause = (
                f'found amounts in "{other}", and earlier ones in "{one}", so the split by cause may be wrong'
            )
            warn(f"{cause}; give both in one unit and currency", "banks")
            return


def change_between(
    old: FundCase, new: FundCase, progress: Callable[[float], None] | None = None
) -> TargetChange:
    _warn_of_other_unit(old, new)
    then, now = (
        Side(keys, case.portfolio, case.exposures, case.settings, case.confidence)
        for keys, case in zip(bank_keys(old, new), (old, new), strict=True)
    )
    change = split_target_change(then, now, progress=progress)
    warn_if_compared_rough(change.results)
    return change


@contextmanager
def _as_old(*arguments: str) -> Iterator[None]:
    """A context in which errors and warnings name the earlier case's arguments instead."""

    def renamed(problem: FinstabError) -> FinstabError:
        if problem.argument not in arguments:
            return problem
        return type(problem)(problem.cause, f"old_{problem.argument}", problem.row, problem.column)

    try:
        with gathering() as problems:
            yield
    except FinstabError as failure:
        raise renamed(failure) from None
    for problem in problems:
        report(renamed(problem))


def change_table(
    new: tuple[Any, Any, Any], old: tuple[Any, Any, Any], options: Mapping[str, Any], old_options: Any
) -> Grid:
    """The result of DIF_CHANGE. `new` and `old` each hold banks, pd and rho."""
    most = limits.SENSITIVITY_BANK_DRAWS_IN_CELL
    case = read_case(*new, options["confidence"], options, most)
    with _as_old("banks", "pd", "rho", *(() if old_options is None else ("options",))):
        chosen = options if old_options is None else option.read_options(old_options, CHANGE_OPTIONS)
        earlier = read_case(*old, chosen["confidence"], chosen, most)
    change = change_between(earlier, case)
    ends = {"change": change.new - change.old, "new_target": change.new}
    return name_value_table({"old_target": change.old, **change.parts, **ends})
