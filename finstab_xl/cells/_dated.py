"""A panel that remembers its bad cells, so that each spoils only the results that would use it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from finstab_xl.errors import FinstabError
from finstab_xl.panel import Dates, Day, Method, Panel, day, firm_key


@dataclass(frozen=True)
class ReadPanel(Panel):
    """`faults` has each bad cell by row and firm; its value is NaN. `failures` has a firm's first.

    `until` forgets the faults after its date, and those before the last `reach` rows. For `daily` figures,
    which are used as a run, it then empties the firms that still have one. `on` empties a firm if it would
    carry or interpolate a bad cell. `units` are those that the input states.
    """

    faults: Mapping[tuple[int, int], FinstabError] = field(default_factory=dict)
    daily: bool = False
    reach: int | None = None
    units: Sequence[str] = ()

    def until(self, as_of: Day | None) -> "ReadPanel":
        rows = len(self.dates) if as_of is None else int(np.searchsorted(self.dates, day(as_of), "right"))
        known = self._rows(slice(rows))
        if not (self.daily and known.faults):
            return known
        oldest = rows - (self.reach or rows)
        known = known._keeping({place: fault for place, fault in known.faults.items() if place[0] >= oldest})
        values = known.values.copy()
        values[:, [firm for _, firm in known.faults]] = np.nan
        return replace(known, values=values)

    def select(self, names: Sequence[str]) -> "ReadPanel":
        chosen = super().select(names)
        places = {firm_key(name): index for index, name in enumerate(names)}
        faults = {
            (row, places[key]): fault
            for (row, firm), fault in self.faults.items()
            if (key := firm_key(self.names[firm])) in places
        }
        return replace(
            self, names=chosen.names, values=chosen.values, failures=chosen.failures, faults=faults
        )

    def on(
        self, dates: Dates, method: Method = "carry", as_of: Day | None = None, max_age: int | None = None
    ) -> Panel:
        found = Panel(self.dates, self.names, self.values, self.failures, self.argument).on(
            dates, method, as_of, max_age
        )
        if not self.faults or not len(dates) or method == "exact":
            return found
        last = dates[-1] if as_of is None else day(as_of)
        started = int(np.searchsorted(self.dates, dates[0], "right"))
        used = {
            (row, firm): fault
            for (row, firm), fault in self.faults.items()
            # It is out of use once a sound figure follows it before the first of the dates.
            if self.dates[row] <= last and np.isnan(self.values[row:started, firm]).all()
        }
        found.values[:, [firm for _, firm in used]] = np.nan
        return replace(found, failures=self._keeping(used).failures)

    def _rows(self, rows: slice) -> "ReadPanel":
        start, stop, _ = rows.indices(len(self.dates))
        faults = {
            (row - start, firm): fault for (row, firm), fault in self.faults.items() if start <= row < stop
        }
        return replace(self._keeping(faults), dates=self.dates[rows], values=self.values[rows])

    def _keeping(self, faults: Mapping[tuple[int, int], FinstabError]) -> "ReadPanel":
        """With these faults alone. A failure of another kind, such as an absent firm's, stays."""
        own = set(map(id, self.faults.values()))
        failures = [None if id(failure) in own else failure for failure in self.failures]
        for (_, firm), fault in faults.items():
            failures[firm] = failures[firm] or fault
        return replace(self, failures=failures, faults=faults)
