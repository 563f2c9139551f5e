"""Countries and their indicators, checked and ranked."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block, read_block
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.results import table
from finstab_xl.cells.values import Cell, Grid, as_grid, clean, label, show, trimmed
from finstab_xl.cells.vectors import is_one_line
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.indices.inputs import each, to_sign
from finstab_xl.measures.screens.options import idle
from finstab_xl.measures.screens.units import screen_countries
from finstab_xl.models.indices.ranking import Ranking, rank_countries
from finstab_xl.notices import report
from finstab_xl.panel import firm_key

Direction = tuple[float, bool] | None
# Reports the missing figures of a block. Each is a country's name, its row and the indicator's column.
GapReport = Callable[[Block, Sequence[tuple[str, int, int]]], None]

_WORDS = {"higher": 1, "lower": -1, "zero": "abs"}
_GAP_FINDINGS = {
    "error": Missing("found a gap, expected a number, so the country has no overall rank"),
    "rescale": Notice("found a gap, so the country's other ranks are rescaled"),
    "worst": Notice("found a gap, so the country comes last on this indicator"),
}
_MOST_GAPS = 10
RANK_OPTIONS = {
    "method": option.choice(
        "rank", "quantile", help="Score each indicator by rank, or by quantile group. 1 is best."
    ),
    "quantiles": option.number(4, whole(2, 100), "The number of groups of the quantile method."),
    "ties": option.choice(
        "average",
        "best",
        "worst",
        help="Equal figures share the average, the best or the worst of their ranks. Not used by the "
        "quantile method.",
    ),
    "missing": option.choice(
        "error",
        "rescale",
        "worst",
        help="A country with a gap has #N/A for its sum and overall rank, or its other ranks are "
        "rescaled, or it comes last on that indicator.",
    ),
    "output": option.choice(
        "ranks",
        "standings",
        help="A row for each row of the data, or the countries best first: country, rank_sum, "
        "overall_rank and the number of gaps.",
    ),
}


class Ranked(NamedTuple):
    """The countries' names, the rows and columns of the block that count, and the gaps and ranks of those."""

    names: list[str]
    rows: Ints
    columns: list[int]
    gaps: Bools
    ranking: Ranking


def read_countries(data: Any, signs: Any) -> tuple[Block, list[Direction]]:
    grid = trimmed(as_grid(data, "data"))
    if len(grid) < 2:
        raise Missing("found fewer than two rows, expected two or more countries, one to a row", "data")
    # A column of remarks stays if it has a sign of its own, which can only be exclude.
    lines = trimmed(as_grid(signs, "signs"))
    typed = [label(cell).casefold() for line in lines for cell in line] if is_one_line(lines) else []
    kept = len(typed) >= len(grid[0]) - 1 and typed[-1:] in (["exclude"], ["excluded"])
    block = read_block(grid, "data", "indicator", remarks=kept)
    return block, each(block, signs, "signs", to_direction, one_for_all=True)


def each_gap(finding: FinstabError) -> GapReport:
    """The first few, one by one."""

    def tell(block: Block, gaps: Sequence[tuple[str, int, int]]) -> None:
        for name, row, column in gaps[:_MOST_GAPS]:
            report(block.locate(type(finding)(f"{name}: {finding.cause}"), column, row))

    return tell


def rank_by_options(badness: Floats, options: dict[str, Any]) -> Ranking:
    quantiles = options["quantiles"] if options["method"] == "quantile" else None
    return rank_countries(badness, ties=options["ties"], missing=options["missing"], quantiles=quantiles)


def badness_of(figures: Floats, direction: tuple[float, bool]) -> Floats:
    """An indicator's figures, turned so that the lowest is best."""
    sign, absolute = direction
    return -sign * (np.abs(figures) if absolute else figures)


