"""The change in the target since an earlier run: by cause, and by bank."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.money import Money, stated_money
from finstab_xl.books.target_fund.assumptions import read_assumptions
from finstab_xl.books.target_fund.inputs import BANKS
from finstab_xl.jobs.run import Progress
from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.measures.fund.change import bank_keys, change_between
from finstab_xl.models.fund import Contributions, contributions
from finstab_xl.notices import gathering, warn

TARGET = "Target, over total deposits"
_FEW_MOVES = 6
# Each cause, and what it covers.
CAUSES = {
    "Banks": "Their deposits and assets, and banks that came or went",
    "PD": "The chance of failing, and so the horizon",
    "Correlation": "The asset correlation",
    "Recoveries": "Recovery rates, the claim rate, and any loss given failure",
    "Other settings": "The confidence, what the PD covers, and the options",
    "Precision": "Sampling error: what the shared draws leave unexplained",
}


@dataclass(frozen=True)
class BankChange:
    """Each pair is then and now, with None for a bank that was not there.

    `part` is its share of the target's amount.
    """

    name: str
    insured: tuple[float | None, float | None]
    part: tuple[float | None, float | None]

    @property
    def status(self) -> str:
        return "Joined" if self.part[0] is None else "Left" if self.part[1] is None else ""

    @property
    def change(self) -> float:
        return (self.part[1] or 0) - (self.part[0] or 0)


@dataclass(frozen=True, eq=False)
class TargetMove:
    """`parts` follow `CAUSES`, and lead from `old` to the new target, over total deposits.

    `banks` has entries and exits if they are few, then the largest change first, in the present unit.
    It is empty if the two runs' amounts cannot be compared.
    `to_insured` turns each run's ratio into one over insured deposits.
    """

    since: LoggedRun
    old: float
    parts: list[float]
    banks: list[BankChange]
    to_insured: tuple[float, float]

    def over(self, insured: bool) -> tuple[float, list[float]]:
        """The start and the parts over either base. A change in the insured share belongs to the banks."""
        if not insured:
            return self.old, self.parts
        then, now = self.to_insured
        parts = [part * (then + now) / 2 for part in self.parts]
        parts[0] += (self.old + sum(self.parts) / 2) * (now - then)
        return self.old * then, parts


def to_insured(case: FundCase) -> float:
    return case.deposits / (float(case.exposures.insured.sum()) or case.deposits)


def _by_bank(
    case: FundCase, keys: Sequence[Hashable], parts: Contributions, scale: float
) -> dict[Hashable, tuple[str, float, float]]:
    figures = zip(keys, case.names, case.exposures.insured.tolist(), parts.tail_share.tolist(), strict=True)
    return {
        key: (name, insured * scale, share * parts.total.target_amount * scale)
        for key, name, insured, share in figures
    }


def _scale(then: Money, now: Money, since: LoggedRun) -> float | None:
    """What turns the earlier amounts into the present unit."""
    if then.currency and now.currency and then.currency.casefold() != now.currency.casefold():
        warn(
            f"{since.title} was in {then.currency} and this one is in {now.currency}, "
            "so the change by bank is not shown"
        )
        return None
    return 1.0 if then.power is None or now.power is None else 10.0 ** (then.power - now.power)


def _warn_if_not_renewed(since: LoggedRun, old: FundCase, case: FundCase) -> None:
    if old.names == case.names and all(
        np.array_equal(getattr(old.exposures, key), getattr(case.exposures, key))
        for key in ("deposits", "insured")
    ):
        warn(
            f"every bank has the deposits that it had in {since.dated_title}; "
            "correct the data date, or import its figures and set Kind of run to official",
            BANKS.name,
        )


def money_of_banks(inputs: Inputs, case: FundCase) -> Money:
    with gathering():  # reading the banks has given its warnings
        units = case.table.same_unit("total_deposits") if case.table.unit_columns else []
    return stated_money(inputs, case.table.heading("total_deposits"), units)


def target_move(
    context: Context, since: LoggedRun, case: FundCase, parts: Contributions, progress: Progress
) -> TargetMove:
    with gathering():  # that run has already given its warnings
        kept = since.inputs()
        old = read_assumptions(kept).case
        then = money_of_banks(kept, old)
    if since.date and context.this_run.date not in (None, since.date) and context.inputs.format >= 3:
        _warn_if_not_renewed(since, old, case)
    change = change_between(old, case, progress)
    logged = since.figures.get(TARGET)
    # Saving keeps 15 digits of the log, and must not change the page.
    start = float(f"{logged:.15g}") if isinstance(logged, int | float) else change.old
    causes = [*change.parts.values(), parts.total.target_ratio - start - sum(change.parts.values())]
    causes[-1] = round(causes[-1], 13) + 0.0
    banks = []
    if (scale := _scale(then, context.money, since)) is not None:
        old_keys, keys = bank_keys(old, case)
        before = _by_bank(old, old_keys, contributions(old.portfolio, old.settings, old.confidence), scale)
        now = _by_bank(case, keys, parts, 1)
        for key in now | before:
            was, has = (side.get(key, ("", None, None)) for side in (before, now))
            banks.append(BankChange(has[0] or was[0], (was[1], has[1]), (was[2], has[2])))
    few = sum(bool(own.status) for own in banks) <= _FEW_MOVES
    banks.sort(key=lambda own: (few and not own.status, -abs(own.change)))
    return TargetMove(since, start, causes, banks, (to_insured(old), to_insured(case)))
