"""The columns in which a publisher marks each figure as provisional, estimated or missing."""

import re
from collections.abc import Sequence

from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.values import Cell, Grid, label

_FLAGS = re.compile(r"(?:.*[\W_])?flags?|codes|(?:obs\w*\W*)?status", re.IGNORECASE)


def flag_columns(head: Grid, columns: Sequence[Sequence[Cell]], places: Sequence[int]) -> list[int]:
    """Those of `places` that follow another, hold no number, and are headed as flags in a row of `head`."""
    headed = (at for at in places[1:] if any(_heads_flags(line[at]) for line in head))
    return [at for at in headed if not any(map(looks_numeric, columns[at]))]


def _heads_flags(cell: Cell) -> bool:
    """The Bundesbank adds _FLAGS to the series' key, and INSEE writes Codes."""
    return isinstance(cell, str) and bool(_FLAGS.fullmatch(label(cell)))
