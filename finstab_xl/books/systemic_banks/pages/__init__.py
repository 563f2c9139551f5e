"""The workbook's pages, in the order of their tabs."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import draw_live_sheets
from finstab_xl.books.kit.page import Page
from finstab_xl.books.systemic_banks.live import LIVE_SHEETS
from finstab_xl.books.systemic_banks.pages import interbank, spillovers, supervisory
from finstab_xl.books.systemic_banks.pages.change import shortfall_change_page
from finstab_xl.books.systemic_banks.pages.history import HISTORY_TABLES, history_pages
from finstab_xl.books.systemic_banks.pages.market import market_page
from finstab_xl.books.systemic_banks.pages.side_by_side import side_by_side_page
from finstab_xl.books.systemic_banks.study import SystemicStudy

# Each page's key, its tab, and what draws it. That gives None where the study has nothing for it.
_FIRST = {
    "side_by_side": ("Side by side", side_by_side_page),
    "market": ("Market", market_page),
    "change": ("SRISK change", shortfall_change_page),
}
_LATER = {
    "covar": ("CoVaR", spillovers.covar_page),
    "network": ("Connectedness", spillovers.connectedness_page),
    "supervisory": ("Supervisory", supervisory.supervisory_page),
    "designation": ("Designation", supervisory.designation_page),
    "interbank": ("Network", interbank.network_page),
    "contagion": ("Contagion", interbank.contagion_page),
    "clearing": ("Clearing", interbank.clearing_page),
    "scheme": ("Scheme scores", supervisory.scheme_page),
}
_BEHIND = {"estimate": ("Estimated loans", interbank.estimate_page)}
ORDER = {
    "summary": "Summary",
    **{key: tab for key, (tab, _) in _FIRST.items()},
    "history": "Run history",
    **{key: tab for key, (tab, _) in _LATER.items()},
    "checks": "Checks",
}
APPENDICES = {
    **{key: tab for key, (tab, _) in (LIVE_SHEETS | _BEHIND).items()},
    **{f"history_{number}": title for number, title in HISTORY_TABLES.items()},
    "log": "Run log",
}


def systemic_pages(context: Context, study: SystemicStudy) -> list[Page]:
    pages = [draw(context, study) for _, draw in (_FIRST | _LATER | _BEHIND).values()]
    if context.inputs.format > 1:
        pages += draw_live_sheets(context, study, LIVE_SHEETS)
    return [*filter(None, pages), *history_pages(context, study)]
