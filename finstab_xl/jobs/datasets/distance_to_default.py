"""The inputs of the distance to default workbook that a file can fill, and those of format 1."""

from finstab_xl.cells.values import Grid, trimmed
from finstab_xl.jobs.datasets import Dataset
from finstab_xl.jobs.workbook import Source
from finstab_xl.measures.market.data import LIABILITIES, MARKET_VALUE
from finstab_xl.measures.market.rates import RATE_HEADINGS
from finstab_xl.measures.merton.dated import LONG_TERM, SECTOR_ALIASES
from finstab_xl.notices import warn

DATASETS = (
    Dataset("market_values", "Market values", "panel", fields=MARKET_VALUE),
    Dataset("liabilities", "Liabilities", "panel", fields=LIABILITIES, firms_of="market_values"),
    Dataset("rate", "Rate", "series", fields=RATE_HEADINGS),
    Dataset("firms", "Firms", "table", ["firm"], ["sector"], SECTOR_ALIASES, key="firm"),
    Dataset("long_term", "Long-term liabilities", "panel", fields=LONG_TERM, firms_of="market_values"),
)
_SAME_NAMES = "options", "first_date", "ratings", "shocks", "exposures", "accounts", "altman_model"


def carry(old: Source) -> dict[str, Grid]:
    """Every input of a format 1 workbook, by its name in format 2."""
    names = {name: name for name in (*(each.name for each in DATASETS), *_SAME_NAMES)}
    carried = {}
    for name, new in (names | {"second_date": "data_date"}).items():
        area = old.locate(name)
        if area is None:
            warn(f"{name} is not carried, since that name or its cells were deleted")
        elif cells := trimmed(old.read(area)):
            carried[new] = cells
    return carried
