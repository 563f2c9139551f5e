"""The first principal component of standardised series."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.models.scaling import unit

_NO_LOADING = 1e-8


@dataclass(frozen=True)
class Component:
    """The squared loadings add to 1. `anchor` is the series that fixed the sign."""

    loadings: Floats
    scores: Floats
    explained: float
    next_explained: float
    anchor: int


def first_component(values: Floats, anchor: int = 0, sign: int = 1) -> Component:
    """The first principal component of the standardised series.

    Periods run down. The anchor's loading gets `sign`; if it is 0, the first series with a loading does.
    """
    values = values / unit(values)
    standard = (values - values.mean(axis=0)) / values.std(axis=0, ddof=1)
    _, singular, axes = np.linalg.svd(standard, full_matrices=False)
    if abs(axes[0, anchor]) < _NO_LOADING:
        anchor = int(np.argmax(np.abs(axes[0]) >= _NO_LOADING))
    loadings = axes[0] * np.sign(axes[0, anchor]) * sign
    shares = singular**2 / (singular**2).sum()
    return Component(loadings, standard @ loadings, float(shares[0]), float(shares[1]), anchor)
