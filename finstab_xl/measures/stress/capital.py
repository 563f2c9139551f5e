"""One scenario's losses against each bank's capital, and the tables of STRESS_CAPITAL."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, scalar
from finstab_xl.cells.results import name_value_table
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import FinstabError
from finstab_xl.measures.stress.banks import Faults
from finstab_xl.measures.stress.scenarios import SCENARIO, CapitalShocks, chosen_scenario, read_capital_shocks
from finstab_xl.measures.stress.screens import screen_columns, screen_loss, screen_minimum, screen_signs
from finstab_xl.measures.stress.start import START_OPTIONS, StartingCapital, read_starting_capital
from finstab_xl.models.stress.capital import AfterLoss, after_loss
from finstab_xl.notices import warn

CAPITAL_OPTIONS = {
    **START_OPTIONS,
    "output": option.choice(
        "banks", "causes", "system", help="A row for each bank; each bank's loss by cause; or the totals."
    ),
    "scenario": SCENARIO,
}


@dataclass(frozen=True, eq=False)
class CapitalTest:
    """`losses` has banks down and `causes` across. A bank with one of the `faults` is in no total."""

    start: StartingCapital
    causes: list[str]
    losses: Floats
    faults: Faults

    @cached_property
    def loss(self) -> Floats:
        return np.asarray(self.losses.sum(axis=1))

    @cached_property
    def counted(self) -> Bools:
        return self.start.banks.sound(self.faults)

    @cached_property
    def after(self) -> AfterLoss:
        return self.under(self.loss)

    @property
    def short(self) -> Bools:
        return self.counted & self.after.short

    @property
    def short_before(self) -> Bools:
        return self.counted & self.under(np.zeros_like(self.loss)).short

    @property
    def on_rwa(self) -> Bools:
        return self.counted & ~self.start.on_leverage

    @property
    def with_assets(self) -> Bools:
        return self.counted & ~np.isnan(self.start.assets)

    @cached_property
    def breaking_order(self) -> list[int]:
        """The banks that some multiple of the scenario breaks. Of those at their minimum, the lowest comes first."""
        start, points = self.start, self.after.breaking_point
        order = np.lexsort((start.capital / start.base - start.minimum, points))
        return list(order[(self.counted & (points < np.inf))[order]].tolist())

    def under(self, loss: Floats) -> AfterLoss:
        start = self.start
        return after_loss(start.capital, start.base, start.minimum, loss, start.relief)

    def share_of_assets(self, banks: Bools) -> float:
        """Among the banks that give their assets. Where none does, it is a share of risk-weighted assets."""
        among, size = self.with_assets if self.with_assets.any() else self.counted, self.start.size
        return float(size[banks & among].sum() / size[among].sum())

    def _ratios(self, banks: Bools, base: Floats) -> list[Cell]:
        """Before and after, as ratios of sums."""
        capital, loss, total = (float(own[banks].sum()) for own in (self.start.capital, self.loss, base))
        total_after = float(np.maximum(base - self.start.relief * self.loss, 0)[banks].sum())
        return [capital / total if total else None, (capital - loss) / total_after if total_after else None]

    @cached_property
    def totals(self) -> dict[str, Any]:
        start, after, counted = self.start, self.after, self.counted
        ratios = self._ratios(self.on_rwa if self.on_rwa.any() else counted, start.base)
        leverage = self._ratios(self.with_assets, start.assets)
        first = next(iter(self.breaking_order), None)
        return {
            "banks": int(counted.sum()),
            "left_out": len(self.faults),
            "on_leverage": int((counted & start.on_leverage).sum()),
            "loss": float(self.loss[counted].sum()),
            "capital_before": float(start.capital[counted].sum()),
            "capital_after": float(after.capital[counted].sum()),
            **dict(zip(("ratio_before", "ratio_after"), ratios, strict=True)),
            **dict(zip(("leverage_before", "leverage_after"), leverage, strict=True)),
            "short_before": int(self.short_before.sum()),
            "short": int(self.short.sum()),
            "insolvent": int((counted & (after.capital < 0)).sum()),
            "short_share": self.share_of_assets(self.short),
            "shortfall": float(after.shortfall[counted].sum()),
            "first_to_break": None if first is None else start.banks.names[first],
            "breaking_point": None if first is None else float(after.breaking_point[first]),
        }

    def statuses(self) -> list[str]:
        words = np.select(
            [~self.counted, self.after.capital < 0, self.after.short],
            ["no result", "insolvent", "short"],
            "passes",
        )
        marked = zip(words.tolist(), (self.start.on_leverage & self.counted).tolist(), strict=True)
        return [f"{word} (leverage)" if on_leverage else word for word, on_leverage in marked]


def capital_test(start: StartingCapital, shocks: CapitalShocks | None) -> CapitalTest:
    """With no `shocks`, the banks as they stand."""
    banks, faults, losses = start.banks, start.faults, dict[str, Floats]()
    if shocks:
        banks.require_columns(shocks)
        rates = shocks.rates()
        amounts, spoilt = banks.matrix(shocks.columns, rates != 0)
        screen_columns(banks, shocks.columns, amounts)
        screen_signs(banks, shocks.columns, amounts)
        faults = spoilt | faults
        for cause, loss in zip(shocks.causes, (amounts * rates).T, strict=True):
            losses[cause] = losses.get(cause, 0.0) + loss
    banks.require_one_sound(faults)
    by_cause = np.array(list(losses.values())).reshape(len(losses), len(banks.names)).T
    test = CapitalTest(start, list(losses), by_cause, faults)
    if shocks:
        loss, size = (float(own[test.counted].sum()) for own in (test.loss, start.size))
        screen_loss(shocks, rates, loss, size)
    return test


def capital_table(banks: Any, shocks: Any, minimum: Any, options: Mapping[str, Any]) -> Grid:
    """The result of STRESS_CAPITAL."""
    scenarios = read_capital_shocks(shocks)
    scenario, least = scenarios[chosen_scenario(scenarios, options)], scalar(minimum, "minimum", FRACTION)
    if not least:
        warn(
            "found 0, so only an insolvent bank is short (LibreOffice passes a lone blank cell as 0)",
            "minimum",
        )
    screen_minimum(least, "minimum")
    screen_minimum(options["leverage_minimum"], "options")
    try:
        start = read_starting_capital(banks, least, options, scenario.columns)
    except FinstabError as failure:
        raise (
            failure.named("capital_column").at("options") if failure.argument == "capital_column" else failure
        ) from None
    test = capital_test(start, scenario)
    if options["output"] == "system":
        start.banks.warn_of_left_out(test.faults)
        return name_value_table(test.totals)
    if options["output"] == "causes":
        spoilt = {at: own for at, own in test.faults.items() if math.isnan(test.loss[at])}
        header, *rows = start.banks.by_bank(
            {str(at): own for at, own in enumerate(test.losses.T.tolist())}, spoilt
        )
        return [[header[0], *test.causes], *rows]
    after = test.after
    figures = {
        "loss": test.loss,
        "capital_after": after.capital,
        "ratio_before": start.capital / start.base,
        "ratio_after": after.ratio,
        "shortfall": after.shortfall,
    }
    points = [None if own == math.inf else own for own in after.breaking_point.tolist()]
    columns = {name: own.tolist() for name, own in figures.items()}
    return start.banks.by_bank(columns | {"breaking_point": points, "status": test.statuses()}, test.faults)
