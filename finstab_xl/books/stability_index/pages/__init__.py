"""The stability index's pages, in the order of their tabs."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import draw_live_sheets
from finstab_xl.books.kit.page import Page
from finstab_xl.books.stability_index.inputs import APPENDICES_PART
from finstab_xl.books.stability_index.live import LIVE_SHEETS
from finstab_xl.books.stability_index.pages.credit import credit_gap_page
from finstab_xl.books.stability_index.pages.czech import czech_index_page, czech_table_page
from finstab_xl.books.stability_index.pages.figures import study_figures_page
from finstab_xl.books.stability_index.pages.growth import growth_at_risk_page
from finstab_xl.books.stability_index.pages.heat import heat_map_page
from finstab_xl.books.stability_index.pages.index import index_history_page
from finstab_xl.books.stability_index.pages.moved import what_moved_page
from finstab_xl.books.stability_index.pages.published import published_page
from finstab_xl.books.stability_index.pages.signals import does_it_warn_page
from finstab_xl.books.stability_index.pages.weights import index_weights_page
from finstab_xl.books.stability_index.study import StabilityStudy

# Each page's key, its tab, and what draws it. That gives None where the study has nothing for it.
_PAGES = {
    "index": ("Index", index_history_page),
    "moved": ("What moved", what_moved_page),
    "figures": ("Figures", study_figures_page),
    "weights": ("Weights", index_weights_page),
    "heat": ("Heat map", heat_map_page),
    "gap": ("Credit gap", credit_gap_page),
    "signals": ("Does it warn", does_it_warn_page),
    "growth": ("Growth at risk", growth_at_risk_page),
    "czech": ("Czech index", czech_index_page),
    "czech_table": ("Czech Table 5", czech_table_page),
    "published": ("Against published", published_page),
}
ORDER = {"summary": "Summary", **{key: tab for key, (tab, _) in _PAGES.items()}, "checks": "Checks"}
APPENDICES = {**{key: tab for key, (tab, _) in LIVE_SHEETS.items()}, "log": "Run log"}


def stability_pages(context: Context, study: StabilityStudy) -> list[Page]:
    pages = [draw(context, study) for _, draw in _PAGES.values()]
    if APPENDICES_PART in context.inputs.parts:
        pages += draw_live_sheets(context, study, LIVE_SHEETS)
    return list(filter(None, pages))
