"""Numbers that name banks, firms or countries: passed on as names, and restored in the result."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from finstab_xl.cells.from_pandas import holds_dates, is_pandas, plain_cells
from finstab_xl.cells.names import IDENTIFIER, means_date, means_firm
from finstab_xl.cells.values import Cell, as_grid, label, name_key
from finstab_xl.frames._joins import is_plain
from finstab_xl.registry import Argument, Formula

# Arguments with one row for each bank, firm or country.
_ONE_EACH = ("banks", "old_banks", "firms", "indicators", "data", "earlier")
_PEERS = {"banks": "old_banks", "old_banks": "banks", "data": "earlier", "earlier": "data"}
_OTHER_HEADINGS = ("country", "sector", "lender", "borrower", "firstfailure", "firsttobreak", "firstilliquid")


def means_name(heading: Any) -> bool:
    return means_firm(heading) or name_key(heading) in _OTHER_HEADINGS


def is_numbered(index: Any) -> bool:
    """Whether an index has whole numbers of its own, and does not only count rows."""
    return index.nlevels == 1 and index.inferred_type == "integer" and not is_plain(index)


def with_names(frame: Any, argument: Argument, example: Any, given: Mapping[str, Any]) -> Any:
    """The frame with an index of numbers or codes headed so that the formula takes it for the names."""
    index, kind = frame.index, argument.kind
    header = example[0] if isinstance(example, list) and isinstance(example[0], list) else []
    if kind == "table" and (own := [name for name in index.names if name in ("lender", "borrower")]):
        return frame if set(own) & set(frame.columns) else frame.reset_index(own)
    if kind == "grid" and is_numbered(index) and index.isin(frame.columns).any():
        return frame.rename_axis("name")
    if any(map(_names_rows, [*index.names, *frame.columns])):
        return frame
    heading = next(filter(_names_rows, header), None) if kind == "table" else None
    heading = {"block": "country", "panel": "firm" if index.nlevels > 1 else None}.get(kind or "", heading)
    # Two tables that position matches must not be parted by naming the rows of one.
    peer = given.get(_PEERS.get(argument.name, ""))
    unnamed = (
        isinstance(peer, pd.DataFrame) and is_plain(peer.index) and not any(map(_names_rows, peer.columns))
    )
    if heading is None or _has_names(frame) or unnamed:
        return frame
    one_each = argument.name in _ONE_EACH
    if codes := [at for at, name in enumerate(index.names) if name_key(name) in IDENTIFIER]:
        # Where a bank has many rows, a code that never repeats only numbers them.
        if not one_each and index.get_level_values(codes[0]).is_unique:
            return frame
        return frame.rename_axis([heading if at == codes[0] else name for at, name in enumerate(index.names)])
    dated = any(map(means_date, [*index.names, *frame.columns]))
    if one_each and is_numbered(index) and index.is_unique and not (dated or isinstance(peer, list)):
        return frame.rename_axis(heading)
    return frame


def _names_rows(heading: Any) -> bool:
    return means_firm(heading) or name_key(heading) == "country"


def _has_names(frame: Any) -> bool:
    """Whether the first column has names under some other heading."""
    return isinstance(frame.iloc[0, 0], str) and not means_name(frame.columns[0])


def _given_names(
    formula: Formula, given: Mapping[str, Any], cells: Mapping[str, Any]
) -> Iterator[tuple[str, Cell]]:
    """Each name among the inputs: as a result has it, and as it was given."""
    for argument in formula.arguments:
        if argument.name not in given or argument.kind is None:
            continue
        value, grid = given[argument.name], as_grid(cells[argument.name], argument.name)
        names: list[Cell] = []
        if argument.kind == "labels" and argument.name == "banks":
            names = [cell for row in grid for cell in row]
        elif argument.kind in ("table", "block", "grid", "panel"):
            columns = [at for at, heading in enumerate(grid[0]) if means_name(heading)]
            names = [row[at] for at in columns for row in grid[1:]]
            if argument.kind in ("grid", "panel") and not all(type(cell) is float for cell in grid[0]):
                names += grid[0]
        yield from ((label(name), name) for name in names)
        if isinstance(value, pd.DataFrame) and is_numbered(value.columns):
            for place, name in enumerate(plain_cells(value.columns), 1):
                if argument.kind == "periods":
                    yield from ((f"column {name}", name), (label(name), name))
                elif argument.kind == "panel" and not holds_dates(value.index):
                    yield f"firm {place}", name  # a header of numbers alone cannot be passed on


def numbers_restored(
    result: Any, formula: Formula, given: Mapping[str, Any], cells: Mapping[str, Any]
) -> Any:
    """The result with each name that was given as a number as that number. The first input to have it decides."""
    if not is_pandas(result):
        return result
    first = dict(reversed(list(_given_names(formula, given, cells))))
    numbers = {text: name for text, name in first.items() if type(name) in (int, float)}
    if not numbers:
        return result

    def restored(names: Any) -> Any:
        if not any(isinstance(name, str) and name in numbers for name in names):
            return names
        return pd.Index([numbers.get(name, name) for name in names], name=names.name)

    def axis(index: Any) -> Any:
        levels = [index.get_level_values(at) for at in range(index.nlevels)]
        levels = [own if means_date(own.name) else restored(own) for own in levels]
        return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)

    result = result.set_axis(axis(result.index))
    if result.ndim == 1:
        for at, (heading, cell) in enumerate(list(result.items())):
            if means_name(heading) and cell in numbers:
                result.iloc[at] = numbers[cell]
        return result
    for at, heading in enumerate(result.columns.get_level_values(-1)):
        if means_name(heading):
            result.isetitem(at, restored(result.iloc[:, at]).to_numpy())
    return result.set_axis(axis(result.columns), axis=1)
