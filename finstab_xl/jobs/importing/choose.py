"""Which of a file's series an input takes. An index often comes in one file with its members."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from finstab_xl.cells.blocks import Block
from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.numbers import ANY
from finstab_xl.cells.panels import read_dated
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Grid, name_key, show
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.notices import first_few, gathering, note, report, warn
from finstab_xl.panel import find_firms

# Only names that no listed bank bears. Yahoo marks an index with ^, Reuters with a point, Bloomberg with Index.
_INDEX = re.compile(
    r"(?:.*index|market|benchmark|.*allshare|(?:nse|ngx|ngse|jse)?asi|spx|gspc|djia?|dowjones|nasdaq.*"
    r"|(?:sp|sandp|cac|ftse|nikkei|nifty|asx|ibex|wig|russell|csi|kospi|ngx|nse)\d{2,4}"
    r"|(?:euro)?stoxx.*|msci.+|dax\d*|ftse|nikkei|topix|sensex|hangseng|ibovespa|kospi)"
)


class Undecided(BadValue):
    """A file has several series, and nothing shows which is meant. `names` lists them."""

    names: Sequence[str] = ()


def is_index(name: str) -> bool:
    return name.startswith(("^", ".")) or bool(_INDEX.fullmatch(name_key(name)))


def wants_index(dataset: Dataset) -> bool:
    return dataset.kind == "series" and "index" in dataset.name


def dated_block(grid: Grid, dataset: Dataset, column: str | None = None) -> Block:
    """Every series of the file. `column` is a series' name, or the field to take of each."""

    def read(fields: Sequence[str]) -> Block:
        single = dataset.kind == "series"
        return read_dated(grid, dataset.name, ANY, fields, single=single, required=True, reports=True)

    if column is None:
        return read(dataset.fields or CLOSE)
    block = None
    with gathering() as said:
        try:
            block = read(dataset.fields or CLOSE)
        except FinstabError:
            said.clear()
    if block and (place := find_firms([column], block.names, block.codes)[0]) is not None:
        for notice in said:
            report(notice)
        return block.take(None, [place])
    if not any(name_key(cell) == name_key(column) for line in grid[:SEARCH_ROWS] for cell in line):
        hint = f"; the series are {first_few(block.names, 30)}" if block else ""
        raise BadValue(f"found no column named {column}{hint}", dataset.name)
    return read([column])


def series_named(block: Block, name: str) -> Block:
    if (place := find_firms([name], block.names, block.codes)[0]) is None:
        bare = [split_unit(own)[0] for own in block.names]
        place = find_firms([name], bare)[0]
    if place is None:
        raise BadValue(
            f"found no series named {name}; the series are {first_few(block.names, 30)}", block.argument
        )
    return block.take(None, [place])


def _undecided(block: Block, dataset: Dataset) -> Undecided:
    found = f"found {len(block.names)} series ({first_few(block.names)}), expected one"
    doubt = Undecided(f"{found}; name it, as in {dataset.name}=FILE#{block.names[0]}", dataset.name)
    doubt.names = sorted(block.names, key=lambda name: not is_index(name))
    return doubt


def only_series(block: Block, dataset: Dataset) -> Block:
    """The file's only series, or the only one with one of the input's usual headings."""
    usual = [at for at, name in enumerate(block.names) if name_key(name) in map(name_key, dataset.fields)]
    if len(block.names) > 1 and len(usual) != 1:
        raise _undecided(block, dataset)
    return block.take(None, usual or [0])


def one_series(block: Block, dataset: Dataset, panels: Mapping[str, Sequence[str]]) -> Block:
    """The file's only series, or its index. `panels` has the firms of the workbook's other inputs."""
    if len(block.names) > 1:
        usual = [at for at, name in enumerate(block.names) if is_index(name)]
        spare = [
            set(range(len(block.names))) - set(find_firms(firms, block.names, block.codes))
            for firms in panels.values()
        ]
        lone = list({at for own in spare if len(own) == 1 for at in own if at is not None})
        if not wants_index(dataset) or len(usual or lone) != 1:
            raise _undecided(block, dataset)
        why = "by its name" if usual else "as the only one that is no firm in the other inputs"
        note(
            f"of {len(block.names)} series, {show(block.names[(usual or lone)[0]])} is taken for the index, {why}"
        )
        block = block.take(None, usual or lone)
    for title, firms in panels.items() if wants_index(dataset) else ():
        if find_firms(block.names, firms) != [None]:
            warn(
                f"{show(block.names[0])} is also a firm in {title}; import {title} again to leave it out there"
            )
    return block


def firms_only(block: Block, indices: Sequence[str], firms: Sequence[str]) -> Block:
    """The block without an index. `indices` are the workbook's own, and `firms` are known to be none."""
    if not block.named:
        raise BadValue("found a date in the first row, expected a header with the names", block.argument, 1)
    found = {at for at, name in enumerate(block.names) if is_index(name)}
    found -= set(find_firms(firms, block.names, block.codes))
    found |= {at for at in find_firms(indices, block.names, block.codes) if at is not None}
    names = first_few([block.names[at] for at in sorted(found)])
    if len(found) == len(block.names):
        raise BadValue(f"found only an index ({names}), expected firms", block.argument)
    if found:
        note(f"{names} is left out, since it is an index and no firm; the same file can fill an index")
    return block.take(None, [at for at in range(len(block.names)) if at not in found])


def named_like(block: Block, wanted: Sequence[str]) -> Block:
    """The block with its series called as the workbook calls them, where a name, ticker or code matches."""
    names, changes = list(block.names), []
    for name, at in zip(wanted, find_firms(wanted, block.names, block.codes), strict=True):
        if at is not None and names[at] != name:
            changes.append(f"{names[at]} as {name}")
            names[at] = name
    if changes:
        note(f"named as in the workbook: {first_few(changes)}")
    return replace(block, names=names)
