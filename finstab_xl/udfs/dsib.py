"""Systemic risk"""

from typing import Any

from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import scalar, whole
from finstab_xl.cells.values import Grid
from finstab_xl.measures.market.options import REPORTING_LAG
from finstab_xl.measures.systemic.rankings import class_table, ranks_table, read_results
from finstab_xl.measures.systemic.score_table import score_table
from finstab_xl.measures.systemic.scores import INDICATORS, read_scoring_dates, scores_by_date
from finstab_xl.measures.systemic.srisk import MAX_AGE, SURPLUS
from finstab_xl.registry import Range, formula

_ARGUMENTS: dict[str, str | Range] = {
    "indicators": Range(
        "table", f"A table with a row for each bank and the columns {', '.join(INDICATORS)}."
    ),
    "weights": Range(
        "list",
        "One per indicator, in that order or beside their names. Default 0.3, 0.15, 0.15, 0.15, 0.125, 0.125.",
    ),
    "dates": Range("labels", "One date, or a row or column of them. Blanks and repeats are skipped."),
    "srisk": Range("panel", "SRISK by month: the table of SRISK_BANKS, or dates down and banks across."),
    "scores": Range("panel", "Scores by month: the table of DSIB_BANKS, or dates down and banks across."),
    "top": "The lowest rank that counts towards a designation. Default 8.",
    "watch": "The lowest rank that counts as near it. Default: half as many again as top, so 12.",
    "options": 'A two-column range of names and values, or text such as "pad_rows=101".',
}
# Invented.
_BANKS: Grid = [
    ["bank", *INDICATORS],
    ["North", 600, -30, 300, 450, 120, 3],
    ["South", 400, 10, 200, 300, 80, 1],
]
_SRISK = [["date", "North", "South", "West"], ["2025-05-31", 30, 10, -2], ["2025-06-30", 25, 28, -1]]
_SCORES = [_SRISK[0], ["2025-05-31", 0.5, 0.3, 0.2], ["2025-06-30", 0.5, 0.3, 0.2]]


@formula(
    arguments=_ARGUMENTS
    | {
        "denominators": Range(
            "list",
            "The totals to divide by, such as Basel's global ones: one per indicator, in order or beside their "
            "names, or one for all. Default: the table's own totals.",
        ),
        "caps": Range(
            "list",
            'Categories and their highest scores, in two columns or as "substitutability=500", in the unit of '
            "the score. The word none lifts a cap. Default: the scheme's.",
        ),
        "categories": Range(
            "list", "Indicators and their categories, in two columns. Default: the scheme's."
        ),
    },
    options={
        "output": option.choice(
            "score",
            "categories",
            "indicators",
            "category_scores",
            help="A column of scores; a table of their parts, with ranks; or each category's own score before any cap.",
        ),
        "scheme": option.choice(
            "cbn",
            "basel",
            "basel_2013",
            "eba",
            help="The indicators, weights and caps: Nigeria's, Basel's for G-SIBs since 2018 or before, or the "
            "EBA's for O-SIIs. All but the first give basis points.",
        ),
    },
    example=(_BANKS,),
)
def DSIB_SCORE(
    indicators: Any,
    weights: Any = None,
    options: Any = None,
    denominators: Any = None,
    caps: Any = None,
    categories: Any = None,
) -> Any:
    """Each bank's score of systemic importance, as a column: its weighted share of each indicator's total.

    The default weights are those of the Central Bank of Nigeria and the NDIC. Net interbank counts by its size,
    whatever its sign. Without a header the six columns are taken in order. Other indicators need a weight each.

    Weights are rescaled to add to 1. A blank is an error for all banks, since it leaves a total unknown. An
    indicator whose weight is 0 needs no column.

    `scheme=basel` needs the columns `total_exposures`, `intra_financial_assets`, `intra_financial_liabilities`,
    `securities_outstanding`, `payments`, `custody`, `underwriting`, `trading_volume` (not in `basel_2013`),
    `otc_derivatives`, `trading_securities`, `level_3_assets`, `cross_border_claims` and `cross_border_liabilities`.
    It caps substitutability at 500. `scheme=eba` needs `total_assets`, `payments`, `private_deposits`,
    `private_loans`, `otc_derivatives`, both cross-border and both intra-financial columns, and
    `securities_outstanding`. Scores are not rounded.
    """
    return score_table(indicators, weights, denominators, caps, categories, options)


@formula(
    arguments=_ARGUMENTS
    | {"indicators": Range("table", f"A table with the columns date, bank, {', '.join(INDICATORS)}.")},
    options={"max_age_days": MAX_AGE, "lag_days": REPORTING_LAG},
    example=([["date", *_BANKS[0]], *(["2025-03-31", *row] for row in _BANKS[1:])], "2025-04-30"),
)
def DSIB_BANKS(indicators: Any, dates: Any, weights: Any = None, options: Any = None) -> Any:
    """A table of each bank's score by category and its rank at each date, from its latest report known by then.

    The columns are `date`, `bank`, `size`, `interconnectedness`, `substitutability`, `complexity`, `score`,
    `rank` and `reported`, the date of the figures used. A blank spoils every score at the dates that use it.
    An indicator whose weight is 0 needs no column.
    """
    days = read_scoring_dates(dates)
    return scores_by_date(indicators, days, weights, options["lag_days"], options["max_age_days"])


@formula(
    arguments=_ARGUMENTS,
    options={
        "output": option.choice(
            "ranks",
            "shares",
            "market",
            help="Both ranks; SRISK share and score; or ranks by beta and market value.",
        ),
        "surplus": SURPLUS,
    },
    example=(_SRISK, _SCORES),
)
def DSIB_RANKS(srisk: Any, scores: Any, options: Any = None) -> Any:
    """The rankings by SRISK and by score side by side: banks down, two columns a month, the latest first.

    Equal figures share the best rank. A bank with no shortfall has the rank `none`, and one with no result
    has #N/A. The output `market` needs the table of SRISK_BANKS.
    """
    results = read_results(srisk, scores, options["surplus"])
    return ranks_table(results, srisk, options["output"])


@formula(arguments=_ARGUMENTS, options={"surplus": SURPLUS}, example=(_SRISK, _SCORES, 2))
def DSIB_CLASSIFY(srisk: Any, scores: Any, top: Any = 8, watch: Any = None, options: Any = None) -> Any:
    """A table that says which banks are designated, which are on the watch list, and why.

    Designated: in the `top` under both approaches in every month. Watch list: in the `top` under either in
    any month, or within `watch` under both in every month. Otherwise: neither. Tied banks share the best rank.

    A bank whose class could change with a missing result, its own or another's, is `undetermined`. One whose
    `status` in the last month is failed is `failed`. The columns are `bank`, `class`, `srisk_months_in_top`,
    `score_months_in_top`, the last month's `srisk_share` and `score`, and `reason`.
    """
    best = int(scalar(top, "top", whole(1, 10_000)))
    near = best + best // 2 if watch is None else int(scalar(watch, "watch", whole(best, 20_000)))
    return class_table(read_results(srisk, scores, options["surplus"]), best, near)
