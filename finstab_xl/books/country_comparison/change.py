"""What moved the home country's sum of ranks, in parts that add up.

A rank also moves when a country joins or leaves. So each indicator's part is measured among the countries of both
dates, by today's rules, and the rest goes to its own cause.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.country_comparison.baseline import CountryBaseline
from finstab_xl.measures.indices.comparison import CountryField
from finstab_xl.measures.indices.ranking import badness_of, rank_by_options

JOINED, LEFT = "Countries that joined", "Countries that left"


@dataclass(frozen=True)
class IndicatorMove:
    """The indicator in today's `column`. Each rank is among its own date's countries.

    `part` is the change among the countries of both dates.
    """

    column: int
    name: str
    earlier_figure: float
    figure: float
    earlier_rank: float
    rank: float
    part: float


@dataclass(frozen=True)
class HomeMove:
    """The `indicators`, largest part first, and the `others` causes add up to the `change`. NaN comes of a gap."""

    earlier_sum: float
    earlier_rank: float
    change: float
    indicators: list[IndicatorMove]
    others: dict[str, float]

    @property
    def contributions(self) -> list[tuple[str, float]]:
        """All that are not nil, or none if a gap leaves either date without a sum."""
        parts = [*((own.name, own.part) for own in self.indicators), *self.others.items()]
        return [(name, part) for name, part in parts if part] if np.isfinite(self.change) else []


def home_move(
    field: CountryField, home: int, baseline: CountryBaseline, rules: dict[str, Any]
) -> HomeMove | None:
    """None if the home country is new."""
    rows = baseline.rows_of(field.ranked.names)
    if (then := rows[home]) is None:
        return None
    both_now = [at for at, row in enumerate(rows) if row is not None]
    both_then = [row for row in rows if row is not None]
    shared = np.flatnonzero(np.isfinite(baseline.figures).any(axis=0)).tolist()
    columns = [field.ranked.columns[at] for at in shared]
    earlier, today = baseline.figures[:, shared], field.values[:, columns]
    directions = list(map(field.direction, columns))

    def ranks(figures: Floats, own: int, among: Sequence[int] | None = None) -> Floats:
        if not columns:
            return np.zeros(0)
        badness = np.column_stack(list(map(badness_of, figures.T, directions)))
        among = range(len(figures)) if among is None else among
        with np.errstate(divide="ignore", invalid="ignore"):  # a quantile needs two figures
            return rank_by_options(badness[list(among)], rules).parts(among.index(own))

    old, new = ranks(earlier, then), ranks(today, home)
    old_same, new_same = (
        np.where(np.isnan(same), whole, same)
        for same, whole in ((ranks(earlier, then, both_then), old), (ranks(today, home, both_now), new))
    )
    parts = _tidy(new_same - old_same)
    names = [field.listed.block.names[column] for column in columns]
    moves = list(
        map(
            IndicatorMove,
            columns,
            names,
            *(own.tolist() for own in (earlier[then], today[home], old, new, parts)),
        )
    )
    change = field.ranked.ranking.sums[home] - baseline.sums[then]
    causes = {
        JOINED: (new - new_same).sum(),
        LEFT: (old_same - old).sum(),
        _other_cause(baseline): change - (new - old).sum(),
    }
    others = {cause: part for cause, own in causes.items() if np.isfinite(part := float(_tidy(own))) and part}
    moves.sort(key=lambda own: -abs(own.part) if np.isfinite(own.part) else np.inf)
    return HomeMove(
        float(baseline.sums[then]), float(baseline.overall[then]), float(_tidy(change)), moves, others
    )


def _tidy(change: Any) -> Any:
    """Without the rounding error of rescaled ranks."""
    return np.round(change, 9) + 0.0


def _other_cause(baseline: CountryBaseline) -> str:
    if not (baseline.added or baseline.dropped):
        return "Change of rules"
    return "Change of indicators and rules" if baseline.other_rules else "Indicators added or dropped"