def ranked(
    block: Block, directions: list[Direction], options: dict[str, Any], tell_gaps: GapReport | None = None
) -> Ranked:
    """Check the figures and rank them. `tell_gaps` replaces what is reported of the missing ones."""
    used = np.ones(len(block.values), dtype=bool) if block.labels is None else _filled_rows(block)
    names = _country_names(block, used)
    badness = _badness(block, directions)
    columns, rows = list(badness), np.flatnonzero(used)
    figures = np.column_stack(list(badness.values()))[rows]
    gaps = np.isnan(figures)
    if missing := [(names[row], int(rows[row]), columns[at]) for row, at in np.argwhere(gaps).tolist()]:
        (tell_gaps or each_gap(_GAP_FINDINGS[options["missing"]]))(block, missing)
    screen_countries(block.take(rows.tolist()), columns, names)
    if options["method"] == "quantile":
        idle(options, RANK_OPTIONS, "ties", needs="method=rank")
    else:
        idle(options, RANK_OPTIONS, "quantiles", needs="method=quantile")
    return Ranked(names, rows, columns, gaps, rank_by_options(figures, options))


def ranking_table(block: Block, directions: list[Direction], options: dict[str, Any]) -> Grid:
    names, rows, columns, gaps, ranking = ranked(block, directions, options)
    if options["output"] == "standings":
        order = np.argsort(ranking.overall, kind="stable")
        return table(
            ["country", "rank_sum", "overall_rank", "gaps"],
            [[names[row] for row in order], ranking.sums[order], ranking.overall[order], gaps.sum(1)[order]],
        )
    width = len(block.names)
    cells = np.full((len(block.values), width + 2), "", dtype=object)
    cells[np.ix_(rows, np.array([*columns, width, width + 1]))] = np.column_stack(
        [ranking.ranks, ranking.sums, ranking.overall]
    )
    lines = [[*block.names, "rank_sum", "overall_rank"], *cells.tolist()]
    if block.rearranged:  # the rows do not lie beside their countries
        return [[name, *line] for name, line in zip(["country", *(block.labels or ())], lines, strict=True)]
    return lines


def _filled_rows(block: Block) -> Bools:
    """A row with neither a name nor a figure is spacing, not a country full of gaps."""
    return np.array([bool(label(cell)) for cell in block.labels or ()]) | ~np.isnan(block.values).all(axis=1)


def _country_names(block: Block, used: Bools) -> list[str]:
    names: dict[str, str] = {}
    for row in np.flatnonzero(used).tolist():
        typed = label(block.labels[row]) if block.labels else ""
        name = typed or f"country {row + 1}"
        if block.labels and not typed:
            report(block.at_label(Notice("found figures without a country's name"), row))
        if (key := firm_key(name)) in names:
            cause = f"found {show(name)} a second time, expected each country once"
            raise block.at_label(BadValue(cause), row)
        names[key] = name
    return list(names.values())


def to_direction(cell: Cell) -> Direction:
    """The sign and whether it applies to the distance from zero, or None to exclude the indicator."""
    word = clean(label(cell)).casefold()
    if word in ("exclude", "excluded"):
        return None
    try:
        # The number 0 is refused: it could mean "nearer zero" as well as "leave it out".
        return to_sign(_WORDS.get(word, cell))
    except BadValue:
        raise BadValue(
            f"found {show(cell)}, expected 1 or higher, -1 or lower, abs or zero, or exclude"
        ) from None


def _badness(block: Block, directions: list[Direction]) -> dict[int, Floats]:
    """The figures of each indicator that counts, by its column, turned so that the lowest is best."""
    turned = {}
    for column, direction in enumerate(directions):
        if direction is None:
            continue
        if failure := block.failures[column]:
            raise failure
        figures = block.values[:, column]
        turned[column] = badness_of(figures, direction)
        known = turned[column][~np.isnan(figures)]
        if len(known) < 2:
            cause = "found fewer than two figures, expected two or more countries; fill it in or exclude it"
            raise block.locate(Missing(cause), column)
        if known.min() == known.max():
            report(block.locate(Notice("every country ties, so this indicator separates none"), column))
    if not turned:
        raise BadValue("found every indicator excluded, expected at least one to rank", "signs")
    return turned
