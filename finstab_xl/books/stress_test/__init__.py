"""A bank-by-bank stress test of capital and liquidity, whose failures end at the deposit fund."""

from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.older import OlderFormats
from finstab_xl.books.stress_test.example import stress_example
from finstab_xl.books.stress_test.inputs import FLAGS, PARTS
from finstab_xl.books.stress_test.pages import APPENDICES, ORDER, stress_pages
from finstab_xl.books.stress_test.pages.summary import stress_summary
from finstab_xl.books.stress_test.reporting import REPORTING
from finstab_xl.books.stress_test.study import stress_study

_STEPS = (
    "Press Import data on the FinStab tab or menu, or type on the sheet Banks. Each bank needs its capital, its "
    "risk-weighted assets or its assets, and the amounts that you want to shock.",
    "On the sheet Scenarios, give each shock a heading of Banks and a loss rate. The rows there are illustrations.",
    "On the sheet Inputs, enter the institution, the data date, the unit, your minimum ratio and today's fund.",
    "Press Run. For a run on deposits, or for loans between the banks, first press Add a part.",
)

BOOK = Book(
    "stress_test",
    PARTS,
    _STEPS,
    stress_study,
    stress_pages,
    stress_summary,
    ORDER,
    APPENDICES,
    stress_example,
    OlderFormats(),
    REPORTING,
    FLAGS,
)
