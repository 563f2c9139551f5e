"""The stress test in a report."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE
from finstab_xl.books.kit.reporting import IMF_GUIDE, BankColumn, BankFigure, Reporting
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.study import StressStudy

_ON_LEVERAGE = ";".join(f'"* "{section}' for section in SHARE.split(";"))


def _ratios_after(context: Context, study: StressStudy) -> BankColumn:
    on_leverage, test = study.case.start.on_leverage, study.main.test
    is_mixed = on_leverage.any() and not on_leverage.all()
    formats = [_ON_LEVERAGE if own and is_mixed else SHARE for own in on_leverage.tolist()]
    base = "assets" if on_leverage.all() else "risk-weighted assets"
    return BankColumn(
        "Capital after stress",
        f"Capital is over {base}{', or over assets where marked *' if is_mixed else ''}, in the scenario "
        f"{study.main.name}.{' Red is short of the minimum.' if test.short.any() else ''}",
        list(
            map(
                BankFigure,
                study.names,
                test.after.ratio.tolist(),
                formats,
                test.start.minimum.tolist(),
                test.short.tolist(),
            )
        ),
        low_is_worst=True,
    )


REPORTING = Reporting(
    {
        "summary": ("Čihák (2007), Introduction to applied stress testing",),
        "soundness": (IMF_GUIDE,),
    },
    bank_tables=(declared.BANKS, declared.LOANS),
    rate_tables=(declared.SHOCKS, declared.FLOWS),
    column=_ratios_after,
)
