"""Each run's inputs, and the results that it keeps, on a hidden sheet of its own.

They are kept as JSON text, since a saved number may lose its last digits. A table that has not changed since the run
before is not stored again: its row names the run that holds it. A large table is kept in stretches of rows, so a new
quarter of prices adds only itself.
"""

import datetime as dt
import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import Any
from zlib import crc32

from finstab_xl.books.kit.inputs import FROM_EXAMPLE, Inputs
from finstab_xl.cells.values import Cell, CellError, Grid, label
from finstab_xl.errors import Missing
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet

KEPT_PREFIX = "finstab_kept_"
_SETTINGS, _RESULTS = "settings", "kept results"
_CELL_LENGTH, _MOST_KEPT_WHOLE, _STRETCH_ROWS = 30_000, 20_000, 128
_HEADER = ["Input", "Checksum", "Held by run", "Cells, as JSON between bars"]

# Each stored input's checksum, and the run whose sheet holds it.
Holders = dict[str, tuple[str, int]]


def _store_name(number: int) -> str:
    return f"{KEPT_PREFIX}{number}"


def _plain(cell: Cell) -> Any:
    if isinstance(cell, CellError):
        return {"error": str(cell)}
    if isinstance(cell, dt.date):
        return {"date": cell.isoformat().removesuffix("T00:00:00")}
    return float(cell) if type(cell) is int else cell


def _cell(item: dict[str, Any]) -> Any:
    if set(item) == {"error"}:
        return CellError(item["error"])
    return dt.datetime.fromisoformat(item["date"]) if set(item) == {"date"} else item


def _as_text(grids: Mapping[str, Grid]) -> str:
    plain = {name: [list(map(_plain, line)) for line in grid] for name, grid in grids.items()}
    return _escaped(json.dumps(plain, separators=(",", ":"), sort_keys=True, default=str))


def _escaped(text: str) -> str:
    """A file reads _x0041_ as a letter."""
    return text.replace("_x", "\\u005fx")


def in_pieces(text: str) -> list[str]:
    """JSON as the cells that hold it. Each lies between bars, so that none is taken for a formula or is trimmed."""
    text = _escaped(text)
    return [f"|{text[at : at + _CELL_LENGTH]}|" for at in range(0, len(text), _CELL_LENGTH)]


def joined_pieces(cells: Iterable[Cell]) -> str:
    return "".join(str(cell)[1:-1] for cell in cells)


def _checksum(text: str) -> str:
    return "C" + hashlib.sha256(text.encode()).hexdigest()[:16]


def _stretches(name: str, grid: Grid) -> dict[str, str]:
    """The text of each, by its key. A row's first cell decides where one ends, so new rows move no other end."""
    if not grid or len(grid) * len(grid[0]) <= _MOST_KEPT_WHOLE:
        return {name: _as_text({name: grid})}
    ends = [at for at, line in enumerate(grid) if not crc32(repr(_plain(line[0])).encode()) % _STRETCH_ROWS]
    texts: dict[str, str] = {}
    for start, end in pairwise(sorted({0, *ends, len(grid)})):
        text = _as_text({name: grid[start:end]})
        key = f"{name} {_checksum(text)}"
        texts[f"{key} {start}" if key in texts else key] = text
    return texts


def store_sheet(
    name: str, number: int, inputs: Inputs | None, results: Mapping[str, Grid], before: Holders
) -> tuple[Sheet, Holders]:
    """The sheet of run `number`, and what it lists. A run of an earlier format may have no `inputs`."""
    texts = {}
    if inputs:
        tables = {own.name for own in inputs.book.tables}
        settings = {key: grid for key, grid in inputs.cells.items() if key not in tables}
        texts[_SETTINGS] = _as_text(settings | {FROM_EXAMPLE: [[inputs.from_example]]})
        for key in (own for own in inputs.cells if own in tables):
            texts |= _stretches(key, inputs.cells[key])
    if results:
        texts[_RESULTS] = _as_text(results)
    rows: Grid = [list(_HEADER)]
    holders = {}
    for key, text in texts.items():
        checksum = _checksum(text)
        known = key not in (_SETTINGS, _RESULTS) and before.get(key, ("", 0))[0] == checksum
        holders[key] = before[key] if known else (checksum, number)
        rows += [[key, *holders[key], piece] for piece in ([None] if known else in_pieces(text))]
    sheet = Sheet(name, hidden=True, role="workings")
    sheet.grid(0, 0, rows, look.PLAIN, _store_name(number))
    return sheet, holders


def holders_of(source: Source, number: int) -> Holders:
    """What a run's sheet lists, but for inputs whose holder has been deleted."""
    area = source.locate(_store_name(number))
    rows = source.read(area.columns(0, 3))[1:] if area else []
    listed = {
        label(key): (label(checksum), int(run)) for key, checksum, run in rows if isinstance(run, int | float)
    }
    return {key: own for key, own in listed.items() if source.locate(_store_name(own[1]))}


def stored_cells(source: Source, number: int) -> dict[str, Grid]:
    if not (cells := _stored(source, number, lambda key: key != _RESULTS)):
        raise Missing(f"run {number} is from an earlier format, which did not keep its inputs")
    return cells


def stored_results(source: Source, number: int) -> Mapping[str, Grid]:
    return _stored(source, number, lambda key: key == _RESULTS)


def _stored(source: Source, number: int, wanted: Callable[[Cell], bool]) -> dict[str, Grid]:
    @cache
    def rows_of(run: Cell) -> Grid:
        area = source.locate(_store_name(int(run))) if isinstance(run, int | float) else None
        if area is None or area.width != len(_HEADER):
            raise Missing(
                f"the inputs of run {number} were deleted, with the hidden sheet of run {label(run)}"
            )
        return source.read(area)[1:]

    cells: dict[str, Grid] = {}
    for key, checksum, holder in dict.fromkeys(tuple(row[:3]) for row in rows_of(number) if wanted(row[0])):
        text = joined_pieces(row[3] for row in rows_of(holder) if row[0] == key)
        if _checksum(text) != checksum:
            raise Missing(f"the kept inputs of run {number} have been altered")
        for name, rows in json.loads(text, object_hook=_cell).items():
            cells.setdefault(name, []).extend(rows)
    return cells
