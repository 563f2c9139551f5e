"""The pages of distance to default, in the order of their tabs."""

from finstab_xl.books.distance_to_default.live.by_firm import merton_by_firm_sheet
from finstab_xl.books.distance_to_default.live.scores import altman_by_firm_sheet
from finstab_xl.books.distance_to_default.live.table_1 import market_value_sheet
from finstab_xl.books.distance_to_default.pages.altman import altman_page
from finstab_xl.books.distance_to_default.pages.change import distance_change_page
from finstab_xl.books.distance_to_default.pages.charts import study_charts_page
from finstab_xl.books.distance_to_default.pages.firms import earlier_firms_page, firm_results_page
from finstab_xl.books.distance_to_default.pages.history import TABLE_TABS, distance_history_pages
from finstab_xl.books.distance_to_default.pages.sectors import distance_sectors_page
from finstab_xl.books.distance_to_default.pages.stress import firm_stress_page, sector_stress_page
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import draw_live_sheets
from finstab_xl.books.kit.page import Page

# Each page's key, its tab, and what draws it. That gives None where the study has nothing for it.
_RESULTS = {
    "change": ("Change", distance_change_page),
    "sectors": ("Sectors", distance_sectors_page),
    "firms": ("Firm results", firm_results_page),
    "earlier_firms": ("Earlier firm results", earlier_firms_page),
    "stress": ("Stress", sector_stress_page),
    "stress_firms": ("Stress by firm", firm_stress_page),
    "altman": ("Altman", altman_page),
}
_APPENDICES = {
    "by_firm": ("Merton by firm", merton_by_firm_sheet),
    "altman_firms": ("Altman by firm", altman_by_firm_sheet),
    "table_1": ("Table 1", market_value_sheet),
    "charts": ("Charts", study_charts_page),
}
ORDER = {
    "summary": "Summary",
    **{key: tab for key, (tab, _) in _RESULTS.items()},
    "history": "Run history",
    **TABLE_TABS,
    "checks": "Checks",
}
APPENDICES = {**{key: tab for key, (tab, _) in _APPENDICES.items()}, "log": "Run log"}


def distance_pages(context: Context, study: DistanceStudy) -> list[Page]:
    pages = [draw(context, study) for _, draw in _RESULTS.values()]
    pages += draw_live_sheets(context, study, _APPENDICES)
    return [*filter(None, pages), *distance_history_pages(context, study)]
