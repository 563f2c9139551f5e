"""The pages of the stress test, in the order of their tabs."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import draw_live_sheets
from finstab_xl.books.kit.page import Page
from finstab_xl.books.stress_test.live import stress_by_formula_sheet
from finstab_xl.books.stress_test.pages.banks import stressed_banks_page
from finstab_xl.books.stress_test.pages.causes import causes_page
from finstab_xl.books.stress_test.pages.change import stress_change_page
from finstab_xl.books.stress_test.pages.failures import failed_banks_page
from finstab_xl.books.stress_test.pages.liquidity import liquidity_page
from finstab_xl.books.stress_test.pages.side_by_side import scenarios_page
from finstab_xl.books.stress_test.pages.soundness import soundness_page
from finstab_xl.books.stress_test.study import StressStudy

# Each page's key, its tab, and what draws it. That gives None where the study has nothing for it.
_RESULTS = {
    "change": ("Change", stress_change_page),
    "side_by_side": ("Side by side", scenarios_page),
    "causes": ("Causes", causes_page),
    "bank_results": ("Bank results", stressed_banks_page),
    "liquidity": ("Liquidity", liquidity_page),
    "failures": ("Failures", failed_banks_page),
    "soundness": ("Soundness", soundness_page),
}
_APPENDICES = {"by_formula": ("By formula", stress_by_formula_sheet)}
ORDER = {"summary": "Summary", **{key: tab for key, (tab, _) in _RESULTS.items()}, "checks": "Checks"}
APPENDICES = {**{key: tab for key, (tab, _) in _APPENDICES.items()}, "log": "Run log"}


def stress_pages(context: Context, study: StressStudy) -> list[Page]:
    pages = [draw(context, study) for _, draw in _RESULTS.values()]
    return [*filter(None, pages), *draw_live_sheets(context, study, _APPENDICES)]
