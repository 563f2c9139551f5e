"""Formats 1 and 2 as the inputs of format 3."""

from collections.abc import Iterator

from finstab_xl.books.kit.declare import Book, BookPart
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.older import OlderFormats
from finstab_xl.books.stability_index import inputs as declared
from finstab_xl.cells.values import Cell, Grid, clean, is_blank_row, label, trimmed
from finstab_xl.jobs.workbook import Source
from finstab_xl.notices import warn


class OlderIndices(OlderFormats):
    new = tuple(
        own.name
        for own in (
            declared.HEAT_PERIODS,
            declared.APPENDIX_PERIODS,
            declared.GROWTH_CONDITIONS,
            declared.GROWTH_COLUMN,
        )
    )
    needed = ("data", "indicators", "group_weights", "signs")

    def read(self, book: Book, source: Source) -> Inputs:
        inputs = super().read(book, source)
        if inputs.format == 1:
            _read_format_1(inputs, source)
        if inputs.format and inputs.filled(declared.DATA):
            inputs.cells[declared.APPENDIX_PERIODS.name] = [[declared.APPENDIX_PERIODS.option.default]]
            if inputs.format == 2:
                inputs.cells[declared.HEAT_PERIODS.name] = [[declared.MOST_HEAT_PERIODS]]
        return inputs

    def modernise(self, inputs: Inputs) -> Iterator[str]:
        if inputs.filled(declared.DATA):
            yield "the results no longer follow each edit: press Run to calculate them, and to log the run"
        yield from super().modernise(inputs)

    def is_used(self, inputs: Inputs, part: BookPart) -> bool:
        if part in (declared.HEAT_PART, declared.APPENDICES_PART):
            return part in inputs.parts
        if part.table and part.offered and not inputs.filled(declared.CZECH_DATA):
            return _lines(inputs.cells.get(part.table.name, [])) not in ([], _lines(part.empty_table))
        return super().is_used(inputs, part)


def _lines(grid: Grid) -> list[list[str]]:
    return [list(map(label, line[:4])) for line in grid[1:] if not is_blank_row(line)]


def _read_format_1(inputs: Inputs, source: Source) -> None:
    """Its votes join its list of indicators. It had no blank, and workings lay right beside its small tables."""
    data = {declared.DATA.name, declared.CZECH_DATA.name, None}
    inputs.from_example, inputs.faults = True, [own for own in inputs.faults if own.argument in data]
    inputs.cells[declared.INDICATORS.name] = _indicators(source)
    inputs.places.pop(declared.INDICATORS.name, None)
    inputs.cells |= _czech(source, (inputs.cells.get(declared.CZECH_DATA.name) or [[]])[0])


def _rows(source: Source, name: str, width: int) -> Grid:
    if (area := source.locate(name)) is None:
        warn(f"the range {name} is missing from the old workbook, so it is left out")
        return []
    return [_padded(row, width) for row in trimmed(source.read(area))[1:] if not is_blank_row(row)]


def _padded(row: list[Cell], width: int) -> list[Cell]:
    return [*row, *[None] * width][:width]


def _key(cell: Cell) -> str:
    return clean(label(cell)).casefold()


def _indicators(source: Source) -> Grid:
    votes = _rows(source, "votes", 2)
    grid: Grid = [list(declared.LIST_HEADER)]
    for code, name, group, kind, sign, note in _rows(source, "indicators", 6):
        own = next((row for row in votes if _key(row[0]) == _key(code)), None)
        votes = [row for row in votes if row is not own]
        grid.append([code, sign, own[1] if own else None, group, kind, name, None, None, note])
    return [*grid, *(_padded([code, None, count], len(grid[0])) for code, count in votes)]


def _czech(source: Source, header: list[Cell]) -> dict[str, Grid]:
    variables, signs, groups, weights = (
        source.locate(f"czech_{name}") for name in ("variables", "signs", "groups", "weights")
    )
    if not (variables and signs and groups and weights):
        warn(
            "the signs and weights of the Czech index are missing from the old workbook; the paper's are used"
        )
        return {}
    columns = [[row[0] for row in source.read(area)] for area in (variables, signs, groups)]
    rows: Grid = [[name, sign, 1.0, group, None] for name, sign, group in zip(*columns, strict=False)]
    rows += [[name, "exclude", None, None, None] for name in header[1 + len(rows) :] if label(name)]
    return {
        declared.CZECH_INDICATORS.name: [list(declared.CZECH_HEADER), *rows],
        declared.CZECH_WEIGHTS.name: [["Group", "Weight"], *source.read(weights.columns(-1, 2))],
    }
