"""distance_to_default.xlsx"""

import datetime as dt

from finstab_xl.jobs.merton_log import SHAPES
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.distance_to_default.altman import altman_sheets
from finstab_xl.templates.distance_to_default.charts import charts_sheet, movers_sheet
from finstab_xl.templates.distance_to_default.example import invented
from finstab_xl.templates.distance_to_default.flags import flags_sheet
from finstab_xl.templates.distance_to_default.inputs import data_sheets, inputs_sheet, long_term_sheet
from finstab_xl.templates.distance_to_default.ratings import ratings_sheet
from finstab_xl.templates.distance_to_default.results import firms_sheet, sectors_sheet, table_1_sheet
from finstab_xl.templates.distance_to_default.stress import stress_sheets
from finstab_xl.templates.distance_to_default.summary import summary_page
from finstab_xl.templates.distance_to_default.workings import StackedWorkings
from finstab_xl.templates.kit.book import Book

_STEPS = [
    "Fill Market values, Liabilities and Rate, with Import data or by pasting. Use one unit for all amounts.",
    "To group the firms in sectors, or to leave some out, list them on Firms. Left empty, every firm counts.",
    "On Inputs, give the institution, currency and unit. Read Checks. All results but the last run's are live.",
    "Press Run history on the FinStab tab or menu, for the trend and what changed. Then print Summary.",
    "Next quarter, add the new rows and press Run history again.",
]
_ABOUT = {
    "Question": [
        "How near is each listed firm, each sector and the whole system to default? Merton's model reads the "
        "value and volatility of a firm's assets from its share price, and sets them against its liabilities."
    ],
    "Source": [
        "NDIC Research Department, Analysing Financial System Stability: contingent claims analysis of 63 "
        "Nigerian firms at June 2012 and December 2013."
    ],
    "Departures": [
        "The example's firms and all their figures are invented, because the study's data are unpublished. "
        "Only the five sectors and their numbers of firms are the study's.",
        "Assets are taken to grow at the risk-free rate, so PDs are risk-neutral. Set drift to fitted for "
        "the study's equation 8. A fitted drift counts new borrowing as growth, and flatters a bank that "
        "is expanding.",
        "The study keeps only firms with complete data. Here a firm may list late, pause or fail. "
        "One without a result is flagged and left out of its sector, so a failure can lift the averages.",
        "The study describes ratings, stress tests, risk transmission and Altman's scores, and gives no "
        "figures for them. The example's rating bands, shocks and exposures are invented.",
    ],
}


def sheets(book: Book) -> list[Sheet]:
    example = invented()
    inputs = [inputs_sheet(book), *data_sheets(book, example)]
    long_term, workings = long_term_sheet(book, example), StackedWorkings(book)
    ratings = ratings_sheet(workings)
    results = [
        sectors_sheet(workings),
        firms_sheet(workings, 1),
        firms_sheet(workings, 0),
        movers_sheet(workings),
        flags_sheet(),
    ]
    optional = [
        long_term,
        ratings,
        *stress_sheets(workings),
        *altman_sheets(book, example.accounts),
    ]
    for sheet in optional:
        sheet.role = "optional"
    paper = [table_1_sheet(workings), charts_sheet(workings)]
    summary = summary_page(workings)
    runs = book.run_sheets([*inputs, long_term], SHAPES, {"data_date": [[dt.date(2013, 9, 30)]]})
    return book.finish(summary, [*inputs, *results, *optional, *runs, *paper, workings.sheet], _STEPS, _ABOUT)
