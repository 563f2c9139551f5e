"""Each firm's display name, sector and capital ratio, whichever table it comes from."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.cells.values import name_key
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.measures.systemic.firm_list import read_firm_list
from finstab_xl.notices import first_few, gathering, warn
from finstab_xl.panel import Panel, firm_key

NO_SECTOR = "No sector"


@dataclass(frozen=True)
class Roster:
    """`names` and `sectors` go by the key of a firm's heading. `ratios` has a k for each firm with prices."""

    names: dict[str, str] = field(default_factory=dict)
    sectors: dict[str, str] = field(default_factory=dict)
    ratios: tuple[float, ...] = ()

    def name(self, heading: str) -> str:
        return self.names.get(firm_key(heading), heading)

    def sector(self, heading: str) -> str:
        return self.sectors.get(firm_key(heading), NO_SECTOR)

    @property
    def noun(self) -> str:
        """Firms of several sectors need not all be banks."""
        return "bank" if all("bank" in own.casefold() for own in self.sectors.values()) else "firm"


def _headings(inputs: Inputs, prices: Panel | None) -> Panel:
    """The firms with prices, then the banks of the other tables."""
    known = {firm_key(name): name for name in (prices.names if prices else ())}
    priced = len(known)
    for table in (declared.INDICATORS, declared.INTERBANK_BANKS, declared.SCHEME_INDICATORS):
        with suppress(FinstabError), gathering():  # each part reports its own
            for name in table_in(inputs.grid(table), table).names("bank") if inputs.in_use(table) else ():
                known.setdefault(firm_key(name), name)
    names = [*(prices.names if prices else ()), *list(known.values())[priced:]]
    codes = [*prices.codes, *[()] * (len(known) - priced)] if prices and prices.codes else ()
    no_dates = np.array([], "datetime64[D]")
    return Panel(no_dates, names, np.empty((0, len(names))), [None] * len(names), codes=codes)


def read_roster(inputs: Inputs, prices: Panel | None, k: float) -> Roster:
    if not inputs.in_use(declared.FIRMS):
        return Roster()
    headings = _headings(inputs, prices)
    firms = read_firm_list(inputs.grid(declared.FIRMS), headings, k) if headings.names else None
    if firms is None:
        return Roster()
    priced = len(prices.names) if prices else 0
    # Another table may call a firm by its display name, which makes no namesake.
    uses = Counter(
        firm_key(name) for at, name in enumerate(firms.name) if at < priced or name != headings.names[at]
    )
    names, sectors, spelt = {}, {}, dict[str, str]()
    for heading, name, sector in zip(headings.names, firms.name, firms.sector, strict=True):
        names[firm_key(heading)] = (
            name if uses[firm_key(name)] < 2 or name == heading else f"{name} ({heading})"
        )
        if sector:
            sectors[firm_key(heading)] = spelt.setdefault(name_key(sector), sector)
    if sectors and (lacking := [name for name in headings.names[:priced] if firm_key(name) not in sectors]):
        warn(
            f'found no sector for {first_few(lacking)}, shown under "{NO_SECTOR}"; enter one',
            declared.FIRMS.name,
        )
    return Roster(names, sectors, tuple(firms.k[:priced]))
