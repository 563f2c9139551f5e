"""Stability indices"""

from typing import Any

from finstab_xl.measures.indices import comparison, composite, index_tables, inputs
from finstab_xl.measures.indices.ranking import RANK_OPTIONS, ranking_table, read_countries
from finstab_xl.registry import Range, formula

_ARGUMENTS: dict[str, str | Range] = {
    "data": Range(
        "periods",
        "Periods down, oldest first, and indicators across. A header row and a first column of periods "
        "are optional.",
    ),
    "groups": Range("list", "The name of each indicator's group. Default: one group."),
    "group_weights": Range(
        "list",
        "One weight per group, in order of first appearance, or repeated for each indicator. Default: equal.",
    ),
    "signs": Range(
        "list",
        "For each indicator: 1 if higher is better, -1 if it is worse, abs if further from zero is "
        "worse. Default 1.",
    ),
    "options": 'Names and values in two columns, or text such as "output=subindices; base_periods=20".',
}
# Invented figures.
_EXAMPLE: list[list[Any]] = [["capital", "bad_loans"], [14.0, 5.0], [15.5, 4.5], [12.0, 9.0], [13.5, 6.5]]


@formula(
    arguments={
        **_ARGUMENTS,
        "weights": Range(
            "list",
            "One per indicator, in order or beside their names, rescaled in each group. Default: equal.",
        ),
    },
    options=composite.ZSCORE_OPTIONS,
    example=(_EXAMPLE, [[2, 1]], None, None, [[1, -1]]),
)
def BSSI_ZSCORE(
    data: Any,
    weights: Any = None,
    groups: Any = None,
    group_weights: Any = None,
    signs: Any = None,
    options: Any = None,
) -> Any:
    """Banking system stability index: the weighted mean of indicators' z-scores. Above 0 is above average.

    A z-score uses the sample standard deviation. Weights are rescaled to add to 1 within each group, as are the
    groups' weights. A weight of 0 leaves an indicator out. Each period's contributions add to its index.

    Sere-Ejembi and others (2014) add every indicator with a plus sign, bad loans included, and that is the
    default. Give `signs` for an index in which higher always means more stable.

    A period with a gap is #N/A. With `missing=rescale` the gap's weight passes to the rest of its group,
    and that of an empty group to the other groups.

    `output=weight_band` shows how far the verdict depends on the weights. It gives `lower`, `upper` and
    `share_below_zero` over random weights of indicators and groups. It is not a confidence interval.

    Means and standard deviations of the whole sample have seen the future. To test the index as a warning, set
    `real_time`.
    """
    block = inputs.read_indicators(data)
    scheme, group_names = inputs.read_scheme(block, groups, group_weights, signs)
    own_weights = inputs.read_weights(block, weights, scheme, group_names)
    return composite.zscore_result(block, own_weights, scheme, group_names, options)


@formula(
    arguments={
        **_ARGUMENTS,
        "kinds": Range(
            "list",
            "For each indicator: rate (its change is a difference) or level (a symmetric percentage "
            "change). Default rate.",
        ),
    },
    options=composite.CHAINED_OPTIONS,
    example=(_EXAMPLE, None, None, None, [[1, -1]]),
)
def CBM_INDEX(
    data: Any,
    kinds: Any = None,
    groups: Any = None,
    group_weights: Any = None,
    signs: Any = None,
    options: Any = None,
) -> Any:
    """Stability index by the Conference Board's method: changes, evened for volatility and chained from 1.

    A change is x1 - x0 for a rate and 200 (x1 - x0) / |x1 + x0| for a level, which must stay on one side of
    zero. A group's step S is the mean of its changes, weighted by 1 / standard deviation. Its level is the one
    before times (200 + S) / (200 - S). The index is the weighted mean of the groups' levels.

    Units matter here. A rate's change counts as it is typed, and the method expects percentage points
    (12.5): with fractions the index moves about a hundredth as far. With `volatility=levels` a level's unit
    affects its weight too. A rate that stays between -1 and 1 gets a warning.

    An indicator's contribution is its weight at the start plus its part of every move since. Each period's
    contributions add to its index, and their changes show what moved it.

    A period with a gap is #N/A, and the chain resumes with the change across the gap. The index is 1 in the
    first period without one. With `missing=rescale` a step uses the indicators that have both of its values,
    so a move during a gap is never counted. A period in which a whole group is missing is still #N/A.
    """
    block = inputs.read_indicators(data)
    inputs.require_oldest_first(block)
    is_level = inputs.read_kinds(block, kinds)
    scheme, group_names = inputs.read_scheme(block, groups, group_weights, signs)
    return composite.chained_result(block, is_level, scheme, group_names, options)


