"""The inputs of the interbank sheets: the banks, their loans, and the settings."""

import numpy as np

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.models.network.contagion import METHODS
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import Setting, between, one_of
from finstab_xl.templates.systemic_banks.example import NAMES, example
from finstab_xl.templates.systemic_banks.workings import BANKS

TOTALS, BY_BANK = "totals", "each bank's own"
_LOANS = 30_000
_SHARE = between(0, 1)
SETTINGS = [
    Setting(
        "Network from",
        "loans",
        "The sheet Interbank loans, if it is filled; or an estimate from each bank's totals.",
        rule=one_of("loans", TOTALS),
        name="network_source",
    ),
    Setting(
        "If the totals differ",
        "refuse",
        "Where all lending and all borrowing differ by over 0.1%: refuse, or keep this one and scale the other.",
        rule=one_of("refuse", "lending", "borrowing"),
        name="network_balance",
        option="balance",
    ),
    Setting(
        "Contagion: method",
        METHODS[0],
        "Only failed banks pass on losses (cascade), or all pass them on in proportion (DebtRank).",
        rule=one_of(*METHODS),
        name="contagion_method",
        option="method",
    ),
    Setting(
        "Contagion: loss given default",
        1,
        "The share of a loan that is lost when its borrower fails.",
        "0%",
        _SHARE,
        "contagion_lgd",
        "lgd",
    ),
    Setting(
        "Clearing: shock",
        "one for all",
        "One shock, typed on Clearing; or the column shock of Interbank banks.",
        rule=one_of("one for all", BY_BANK),
        name="shock_source",
    ),
    Setting(
        "Clearing: outside assets realised",
        1,
        "The share of its external assets that a bank in default realises.",
        "0%",
        _SHARE,
        "clearing_alpha",
        "alpha",
    ),
    Setting(
        "Clearing: receipts realised",
        1,
        "The share of its receipts from banks that it realises.",
        "0%",
        _SHARE,
        "clearing_beta",
        "beta",
    ),
]
# Invented: each lender's loans, by the borrower's letter, and each bank's capital over its liabilities.
_LENT = {
    "A": {"B": 95, "D": 60, "F": 35},
    "B": {"A": 70, "C": 85, "I": 20},
    "C": {"A": 110, "E": 45},
    "D": {"B": 150, "C": 30},
    "E": {"A": 55, "B": 40, "D": 50},
    "F": {"B": 45, "D": 65},
    "G": {"A": 80, "C": 40, "H": 25},
    "H": {"C": 35, "E": 30},
    "I": {"A": 15, "F": 48},
    "J": {"A": 52, "I": 10},
    "K": {"I": 30, "J": 14},
    "L": {"B": 22, "G": 12},
    "M": {"C": 27, "K": 6},
    "N": {"A": 9, "L": 5},
    "O": {"E": 8, "M": 4},
}
_CAPITAL = (0.08, 0.05, 0.085, 0.065, 0.075, 0.06, 0.16, 0.09, 0.045, 0.06, 0.06, 0.14, 0.07, 0.17, 0.13)


def _example() -> tuple[Grid, Grid]:
    loans = np.array([[_LENT[one[-1]].get(other[-1], 0) for other in NAMES] for one in NAMES], dtype=float)
    owed = np.array(example().liabilities[-1][1:], dtype=float)
    capital, lending = (owed * _CAPITAL).round(), loans.sum(axis=1)
    figures = np.column_stack([capital, lending, loans.sum(axis=0), owed + capital - lending]).tolist()
    banks: Grid = [[name, *line, None] for name, line in zip(NAMES, figures, strict=True)]
    listed: Grid = [[NAMES[i], NAMES[j], float(loans[i, j])] for i, j in np.argwhere(loans)]
    header = ["bank", "capital", "lending", "borrowing", "external_assets", "shock"]
    return [header, *banks], [["lender", "borrower", "amount"], *listed]


def input_sheets(book: Book) -> list[Sheet]:
    banks, loans = _example()
    first = book.input_sheet(
        "interbank_banks",
        "Interbank banks",
        "Capital is the loss that a bank can bear. Lending and borrowing are its totals with the other banks, needed "
        "if Interbank loans is empty. External assets are all its others, needed for Clearing.",
        banks,
        ask="the sheet Interbank banks is empty.",
        room=(BANKS, 10),
        formats=["General", *["#,##0.0"] * 4, look.PERCENT, "#,##0.0"],
        widths=[26, 17, 17, 17, 17, 10, 17],
    )
    second = book.input_sheet(
        "interbank_loans",
        "Interbank loans",
        "One row for each loan; or a grid with lenders down and borrowers across. Leave it empty to estimate the "
        "loans from the totals on Interbank banks.",
        loans,
        ask="the sheet Interbank loans is empty.",
        room=(_LOANS, BANKS + 1),
        formats=["General", "General", "#,##0.0"],
        widths=[26, 26, 16],
    )
    first.purpose, second.purpose = "Capital and totals, for contagion and clearing", "Who has lent to whom"
    first.role = second.role = "optional"
    return [first, second]
