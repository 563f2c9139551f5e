"""The inputs of systemic_banks that a file can fill, and those of format 1 as format 2 takes them."""

from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.values import Grid, trimmed
from finstab_xl.jobs.datasets import Dataset
from finstab_xl.jobs.workbook import Source
from finstab_xl.measures.market.data import LIABILITIES, MARKET_VALUE
from finstab_xl.measures.network import inputs as network
from finstab_xl.measures.systemic.score_table import SCHEME_ALIASES
from finstab_xl.measures.systemic.scores import ALIASES, INDICATORS
from finstab_xl.models.systemic.schemes import SCHEMES
from finstab_xl.notices import warn

_OF_FORMAT_1 = (
    Dataset("prices", "Share prices", "panel", fields=CLOSE, firms_of="market_values"),
    Dataset("share_index", "Market index", "series", fields=CLOSE, firms_of="market_values"),
    Dataset("market_values", "Market values", "panel", fields=MARKET_VALUE),
    Dataset("liabilities", "Liabilities", "panel", fields=LIABILITIES),
    Dataset(
        "indicators",
        "Supervisory indicators",
        "table",
        required=("date", "bank", *INDICATORS),
        aliases=ALIASES,
        key="bank",
    ),
)
DATASETS = (
    *_OF_FORMAT_1,
    Dataset(
        "interbank_banks",
        "Interbank banks",
        "table",
        required=("bank", "capital"),
        optional=(*network.TOTALS, "external_assets", "shock", "external_liabilities", "weight"),
        aliases=network.ALIASES,
        key="bank",
    ),
    Dataset(
        "interbank_loans",
        "Interbank loans",
        "table",
        required=("lender", "borrower", "amount"),
        aliases=network.ALIASES,
    ),
    Dataset(
        "scheme_indicators",
        "Basel or EBA indicators",
        "table",
        required=("bank",),
        optional=tuple(dict.fromkeys(name for scheme in SCHEMES.values() for name in scheme.weights)),
        aliases=SCHEME_ALIASES,
        key="bank",
    ),
)

# Each input's name in format 2, and in format 1.
_CARRIED = {"data_date": "report_date"} | {
    name: name
    for name in (
        *(own.name for own in _OF_FORMAT_1),
        *("months", "top_rank", "watch_rank", "history_from", "history_to", "options", "weights"),
        *("cost_basis", "cost_amount", "cost_gdp", "cost_share", "own_market", "own_returns", "own_banks"),
    )
}


def carry(old: Source) -> dict[str, Grid]:
    """Every input of a format 1 workbook, by its name in format 2."""
    grids = {}
    for name, former in _CARRIED.items():
        area = old.locate(former)
        if area is None:
            warn(f"the named range {former} is missing, so it is not carried over")
            continue
        cells = old.read(area)
        grids[name] = [list(line) for line in (cells if name in ("options", "weights") else trimmed(cells))]
        grids[name] = grids[name] or [[None]]
        edges = (area.rows(area.height), area.columns(area.width)) if area.height > 100 else ()
        # Own returns and Own MES have their own cells to the right.
        for beyond in edges[: 1 if name in ("own_market", "own_banks") else 2]:
            if trimmed(old.read(beyond)):
                warn(f"{area.sheet}!{beyond.a1} lies past the yellow cells, and is not carried over")
    return grids
