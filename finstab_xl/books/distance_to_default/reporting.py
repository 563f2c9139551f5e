"""Distance to default in a report."""

from collections.abc import Mapping

from finstab_xl.books.distance_to_default import inputs as declared
from finstab_xl.books.distance_to_default.change import FIRMS
from finstab_xl.books.distance_to_default.pages.formats import DD, DISTANCE_UNIT, LIKELY_DEFAULT
from finstab_xl.books.distance_to_default.pages.history import TABLE_TABS
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.reporting import BankColumn, BankFigure, Reporting
from finstab_xl.cells.values import Cell, Grid


def _distances(context: Context, study: DistanceStudy) -> BankColumn:
    distances = zip(study.market.names, study.now.fit.dd.tolist(), strict=True)
    figures = [BankFigure(name, dd, DD, fails=round(dd, 2) < 0) for name, dd in distances]
    red = f", and one below 0 means {LIKELY_DEFAULT}" if any(own.fails for own in figures) else ""
    return BankColumn(
        "Distance to default",
        f"Distances are in {DISTANCE_UNIT}{red}.",
        figures,
        low_is_worst=True,
        noun="firm",
    )


def _kept_names(results: Mapping[str, Grid]) -> list[Cell]:
    return [line[0] for line in results.get(FIRMS, [])[1:]]


REPORTING = Reporting(
    {
        "summary": (
            "Merton (1974), On the pricing of corporate debt: the risk structure of interest rates",
            "NDIC Research Department, Analysing Financial System Stability",
        ),
        "altman": (
            "Altman (1968), Financial ratios, discriminant analysis and the prediction of corporate bankruptcy",
        ),
    },
    left_out=("earlier_firms", *TABLE_TABS),
    bank_tables=(
        *(declared.MARKET_VALUES, declared.LIABILITIES, declared.SHARE_PRICES, declared.LONG_TERM),
        *(declared.FIRMS, declared.ACCOUNTS, declared.EXPOSURES),
    ),
    kept_names=_kept_names,
    column=_distances,
)
