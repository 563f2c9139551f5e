"""Formats 1 and 2 as the inputs of format 3."""

from collections.abc import Iterator
from itertools import zip_longest

from finstab_xl.books.country_comparison import inputs as declared
from finstab_xl.books.country_comparison.inputs import DATA, INDICATORS, ITEMS, LIST_HEADER
from finstab_xl.books.country_comparison.items import ITEM_LABELS
from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.inputs import Inputs, lost_name, whole_block
from finstab_xl.books.kit.older import OlderFormats
from finstab_xl.cells.values import Grid, is_blank, label, trimmed
from finstab_xl.jobs.workbook import Source
from finstab_xl.panel import firm_key

# Format 1 had the signs in a row above its data.
_SIGNS = "better"


class OlderComparisons(OlderFormats):
    new = (ITEMS.name, declared.NAMES.name, declared.SHOW_PUBLISHED.name, declared.SHOW_ENCOURAGED.name)
    needed = (
        DATA.name,
        declared.METHOD.name,
        declared.QUANTILES.name,
        declared.TIES.name,
        declared.GAPS.name,
    )

    def read(self, book: Book, source: Source) -> Inputs:
        inputs = super().read(book, source)
        if inputs.format == 1:
            _list_signs(inputs, source)
        elif inputs.format and INDICATORS.name not in inputs.cells:
            inputs.faults.append(lost_name(INDICATORS.name))
        _read_items(inputs, source)
        return inputs

    def modernise(self, inputs: Inputs) -> Iterator[str]:
        if inputs.format == 1:
            yield "the row of signs above the data is now a list by name, on the sheet Indicators"
        yield (
            "change is now measured from the last official run, so you need not copy the data each period; "
            "earlier figures count until there is such a run"
        )
        yield "the sheets Published and Encouraged now come with the part Paper; Add a part brings it"
        yield from super().modernise(inputs)


def _list_signs(inputs: Inputs, source: Source) -> None:
    """Format 1 went by position, so its indicators needed no names of their own. They get them here."""
    if (area := source.locate(_SIGNS)) is None:
        inputs.faults.append(lost_name(_SIGNS))
        return
    data = inputs.cells.get(DATA.name) or [[None]]
    signs = (trimmed(source.read(area)) or [[]])[0]
    rows: Grid = [list(LIST_HEADER)]
    taken: set[str] = set()
    for at in range(1, len(data[0])):
        sign = signs[at - 1] if at <= len(signs) else None
        name = label(data[0][at])
        if not name or firm_key(name) in taken:
            name = data[0][at] = f"{name or 'Indicator'} {at}"
        taken.add(firm_key(name))
        unused = is_blank(sign) and all(is_blank(line[at]) for line in data[1:])
        rows.append([name, "exclude" if unused else sign, None, None, None])
    inputs.cells[INDICATORS.name] = rows


def _read_items(inputs: Inputs, source: Source) -> None:
    """Their names lay left of the range, and the formulas went by the row."""
    area = source.locate(ITEMS.name)
    if area is None or not area.column:
        return
    area = area.columns(-1, area.width + 1)
    grid = [list(line) for line in whole_block(source, area)]
    if all(is_blank(cell) for line in grid[1:] for cell in line[1:]):
        return
    names = ["Item", *(ITEM_LABELS.values() if len(grid) == len(ITEM_LABELS) + 1 else ())]
    for line, name in zip_longest(grid, names):
        line[0] = name or line[0]
    inputs.places[ITEMS.name], inputs.cells[ITEMS.name] = area, trimmed(grid)
