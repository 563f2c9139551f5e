"""The periods of a series, as the pages name and place them."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

from finstab_xl.cells.blocks import Block
from finstab_xl.cells.dates import months_in
from finstab_xl.measures.indices.named_index import period_names
from finstab_xl.measures.warning.timeline import LENGTHS, Timeline, line_up, with_calendar

# Before the number of a period that has no label.
NUMBERED = "period "


@dataclass(frozen=True)
class ShownPeriods:
    """Oldest first. `ends` has each one's last day, or none if undated or fiscal. `step` is in months, or 0."""

    names: list[str]
    ends: list[dt.date]
    step: int = 0

    @classmethod
    def of_line(cls, line: Timeline) -> Self:
        return cls(line.names(), line.ends(), 0 if line.fiscal else line.step)

    @classmethod
    def of_block(cls, block: Block) -> Self:
        """The user's labels stay, but a quarter that is dated by a day is named as a quarter."""
        if block.labels is None:
            return cls([NUMBERED + name for name in period_names(block)], [])
        if block.dates is None:
            return cls(period_names(block), [])
        series, names = with_calendar(block), period_names(block)
        if series.step and block.labels and months_in(block.labels[0]) == 0:
            line = line_up(series)
            names = list(map(line.name, line.places[0].tolist()))
        return cls(names, block.dates.tolist(), series.step)

    def __getitem__(self, span: slice) -> "ShownPeriods":
        return ShownPeriods(self.names[span], self.ends[span], self.step)

    @property
    def noun(self) -> str:
        return LENGTHS.get(self.step, "periods").removesuffix("s")
