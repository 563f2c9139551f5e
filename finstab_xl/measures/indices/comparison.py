"""The options and result tables of FSI_COMPARE: one country among others, with indicators found by name."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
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
from finstab_xl.measures.indices.ranking import (
    RANK_OPTIONS,
    GapReport,
    Ranked,
    badness_of,
    each_gap,
    ranked,
    to_direction,
)
from finstab_xl.models.indices.ranking import places, side_of_median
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
        "strengths",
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
BETTER_WORDS = {(1.0, False): "higher", (-1.0, False): "lower", (-1.0, True): "nearer zero"}
SIDE_WORDS = {1: "better", 0: "at the median", -1: "worse"}


@dataclass(frozen=True)
class CountryField:
    """Ranked countries. `values` has their figures for every column of the block.

    The countries that were `dropped` had figures, but are not ranked.
    """

    listed: Listed
    ranked: Ranked
    dropped: Sequence[str] = ()

    @property
    def values(self) -> Floats:
        return self.listed.block.values[self.ranked.rows]

    @property
    def placed(self) -> int:
        return int(np.isfinite(self.ranked.ranking.overall).sum())

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {firm_key(name): row for row, name in enumerate(self.ranked.names)}

    def find(self, country: str) -> int | None:
        return self._rows.get(firm_key(country))

    def direction(self, column: int) -> tuple[float, bool]:
        """That of an indicator in use."""
        direction = self.listed.read(column, "sign", to_direction)
        assert direction
        return direction


@dataclass(frozen=True)
class IndicatorStanding:
    """A country on the indicator in `column`. `side` is 1 if it is better than the median, -1 if worse, or else 0.

    Where nearer zero is better, `median` is that of the distances from zero. `rank` is what the country scores by the
    options. `place` is one more than the number of countries that are better, and `tied` counts its equals.
    """

    column: int
    name: str
    better: str
    figure: float
    median: float
    rank: float
    countries: int
    place: int
    tied: int
    side: int

    @property
    def share_beaten(self) -> float:
        """Of the other countries. An equal counts as half."""
        return (self.countries - self.place - self.tied / 2) / (self.countries - 1)


def comparison_table(data: Any, indicators: Any, home: Any, earlier: Any, options: dict[str, Any]) -> Grid:
    table = read_indicator_list(indicators, COLUMNS)
    listed = match(read_country_block(data, "data", table), table, options["unlisted"])
    output, limit = options["output"], options["limit"]
    if output == "signs":
        return signs_found(listed)[: limit and limit + 1]
    listed.require_complete()
    tell_gaps = each_gap(_NO_RANK) if options["missing"] == "error" else None
    now = rank_field(listed, options, tell_gaps)
    name = "" if home is None else label(single_cell(home, "home"))
    own = now.find(name) if name else None
    if name and own is None:
        raise BadValue(
            f"found {show(name)}, expected a country of the data: {some(now.ranked.names, 5)}", "home"
        )
    given = earlier is not None and len(trimmed(as_grid(earlier, "earlier"))) > 1
    before = earlier_field(earlier, "earlier", now, options, tell_gaps) if given else None
    if output == "standings":
        return without_gaps(_standings(now, before, own, limit))
    if output in ("figures", "ranks"):
        return without_gaps(_by_indicator(now, own, ranks=output == "ranks"))
    if own is None:
        raise Missing(f"found a blank, expected the country that output={output} describes", "home")
    if output == "change":
        return without_gaps(_change(now, before, own, limit))
    if output == "place":
        return without_gaps(_place(now, before, own))
    return without_gaps(_profile(now, own, sides=output == "strengths"))


def read_country_block(value: Any, argument: str, table: Table | None) -> Block:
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


def rank_field(listed: Listed, options: dict[str, Any], tell_gaps: GapReport | None) -> CountryField:
    used = listed.used
    signs = [listed.read(at, "sign", to_direction) if at in used else None for at in range(len(listed.rows))]
    return CountryField(listed, ranked(listed.block, signs, options, tell_gaps))


def earlier_field(
    value: Any, argument: str, now: CountryField, options: dict[str, Any], tell_gaps: GapReport | None
) -> CountryField:
    """The earlier figures of today's countries and indicators, ranked in the same way."""
    table, used = now.listed.table, now.listed.used
    found = match(read_country_block(value, argument, table), table, "exclude")
    if lacking := [now.listed.block.names[at] for at in used if now.listed.rows[at] not in found.rows]:
        raise Missing(f"found no figures for {some(lacking)}, expected every indicator in use", argument)
    names = list(map(label, found.block.labels or ()))
    rows = [row for row, name in enumerate(names) if name and now.find(name) is not None]
    if len(rows) < 2:
        raise Missing(f"found {len(rows)} of today's countries, expected two or more", argument)
    if dropped := [name for name in names if name and now.find(name) is None]:
        warn(f"left out, since today's data lack them: {some(dropped)}", argument)
    block = found.block.take(rows, [found.rows.index(now.listed.rows[at]) for at in used])
    before = rank_field(match(block, table, "error"), options, tell_gaps)
    if new := [name for name in now.ranked.names if before.find(name) is None]:
        warn(f"found no figures for {some(new)}, so the earlier ranks are among fewer countries", argument)
    return replace(before, dropped=dropped)


