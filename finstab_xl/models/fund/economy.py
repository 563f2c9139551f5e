"""States of the economy, ranked from worst (0) to best (1), so that one number can be stratified."""

import numpy as np
from scipy.special import ndtr, ndtri

from finstab_xl.models.fund.inputs import Floats
from finstab_xl.models.fund.system import System, mixing


class Economy:
    """The map from a uniform rank, and a second uniform, to the common factor and the t copula's scale.

    Under the t copula the plane of the two is cut into cells, laid end to end by the loss they bring.
    The order affects only the precision: any order gives both variables their true distribution.
    """

    def __init__(self, system: System) -> None:
        self._df = system.settings.copula_df
        if self._df is None:
            return
        scores = np.arange(-7, 4.01, 0.1)
        self._edges = np.concatenate([[0], ndtr(scores), [1]])
        self._widths = np.diff(self._edges)
        middles = self._edges[:-1] + self._widths / 2
        factor, scale = np.meshgrid(ndtri(middles), mixing(self._df, middles), indexing="ij")
        typical = np.searchsorted(np.cumsum(system.loss), (np.arange(12) + 0.5) / 12 * system.loss.sum())
        distress = system.distress(factor.ravel(), scale.ravel(), typical)
        cells = np.lexsort((-distress.clip(-1e6, 1e6).sum(axis=0), -ndtr(distress).sum(axis=0)))
        self._factor_band, self._scale_band = np.divmod(cells, middles.size)
        self._mass = self._widths[self._factor_band] * self._widths[self._scale_band]
        self._starts = np.concatenate([[0], np.cumsum(self._mass[:-1])])

    def at(self, rank: Floats, uniform: Floats) -> tuple[Floats, Floats]:
        level, scale = rank, np.ones(1)
        if self._df is not None:
            cell = np.searchsorted(self._starts, rank, side="right") - 1
            within = ((rank - self._starts[cell]) / self._mass[cell]).clip(0, 1)
            across, down = self._factor_band[cell], self._scale_band[cell]
            level = self._edges[across] + within * self._widths[across]
            scale = mixing(self._df, self._edges[down] + uniform * self._widths[down])
        return ndtri(level.clip(1e-300, 1 - 1e-16)), scale
