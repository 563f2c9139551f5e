"""The credit-to-GDP gap, in per cent of GDP whatever the ratio's unit."""

from dataclasses import dataclass, replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.stability_index.findings import at_inputs
from finstab_xl.books.stability_index.inputs import CREDIT, GAP_SETTINGS
from finstab_xl.books.stability_index.periods import ShownPeriods
from finstab_xl.measures.warning.credit_gap import credit_trend, read_credit_ratio
from finstab_xl.measures.warning.timeline import PeriodSeries


@dataclass(frozen=True)
class ShownGap:
    """A figure for each period with a ratio. `series` is the gap, to be lined up with other series."""

    periods: ShownPeriods
    ratio: Floats
    trend: Floats
    buffer: Floats
    series: PeriodSeries

    @property
    def gap(self) -> Floats:
        return self.ratio - self.trend

    @property
    def has_gap(self) -> bool:
        return not np.isnan(self.trend[-1])


def read_shown_gap(inputs: Inputs) -> ShownGap:
    options = {key: inputs[own] for key, own in GAP_SETTINGS.items()} | {"to": inputs[DATA_DATE]}
    with at_inputs({"ratio": CREDIT.name, "options": DATA_DATE.name}, GAP_SETTINGS):
        series = read_credit_ratio(inputs.grid(CREDIT), CREDIT.name)
        found = credit_trend(series, options)
    points, span = 100 / found.whole_gdp, found.span
    gaps = replace(
        series.block, names=["Credit gap"], values=points * found.line.beside(0, found.gap)[:, None]
    )
    return ShownGap(
        ShownPeriods.of_line(found.line)[span],
        points * found.ratio[span],
        points * found.trend[span],
        found.buffer[span],
        replace(series, block=gaps),
    )
