"""What the failure of given banks would take: cash to pay their depositors, and the loss that remains."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.lists import find_list
from finstab_xl.cells.names import means_firm
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, scalar, whole
from finstab_xl.cells.results import name_value_table, table_of
from finstab_xl.cells.tables import Table, unknown_bank
from finstab_xl.cells.values import Cell, Grid, error_text, failure_of, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.fund.banks import FUND_OPTIONS, read_exposures
from finstab_xl.measures.fund.screens import screen_fund
from finstab_xl.models.fund.losses import Exposures
from finstab_xl.notices import first_few, report, warn
from finstab_xl.panel import firm_key

PAYOUT_OPTIONS = FUND_OPTIONS | {
    "fund": option.number(0.0, ANY, "Today's fund, in the unit of the deposits. A deficit is negative."),
    "levy": option.number(0.0, NON_NEGATIVE, "What a levy on the open banks could raise in time to pay."),
    "credit_line": option.number(0.0, NON_NEGATIVE, "What the insurer could borrow in time to pay."),
    "output": option.choice(
        "total", "banks", help="total, as names and values, or banks: a row for each failure."
    ),
}
_HEADINGS = {name_key(text) for text in ("failed", "failed bank", "failed banks", "failures")}


class _Directory:
    """The rows that answer to each name: a bank's own, or failing that its identifier."""

    def __init__(self, banks: Table) -> None:
        self.names = banks.names("bank")
        self.rows: dict[str, set[int]] = defaultdict(set)
        typed = banks.cells("bank") if "bank" in banks.columns else self.names
        for row, spellings in enumerate(zip(self.names, map(label, typed), strict=True)):
            for name in filter(None, spellings):
                self.rows[firm_key(name)].add(row)
        named = set(self.rows)
        for row, code in enumerate(map(firm_key, banks.identifiers())):
            if code and code not in named:
                self.rows[code].add(row)

    def knows(self, cell: Cell) -> bool:
        return firm_key(label(cell)) in self.rows

    def row_of(self, cell: Cell) -> int:
        if error := error_text(cell):
            raise failure_of(error, "the name of a bank")
        if not self.knows(cell):
            raise unknown_bank(cell, {key: self.names[min(rows)] for key, rows in self.rows.items()})
        rows = sorted(self.rows[firm_key(label(cell))])
        if len(rows) > 1:
            distinct = list(dict.fromkeys(self.names[row] for row in rows))
            cure = f"one of {first_few(distinct, 3)}" if len(distinct) > 1 else "a name of its own in banks"
            raise BadValue(f"found {show(cell)}, which fits {len(rows)} banks; expected {cure}")
        return rows[0]


def _largest(count: int, names: list[str], exposures: Exposures) -> list[int]:
    """Of banks with equal insured deposits, the costlier comes first."""
    order = np.lexsort((-exposures.loss(), -exposures.insured)).tolist()
    if count < len(order) and exposures.insured[order[count - 1]] == exposures.insured[order[count]] > 0:
        last, following = (names[row] for row in order[count - 1 : count + 1])
        warn(f"{last} is taken, though {following} has as much insured; name the banks to choose", "failed")
    return order[:count]


def _failed_rows(banks: Table, exposures: Exposures, failed: Any) -> list[int]:
    directory = _Directory(banks)

    def is_heading(cell: Cell) -> bool:
        return (means_firm(cell) or name_key(cell) in _HEADINGS) and not directory.knows(cell)

    given = find_list(failed, "failed", (), is_heading=is_heading, words=True)
    filled = [index for index, cell in enumerate(given.cells) if not is_blank(cell)]
    if not filled:
        raise Missing("found a blank, expected the names of banks, or a count of the largest", "failed")
    if len(filled) == 1 and looks_numeric(cell := given.cells[filled[0]]):
        counts = whole(1, len(banks))
        if not directory.knows(cell) or counts.holds(np.array(scalar(cell, "failed", ANY))):
            if directory.knows(cell):
                cause = f"{show(cell)} is taken as a count of the largest banks, though it also names one"
                warn(f"{cause}; to mean that bank, give its name in letters", "failed")
            return _largest(int(scalar(cell, "failed", counts)), directory.names, exposures)
    rows: list[int] = []
    for index in filled:
        try:
            row = directory.row_of(given.cells[index])
        except FinstabError as failure:
            raise given.locate(failure, index) from None
        if row in rows:
            report(given.locate(Notice(f"found {directory.names[row]} again; it counts once"), index))
        else:
            rows.append(row)
    return rows


def screen_resources(options: Mapping[str, Any], exposures: Exposures, *, by_name: bool = False) -> None:
    """`by_name` places each warning under its option's name."""
    deposits = exposures.deposits.sum()
    screen_fund(options["fund"], exposures.deposits, exposures.insured, "fund" if by_name else "options")
    for name in ("levy", "credit_line"):
        amount = options[name]
        if amount > deposits or 0 < amount < min(1e-4 * deposits, 1):
            found = f"found a {name} of {amount:.12g} beside deposits of {deposits:.12g}"
            warn(
                f"{found}; expected an amount in the unit of the deposits, not a rate",
                name if by_name else "options",
            )


def payout_totals(payouts: Floats, losses: Floats, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the banks that fail, against the fund and what it can raise."""
    cash = options["fund"] + options["levy"] + options["credit_line"]
    return {
        "banks": len(payouts),
        "payout": float(payouts.sum()),
        "loss": float(losses.sum()),
        "cash_gap": max(float(payouts.sum()) - cash, 0.0),
        "fund_after": options["fund"] - float(losses.sum()),
    }


def payout_table(banks: Table, failed: Any, options: Mapping[str, Any]) -> Grid:
    exposures = read_exposures(banks, options)
    screen_resources(options, exposures)
    rows, names = _failed_rows(banks, exposures, failed), banks.names("bank")
    payouts, losses = exposures.claim_rate * exposures.insured[rows], exposures.loss()[rows]
    if options["output"] == "banks":
        return table_of({"bank": [names[row] for row in rows], "payout": payouts, "loss": losses})
    return name_value_table(payout_totals(payouts, losses, options))
