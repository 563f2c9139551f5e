"""The region of a grid that has names both down its side and across its top."""

from collections.abc import Callable

from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.region import Region, margin
from finstab_xl.cells.region.header import SEARCH_ROWS, below_header, header_by_shape
from finstab_xl.cells.region.notes import end_of_figures
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, label
from finstab_xl.errors import BadValue
from finstab_xl.notices import note


def find_crossed(grid: Grid, argument: str, is_name: Callable[[Cell], bool]) -> tuple[Region, list[int]]:
    """The region, and its columns of figures. The header is the first row that is mostly names, even numeric ones."""
    left = margin(grid)
    inner = [line[left:] for line in grid] if left else grid

    def heads(line: list[Cell]) -> bool:
        cells = [cell for cell in line[1:] if not is_blank(cell)]
        figures = is_name(line[0]) and any(map(looks_numeric, cells))
        return not figures and 2 * sum(map(is_name, cells)) > max(len(cells), len(line) // 2 - 1)

    top = next((row for row, line in enumerate(inner[:SEARCH_ROWS]) if heads(line)), -1)
    if len(inner[0]) < 2:
        raise BadValue("found one column, expected names down the side and across the top", argument)
    if top < 0:
        # The caller will refuse the names that it does not know, and say where they are.
        top = max(header_by_shape(inner), 0)
    repeat = grid[top]
    grid, start = below_header(grid, argument, top, left, None)
    named = max((row + 1 for row in range(start, len(grid)) if is_name(grid[row][left])), default=start)
    end = max(named, start + end_of_figures(inner[start:], argument, start))

    def is_total(cell: Cell, what: str, row: int, column: int) -> bool:
        if total := is_summary(cell) and not is_name(cell):
            note(f"this {what} ({label(cell)}) sums up others and is left out", argument, row + 1, column + 1)
        return total

    rows = [
        row
        for row, line in enumerate(grid[start:end], start)
        if not is_blank_row(line) and line != repeat and not is_total(line[left], "row", row, left)
    ]
    columns = [at for at in range(left + 1, len(repeat)) if not is_total(repeat[at], "column", top, at)]
    return Region(argument, grid, top, start, rows, left), columns
