"""Whether an example's data is still in an input. A hidden sheet holds a copy to compare with.

An input called `banks` gets the name `banks_example`: how many of its rows still hold the example's figures.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.jobs.examples import COPY_SUFFIX
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet

# An array formula has at most 255 characters, so a longer test calls its input by a short name.
_LONGEST_TEST = 235


@dataclass(frozen=True)
class ExampleInput:
    """`grid` is what the example put in the range `name`, from its first cell."""

    name: str
    label: str
    grid: Grid


def _is_figure(cell: Cell) -> bool:
    return type(cell) in (int, float) and cell != 0


def watch_sheet(watched: Sequence[ExampleInput], *, active: bool) -> Sheet:
    """Unless `active`, every count is 0 and the sheet holds no copy."""
    sheet = Sheet("Example copy", hidden=True, role="workings")
    sheet.title(
        "The example's data, to tell whether any is still in use" if active else "No example data", [24]
    )
    row = 2
    for own in watched:
        sheet.put(row, 0, own.name)
        if not active:
            sheet.put(row, 1, 0, name=f"{own.name}_example")
            row += 1
            continue
        width = max(map(len, own.grid))
        grid = [[*line, *[None] * (width - len(line))] for line in own.grid]
        copy = sheet.grid(row + 1, 0, grid, look.PLAIN, own.name + COPY_SUFFIX)
        # Leftover rows may have been sorted or moved, but not far.
        reach = sheet.put(row, 4, Expression(f"=MIN(ROWS({own.name}),{2 * copy.height + 100})")).a1
        # A later test compares every cell, so it waits until the earlier has found nothing.
        found, tests = "", _tests(own.name, grid, copy, reach)
        if max(map(len, tests)) > _LONGEST_TEST:
            sheet.formulas[f"in_{row}"] = f"={own.name}"
            tests = _tests(f"in_{row}", grid, copy, reach)
        for at, test in enumerate(tests, 2):
            found = sheet.array(
                sheet.area(row, at), f"=IF({found}>0,{found},{test})" if found else f"={test}"
            ).a1
        sheet.put(row, 1, Expression(f"={found}"), name=f"{own.name}_example")
        row += len(grid) + 2
    return sheet


def _tests(name: str, grid: Grid, copy: Area, reach: str) -> list[str]:
    """Formulas that count rows of the example. Two figures must agree, so that chance raises no alarm."""
    if copy.height * copy.width == 1:
        return [f'IFERROR(IF({name}="",0,--({name}={copy.a1})),0)']
    # Dates and years run alike in anyone's data, and so prove nothing.
    counts = [sum(_is_figure(line[at]) for line in grid) for at in range(copy.width)]
    calendar = all(
        isinstance(cell, dt.date) or cell in range(1900, 2200) for cell in [line[0] for line in grid[1:]]
    )
    figures = [at for at in range(int(calendar and copy.width > 1), copy.width) if counts[at]]

    def column(at: int) -> str:
        return f"INDEX({name},1,{at + 1}):INDEX({name},{reach},{at + 1})"

    if not figures:
        return [f"SUM(--ISNUMBER(MATCH({column(0)},{copy.body.columns(0).a1},0)))"]
    tests = []
    varied = sorted(figures, key=lambda at: -len({line[at] for line in grid}))[:2]
    if pair := (varied if len(varied) > 1 else [0, *varied] if calendar and copy.width > 1 else None):
        one, other = (copy.columns(at).a1 for at in pair)
        keys = f'IF(ISNUMBER({one})*ISNUMBER({other})*({other}<>0),IFERROR({one}+PI()*{other},""),"")'
        tests.append(f"SUM(--ISNUMBER(MATCH({column(pair[0])}+PI()*{column(pair[1])},{keys},0)))")
    if copy.height == 1:
        return [*tests, f"--(SUM(IFERROR(ISNUMBER({copy.a1})*({name}={copy.a1}),0))>1)"]
    # Leftover columns: a figure and the one below it are in their old places. Small counts could be so by chance.
    first, height = figures[0], copy.height - 1
    upper, lower = (
        f"INDEX({name},{top + 1},{first + 1}):INDEX({name},{top + height},{copy.width})" for top in (0, 1)
    )
    one, other = (copy.rows(top, height).columns(first, copy.width - first).a1 for top in (0, 1))
    telling = f"({one}*{other}<>0)*({one}<>{other})*(MOD({one},1)+({one}>99)>0)"
    return [*tests, f"--(SUM(IFERROR(({upper}={one})*({lower}={other})*{telling},0))>0)"]
