"""systemic_banks.xlsx"""

from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.systemic_banks import inputs, own, results, surcharge, workings


def sheets() -> list[Sheet]:
    about = parts.about(
        "systemic_banks",
        "Which banks are systemically important? This workbook ranks them by the capital they would lack in a "
        "crisis (SRISK) and by six supervisory indicators, designates those that lead both rankings, and splits "
        "the cost of a bail-out among them.",
        [
            "On Prices, Index, Market values, Liabilities and Indicators, clear the invented data and paste your "
            "own. Spell each bank alike on all, and use one unit for market values and liabilities.",
            "On Inputs, choose the date and the LRMES method, and read the Checks. Market, Supervisory, Ranks, "
            "Designation and Surcharge follow at once. Own returns and Own MES are separate calculators.",
            "Press Run history on the FinStab tab or menu for monthly SRISK by bank, with a stacked chart.",
        ],
        "NDIC Research Department, Measuring and Managing Systemic Risk in the Nigerian Banking System. "
        "The simulated LRMES follows Brownlees and Engle (2017).",
        [
            "The banks are invented, because the paper's data are unpublished. Table i5 is the paper's own.",
            "MES is a positive loss. The paper prints it as negative, though its LRMES formula needs it positive.",
            "A bank with no shortfall has no share and no SRISK rank. The paper ranks every bank and does not "
            "say how; set surplus to ranked to rank such banks by their surplus.",
            "Net interbank counts by its size, whatever its sign. The paper is silent on this.",
            "The paper picks its watch list by judgement. Here it follows the rule stated on Designation.",
        ],
    )
    data = inputs.data_sheets()
    areas = {name: area for sheet in data for name, area in sheet.names.items()}
    calculators = [own.returns_sheet(), own.mes_sheet()]
    work = workings.result_tables()
    front = inputs.inputs_sheet(areas, [sheet.names[own.CHECKS[sheet.name]] for sheet in calculators])
    links = workings.links_sheet(front.names["options"])
    shown = [
        results.market_sheet(work),
        results.supervisory_sheet(work),
        *results.rank_sheets(),
        results.designation_sheet(work),
        surcharge.surcharge_sheet(work),
        surcharge.published_sheet(),
    ]
    *history, record = parts.example_run("systemic_banks", [about, front, *data])
    return [about, front, *data, *shown, *history, *calculators, record, *work.sheets, links]
