"""Systemically important banks, after the NDIC's paper on SRISK and supervisory indicators."""

from finstab_xl.books.kit.declare import Book
from finstab_xl.books.systemic_banks.example import systemic_example
from finstab_xl.books.systemic_banks.inputs import PARTS, SRISK_SETTINGS
from finstab_xl.books.systemic_banks.older import OlderSystemicBanks
from finstab_xl.books.systemic_banks.pages import APPENDICES, ORDER, systemic_pages
from finstab_xl.books.systemic_banks.pages.summary import systemic_summary
from finstab_xl.books.systemic_banks.reporting import REPORTING
from finstab_xl.books.systemic_banks.study import systemic_study

_STEPS = (
    "Press Import data on the FinStab tab or menu, for share prices, the index, market values and liabilities. "
    "Supervisory indicators, interbank loans or a scheme's indicators will also do, alone or beside them.",
    "On the sheet Inputs, name your institution, the currency and the unit.",
    "Press Run. It checks the inputs, draws this page, and keeps the run for next quarter.",
)

BOOK = Book(
    "systemic_banks",
    PARTS,
    _STEPS,
    systemic_study,
    systemic_pages,
    systemic_summary,
    ORDER,
    APPENDICES,
    systemic_example,
    OlderSystemicBanks(),
    REPORTING,
    tuple(SRISK_SETTINGS.values()),
)
