"""Past closures, and their recovery rates as DIF_RECOVERY gives them."""

from typing import Any, NamedTuple

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.date_options import period_options, within
from finstab_xl.cells.dates import to_dates
from finstab_xl.cells.lists import read_dates
from finstab_xl.cells.numbers import NON_NEGATIVE, POSITIVE
from finstab_xl.cells.region.totals import ends_in_total
from finstab_xl.cells.results import column, name_value_table
from finstab_xl.cells.units import unit_of
from finstab_xl.cells.values import is_blank
from finstab_xl.cells.vectors import Vector, read_vector, side_by_side
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.fund.screens import screen_closures
from finstab_xl.models.fund.recovery import recovery
from finstab_xl.notices import report

RECOVERY_OPTIONS = {
    "max_rate": option.number(None, POSITIVE, "Leave out closures that recovered more than this: 1 is 100%."),
    **period_options("closures"),
    "output": option.choice(
        "all",
        "mean",
        "pooled",
        "rates",
        help="Names and values, one figure, or the rate of each closure used.",
    ),
}


class Closures(NamedTuple):
    """Past closures, with their recoveries and book values.

    `listed` marks the rows that hold a closure, and `chosen` those of them within from and to.
    """

    got: Vector
    book: Vector
    amounts: Floats
    values: Floats
    listed: Bools
    chosen: Bools


def read_closures(recovered: Any, book_value: Any, closed: Any, options: dict[str, Any]) -> Closures:
    given = [
        read_vector(recovered, "recovered", header=True),
        read_vector(book_value, "book_value", header=True),
    ]
    if options["from"] or options["to"]:
        if closed is None:
            raise Missing("found no dates, expected them for the options from and to", "closed")
        given.append(read_dates(closed, "closed"))
    got, book, *when = side_by_side(given, "closure")
    if unit_of(got.heading).contradicts(unit_of(book.heading)):
        raise BadValue(f'found "{book.heading}" beside "{got.heading}", expected one unit', "book_value", 1)
    amounts, values = got.numbers(gaps=True), book.numbers(NON_NEGATIVE, gaps=True)
    listed = np.array([not (is_blank(a) and is_blank(b)) for a, b in zip(got.cells, book.cells, strict=True)])
    if ends_in_total(np.column_stack([amounts, values])[listed], 1e-3, mean=False):
        last = int(np.flatnonzero(listed)[-1])
        report(got.locate(Notice("this row is the total of those above and is left out"), last))
        listed[last] = False
    chosen = listed.copy()
    if when:
        places = np.flatnonzero(listed).tolist()
        rows = [when[0].places[place] + 1 for place in places]
        dates = to_dates([when[0].cells[place] for place in places], "closed", rows, unique=False)
        chosen[places] = within(dates, options)
    return Closures(got, book, amounts, values, listed, chosen)


def recovery_result(closures: Closures, options: dict[str, Any]) -> Any:
    got, book, amounts, values, listed, chosen = closures
    rates = amounts / values
    for index in np.flatnonzero(chosen & ~np.isfinite(rates)).tolist():
        vector = got if np.isnan(amounts[index]) else book
        report(vector.locate(Notice("this closure has no amount, or no book value, and is left out"), index))
    chosen &= np.isfinite(rates)
    screen_closures(got, book, rates, values, chosen)
    if options["max_rate"]:
        chosen &= rates <= options["max_rate"]
    for index in np.flatnonzero(chosen & ((rates > 1) | (rates < 0))).tolist():
        hint = "; max_rate=1 leaves it out" if rates[index] > 1 else ""
        report(got.locate(Notice(f"a recovery rate of {rates[index]:.1%} is counted{hint}"), index))
    if not chosen.any():
        raise Missing("found no closure with both figures within from, to and max_rate", "recovered")
    if options["output"] == "rates":
        # Blanks for any title and row of units keep each rate beside its closure.
        return column([None] * max(got.places[0] - 1, 0)) + column(
            rate if used else "left out" if there else None
            for rate, used, there in zip(rates, chosen, listed, strict=True)
        )
    found = recovery(amounts[chosen], values[chosen])
    results = {
        "mean": found.mean,
        "pooled": found.pooled,
        "median": found.median,
        "std_error": found.std_error,
        "closures": int(chosen.sum()),
        "left_out": int((listed & ~chosen).sum()),
    }
    if options["output"] != "all":
        return results[options["output"]]
    return name_value_table(results)
