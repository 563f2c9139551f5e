"""The deposit insurance target fund, after O'Keefe and Ufier (2016)."""

from finstab_xl.books.kit.declare import Book
from finstab_xl.books.target_fund.example import fund_example
from finstab_xl.books.target_fund.inputs import FUND_SETTINGS, PARTS
from finstab_xl.books.target_fund.older import OlderFunds
from finstab_xl.books.target_fund.pages import APPENDICES, ORDER, fund_pages
from finstab_xl.books.target_fund.pages.summary import summary_page
from finstab_xl.books.target_fund.reporting import REPORTING
from finstab_xl.books.target_fund.study import fund_study

_STEPS = (
    "Press Import data on the FinStab tab or menu, and choose your file of banks. Or type them on the sheet Banks.",
    "On the sheet Inputs, enter the data date, today's fund, and the chance that a bank fails.",
    "Press Run Monte Carlo. It checks the inputs, draws this page, and keeps the run for next quarter.",
)

BOOK = Book(
    "target_fund",
    PARTS,
    _STEPS,
    fund_study,
    fund_pages,
    summary_page,
    ORDER,
    APPENDICES,
    fund_example,
    OlderFunds(),
    REPORTING,
    FUND_SETTINGS,
)
