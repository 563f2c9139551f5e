"""stability_index.xlsx"""

from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.stability_index import inputs, results
from finstab_xl.templates.stability_index.bands import bands_sheet
from finstab_xl.templates.stability_index.czech import czech_sheets
from finstab_xl.templates.stability_index.frame import PRINTED_INDICATORS, PRINTED_PERIODS
from finstab_xl.templates.stability_index.model import add_model
from finstab_xl.templates.stability_index.moves import moves_sheet
from finstab_xl.templates.stability_index.settings import settings_sheet
from finstab_xl.templates.stability_index.workings import (
    GROUPS,
    INDICATORS,
    PERIODS,
    NamedRanges,
    read_periods,
)


def sheets() -> list[Sheet]:
    work = NamedRanges()
    data = inputs.data_sheet()
    periods = read_periods(work, "nigeria", data.names["data"])
    work.constant("zero", "0", periods.time)
    add_model(work, periods)
    return [
        _about(),
        settings_sheet(work),
        inputs.indicators_sheet(),
        inputs.weights_sheet(),
        data,
        results.zscores_sheet(),
        results.changes_sheet(),
        *results.index_sheets(work),
        results.figures_sheet(work),
        moves_sheet(work),
        bands_sheet(work),
        inputs.published_sheet(),
        *czech_sheets(work),
        work.sheet,
    ]


def _about() -> Sheet:
    return parts.about(
        "stability_index",
        "Is the banking system more or less stable than usual, and why? This workbook combines indicators into "
        "a z-score index and a chained index. It opens on the Nigerian study's 2007Q1 to 2012Q2.",
        [
            "On Settings, choose the signs and the base periods, and read the Checks.",
            "To add a period, fill the next row of Data. Earlier figures stay as they are.",
            "To add an indicator, give it a row on Indicators, votes on Weights and a column on Data, all under one "
            f"code. A new group needs a weight too. There is room for {PERIODS} periods, {INDICATORS} indicators "
            f"and {GROUPS} groups.",
            "Read Figures, What moved and Bands. Czech index is a second index, with its own data and settings.",
            f"Tables print their first {PRINTED_PERIODS} periods and {PRINTED_INDICATORS} indicators. "
            "For more, widen the print area.",
        ],
        "Sere-Ejembi and others (2014), a banking system stability index for Nigeria. "
        "Geršl and Heřmánek (2008), indicators of financial system stability.",
        [
            "The paper adds every indicator with a plus sign, bad loans included. Settings charts both versions "
            "and has the switch. The economic signs are model-labelled, not the authors'.",
            "The paper prints no weights. Those here were recovered by regressing Appendix 4 on Appendix 2.",
            "Its raw series are unpublished. Data holds Appendix 2 times three scales fitted to Appendix 3.",
            "Its chained index implies deviations of the levels, where the Conference Board uses those of the "
            "changes. It opens on levels. That index depends on units: type rates in percentage points.",
            "The limits of the warning band and the weight band are ours. The Czech data are invented.",
        ],
    )
