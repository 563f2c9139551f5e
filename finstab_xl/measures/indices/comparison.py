"""The options and result tables of FSI_COMPARE: one country among others, with indicators found by name."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block, read_block
from finstab_xl.cells.numbers import single_cell, whole
from finstab_xl.cells.results import name_value_table
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import Cell, Grid, as_grid, label, show, trimmed
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.indices.index_tables import without_gaps
from finstab_xl.measures.indices.listed import (
    UNLISTED,
    Listed,
    match,
    read_indicator_list,
    rows_for,
    rows_of_indicators,
    some,
)
from finstab_xl.measures.indices.ranking import RANK_OPTIONS, Ranked, ranked, to_direction
from finstab_xl.notices import gathering, report, warn
from finstab_xl.panel import firm_key

COLUMNS = ("group",)
OPTIONS = {
    "output": option.choice(
        "standings",
        "place",
        "profile",
        "change",
        "figures",
        "ranks",
        "signs",
        help="The table to return. They are described above.",
    ),
    **{name: RANK_OPTIONS[name] for name in ("method", "quantiles", "ties")},
    "missing": option.choice(
        "error",
        "rescale",
        "worst",
        help="A country with a gap has no sum and no overall rank, or its other ranks are rescaled, or it comes "
        "last on that indicator.",
    ),
    "unlisted": UNLISTED,
    "limit": option.number(
        None,
        whole(2, limits.RESULT_ROWS),
        "Show at most this many rows of standings, signs or change. The standings keep the home country, and "
        "the rest of a change is added up.",
    ),
}
_NO_RANK = Notice(
    "found a gap, so the country has no overall rank; fill it in, or set missing to rescale or worst"
)
_BETTER = {(1.0, False): "higher", (-1.0, False): "lower", (-1.0, True): "nearer zero"}


@dataclass(frozen=True)
class _Field:
    """Ranked countries. `values` has their figures for every column of the block."""

    listed: Listed
    ranked: Ranked

    @property
    def values(self) -> Floats:
        return self.listed.block.values[self.ranked.rows]

    @property
    def placed(self) -> int:
        return int(np.isfinite(self.ranked.ranking.overall).sum())

    def find(self, country: str) -> int | None:
        keys = list(map(firm_key, self.ranked.names))
        return keys.index(firm_key(country)) if firm_key(country) in keys else None

    def parts(self, country: int) -> Floats:
        """A country's ranks, which add to its sum. A gap that is rescaled counts as the mean of the rest."""
        ranks = self.ranked.ranking.ranks[country]
        return np.where(np.isnan(ranks), self.ranked.ranking.sums[country] / len(ranks), ranks)


def comparison_table(data: Any, indicators: Any, home: Any, earlier: Any, options: dict[str, Any]) -> Grid:
    table = read_indicator_list(indicators, COLUMNS)
    listed = match(_countries(data, "data", table), table, options["unlisted"])
    output, limit = options["output"], options["limit"]
    if output == "signs":
        return _signs(listed)[: limit and limit + 1]
    listed.require_complete()
    now = _ranked(listed, options)
    name = "" if home is None else label(single_cell(home, "home"))
    own = now.find(name) if name else None
    if name and own is None:
        raise BadValue(
            f"found {show(name)}, expected a country of the data: {some(now.ranked.names, 5)}", "home"
        )
    given = earlier is not None and len(trimmed(as_grid(earlier, "earlier"))) > 1
    before = _earlier(earlier, now, options) if given else None
    if output == "standings":
        return without_gaps(_standings(now, before, own, limit))
    if output in ("figures", "ranks"):
        return without_gaps(_by_indicator(now, own, ranks=output == "ranks"))
    if own is None:
        raise Missing(f"found a blank, expected the country that output={output} describes", "home")
    if output == "change":
        return without_gaps(_change(now, before, own, limit))
    return without_gaps(_place(now, before, own) if output == "place" else _profile(now, own))


