"""New periods added to an input's own."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.periods import period_keys, refuse_mixed_lengths
from finstab_xl.cells.units import split_unit, unit_of
from finstab_xl.cells.values import Cell, Grid, label, name_key, show
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.clean import Clean, is_gap
from finstab_xl.notices import first_few, note, warn
from finstab_xl.panel import firm_key


@dataclass(frozen=True)
class Conflict:
    """A figure that the two give differently: its column's `name`, and `where` its row is."""

    name: str
    where: str
    was: Cell
    now: Cell


@dataclass(frozen=True)
class Joined:
    """`old_rows` has each row's index among the input's own, or None for a new one."""

    clean: Clean
    old_rows: list[int | None]
    conflicts: list[Conflict]
    periods_in_conflict: list[str]
    formulas_in_conflict: int

    @property
    def added(self) -> int:
        return self.old_rows.count(None)


def join(
    old: Clean,
    new: Clean,
    kind: str,
    *,
    overwrite: bool,
    formulas: Collection[tuple[int, int]],
    quiet: bool = False,
) -> Joined:
    """Rows are matched by period, and columns by name. A gap is filled; a figure is kept unless `overwrite`.

    `formulas` has the rows and columns of `old` that a formula fills. Such a cell is kept like a figure.
    If `quiet`, nothing is said of columns that only one of the two has.
    """
    if not (old.dated and new.dated):
        raise BadValue(
            "found no periods, expected them in the file and in the workbook; replace the input instead"
        )
    header = list(old.header)
    places = _places(old, header, new.header, kind)
    if not {places[at] for at in new.keys} >= set(old.keys[:2]):
        named = (first_few([own.header[at] for at in own.keys]) for own in (new, old))
        raise BadValue("found rows named by {}, expected them named by {}, as in the workbook".format(*named))
    keys = [at for at in old.keys if at in {places[own] for own in new.keys}]
    rows = [[*line, *[None] * (len(header) - len(line))] for line in old.rows]
    arrivals: Grid = [[None] * len(header) for _ in new.rows]
    for line, own in zip(arrivals, new.rows, strict=True):
        for at, cell in zip(places, own, strict=True):
            line[at] = cell
    labels = [line[keys[0]] for line in (*rows, *arrivals)]
    if kind == "periods":
        refuse_mixed_lengths(labels, lambda failure, _: failure)
    times = period_keys(labels)
    if len(times) < len(labels):
        odd = next(cell for at, cell in enumerate(labels) if at not in times)
        raise BadValue(
            f"found {show(odd)} among the periods, expected dates or periods that can be put in order"
        )
    names = [
        (times[at], *(firm_key(label(line[column])) for column in keys[1:]))
        for at, line in enumerate((*rows, *arrivals))
    ]
    known = {name: row for row, name in enumerate(names[: len(rows)])}
    if len(known) < len(rows) or len(set(names[len(rows) :])) < len(arrivals):
        by = " and ".join(header[at] for at in keys)
        raise BadValue(f"found two rows with the same {by}, expected each once; replace the input instead")
    order, conflicts, periods, filled = [times[at] for at in range(len(rows))], [], [], 0
    by_formula = 0
    for index, line in enumerate(arrivals, len(rows)):
        if names[index] not in known:
            rows.append(line)
            order.append(times[index])
            continue
        own = rows[row := known[names[index]]]
        for at, (was, now) in enumerate(zip(own, line, strict=True)):
            if at in keys or is_gap(now) or is_same_figure(was, now):
                continue
            if is_gap(was) and (row, at) not in formulas:
                own[at], filled = now, filled + (at < len(old.header))
                continue
            where = " ".join(label(own[column]) for column in keys)
            conflicts.append(Conflict(header[at], where, was, now))
            periods.append(label(own[keys[0]]))
            by_formula += (row, at) in formulas
            own[at] = now if overwrite else was
    if filled and not quiet:
        note(f"gaps filled in the workbook's periods: {filled:,}")
    if (added := header[len(old.header) :]) and not quiet:
        note(f"new columns, added to the right of the others: {first_few(added)}")
    if len(rows) > len(old.rows) and not quiet:
        _warn_of_absent(old, {at for at in places if any(not is_gap(line[at]) for line in arrivals)})
    ranks = range(len(rows)) if kind == "table" else sorted(range(len(rows)), key=order.__getitem__)
    clean = Clean(header, [rows[at] for at in ranks], old.keys, True)
    old_rows = [at if at < len(old.rows) else None for at in ranks]
    return Joined(clean, old_rows, conflicts, list(dict.fromkeys(periods)), by_formula)


def _places(old: Clean, header: list[str], arriving: list[str], kind: str) -> list[int]:
    """Where each arriving column goes. `header` gains those that are new, and the units that it lacked."""

    def key(heading: str) -> str:
        return name_key(heading) if kind == "table" else firm_key(split_unit(heading)[0])

    known = {key(heading): at for at, heading in enumerate(header)}
    places = []
    for index, heading in enumerate(arriving):
        at = known.get(key(heading)) if index or kind == "table" else 0
        if at is None and kind == "series":
            at = _only_series(old, heading)
            warn(f"{show(heading)} continues {show(header[at])}; see that they are one series")
        elif at is None:
            at = len(header)
            header.append(heading)
        units = unit_of(heading), unit_of(header[at])
        if parts_of_one(heading) != parts_of_one(header[at]) or units[0].contradicts(units[1]):
            raise BadValue(f"found {show(heading)}, expected the unit of the workbook's {show(header[at])}")
        if units[0] != units[1]:
            warn(f"{show(heading)} continues {show(header[at])}; see that both are in one unit")
        places.append(at)
    return places


def _only_series(old: Clean, arriving: str) -> int:
    """The column that a series of another name continues. A column of the user's words is none."""
    found = old.figure_columns or range(1, len(old.header))
    if len(found) > 1:
        raise BadValue(
            f"found the columns {first_few([old.header[at] for at in found])} in the workbook, expected one "
            f"series; give the heading {show(arriving)} to the one that the file continues"
        )
    return found[0]


def _warn_of_absent(old: Clean, given: set[int]) -> None:
    last = old.rows[-1]
    if absent := [name for at, name in enumerate(old.header) if at not in given and not is_gap(last[at])]:
        warn(f"the file has no figures for {first_few(absent)}, so the new periods have none")


def is_same_figure(one: Cell, other: Cell) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-12)
    return label(one) == label(other)
