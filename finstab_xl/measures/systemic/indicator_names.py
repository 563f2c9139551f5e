"""The headings of each scheme's indicators, and which scheme a table is meant for."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from finstab_xl.cells.values import as_grid, name_key
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.models.systemic.dsib import WEIGHTS
from finstab_xl.models.systemic.schemes import SCHEMES

OWN_SCHEME = "cbn"
ALIASES = {
    "total_assets": ("assets",),
    "net_interbank": ("interbank", "net_interbank_transactions"),
    "total_credit": ("credit", "credits", "total_credits", "loans", "total_loans"),
    "total_deposits": ("deposits",),
    "branches": ("branch_network", "number_of_branches"),
    "foreign_subsidiaries": ("subsidiaries", "number_of_foreign_subsidiaries"),
}
_SPELLINGS = {
    "total_exposures": "exposures total_exposure",
    "total_assets": "assets",
    "intra_financial_assets": "intra_financial_system_assets intra_assets",
    "intra_financial_liabilities": "intra_financial_system_liabilities intra_liabilities",
    "securities_outstanding": "debt_securities_outstanding debt_securities securities",
    "payments": "payments_activity payment_activity domestic_payments value_of_domestic_payment_transactions",
    "custody": "assets_under_custody",
    "underwriting": "underwriting_activity underwritten_transactions",
    "otc_derivatives": "otc notional_amount_of_otc_derivatives value_of_otc_derivatives",
    "trading_securities": "trading_and_afs_securities trading_and_available_for_sale_securities trading",
    "level_3_assets": "level_3",
    "cross_border_claims": "cross_jurisdictional_claims cross_claims",
    "cross_border_liabilities": "cross_jurisdictional_liabilities cross_liabilities",
    "private_deposits": "private_sector_deposits private_sector_deposits_from_depositors_in_the_eu deposits",
    "private_loans": "private_sector_loans private_sector_loans_to_recipients_in_the_eu loans",
}
SCHEME_ALIASES = {name: words.split() for name, words in _SPELLINGS.items()}
_HEADINGS = {
    **{
        scheme: [{name_key(word) for word in (name, *SCHEME_ALIASES.get(name, ()))} for name in own.weights]
        for scheme, own in SCHEMES.items()
    },
    OWN_SCHEME: [{name_key(word) for word in (name, *ALIASES[name])} for name in WEIGHTS],
}
_HEADER_ROWS = 50


def other_scheme(indicators: Any, scheme: str) -> str | None:
    """The scheme whose every column the table has, if it lacks some of this scheme's."""
    rows = [set(map(name_key, row)) for row in as_grid(indicators, "indicators")[:_HEADER_ROWS]]
    fitting = [
        name
        for name, columns in _HEADINGS.items()
        if any(all(row & words for words in columns) for row in rows)
    ]
    # Basel's scheme takes a table of 2013, with a warning.
    is_met = scheme in fitting or (scheme == "basel" and "basel_2013" in fitting)
    return None if is_met else next(iter(fitting), None)


@contextmanager
def unless_other_scheme(indicators: Any, scheme: str) -> Iterator[None]:
    """If the table cannot be read and is another scheme's, say that in place of the error."""
    try:
        yield
    except FinstabError as failure:
        if failure.argument == "indicators" and (other := other_scheme(indicators, scheme)):
            cause = f"found the columns of {other}, not of {scheme}; switch the scheme, with scheme={other}"
            raise BadValue(cause, "indicators") from None
        raise
