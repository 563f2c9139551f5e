"""States of the economy"""

from typing import Any

from finstab_xl.cells.blocks import read_periods
from finstab_xl.measures.macro.breaks import BREAK_OPTIONS, break_result, read_scores
from finstab_xl.measures.macro.component import PCA_OPTIONS, pca_result
from finstab_xl.registry import Range, formula, options_help


@formula(
    arguments={
        "data": Range(
            "periods",
            "Series with periods down and a header, or with years across as the World Bank publishes them.",
        ),
        "options": options_help("output=scores; anchor=GDP growth"),
    },
    options=PCA_OPTIONS,
    example=(
        [["year", "growth", "unemployment"], [2011, 4, 6], [2012, -2, 9], [2013, 1, 8.5], [2014, 5, 5]],
    ),
)
def MACRO_PCA(data: Any, options: Any = None) -> Any:
    """The first principal component of standardised series: its share explained, sign, loadings and scores.

    The anchor's loading is positive, so let it be a series that rises in good times: low scores are then bad
    times. Series with gaps, or that never move, are left out and named, in the result and in a warning.
    """
    return pca_result(read_periods(data, "data", direction=options["periods"]), options)


@formula(
    arguments={
        "scores": Range(
            "periods",
            "One score for each period, low in bad times. A header and a first column of periods are optional.",
        ),
        "options": options_help("min_periods=3"),
    },
    options=BREAK_OPTIONS,
    example=([[1.6], [-0.5], [-1.3], [-0.8], [1.1], [2.1]],),
)
def MACRO_BREAK(scores: Any, options: Any = None) -> Any:
    """A column with 1 for each period below the least-squares break in the sorted scores, else 0.

    Sorted scores always have a break, so it divides the periods and does not prove a crisis. A gap gives #N/A.
    """
    return break_result(read_scores(scores), options)
