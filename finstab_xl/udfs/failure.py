"""Probability of bank failure"""

from typing import Any

from finstab_xl.measures.failure.inputs import read_coefficients, read_history, read_ratios
from finstab_xl.measures.failure.logit import FIT_OPTIONS, fit_table, pd_column
from finstab_xl.measures.failure.ratings import RATING_OPTIONS, rating_pds, read_ratings
from finstab_xl.models.failure import published
from finstab_xl.registry import Range, formula, options_help


@formula(
    arguments={
        "failed": Range(
            "vector", "For each row of ratios, 1 if the bank failed in the period that followed, else 0."
        ),
        "ratios": Range(
            "table",
            "Banks and periods down, ratios across, with a header. Columns named bank, year, date or "
            "failed are not ratios.",
        ),
        "options": options_help("stepwise=TRUE; method=firth"),
    },
    options=FIT_OPTIONS,
    example=([[0], [0], [1], [0], [1], [1]], [["bad_loans"], [0.02], [0.04], [0.06], [0.09], [0.15], [0.3]]),
)
def PD_LOGIT_FIT(failed: Any, ratios: Any, options: Any = None) -> Any:
    """A logit model of failure fitted to your history: each term with its coefficient, standard error and tests.

    `p_value` is Wald's; `lr_p_value`, from the likelihood ratio, is the sounder in a small sample. Where the
    ratios separate failures from survivors, `method` reads firth and `separated` is TRUE. Rows with a gap are
    left out, with a warning. `PD_LOGIT` takes the result as its coefficients.
    """
    return fit_table(*read_history(failed, ratios), options)


@formula(
    arguments={
        "ratios": Range(
            "table",
            "Banks down, ratios across, found by name. The default model needs liquid_assets, overheads, "
            "net_fixed_assets, noncore_funding and nonperforming_assets, as fractions of total assets.",
        ),
        "coefficients": Range(
            "table",
            "Terms and their coefficients, with an intercept, such as PD_LOGIT_FIT gives. "
            "Default: Table 2F of O'Keefe and Ufier (2016).",
        ),
        "options": options_help("pad_rows=100"),
    },
    example=([list(published.LOGIT)[1:], [0.2, 0.05, 0.04, 0.1, 0.03]],),
)
def PD_LOGIT(ratios: Any, coefficients: Any = None, options: Any = None) -> Any:
    """Each bank's probability of failure from its ratios, as a column with one cell for each row below the header.

    A bad ratio spoils only its own bank. Without a header, the columns are taken in the coefficients' order.
    """
    intercept, slopes = read_coefficients(
        list(published.LOGIT.items()) if coefficients is None else coefficients
    )
    return pd_column(read_ratios(ratios, list(slopes) or None), intercept, slopes)


@formula(
    arguments={
        "rating": "Fitch individual ratings: A, A/B, B and so on to E, or ALL for all banks. One cell or a range.",
        "state": "current (default), through the cycle, or crisis. One cell or a range.",
        "options": options_help("scale=long_term"),
    },
    options=RATING_OPTIONS,
    example=("C/D", "crisis"),
)
def PD_RATING(rating: Any, state: Any = "current", options: Any = None) -> Any:
    """The one-year failure rate of banks with this rating, from Table 3F of O'Keefe and Ufier (2016).

    A, B and C are on both of Fitch's scales and mean different things: a long-term B lies in the individual
    bands D and D/E. With `scale=long_term` a rating gets the mean of the bands that list it.
    The result ends at the last rating; a blank before it gives #N/A.
    """
    return rating_pds(*read_ratings(rating, state), options)
