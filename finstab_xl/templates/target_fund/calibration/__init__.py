"""The sheets that calibrate the simulation, each part optional.

They read the range `banks`, and give `calibrated_rho`, `calibrated_pd`, `calibrated_recovery` and `bank_pd`.
"""

from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.target_fund.calibration import (
    closures,
    correlation,
    counts,
    failure,
    losses,
    market,
    recovery,
    states,
)


def sheets(book: Book) -> list[Sheet]:
    return [
        sheet
        for part in (states, correlation, market, failure, recovery, closures, losses, counts)
        for sheet in part.sheets(book)
    ]
