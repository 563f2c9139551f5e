"""The banks and the options of a simulation, checked when they are made."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from finstab_xl.errors import BadValue, Missing, OutOfRange

Floats = NDArray[np.float64]

FEWEST_DRAWS = 100


def require_valid(holds: bool | np.bool_, name: str, found: object, expected: str) -> None:
    if not holds:
        raise OutOfRange(f"found {found}, expected {expected}", name)


def per_bank(values: ArrayLike, name: str, banks: int | None = None, highest: float = inf) -> Floats:
    """A read-only copy with one number per bank, from 0 to `highest`. One number serves every bank."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise BadValue("found something other than numbers, expected one number per bank", name) from None
    if array.ndim == 0:
        array = np.full(banks or 1, array)
    if array.ndim != 1 or banks not in (None, array.size):
        found = " by ".join(map(str, array.shape))
        raise BadValue(f"found {found} values, expected a list of {banks or 'one per bank'}", name)
    if array.size == 0:
        raise Missing("found no banks, expected at least one", name)
    wrong = np.flatnonzero(~(np.isfinite(array) & (array >= 0) & (array <= highest)))
    if wrong.size:
        expected = "an amount of 0 or more" if highest == inf else f"a number from 0 to {highest:g}"
        raise OutOfRange(f"found {array[wrong[0]]:g}, expected {expected}", name, int(wrong[0]) + 1)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The insured banks, as the simulation needs them.

    One value per bank. `loss` is the amount the insurer loses if the bank fails.
    """

    loss: Floats
    pd: Floats
    rho: Floats
    total_deposits: Floats
    interbank_borrowing: Floats | None = None
    total_assets: Floats | None = None

    def __post_init__(self) -> None:
        banks = per_bank(self.loss, "loss").size
        optional = [
            name for name in ("interbank_borrowing", "total_assets") if getattr(self, name) is not None
        ]
        for name in ("loss", "pd", "rho", "total_deposits", *optional):
            highest = 1 if name in ("pd", "rho") else inf
            values = per_bank(getattr(self, name), name, banks, highest)
            with np.errstate(over="ignore"):
                require_valid(values.sum() < inf, name, "a sum too large to hold", "amounts in a larger unit")
            object.__setattr__(self, name, values)
        require_valid(self.total_deposits.sum() > 0, "total_deposits", "a sum of 0", "a sum above 0")


@dataclass(frozen=True)
class Settings:
    """The model's options. With no `draws`, importance sampling goes on until the answer is settled."""

    liquidity_band: float = 0.9
    systemic: bool = True
    freeze_trigger: float = 0.3
    freeze_dependence: float = 0.1
    factor_mean: float = 0.0
    factor_sd: float = 1.0
    copula_df: float | None = None
    sampling: str = "importance"
    draws: int | None = None
    seed: int = 2016

    def __post_init__(self) -> None:
        for name in ("liquidity_band", "freeze_dependence"):
            require_valid(0 <= getattr(self, name) <= 1, name, getattr(self, name), "a number from 0 to 1")
        require_valid(
            0 < self.freeze_trigger <= 1, "freeze_trigger", self.freeze_trigger, "above 0 and at most 1"
        )
        require_valid(
            abs(self.factor_mean) <= 100, "factor_mean", self.factor_mean, "a number from -100 to 100"
        )
        require_valid(0 <= self.factor_sd <= 100, "factor_sd", self.factor_sd, "a number from 0 to 100")
        if self.copula_df is not None:
            require_valid(
                1 <= self.copula_df <= 1e6, "copula_df", self.copula_df, "a number from 1 to 1,000,000"
            )
        if self.sampling not in ("importance", "plain"):
            raise BadValue(f"found {self.sampling!r}, expected importance or plain", "sampling")
        self._make_whole("seed", 0)
        if self.draws is not None:
            self._make_whole("draws", FEWEST_DRAWS)

    def _make_whole(self, name: str, lowest: int) -> None:
        value = getattr(self, name)
        require_valid(
            lowest <= value < inf and value == int(value), name, value, f"a whole number, {lowest} or more"
        )
        object.__setattr__(self, name, int(value))
