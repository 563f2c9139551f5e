"""The example: invented banks over two quarters, with the study's real closures."""

import datetime as dt
from functools import cache
from pathlib import Path

from finstab_xl.books.kit.declare import Example
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.target_fund import inputs as declared
from finstab_xl.cells.values import Cell, Grid

FUND_DATA = Path(__file__).parent / "data"
_CLOSURES = f"real closures in Nigeria from 1994 to 2006, in NGN millions, from {declared.STUDY}"
_INVENTED = "The example's data is invented."
_AS_PRINTED = "The study's own table has these figures."


def fund_table(name: str) -> Grid:
    return data_table(FUND_DATA / name)


def _dated(file: str, column: int) -> Grid:
    header, *rows = fund_table(file)
    return [
        header,
        *([*row[:column], dt.date.fromisoformat(row[column]), *row[column + 1 :]] for row in rows),
    ]


def _closures() -> dict[str, Grid]:
    investments = [
        [bank, None if value == "NA" else value, got]
        for bank, got, value in fund_table("dif_table5g_investment_recoveries.csv")[1:]
    ]
    deposits = [
        [bank, "merchant" if "Merchant" in bank else "other", total / 1e6, insured / 1e6]
        for bank, _, total, _, insured in fund_table("dif_table6g_deposits_at_closure.csv")[1:]
    ]
    return {
        "risk_closures": [
            ["bank", "closed", "book_value", "recovered"],
            *_dated("dif_table4g_risk_asset_recoveries.csv", 1)[1:],
        ],
        "investment_closures": [["bank", "book_value", "recovered"], *investments],
        "closure_deposits": [["bank", "type", "total", "insured"], *deposits],
        "closure_proceeds": fund_table("dif_table3g_recoveries.csv"),
    }


def _cells(**settings: Cell) -> dict[str, Grid]:
    return {name: [[value]] for name, value in settings.items()}


@cache
def fund_example() -> Example:
    lines = zip(
        fund_table("dif_banks_illustrative.csv"), fund_table("dif_indicators_invented.csv"), strict=True
    )
    banks, closures = [[*line, *indicators[1:]] for line, indicators in lines], _closures()
    september = {
        # The fund was 3.4% of total deposits in December 2014; 612 is that share of the invented banks'.
        **_cells(
            institution="Example institution",
            data_date=dt.date(2026, 9, 30),
            currency="NGN",
            unit="billion",
            todays_fund=612.0,
        ),
        **_cells(
            premium_rate=0.005,
            deposit_growth=0.05,
            investment_return=0.08,
            cost_ratio=0.0005,
            remitted_share=0.8,
        ),
        "banks": banks,
        "failure_counts": fund_table("dif_counts_invented.csv"),
        "scorecard": fund_table("dif_scorecard_invented.csv"),
        "size_bands": fund_table("dif_bands_invented.csv"),
        "coverage_limits": [[200_000.0, 500_000.0, 1e6, 2e6, 5e6, None, None, None]],
        "share_returns": _dated("dif_returns_invented.csv", 0),
        "market_returns": _dated("dif_market_invented.csv", 0),
        "macro_data": fund_table("dif_macro_invented.csv"),
        "rating_ratios": fund_table("dif_ratings_invented.csv"),
        "failure_history": fund_table("dif_failures_invented.csv"),
        "loss_history": fund_table("dif_losses_invented.csv"),
        **closures,
    }
    # In June the largest bank had insured less.
    june = september | {"banks": [banks[0], [*banks[1][:3], 350.0, *banks[1][4:]], *banks[2:]]}
    june |= _cells(
        data_date=dt.date(2026, 6, 30),
        pd=0.016,
        pd_covers=declared.CREDIT_FAILURES,
        rho=0.47,
        recovery_risk=0.18,
        todays_fund=590.0,
    )
    accepted = dict.fromkeys(("share_returns", "failure_history", "loss_history", "macro_data"), _INVENTED)
    return Example(
        (june, september),
        (declared.FUND, declared.PREMIUM, *declared.INVENTED_FUTURE, declared.COVERAGE_LIMITS),
        accepted | dict.fromkeys(closures, _AS_PRINTED),
        dict.fromkeys(closures, _CLOSURES),
    )