@formula(
    arguments={
        "data": Range(
            "block",
            "Countries down and indicators across. A header row and a first column of countries are "
            "optional.",
        ),
        "signs": Range(
            "list",
            "Which is better, for each indicator: 1 or higher, -1 or lower, abs or zero (nearer zero). "
            "exclude leaves the indicator out.",
        ),
        "options": 'Names and values in two columns, or text such as "method=quantile; missing=rescale".',
    },
    options=RANK_OPTIONS,
    # Invented figures.
    example=(
        [["country", "capital", "bad_loans"], ["A", 14.0, 5.0], ["B", 15.5, 4.5], ["C", 12.0, 9.0]],
        [[1, -1]],
    ),
)
def FSI_RANK(data: Any, signs: Any, options: Any = None) -> Any:
    """Countries' ranks on soundness indicators: a rank per indicator, rank_sum and overall_rank. 1 is best.

    Equal sums share the best of their places. The column of an excluded indicator is empty.
    """
    return ranking_table(*read_countries(data, signs), options)


# Invented figures.
_LIST = [["indicator", "sign", "weight"], ["bad_loans", -1, 1], ["capital", 1, 2]]


@formula(
    arguments={
        "data": Range(
            "periods", "Indicators under their names, with periods down or across, oldest or newest first."
        ),
        "indicators": Range(
            "table",
            "A row for each indicator, in any order: indicator and sign (1, -1, abs or exclude). Optional: "
            "weight, group, kind, country, description, source.",
        ),
        "group_weights": Range("table", "A table of group and weight. Default: equal, with a warning."),
        "options": 'Names and values in two columns, or text such as "output=change; base_periods=20".',
    },
    options=index_tables.OPTIONS,
    example=([["year", *_EXAMPLE[0]], *([2020 + n, *row] for n, row in enumerate(_EXAMPLE[1:]))], _LIST),
)
def STABILITY_INDEX(data: Any, indicators: Any, group_weights: Any = None, options: Any = None) -> Any:
    """The z-score or chained stability index, with each indicator's sign, weight and group found by its name.

    An indicator matches a row's `indicator` or `description`, whatever the case and punctuation. One without a
    sign is an error. If no indicator has a weight, they count equally, with a warning; if only some have,
    that is an error. The same holds for the groups' weights. The chained index needs each indicator's kind,
    rate or level. A figure that a gap prevents is empty text, with a warning.

    `index` gives period, time (in years, for a chart), the index and each group's, newest first. `weight_band`
    and `data` are laid out alike. `reading` describes the latest period that has an index. `change` and
    `group_change` split its move since the one before into parts that add up. `weights` shows what was found
    for each indicator, or what it still needs. `scores` and `subindices` follow Appendices 2 to 4 of
    Sere-Ejembi and others (2014). `signals` gives period, the index and each indicator's score, newest first:
    with `real_time`, it is ready for SIGNAL_COMPARE.
    """
    return index_tables.index_table(data, indicators, group_weights, options)


@formula(
    arguments={
        "data": Range("block", "Countries down and indicators across, or the reverse, all with their names."),
        "indicators": Range(
            "table",
            "A row for each indicator, in any order: indicator and sign (higher, lower, zero or exclude). "
            "Optional: group, description, source.",
        ),
        "home": "The name of the country to describe.",
        "earlier": Range("block", "Earlier figures, laid out like the data."),
        "options": 'Names and values in two columns, or text such as "output=profile; missing=rescale".',
    },
    options=comparison.OPTIONS,
    example=(
        [["country", *_EXAMPLE[0]], *([c, *row] for c, row in zip("ABCD", _EXAMPLE[1:], strict=True))],
        _LIST,
    ),
)
def FSI_COMPARE(
    data: Any, indicators: Any, home: Any = None, earlier: Any = None, options: Any = None
) -> Any:
    """Countries' ranks as in FSI_RANK, with each indicator's sign found by its name, or a home country's standing.

    An indicator without a sign is an error. A figure that a gap prevents is empty text, with a warning.

    `standings` lists the countries, best first. `place` gives the home country's overall rank, and `profile`
    its indicators, by the share of the other countries that it beats. The first of those may still be worse than
    the median, so `strengths` adds the side: better, worse or at the median. Where nearer zero is better, its
    median is that of the distances from zero. `change` splits the move in the sum of ranks by indicator, in parts
    that add up. The earlier figures are ranked among today's countries, on today's indicators. `figures` and
    `ranks` follow Tables 3 and 4 of Geršl and Heřmánek (2008). `signs` shows what was found for each indicator.
    """
    return comparison.comparison_table(data, indicators, home, earlier, options)