def _countries(value: Any, argument: str, table: Table | None) -> Block:
    """The block of countries' figures.

    Countries down, or across if the list names more of the rows than of the columns.
    """
    with gathering() as problems:
        block = read_block(value, argument, "indicator")
    if not block.labels:
        raise Missing("found no names, expected the countries in the first column", argument)
    rows = list(map(label, block.labels))
    down, across = (
        sum(row is not None for row in rows_for([[name] for name in names], table))
        for names in (rows, block.names)
    )
    with nullcontext() if down <= across else rows_of_indicators():
        for problem in problems:
            report(problem)
    if down <= across:
        return block
    turned = replace(
        block,
        names=rows,
        labels=list(block.names),
        values=block.values.T,
        place=lambda row, column: block.place(column, row),
        faults={(column, row): failure for (row, column), failure in block.faults.items()},
    )
    return turned.take(
        None, [at for at, name in enumerate(rows) if name or np.isfinite(block.values[at]).any()]
    )


def _ranked(listed: Listed, options: dict[str, Any]) -> _Field:
    used = listed.used
    signs = [listed.read(at, "sign", to_direction) if at in used else None for at in range(len(listed.rows))]
    gap = _NO_RANK if options["missing"] == "error" else None
    return _Field(listed, ranked(listed.block, signs, options, gap))


def _earlier(value: Any, now: _Field, options: dict[str, Any]) -> _Field:
    """The earlier figures of today's countries and indicators, ranked in the same way."""
    table, used = now.listed.table, now.listed.used
    found = match(_countries(value, "earlier", table), table, "exclude")
    if lacking := [now.listed.block.names[at] for at in used if now.listed.rows[at] not in found.rows]:
        raise Missing(f"found no figures for {some(lacking)}, expected every indicator in use", "earlier")
    names = list(map(label, found.block.labels or ()))
    rows = [row for row, name in enumerate(names) if name and now.find(name) is not None]
    if len(rows) < 2:
        raise Missing(f"found {len(rows)} of today's countries, expected two or more", "earlier")
    if dropped := [name for name in names if name and now.find(name) is None]:
        warn(f"left out, since today's data lack them: {some(dropped)}", "earlier")
    block = found.block.take(rows, [found.rows.index(now.listed.rows[at]) for at in used])
    before = _ranked(match(block, table, "error"), options)
    if new := [name for name in now.ranked.names if before.find(name) is None]:
        warn(f"found no figures for {some(new)}, so the earlier ranks are among fewer countries", "earlier")
    return before


def _signs(listed: Listed) -> Grid:
    def better(column: int) -> str:
        sign = listed.read(column, "sign", to_direction) if column in listed.used else None
        return _BETTER[sign] if sign else ""

    return [
        ["indicator", "status", "better", "group", "source"],
        *(
            [
                listed.block.names[at],
                listed.status[at],
                better(at),
                listed.text(at, "group"),
                listed.text(at, "source"),
            ]
            for at in listed.attention_first()
        ),
    ]


def _then(before: _Field | None, country: str) -> tuple[float, float]:
    """A country's earlier sum and overall rank."""
    if before is None or (row := before.find(country)) is None:
        return np.nan, np.nan
    return before.ranked.ranking.sums[row], before.ranked.ranking.overall[row]


def _standings(now: _Field, before: _Field | None, home: int | None, limit: int | None) -> Grid:
    names, ranking = now.ranked.names, now.ranked.ranking
    order = np.argsort(ranking.overall, kind="stable").tolist()[:limit]
    if home is not None and home not in order:
        order[-1] = home
    grid: Grid = [
        [
            "country",
            "rank_sum",
            "overall_rank",
            "gaps",
            "home",
            "earlier_sum",
            "earlier_rank",
            "places_gained",
        ]
    ]
    for row in order:
        total, place = _then(before, names[row])
        own = [
            names[row],
            ranking.sums[row],
            ranking.overall[row],
            now.ranked.gaps[row].sum(),
            int(row == home),
        ]
        grid.append([*own, total, place, place - ranking.overall[row]])
    return grid


