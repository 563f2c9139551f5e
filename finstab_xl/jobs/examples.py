"""Whether a run's inputs still hold an example's data. The workbook has a hidden copy of it."""

from itertools import pairwise

from finstab_xl.cells.values import Cell, Grid

COPY_SUFFIX = "_example_copy"


def _figures(line: list[Cell]) -> list[float]:
    """A row's figures, without the date or year before them."""
    return [cell for cell in line[len(line) > 1 :] if type(cell) in (int, float) and cell]


def example_rows(cells: Grid, copy: Grid) -> int:
    """How many rows of `cells` hold figures of the example, wherever they now lie."""
    if len(copy) == 1:
        return int(cells[:1] == copy)
    known = {tuple(own[:3]) for line in copy if len(own := _figures(line)) > 1}
    moved = sum(tuple(_figures(line)[:3]) in known for line in cells)
    # Columns left over beside narrower data: a figure and the one below it are in their old places.
    in_place = sum(
        any(
            pair == old and type(pair[0]) is float and pair[0] % 1 and pair[1] and pair[0] != pair[1]
            for pair, old in zip(zip(*lines, strict=True), zip(*olds, strict=True), strict=False)
        )
        for lines, olds in zip(pairwise(cells), pairwise(copy), strict=False)
    )
    return max(moved, in_place + bool(in_place))
