"""The target fund in a report."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE
from finstab_xl.books.kit.reporting import BankColumn, BankFigure, Reporting
from finstab_xl.books.target_fund import inputs as declared
from finstab_xl.books.target_fund.pages.tail import tail_words
from finstab_xl.books.target_fund.study import FundStudy


def _tail_shares(context: Context, study: FundStudy) -> BankColumn:
    shares = zip(study.case.names, study.parts.tail_share.tolist(), strict=True)
    return BankColumn(
        "Share of the fund's tail", tail_words(study), [BankFigure(*own, SHARE) for own in shares]
    )


REPORTING = Reporting(
    {
        "summary": (
            "O'Keefe and Ufier (2016), Nigeria: Methodological Approach for Development of a Target Deposit "
            "Insurance Fund Model",
        ),
    },
    left_out=("logit",),
    bank_tables=(
        *(declared.BANKS, declared.SIZE_BANDS, declared.SHARE_RETURNS, declared.RATIOS),
        *(declared.FAILURE_HISTORY, declared.FAILURE_LIST, declared.RISK_CLOSURES),
        *(declared.INVESTMENT_CLOSURES, declared.CLOSURE_DEPOSITS, declared.PROCEEDS),
    ),
    column=_tail_shares,
)
