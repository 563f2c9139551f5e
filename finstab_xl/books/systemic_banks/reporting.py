"""The systemic banks in a report."""

from collections.abc import Mapping

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.reporting import BankColumn, BankFigure, Reporting
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.pages.market import SURPLUS
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.values import Cell, Grid


def _shortfalls(context: Context, study: SystemicStudy) -> BankColumn | None:
    if (market := study.market) is None:
        return None
    money, names = context.money, map(study.roster.name, market.headings)
    figures = [
        BankFigure(*own, money.number_format) for own in zip(names, market.now.srisk.tolist(), strict=True)
    ]
    return BankColumn(
        ", ".join(filter(None, ("SRISK", money.unit))),
        f"SRISK is the shortfall in a crisis. {SURPLUS}",
        figures,
        noun=study.roster.noun,
    )


def _kept_names(results: Mapping[str, Grid]) -> list[Cell]:
    return [line[0] for line in (*results.get("banks", [])[1:], *results.get("scores", []))]


REPORTING = Reporting(
    {
        "summary": (
            "NDIC Research Department, Measuring and Managing Systemic Risk in the Nigerian Banking System",
        ),
        "market": (
            "Brownlees and Engle (2017), SRISK: a conditional capital shortfall measure of systemic risk",
        ),
        "covar": ("Adrian and Brunnermeier (2016), CoVaR",),
        "network": (
            "Diebold and Yilmaz (2012), Better to give than to receive: predictive directional measurement of "
            "volatility spillovers",
        ),
        "contagion": ("Furfine (2003), Interbank exposures: quantifying the risk of contagion",),
        "clearing": ("Eisenberg and Noe (2001), Systemic risk in financial systems",),
    },
    bank_tables=(
        *(declared.PRICES, declared.MARKET_VALUES, declared.LIABILITIES, declared.FIRMS, declared.INDICATORS),
        *(declared.INTERBANK_BANKS, declared.LOANS, declared.SCHEME_INDICATORS),
        *(declared.OWN_RETURNS, declared.OWN_MES),
    ),
    naming_settings=("network_firms", "first_failure"),
    kept_names=_kept_names,
    column=_shortfalls,
)
