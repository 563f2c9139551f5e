"""Interbank contagion"""

from typing import Any

from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.values import label
from finstab_xl.measures.network.clearing import clearing_table
from finstab_xl.measures.network.contagion import contagion_table
from finstab_xl.measures.network.totals import BALANCE, matrix_table
from finstab_xl.models.network.contagion import METHODS
from finstab_xl.registry import Range, formula, options_help

_EXPOSURES = (
    "A grid with lenders down and borrowers across; or a table of lender, borrower and amount; or a table of "
    "bank, lending and borrowing, from which the loans are estimated."
)


@formula(
    arguments={
        "lending": Range("vector", "Each bank's total loans to the others. Names may stand before them."),
        "borrowing": Range(
            "vector", "Each bank's total debt to the others, in the same order or beside names."
        ),
        "options": options_help("output=loans"),
        "banks": Range("labels", "The banks' names, if they do not stand beside the amounts. Default: none."),
    },
    options={
        "output": option.choice("grid", "loans", help="A grid, or a table of lender, borrower and amount."),
        "balance": BALANCE,
    },
    example=([[7], [5], [3]], [[4], [5], [6]]),
)
def INTERBANK_MATRIX(lending: Any, borrowing: Any, options: Any = None, banks: Any = None) -> Any:
    """The maximum-entropy grid of loans between banks, from each one's totals. Rows lend, and columns borrow.

    Given names, the grid has them down its side and across its top. It spreads loans as evenly as the totals
    allow. Real networks are sparser, and contagion in them may be greater or less.
    """
    return matrix_table(lending, borrowing, banks, options)


@formula(
    arguments={
        "banks": Range(
            "table",
            "A table with bank and capital, the loss that a bank can bear. Optional: weight, for further_stress; "
            "lending and borrowing, to check the loans against.",
        ),
        "exposures": Range("grid", _EXPOSURES),
        "options": options_help("method=debtrank; lgd=0.6"),
    },
    options={
        "method": option.choice(
            *METHODS,
            help="Only failed banks pass on losses (Furfine); every loss is passed on in proportion (DebtRank, "
            "2015); or each bank passes on its first loss alone (DebtRank, 2012).",
        ),
        "lgd": option.number(1, FRACTION, "The share of a loan that is lost when its borrower fails."),
        "output": option.choice(
            "summary",
            "rounds",
            "losses",
            help="A row for each first failure; who falls in which round; or each bank's loss when `bank` fails.",
        ),
        "bank": option.Option(None, "The one bank that fails first. Otherwise each does in turn.", label),
        "balance": BALANCE,
    },
    # Invented.
    example=(
        [["bank", "capital"], ["North", 10], ["South", 4], ["West", 3]],
        [["lender", "North", "South", "West"], ["North", 0, 2, 1], ["South", 5, 0, 0], ["West", 1, 2.5, 0]],
    ),
)
def INTERBANK_CONTAGION(banks: Any, exposures: Any, options: Any = None) -> Any:
    """A table of what each bank's failure brings down through its debts to other banks.

    The columns are `bank`, `further_failures`, `further_loss` (all banks' losses on loans, not capped at
    capital), `further_stress` (the share of all capital that the other banks lose, or their stress by `weight`)
    and `rounds` (the last in which a bank falls). A bank falls when its loss reaches its capital.

    `output=rounds` has `first_failure`, `round`, `bank`, `capital` and the final `loss`; the first failure is
    round 0. `output=losses` has `bank`, `capital`, `loss`, `stress` and `round`, empty for a bank that stands.
    """
    return contagion_table(banks, exposures, options)


@formula(
    arguments={
        "banks": Range(
            "table",
            "A table with bank, external_assets, and external_liabilities or capital. External means all but "
            "the loans in exposures.",
        ),
        "exposures": Range("table", _EXPOSURES),
        "shock": Range(
            "list",
            "The share of external assets that is lost: one for all banks, or one for each, in order or "
            "beside their names. Default 0.",
        ),
        "options": options_help("alpha=0.9; beta=0.9"),
    },
    options={
        "alpha": option.number(
            1, FRACTION, "The share of its external assets that a bank in default realises."
        ),
        "beta": option.number(1, FRACTION, "The share of its receipts from banks that it realises."),
        "output": option.choice(
            "banks", "rounds", "summary", help="Every bank; those in default, by round; or the totals."
        ),
        "balance": BALANCE,
    },
    # Invented.
    example=(
        [["bank", "external_assets", "external_liabilities"], ["North", 100, 75], ["South", 50, 64.5]],
        [["lender", "borrower", "amount"], ["South", "North", 22], ["North", "South", 2]],
        0.1,
    ),
)
def INTERBANK_CLEARING(banks: Any, exposures: Any, shock: Any = 0, options: Any = None) -> Any:
    """A table of what each bank pays after a shock, and who defaults in which round (Eisenberg and Noe).

    The columns are `bank`, `owed` and `payment` (to all creditors, who rank equally), `shortfall`,
    `interbank_loss` (on its own loans), `equity`, `defaults` (1 or 0) and `round`. A bank in round 0 defaults from
    the shock alone, and one in a later round because others do not pay.

    `output=summary` has `defaults`, `shock_defaults`, `contagion_defaults`, `rounds`, `shock_loss`,
    `interbank_loss`, `external_loss` (that of outside creditors) and `default_costs`.
    """
    return clearing_table(banks, exposures, shock, options)
