"""systemic_banks.xlsx"""

import datetime as dt

from finstab_xl.jobs.systemic_change import FIGURES
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.systemic_banks import (
    covar,
    inputs,
    interbank,
    own,
    results,
    schemes,
    summary,
    surcharge,
    workings,
)

_STEPS = [
    "On Inputs, name your institution, the currency and the unit.",
    "For SRISK, fill Prices, Index, Market values and Liabilities, with Import data or by pasting. For the scores, "
    "fill Indicators. Either is enough for Summary; a designation needs both. Spell each bank alike on all.",
    "For contagion between banks, fill Interbank banks and, if you have them, Interbank loans. "
    "For Basel's or the EBA's score, fill Scheme indicators.",
    "Read Checks. The results follow at once.",
    "Press Run history on the FinStab tab or menu. It charts SRISK, Delta CoVaR and connectedness by month, "
    "keeps the run, and splits the change since an earlier run by cause.",
    "Print Summary. Next quarter, add the new data and press Run history again.",
]
_ABOUT = {
    "Purpose": [
        "Which banks are systemically important? This workbook ranks them by the capital they would lack in a "
        "crisis (SRISK) and by six supervisory indicators, designates those that lead both rankings, and splits "
        "the cost of a bail-out among them."
    ],
    "Source": [
        "NDIC Research Department, Measuring and Managing Systemic Risk in the Nigerian Banking System, with data "
        "to 2013. The simulated LRMES follows Brownlees and Engle (2017)."
    ],
    "Departures": [
        "The example's banks are invented, because the paper's data are unpublished. Its bail-out and GDP, and "
        "Table i5, are the paper's own.",
        "MES is a positive loss. The paper prints it as negative, though its LRMES formula needs it positive.",
        "A bank with no shortfall has no share and no SRISK rank. The paper ranks every bank and does not "
        "say how; set surplus to ranked to rank such banks by their surplus.",
        "Net interbank counts by its size, whatever its sign. The paper is silent on this.",
        "The paper picks its watch list by judgement. Here it follows the rule stated on Designation.",
    ],
}


def sheets(book: Book) -> list[Sheet]:
    front, data = inputs.inputs_sheet(book), inputs.data_sheets(book)
    work = workings.workings_sheet(book, front.names["method_options"], front.names["covar_options"])
    shown = [
        results.market_sheet(book),
        covar.covar_sheet(book),
        results.supervisory_sheet(book),
        results.designation_sheet(book),
        results.by_month_sheet(book),
    ]
    optional = [
        surcharge.surcharge_sheet(book),
        *interbank.sheets(book),
        *schemes.sheets(book),
        own.returns_sheet(book),
        own.mes_sheet(book),
    ]
    runs = book.run_sheets([front, *data], FIGURES, {"data_date": [[dt.date(2025, 3, 31)]]})
    rest = [front, *data, *shown, *optional, *runs, surcharge.published_sheet(), work, summary.facts_sheet()]
    return book.finish(summary.summary_of(book), rest, _STEPS, _ABOUT)
