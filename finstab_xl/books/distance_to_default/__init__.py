"""Distance to default of listed firms, their sectors and the system, by Merton's model."""

from finstab_xl.books.distance_to_default.example import distance_example
from finstab_xl.books.distance_to_default.inputs import MODEL_SETTINGS, PARTS
from finstab_xl.books.distance_to_default.older import OlderDistances
from finstab_xl.books.distance_to_default.pages import APPENDICES, ORDER, distance_pages
from finstab_xl.books.distance_to_default.pages.summary import distance_summary
from finstab_xl.books.distance_to_default.reporting import REPORTING
from finstab_xl.books.distance_to_default.study import distance_study
from finstab_xl.books.kit.declare import Book

_STEPS = (
    "Press Import data on the FinStab tab or menu, for the firms' market values, their liabilities and the "
    "risk-free rate. Add share prices and a list of names and sectors if you have them.",
    "On the sheet Inputs, enter the institution, the currency and the unit. To report on a date before the last, "
    "enter the data date too.",
    "Press Run. It checks the inputs, draws this page, and keeps the run for next quarter.",
)

BOOK = Book(
    "distance_to_default",
    PARTS,
    _STEPS,
    distance_study,
    distance_pages,
    distance_summary,
    ORDER,
    APPENDICES,
    distance_example,
    OlderDistances(),
    REPORTING,
    MODEL_SETTINGS,
    "with invented firms",
)
