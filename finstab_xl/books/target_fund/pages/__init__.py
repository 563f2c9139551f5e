"""The fund's pages, in the order of their tabs."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import draw_live_sheets
from finstab_xl.books.kit.page import Page
from finstab_xl.books.target_fund.live import LIVE_SHEETS
from finstab_xl.books.target_fund.pages.change import change_page
from finstab_xl.books.target_fund.pages.coverage import coverage_page
from finstab_xl.books.target_fund.pages.future import path_page, risk_page
from finstab_xl.books.target_fund.pages.logit import logit_page
from finstab_xl.books.target_fund.pages.premiums import premiums_page
from finstab_xl.books.target_fund.pages.results import results_page
from finstab_xl.books.target_fund.pages.sensitivity import sensitivity_page
from finstab_xl.books.target_fund.pages.spread import range_page
from finstab_xl.books.target_fund.pages.states import states_page
from finstab_xl.books.target_fund.pages.tail import tail_page
from finstab_xl.books.target_fund.study import FundStudy

# Each page's key, its tab, and what draws it. That gives None where the study has nothing for it.
_PAGES = {
    "results": ("Results", results_page),
    "change": ("Change", change_page),
    "tail": ("Tail banks", tail_page),
    "range": ("Range", range_page),
    "sensitivity": ("Sensitivity", sensitivity_page),
    "states": ("Table 7", states_page),
    "path": ("Fund path", path_page),
    "outlook": ("Fund risk", risk_page),
    "premiums": ("Bank premiums", premiums_page),
    "coverage": ("Coverage", coverage_page),
    "logit": ("F Target", logit_page),
}
ORDER = {"summary": "Summary", **{key: tab for key, (tab, _) in _PAGES.items()}, "checks": "Checks"}
APPENDICES = {**{key: tab for key, (tab, _) in LIVE_SHEETS.items()}, "log": "Run log"}


def fund_pages(context: Context, study: FundStudy) -> list[Page]:
    if not context.inputs.format:
        return [results_page(context, study)]
    pages = [draw(context, study) for _, draw in _PAGES.values()]
    if context.inputs.format > 1:
        pages += draw_live_sheets(context, study, LIVE_SHEETS)
    return list(filter(None, pages))
