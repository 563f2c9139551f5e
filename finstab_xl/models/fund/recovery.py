"""Recovery rates of past closures."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.models.scaling import unit


@dataclass(frozen=True)
class Recovery:
    """The recovery rate of past closures.

    `mean` counts each closure once, and `pooled` weighs it by book value. `std_error` is the mean's.
    """

    mean: float
    pooled: float
    median: float
    std_error: float | None


def recovery(recovered: Floats, book_value: Floats) -> Recovery:
    size = unit(book_value)
    recovered, book_value = recovered / size, book_value / size
    rates = recovered / book_value
    error = float(rates.std(ddof=1) / np.sqrt(len(rates))) if len(rates) > 1 else None
    return Recovery(
        float(rates.mean()), float(recovered.sum() / book_value.sum()), float(np.median(rates)), error
    )
