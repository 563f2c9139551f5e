"""What a reader took each column of its range for. Import shows it, and FINSTAB_READING lists it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from finstab_xl.cells.values import Cell, label

# A table's columns have their own names as roles. These serve the other layouts.
PERIOD = "period"
NAMES = "names"  # says whose figure a row holds: a firm, a series or a country
FIGURES = "figures"
UNIT = "unit"
UNUSED = "not used"


@dataclass(frozen=True)
class ColumnRole:
    """`column` counts from 0 in the argument."""

    column: int
    heading: str
    role: str


_gathered: ContextVar[dict[str, list[ColumnRole]] | None] = ContextVar("roles", default=None)


def tell_roles(argument: str, header: Sequence[Cell], roles: Mapping[int, str]) -> None:
    """`roles` is by column, and each other column with a heading is unused. An argument's last telling stands."""
    if (gathered := _gathered.get()) is not None:
        gathered[argument] = [
            ColumnRole(column, label(heading), roles.get(column, UNUSED))
            for column, heading in enumerate(header)
            if column in roles or label(heading)
        ]


@contextmanager
def gathering_roles() -> Iterator[dict[str, list[ColumnRole]]]:
    """Collect the roles that are told inside the block, by argument."""
    gathered: dict[str, list[ColumnRole]] = {}
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)
