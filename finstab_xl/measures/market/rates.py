"""The risk-free rate."""

from typing import Any

import numpy as np

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.numbers import RATE
from finstab_xl.cells.panels import read_series
from finstab_xl.cells.percent import numbers_under, parts_of_one
from finstab_xl.cells.region import cells_of
from finstab_xl.cells.values import is_blank
from finstab_xl.panel import Panel

RATE_HEADINGS = ("rate", "yield", *CLOSE)
_ALWAYS = np.array(["1900-01-01"], dtype="datetime64[D]")


def read_rate(value: Any, argument: str = "rate") -> Panel:
    """One yearly rate for all dates, or dates and rates."""
    filled = [cell for row in cells_of(value, argument) for cell in row if not is_blank(cell)]
    figures = [cell for cell in filled if not is_words(cell) or is_date(cell)]
    if len(figures) > 1:
        return read_series(value, argument, RATE, RATE_HEADINGS, reports=True)
    heading = max(filled, key=parts_of_one, default=None)
    cells = figures or filled[-1:] or [None]
    rate, failures = numbers_under(heading, cells, RATE, place=(argument, None, None))
    if failures:
        raise failures[0].at(argument)
    return Panel(_ALWAYS, [argument], rate[:, None], [None], argument)
