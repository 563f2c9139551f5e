"""Shocks to firms' balance sheets, and one round of losses passed from borrowers to their lenders."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from finstab_xl.arrays import Bools, Floats
from finstab_xl.models.merton.claims import distance, implied_assets, put


@dataclass(frozen=True)
class Position:
    """Firms' assets, debt and market terms, with one value per firm."""

    assets: Floats
    asset_vol: Floats
    debt: Floats
    rate: Floats
    drift: Floats
    horizon: float

    @property
    def dd(self) -> Floats:
        """The distance to default: minus infinity for a firm with no assets left."""
        with np.errstate(divide="ignore"):
            return distance(self.assets, self.asset_vol, self.debt, self.drift, self.horizon)

    @property
    def pd(self) -> Floats:
        return ndtr(-self.dd)

    @property
    def put(self) -> Floats:
        with np.errstate(divide="ignore"):
            return put(self.assets, self.asset_vol, self.debt, self.rate, self.horizon)


@dataclass(frozen=True)
class FirmShocks:
    """The shocks that reach each firm.

    One value per firm: factors on equity, asset volatility and debt, and an addition to the rate.
    """

    equity: Floats
    volatility: Floats
    debt: Floats
    rate: Floats


def compounded(changes: Floats, reached: Bools) -> FirmShocks:
    """Each firm's shocks, compounded.

    Rows of changes in price, volatility, debt and rate, each for the firms in its row of `reached`.

    Changes that reach the same firm compound, and those in the rate add.
    """
    price, volatility, debt, rate = changes.T[:, :, None] * reached
    return FirmShocks(
        (1 + price).prod(axis=0), (1 + volatility).prod(axis=0), (1 + debt).prod(axis=0), rate.sum(axis=0)
    )


def shocked(base: Position, equity: Floats, shocks: FirmShocks) -> Position:
    """The shocked share price and rate imply new assets. Volatility and debt then move, and assets stay.

    Solving both equations again would answer a fall in prices with a lower asset volatility, and hide it.
    The drift keeps its margin over the rate.
    """
    rate = base.rate + shocks.rate
    before = implied_assets(equity, base.asset_vol, base.debt, base.rate, base.horizon)
    after = implied_assets(equity * shocks.equity, base.asset_vol, base.debt, rate, base.horizon)
    return Position(
        base.assets * (after / before),
        base.asset_vol * shocks.volatility,
        base.debt * shocks.debt,
        rate,
        base.drift + shocks.rate,
        base.horizon,
    )


def holdings(shares: Floats, lenders: Bools, borrowers: Bools, assets: Floats) -> Floats:
    """The share of each firm's debt (across) that each firm (down) holds, from shares between groups.

    `lenders` and `borrowers` have a row of members for each row and column of `shares`. Within a group,
    lenders take part in proportion to their assets, and none lends to itself.
    """
    others = ~np.eye(assets.size, dtype=bool)
    size = np.where(lenders, assets / assets.max(), 0)
    total = size @ others
    per_unit = np.divide(shares @ borrowers, total, out=np.zeros_like(total), where=total > 0)
    return np.where(others, size.T @ per_unit, 0)


def transmitted(base: Position, hit: Position, held: Floats, known: Bools) -> tuple[Floats, Position]:
    """Each lender's loss from the rise in its borrowers' puts, and the position with that off its assets.

    `held` covers the `known` firms only.
    """
    loss = np.full(known.shape, np.nan)
    loss[known] = held @ np.maximum(hit.put - base.put, 0)[known]
    return loss, replace(hit, assets=np.maximum(hit.assets - loss, 0))
