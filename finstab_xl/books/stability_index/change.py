"""What moved the index since its one baseline, in parts that add up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.identity import COMPARE_WITH
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.cells.values import Grid, label
from finstab_xl.errors import Missing
from finstab_xl.notices import note

_ROUNDING = 1e-12


@dataclass(frozen=True)
class MovedPart:
    """Its contribution to the index, before and now."""

    name: str
    group: str
    before: float
    now: float

    @property
    def change(self) -> float:
        return self.now - self.before


@dataclass(frozen=True)
class IndexMove:
    """From `before`, in the period `since`, to `now`, in the period `until`. Both periods are places in the data.

    `before` is the figure of the logged `run`, if there is one. `revision` is how far today's data and settings move
    that figure. With the changes of the `parts`, largest first, it adds up to `change`.
    """

    since: int
    until: int
    before: float
    now: float
    parts: list[MovedPart]
    run: LoggedRun | None = None
    revision: float = 0.0

    @property
    def change(self) -> float:
        return self.now - self.before

    @property
    def groups(self) -> list[MovedPart]:
        members: dict[str, list[MovedPart]] = {}
        for part in self.parts:
            members.setdefault(part.group, []).append(part)
        return _largest_first(
            [
                MovedPart(name, name, sum(part.before for part in own), sum(part.now for part in own))
                for name, own in members.items()
            ]
        )


def _largest_first(parts: Sequence[MovedPart]) -> list[MovedPart]:
    return sorted(parts, key=lambda own: -round(abs(own.change), 12))


def _period_key(index: ShownIndex, row: int) -> str:
    return str((index.periods.ends or index.periods.names)[row])


def reading_to_keep(index: ShownIndex) -> dict[str, Grid]:
    """The latest reading, and each indicator's heading, name, group and contribution."""
    row, groups = index.latest, [index.groups[own] for own in index.group_of]
    parts = zip(
        index.named.block.names,
        index.indicators,
        groups,
        index.named.result.contributions[row].tolist(),
        strict=True,
    )
    return {"reading": [[_period_key(index, row), float(index.values[row])]], "parts": list(map(list, parts))}


def index_move_between(index: ShownIndex, since: int, until: int) -> IndexMove:
    """On today's data."""
    before, now = index.named.result.contributions[[since, until]].tolist()
    parts = list(map(MovedPart, index.indicators, (index.groups[own] for own in index.group_of), before, now))
    return IndexMove(
        since, until, float(index.values[since]), float(index.values[until]), _largest_first(parts)
    )


def move_since_baseline(context: Context, index: ShownIndex) -> IndexMove | None:
    """From the logged baseline if it can be used, or else from the last earlier period that has an index."""
    if run := context.baseline:
        try:
            move = _move_since_run(index, run, run.results())
            # To run a period again, or to correct it, is not to ask how the two runs differ.
            if move.since < move.until or not context.this_run.official or context.inputs[COMPARE_WITH]:
                return move
        except Missing as failure:
            note(f"change is measured from the period before, not from {run.title}: {failure.cause}")
    return index_move_between(index, *index.known[-2:]) if len(index.known) > 1 else None


def _move_since_run(index: ShownIndex, run: LoggedRun, kept: Mapping[str, Grid]) -> IndexMove:
    if "reading" not in kept:
        raise Missing("its results were not kept")
    ((period, logged),) = kept["reading"]
    since = next((row for row in index.known if _period_key(index, row) == label(period)), None)
    if since is None:
        raise Missing(f"today's data has no index for its period, {period}")
    move = index_move_between(index, since, index.latest)
    if since == index.latest:
        return IndexMove(since, since, logged, move.now, _parts_against(index, kept["parts"]), run)
    revision = move.before - logged
    return IndexMove(
        since, move.until, logged, move.now, move.parts, run, revision * (abs(revision) > _ROUNDING)
    )


def _parts_against(index: ShownIndex, kept: Grid) -> list[MovedPart]:
    """Two runs of one period differ only by revision, so that is split by indicator. One may have come or gone."""
    earlier = {heading: rest for heading, *rest in kept}
    parts = [
        MovedPart(name, group, earlier.pop(heading, [0.0])[-1], now)
        for heading, name, group, now in reading_to_keep(index)["parts"]
    ]
    return _largest_first(
        [*parts, *(MovedPart(name, group, before, 0.0) for name, group, before in earlier.values())]
    )
