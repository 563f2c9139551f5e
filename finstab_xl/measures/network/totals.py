"""Each bank's total lending and borrowing, and the loans that are estimated from them."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.lists import find_list
from finstab_xl.cells.names import means_firm
from finstab_xl.cells.numbers import NON_NEGATIVE
from finstab_xl.cells.region import cells_of
from finstab_xl.cells.units import same_unit, split_unit
from finstab_xl.cells.values import Grid, label, show
from finstab_xl.cells.vectors import read_vector
from finstab_xl.errors import BadValue, OutOfRange
from finstab_xl.models.network.entropy import maximum_entropy
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

BALANCE = option.choice(
    "refuse",
    "lending",
    "borrowing",
    help="Where total lending and borrowing differ by over 0.1%: refuse, or keep this one and scale the other to it.",
)
_ROUNDING, _EXACT = 1e-3, 1e-9


def estimated_loans(
    lending: Floats, borrowing: Floats, names: list[str], balance: str, argument: str
) -> Floats:
    """The maximum-entropy loans, once the totals are seen to allow any."""
    limits.require(len(names), limits.NETWORK_BANKS, "banks", argument)
    lent, owed = float(lending.sum()), float(borrowing.sum())
    found = f"found total lending of {lent:,.10g} and total borrowing of {owed:,.10g}"
    if not (0 < lent < np.inf and 0 < owed < np.inf):
        raise OutOfRange(f"{found}, expected amounts above 0", argument)
    gap = abs(lent - owed) / max(lent, owed)
    if gap > _ROUNDING and balance == "refuse":
        cure = "Add a row for the banks left out, or set balance to lending or borrowing"
        raise OutOfRange(f"{found}, expected the same. {cure}", argument)
    total, scaled = (owed, "lending") if balance == "borrowing" else (lent, "borrowing")
    if gap > _EXACT:
        warn(f"{found}; every bank's {scaled} is scaled to add to {total:,.10g}", argument)
    lending, borrowing = lending * (total / lent), borrowing * (total / owed)
    hub = int(np.argmax(lending + borrowing))
    if lending[hub] + borrowing[hub] > total * (1 + _EXACT):
        cause = f"{names[hub]} lends {lending[hub]:,.10g} and the other banks borrow {total - borrowing[hub]:,.10g}"
        raise OutOfRange(f"{cause}, expected at least as much: no bank lends to itself", argument)
    return maximum_entropy(lending, borrowing)


def _read_side(value: Any, argument: str) -> tuple[list[str] | None, Floats, str]:
    """The names if they stand beside the amounts, the amounts, and their heading."""
    vector = read_vector(value, argument, header=True)
    amounts = vector.numbers(NON_NEGATIVE)
    if vector.names is None:
        vector.warn_of_total(amounts)
    return vector.names, amounts, vector.heading


def _keys(names: list[str], argument: str) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, name in enumerate(names):
        if not name or places.setdefault(firm_key(name), place) != place:
            raise BadValue(f"found {show(name)}{name and ' twice'}, expected each bank's name once", argument)
    return places


def matrix_table(lending: Any, borrowing: Any, banks: Any, options: dict[str, Any]) -> Grid:
    """The result of INTERBANK_MATRIX."""
    lenders, lent, first = _read_side(lending, "lending")
    borrowers, owed, second = _read_side(borrowing, "borrowing")
    same_unit(("lending", [split_unit(first)[1]]), ("borrowing", [split_unit(second)[1]]))
    if len(lent) != len(owed):
        raise BadValue(f"found {len(owed)} amounts, expected {len(lent)}: one for each bank", "borrowing")
    names, source = (lenders, "lending") if lenders else (borrowers, "borrowing")
    if banks is not None and cells_of(banks, "banks"):
        if names:
            raise BadValue(f"found names here and in {source}, expected them once", "banks")
        found = find_list(banks, "banks", (), counts=[len(lent)], is_heading=means_firm, words=True)
        headed = bool(first) and len(found.cells) > len(lent)
        names, source = list(map(label, found.cells[headed:])), "banks"
        if len(names) != len(lent):
            raise BadValue(f"found {len(names)} names, expected {len(lent)}: one for each amount", "banks")
    _keys(names or [], source)
    if lenders and borrowers:
        places = _keys(borrowers, "borrowing")
        if lacking := [name for name in lenders if firm_key(name) not in places]:
            raise BadValue(f"found no row for {lacking[0]}, expected the banks of lending", "borrowing")
        owed = owed[[places[firm_key(name)] for name in lenders]]
    shown = names or [f"bank {place + 1}" for place in range(len(lent))]
    loans = estimated_loans(lent, owed, shown, options["balance"], "lending")
    if options["output"] == "loans":
        limits.require(int(np.count_nonzero(loans)) + 1, limits.RESULT_ROWS, "rows of result", "options")
        pairs = np.argwhere(loans).tolist()
        return [["lender", "borrower", "amount"], *([shown[i], shown[j], loans[i, j]] for i, j in pairs)]
    rows: Grid = loans.tolist()
    return [["lender", *names], *([n, *row] for n, row in zip(names, rows, strict=True))] if names else rows
