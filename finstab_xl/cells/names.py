"""The headings that mean a firm, an identifier, a date or a quote. `panel.firm_key` says when two names are one."""

import re

from finstab_xl.cells.values import Cell, name_key


def _keys(words: str) -> tuple[str, ...]:
    return tuple(map(name_key, words.split()))


# In each list an earlier heading is preferred to a later one.
FIRM = _keys(
    "firm bank name company ticker institution bank_name firm_name company_name institution_name symbol "
    "issuer entity instrument tic ric"
)
IDENTIFIER = _keys(
    "id identifier cert certificate fdic_cert rssd rssd_id id_rssd lei code bank_id bank_code firm_id "
    "institution_id charter licence license isin cusip permno gvkey ticker symbol"
)
_SPANS = ("quarter", "period", "month", "day", "week", "qtr", "year")
_KINDS = (
    "",
    "report",
    "reporting",
    "asof",
    "trade",
    "trading",
    "observation",
    "value",
    "end",
    "data",
    "price",
)
DATE = (
    "date",
    *(span + end for span in _SPANS for end in ("end", "", "s", "ending", "ended")),
    *(kind + word for kind in _KINDS for word in ("date", "dates")),
    *(f"endof{span}" for span in _SPANS),
    *_keys("as_of as_at datum datetime timestamp time time_period repdte fy fiscal_year financial_year yr"),
)
# The one figure to take from a download of quotes. An adjusted close allows for splits.
CLOSE = _keys(
    "adj_close adjusted_close adjusted close closing_price close_price px_last last_price last price"
)
_QUOTES = {*CLOSE, *_keys("open high low volume vol change bid ask dividends stock_splits capital_gains")}
_DATES, _FIRMS = frozenset(DATE), frozenset(FIRM)
_MNEMONIC = re.compile(r"[A-Z]{2,}(?:_[A-Z0-9]+)*_[A-Z0-9]{2,}|TR\.\w+")
_CODE = re.compile(
    r"\w*(?:code|mnemonic)s?|(?:series|indicator)?(?:id|key)|col(?:umn)?(?:no|number)?|fields?"
)


def means_date(cell: Cell) -> bool:
    """Whether a heading is that of dates. Programs number a repeated heading, as in Date.1."""
    return isinstance(cell, str) and name_key(cell).rstrip("0123456789") in _DATES


def means_firm(cell: Cell) -> bool:
    return isinstance(cell, str) and name_key(cell) in _FIRMS


def means_labels(cell: Cell) -> bool:
    """Whether a heading is that of a column which names the rows."""
    return means_date(cell) or means_firm(cell) or name_key(cell) == "country"


def means_codes(cell: Cell) -> bool:
    """Whether a row's label says that it holds codes, as Country Code does."""
    return isinstance(cell, str) and bool(_CODE.fullmatch(name_key(cell)))


def is_mnemonic(cell: Cell) -> bool:
    """Whether a heading is a data vendor's name for a field, such as PX_LAST."""
    return isinstance(cell, str) and bool(_MNEMONIC.fullmatch(cell.strip()))


def is_field(cell: Cell) -> bool:
    """Whether a heading says what is quoted, and not whose quote it is."""
    return name_key(cell) in _QUOTES or is_mnemonic(cell)
