"""What a loss does to each bank's capital ratio."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Bools, Floats

# A bank that is exactly at a line stays there, whatever the last digits say.
_LAST_DIGITS = 1e-12


@dataclass(frozen=True)
class AfterLoss:
    """A figure for each bank, and NaN where an input is NaN. `base` is the ratio's denominator after the loss.

    `breaking_point` is the multiple of the loss that takes a bank to its minimum: 0 if it is there already, and
    infinite if the loss is no cost.
    """

    capital: Floats
    base: Floats
    shortfall: Floats
    breaking_point: Floats

    @property
    def short(self) -> Bools:
        return self.shortfall > 0

    @property
    def ratio(self) -> Floats:
        return self.capital / np.where(self.base > 0, self.base, np.nan)


def excess(amount: Floats, other: Floats) -> Floats:
    """One amount less another, and 0 where they differ only by rounding."""
    difference = amount - other
    return np.where(np.abs(difference) <= _LAST_DIGITS * np.abs(other), 0.0, difference)


def after_loss(capital: Floats, base: Floats, minimum: Floats, loss: Floats, relief: float = 0) -> AfterLoss:
    """`base` is each bank's denominator and `minimum` its least ratio. The share `relief` of a loss leaves the base."""
    left, base_after = excess(capital, loss), np.maximum(base - relief * loss, 0)
    room, cost = excess(capital, minimum * base), np.where(loss > 0, loss, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        # The second term binds only where relief would use up the base.
        multiple = np.fmin(room / (cost * (1 - minimum * relief)), capital / cost)
    multiple = np.where(room <= 0, 0, np.where(loss > 0, multiple, np.inf))
    shortfall = np.maximum(excess(minimum * base_after + loss, capital), 0)
    return AfterLoss(left, base_after, shortfall, np.where(np.isnan(room + loss), np.nan, multiple))
