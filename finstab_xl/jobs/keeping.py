"""What on a result sheet is ours to redraw, and what is the user's.

A run names the rectangle that it drew, and names it again with a digest of its contents. The next run clears only that
rectangle and the new one. If they hold anything else than was drawn, the sheet is first copied under a dated name.
The copy is what is set aside, so that references to the sheet go on meaning the current results.
"""

import datetime as dt
import hashlib
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Protocol

from finstab_xl.cells.values import Cell, CellError, Grid
from finstab_xl.jobs.workbook import Source, Workbook
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import OUR_CHART
from finstab_xl.layout.sheet import Expression, Sheet

OUTPUT_PREFIX, DRAWN_PREFIX = "finstab_output_", "finstab_drawn_"
_DAY_ZERO = dt.datetime(1899, 12, 30)
_MOST_CELLS, _MOST_CHARTS = 5_000_000, 8

Entries = dict[tuple[int, int], Cell]


class InspectableWorkbook(Workbook, Protocol):
    """A workbook that also exposes its charts."""

    def chart_names(self, sheet: str) -> list[str]: ...


@dataclass(frozen=True)
class Redraw:
    """The cells to clear, the charts to remove (counted from 0), and the name of the copy to make first, if any."""

    area: Area
    charts: list[int]
    copy: str | None