def signs_found(listed: Listed) -> Grid:
    def better(column: int) -> str:
        sign = listed.read(column, "sign", to_direction) if column in listed.used else None
        return BETTER_WORDS[sign] if sign else ""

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


def _then(before: CountryField | None, country: str) -> tuple[float, float]:
    """A country's earlier sum and overall rank."""
    if before is None or (row := before.find(country)) is None:
        return np.nan, np.nan
    return before.ranked.ranking.sums[row], before.ranked.ranking.overall[row]


def _standings(now: CountryField, before: CountryField | None, home: int | None, limit: int | None) -> Grid:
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


def _place(now: CountryField, before: CountryField | None, home: int) -> Grid:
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


def indicator_standings(now: CountryField, home: int) -> list[IndicatorStanding]:
    """The indicators on which a country has a figure, by the share of the others that it beats."""
    found, values = [], now.values
    for at, column in enumerate(now.ranked.columns):
        figures, direction = values[:, column], now.direction(column)
        if np.isnan(figures[home]):
            continue
        badness = badness_of(figures, direction)
        order = places(badness, "best")
        found.append(
            IndicatorStanding(
                column,
                now.listed.block.names[column],
                BETTER_WORDS[direction],
                float(figures[home]),
                float(np.nanmedian(np.abs(figures) if direction[1] else figures)),
                float(now.ranked.ranking.ranks[home, at]),
                int(np.isfinite(figures).sum()),
                int(order[home]),
                int((order == order[home]).sum()) - 1,
                side_of_median(badness, home),
            )
        )
    return sorted(found, key=lambda own: -own.share_beaten)


def _profile(now: CountryField, home: int, *, sides: bool) -> Grid:
    """Without `sides`, each median is that of the figures as they are."""
    values = now.values
    grid: Grid = [["indicator", "better", "figure", "median", "rank", "countries", "share_beaten", "side"]]
    for own in indicator_standings(now, home):
        median = own.median if sides else np.nanmedian(values[:, own.column])
        figures = [own.figure, median, own.rank, own.countries, own.share_beaten]
        grid.append([own.name, own.better, *figures, SIDE_WORDS[own.side]])
    return grid if sides else [line[:-1] for line in grid]


def _change(now: CountryField, before: CountryField | None, home: int, limit: int | None) -> Grid:
    name = now.ranked.names[home]
    if before is None or (then := before.find(name)) is None:
        raise Missing(f"found no figures for {name}, expected those of the home country", "earlier")
    columns = now.ranked.columns
    parts = np.column_stack([before.ranked.ranking.parts(then), now.ranked.ranking.parts(home)])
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


def _by_indicator(now: CountryField, home: int | None, *, ranks: bool) -> Grid:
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
