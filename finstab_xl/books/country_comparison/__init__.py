"""One banking system among others, after Geršl and Heřmánek (2008)."""

from finstab_xl.books.country_comparison.example import comparison_example
from finstab_xl.books.country_comparison.inputs import HOME, PARTS, RULES
from finstab_xl.books.country_comparison.older import OlderComparisons
from finstab_xl.books.country_comparison.pages import APPENDICES, ORDER, comparison_pages
from finstab_xl.books.country_comparison.pages.summary import comparison_summary
from finstab_xl.books.country_comparison.reporting import REPORTING
from finstab_xl.books.country_comparison.study import comparison_study
from finstab_xl.books.kit.declare import Book

_STEPS = (
    "Press Import data on the FinStab tab or menu, and choose your table of indicators by country. "
    "Or paste it on the sheet Data.",
    "On the sheet Indicators, say which way each is better. On Inputs, enter the data date and the home country.",
    "Press Run. It checks the inputs, draws this page, and keeps the run, so that the next one shows what changed.",
)

BOOK = Book(
    "country_comparison",
    PARTS,
    _STEPS,
    comparison_study,
    comparison_pages,
    comparison_summary,
    ORDER,
    APPENDICES,
    comparison_example,
    OlderComparisons(),
    REPORTING,
    (*RULES, HOME),
    "published for 2005, and otherwise invented",
)
