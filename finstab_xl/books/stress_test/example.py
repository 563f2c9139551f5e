"""The example: invented banks over two quarters, under the illustrations."""

import datetime as dt
from functools import cache
from pathlib import Path

from finstab_xl.books.kit.declare import Example
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.illustrations import (
    FLOW_HEADER,
    ILLUSTRATED_FLOWS,
    ILLUSTRATED_SHOCKS,
    SHOCK_HEADER,
)
from finstab_xl.cells.values import Cell, Grid

_DATA = Path(__file__).parent / "data"


@cache
def stress_example() -> Example:
    settings: dict[str, Cell] = {
        "institution": "Example institution",
        "data_date": dt.date(2026, 9, 30),
        "currency": "NGN",
        "unit": "billion",
        declared.FUND.name: 612.0,
        declared.LEVY.name: 90.0,
        declared.CREDIT_LINE.name: 150.0,
        declared.ASSUMED_LGD.name: 0.55,
    }
    header, *banks = data_table(_DATA / "banks_invented.csv")
    september: dict[str, Grid] = {
        **{name: [[value]] for name, value in settings.items()},
        declared.BANKS.name: [header, *banks],
        declared.SHOCKS.name: [list(SHOCK_HEADER), *ILLUSTRATED_SHOCKS],
        declared.FLOWS.name: [list(FLOW_HEADER), *ILLUSTRATED_FLOWS],
        declared.LOANS.name: data_table(_DATA / "loans_invented.csv"),
    }
    # In June every third bank had more capital, and the minimum was lower.
    earlier = [
        [name, round(capital * (1 + 0.1 * (at % 3 == 0)), 1), *rest]
        for at, (name, capital, *rest) in enumerate(banks)
    ]
    june = september | {"data_date": [[dt.date(2026, 6, 30)]], declared.BANKS.name: [header, *earlier]}
    june[declared.MINIMUM.name] = [[0.075]]
    return Example(
        (june, september), (declared.FUND, declared.LEVY, declared.CREDIT_LINE, declared.ASSUMED_LGD)
    )