@dataclass(frozen=True)
class Plan:
    """`redraws` are by the names of the sheets that exist. Those that are `unchanged` are not drawn again."""

    redraws: dict[str, Redraw]
    unchanged: set[str]

    def to_draw(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        return [sheet for sheet in sheets if sheet.name not in self.unchanged]


def seal(sheet: Sheet) -> None:
    """Name what a finished result sheet holds."""
    if name := _drawn_name(sheet):
        digest = _digest(_outside(_described(sheet), sheet.editable), len(sheet.charts))
        sheet.names[name] = sheet.names[f"{name}_{digest}"] = _extent(sheet)
        if sheet.editable:
            sheet.names[f"{name}_editable"] = sheet.editable


def was_drawn_so(book: Source, drawn_name: str, entries: Entries) -> bool:
    """Whether these are the entries that a run drew, whatever has become of its charts."""
    entries = _outside(entries, book.locate(f"{drawn_name}_editable"))
    return any(book.locate(f"{drawn_name}_{_digest(entries, charts)}") for charts in range(_MOST_CHARTS + 1))


def page_mark(sheet: Sheet) -> str:
    """A checksum of all that a sheet shows, its formulas, styles and charts included."""
    style_words = cache(repr)
    blocks = [
        (
            block.area.a1,
            style_words(block.style),
            [[getattr(cell, "text", None) or _token(cell) for cell in line] for line in block.values],
        )
        for block in sheet.blocks
    ]
    charts = list(map(repr, sheet.charts))
    described = blocks, charts, sheet.looks, sheet.widths, sheet.heights, sheet.print_area, sheet.hidden
    return hashlib.sha256(repr(described).encode()).hexdigest()[:8].upper()


def _described(sheet: Sheet) -> Entries:
    entries: Entries = {}
    for block in sheet.blocks:
        area = block.area
        entries |= _entries(
            area, [block.values[0] * area.width] * area.height if block.array else block.values
        )
    return entries


def _outside(entries: Entries, area: Area | None) -> Entries:
    if area is None:
        return entries
    return {place: cell for place, cell in entries.items() if not area.holds(Area(area.sheet, *place))}


def is_spent(name: str, wanted: Collection[str]) -> bool:
    """Whether a name describes an earlier drawing of a sheet that `wanted` describes anew."""
    found = re.fullmatch(rf"({DRAWN_PREFIX}\w+?)_(?:[0-9a-f]{{10}}|as_\d+|editable)", name)
    return found is not None and found[1] in wanted and name not in wanted


def plan(book: InspectableWorkbook, sheets: Sequence[Sheet]) -> Plan:
    present = book.sheet_names()
    taken = {name.casefold() for name in (*present, *(sheet.name for sheet in sheets))}
    redraws, unchanged = {}, set()
    for sheet in sheets:
        if sheet.name in present:
            area, charts, only_ours, entries = _examine(book, sheet)
            if only_ours and sheet.reusable and _is_as_described(book, sheet, entries, len(charts)):
                unchanged.add(sheet.name)
                continue
            copy = None if only_ours else _dated(sheet.name, taken)
            redraws[sheet.name] = Redraw(area, charts, copy)
    return Plan(redraws, unchanged)


def _is_as_described(book: Workbook, sheet: Sheet, entries: Entries, charts: int) -> bool:
    def formulas(cells: Entries) -> dict[tuple[int, int], str]:
        found = ((place, cell) for place, cell in cells.items() if isinstance(cell, Expression))
        return {place: re.sub(r"[\s'$]", "", cell.text).upper() for place, cell in found}

    wanted = _described(sheet)
    return (
        _digest(entries, charts) == _digest(wanted, len(sheet.charts))
        and formulas(entries) == formulas(wanted)
        and all(book.locate(name) == area for name, area in sheet.names.items())
    )


def name_meanings(sheets: Sequence[Sheet]) -> dict[str, str]:
    """Each name that a run defines, with its formula."""
    areas = {name: area for sheet in sheets for name, area in sheet.names.items()}
    formulas = {name: formula for sheet in sheets for name, formula in sheet.formulas.items()}
    return {name: f"={area.ref}" for name, area in areas.items()} | formulas


def _examine(book: InspectableWorkbook, sheet: Sheet) -> tuple[Area, list[int], bool, Entries]:
    """What a redrawing removes, whether all of that is ours, and what it holds."""
    name, names, used = _drawn_name(sheet), book.chart_names(sheet.name), book.used_area(sheet.name)
    drawn = book.locate(name) if name else None
    if drawn and drawn.sheet != sheet.name:
        drawn = None
    area = _around(sheet, [drawn or used, _extent(sheet)])
    charts = [index for index, own in enumerate(names) if not drawn or own.startswith(OUR_CHART)]
    if not name:
        return area, charts, True, {}
    held = sheet.area(0, 0, min(area.height, used.height), min(area.width, used.width))
    if held.height * held.width > _MOST_CELLS or any(map(area.holds, book.comments(sheet.name))):
        return area, charts, False, {}
    entries = _entries(held, book.entries(held))
    digest = _digest(_outside(entries, book.locate(f"{name}_editable")), len(charts))
    known = drawn and book.locate(f"{name}_{digest}")
    return area, charts, bool(known) or not (entries or charts), entries


def _drawn_name(sheet: Sheet) -> str | None:
    markers = (name for name in sheet.names if name.startswith(OUTPUT_PREFIX))
    return next((DRAWN_PREFIX + name.removeprefix(OUTPUT_PREFIX) for name in markers), None)


def _extent(sheet: Sheet) -> Area:
    return _around(sheet, [*(block.area for block in sheet.blocks), *(chart.place for chart in sheet.charts)])


def _around(sheet: Sheet, areas: Sequence[Area]) -> Area:
    height = max((area.last_row for area in areas), default=0) + 1
    return sheet.area(0, 0, height, max((area.last_column for area in areas), default=0) + 1)


def _entries(area: Area, grid: Grid) -> Entries:
    return {
        (row, column): cell
        for row, line in enumerate(grid, area.row)
        for column, cell in enumerate(line, area.column)
        if cell is not None and cell != ""
    }


def _digest(entries: Entries, charts: int) -> str:
    tokens = [(place, _token(entries[place])) for place in sorted(entries)]
    return hashlib.sha256(repr((tokens, charts)).encode()).hexdigest()[:10]


def _token(cell: Cell) -> object:
    """What stays the same through either program and its files.

    They respell formulas and line breaks, and save 15 digits. Calc holds errors, TRUE and FALSE as formulas.
    """
    if isinstance(cell, Expression | CellError | bool):
        return None
    if isinstance(cell, dt.date):
        time = cell.time() if isinstance(cell, dt.datetime) else dt.time()
        cell = (dt.datetime.combine(cell, time) - _DAY_ZERO) / dt.timedelta(days=1)
    if not isinstance(cell, int | float):
        return " ".join(str(cell).split())
    if not math.isfinite(cell):
        return None
    mantissa, exponent = math.frexp(cell)
    return math.ldexp(round(mantissa * 2**30), exponent - 30)


def _dated(name: str, taken: set[str]) -> str:
    stem = f"{name[:15].rstrip()} {dt.date.today()}"
    names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
    free = next(own for own in names if own.casefold() not in taken)
    taken.add(free.casefold())
    return free
