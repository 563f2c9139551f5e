"""The banking stability index, after Sere-Ejembi and others (2014), with early warning."""

from finstab_xl.books.kit.declare import Book
from finstab_xl.books.stability_index.example import stability_example
from finstab_xl.books.stability_index.inputs import STABILITY_FLAGS, STABILITY_PARTS
from finstab_xl.books.stability_index.older import OlderIndices
from finstab_xl.books.stability_index.pages import APPENDICES, ORDER, stability_pages
from finstab_xl.books.stability_index.pages.summary import stability_summary
from finstab_xl.books.stability_index.reporting import REPORTING
from finstab_xl.books.stability_index.study import stability_study

_STEPS = (
    "Press Import data on the FinStab tab or menu, and choose your file of indicators. Or type them on the sheet Data.",
    "On the sheet Indicators, give each a sign under the name that it has on Data. Weights, groups and kinds are "
    "optional.",
    "Press Run. It checks the inputs, draws this page, and keeps the run for next quarter.",
)

BOOK = Book(
    "stability_index",
    STABILITY_PARTS,
    _STEPS,
    stability_study,
    stability_pages,
    stability_summary,
    ORDER,
    APPENDICES,
    stability_example,
    OlderIndices(),
    REPORTING,
    STABILITY_FLAGS,
    "a study's z-scores; other series invented",
)