def _place(now: _Field, before: _Field | None, home: int) -> Grid:
    ranking, name = now.ranked.ranking, now.ranked.names[home]
    total, place = _then(before, name)
    return name_value_table(
        {
            "country": name,
            "overall_rank": ranking.overall[home],
            "countries": now.placed,
            "shared_with": max(0, int((ranking.overall == ranking.overall[home]).sum()) - 1),
            "rank_sum": ranking.sums[home],
            "indicators": len(now.ranked.columns),
            "earlier_rank": place,
            "earlier_countries": before.placed if before else np.nan,
            "earlier_sum": total,
        }
    )


def _profile(now: _Field, home: int) -> Grid:
    """The indicators on which the home country has a figure, by the share of the others that it beats."""
    lines: Grid = []
    for place, column in enumerate(now.ranked.columns):
        figures, sign = now.values[:, column], now.listed.read(column, "sign", to_direction)
        if sign is None or np.isnan(figures[home]):
            continue
        turned = sign[0] * (np.abs(figures) if sign[1] else figures)
        count = int(np.isfinite(figures).sum())
        beaten = ((turned < turned[home]).sum() + ((turned == turned[home]).sum() - 1) / 2) / (count - 1)
        rank = now.ranked.ranking.ranks[home, place]
        name = now.listed.block.names[column]
        lines.append([name, _BETTER[sign], figures[home], np.nanmedian(figures), rank, count, beaten])
    header = ["indicator", "better", "figure", "median", "rank", "countries", "share_beaten"]
    return [header, *sorted(lines, key=lambda line: -line[-1])]


def _change(now: _Field, before: _Field | None, home: int, limit: int | None) -> Grid:
    name = now.ranked.names[home]
    if before is None or (then := before.find(name)) is None:
        raise Missing(f"found no figures for {name}, expected those of the home country", "earlier")
    columns = now.ranked.columns
    parts = np.column_stack([before.parts(then), now.parts(home)])
    order = np.argsort(-np.abs(parts[:, 1] - parts[:, 0]).round(9), kind="stable").tolist()
    lines: list[tuple[list[Cell], Floats]] = [(["Sum of ranks", "", ""], parts.sum(axis=0))]
    for at in order:
        figures = before.values[then, at], now.values[home, columns[at]]
        lines.append(([now.listed.block.names[columns[at]], *figures], parts[at]))
    if limit and len(order) > limit:
        rest = order[limit - 1 :]
        lines[limit:] = [([f"The other {len(rest)}", "", ""], parts[rest].sum(axis=0))]
    return [
        ["part", "earlier_figure", "figure", "earlier_rank", "rank", "change"],
        *([*words, old, new, new - old] for words, (old, new) in lines),
    ]


def _by_indicator(now: _Field, home: int | None, *, ranks: bool) -> Grid:
    """Table 3 or 4 of Gersl and Hermanek (2008): indicators down by group, and countries across, home first."""
    listed, names, ranking = now.listed, now.ranked.names, now.ranked.ranking
    order = sorted(range(len(names)), key=lambda row: row != home)
    columns = now.ranked.columns if ranks else [at for at, row in enumerate(listed.rows) if row is not None]
    values = (ranking.ranks if ranks else now.values[:, columns])[order].T
    groups = [listed.text(column, "group") for column in columns]
    grid: Grid = [["Category", "Indicator", *(names[row] for row in order)]]
    for at in sorted(range(len(columns)), key=lambda at: groups.index(groups[at])):
        group = groups[at] if groups.index(groups[at]) == at else ""
        grid.append([group, listed.block.names[columns[at]], *values[at]])
    if ranks:
        grid.append(["Overall ranking", "Sum of the ranks above", *ranking.sums[order]])
        grid.append(["", "Rank of that sum", *ranking.overall[order]])
    return grid
