"""target_fund.xlsx"""

import datetime as dt

from finstab_xl.cells.values import Grid
from finstab_xl.jobs.fund.figures import SHAPES
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.contents import about_sheet
from finstab_xl.templates.parts import example_table
from finstab_xl.templates.target_fund import calibration
from finstab_xl.templates.target_fund.inputs import banks_sheet, inputs_sheet
from finstab_xl.templates.target_fund.path import path_sheets
from finstab_xl.templates.target_fund.policy import coverage_sheets, scorecard_sheets, uncertainty_sheet
from finstab_xl.templates.target_fund.states import state_inputs_sheet
from finstab_xl.templates.target_fund.summary import summary_sheet
from finstab_xl.templates.target_fund.workings import workings_sheet

_STEPS = [
    "On Banks, paste your banks or use Import data. Use one unit for all amounts.",
    "On Inputs, pick a state and a horizon, or type your own PD and correlation. Enter today's fund. Read Checks.",
    "Press Run Monte Carlo on the FinStab tab or menu. It fills Summary, and keeps the run for next quarter.",
    "Optional: enter yearly counts on Failures, or ranges on Uncertainty, to see how uncertain the target is.",
    "Optional: set a premium on Premium or Scorecard. Fund path shows when the fund reaches its target, and Fund risk "
    "the chance that it runs out. Size bands and Limits give the target that each coverage limit needs.",
    "Optional: to calibrate on your own data, fill in any of the lettered sheets, and set Figures of the states "
    "to calibrated on Inputs. Loss history gives a second opinion, from your past losses.",
]
_ABOUT = {
    "Purpose": [
        "How large must a deposit insurance fund be to cover its losses with a chosen confidence, and what premium "
        "gets it there? This workbook calibrates correlation, failure rates and recoveries, simulates credit, "
        "liquidity and systemic bank failures, and projects the fund. Its sheets follow the study's appendices."
    ],
    "Source": [
        "O'Keefe and Ufier (2016), World Bank study of the target deposit insurance fund for Nigeria."
    ],
    "Departures": [
        "The example's banks are invented, because the study's bank returns are unpublished. "
        "So the targets differ from its Table 7, which is shown beside them.",
        "Importance sampling replaces the study's 50,000 plain draws, which leave only 15 in the tail. "
        "Set sampling to plain to follow the study. All cases share their draws.",
        "Equations 7D to 10D and 11G are printed with a sign reversed. "
        "Cash is recovered in full, as in Table 1G, though equation 9G leaves it out.",
        "The common factor is standard normal, where the study scales it to GDP growth. The claim rate scales the "
        "net loss, not the payout alone. Of the study's two crisis correlations, 0.4678 is used.",
        "Added: Firth's correction for the logit, a Student t copula, each bank's share of the tail, the chance "
        "that today's fund runs out, the change by cause, the path to the target, a fit to counts of failures, the "
        "target's range, the fund's simulated future, coverage limits and risk-based premiums.",
    ],
}


def _last_quarter() -> dict[str, Grid]:
    """The example's earlier run, invented: the largest bank had insured less."""
    banks = example_table("dif_banks_illustrative.csv")
    banks[1][3] = 350.0
    options: Grid = [["recovery_risk", 0.18], ["fund", 590]]
    date: Grid = [[dt.date(2026, 6, 30)]]
    return {"banks": banks, "pd": [[0.016]], "rho": [[0.47]], "options": options, "data_date": date}


def sheets(book: Book) -> list[Sheet]:
    banks, optional = banks_sheet(book), calibration.sheets(book)
    states = state_inputs_sheet(book)
    inputs, workings = [inputs_sheet(book), banks, states], workings_sheet()
    scorecard = scorecard_sheets(book)
    path = [uncertainty_sheet(), *path_sheets(book, workings), *scorecard, *coverage_sheets(book)]
    ran = book.run_sheets(
        [*inputs, *path, *optional, about_sheet(book.template, {})], SHAPES, _last_quarter()
    )
    return book.finish(summary_sheet(book), [*inputs, *path, *optional, *ran, workings], _STEPS, _ABOUT)
