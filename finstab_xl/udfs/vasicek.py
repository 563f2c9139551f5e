"""Portfolio credit loss"""

from typing import Any

from finstab_xl.cells.elementwise import UsualBounds, elementwise
from finstab_xl.cells.numbers import CORRELATION, FRACTION, NON_NEGATIVE
from finstab_xl.measures.fund.screens import screened
from finstab_xl.registry import formula

_CONFIDENCE = UsualBounds(
    "a fraction above 0 and below 1",
    0,
    1,
    "()",
    fraction=True,
    usual_low=0.5,
    too_low="which picks a good year; for the worst year in 1,000 enter 0.999",
)


@formula(
    arguments={
        "pd": "Probability of default, as a fraction from 0 to 1.",
        "rho": "Asset correlation, from 0 to below 1.",
        "confidence": "Confidence level, as a fraction. Default 0.999.",
    },
    example=(0.02, 0.4542),
)
def VASICEK_PD(pd: Any, rho: Any, confidence: Any = 0.999) -> Any:
    """The default rate in the stressed state of Vasicek's one-factor model: not exceeded with this confidence.

    N((N^-1(pd) + sqrt(rho) N^-1(confidence)) / sqrt(1 - rho)), element by element. `VASICEK_UL` explains
    the sign.
    """
    from finstab_xl.models.fund.vasicek import stressed_pd

    return elementwise(
        screened(stressed_pd), pd=(pd, FRACTION), rho=(rho, CORRELATION), confidence=(confidence, _CONFIDENCE)
    )


@formula(
    arguments={
        "pd": "Probability of default, as a fraction from 0 to 1.",
        "lgd": "Loss given default, as a fraction of the exposure.",
        "rho": "Asset correlation, from 0 to below 1.",
        "ead": "Exposure at default, in any unit. Default 1.",
        "confidence": "Confidence level, as a fraction. Default 0.999.",
    },
    example=(0.02, 0.6, 0.4542),
)
def VASICEK_UL(pd: Any, lgd: Any, rho: Any, ead: Any = 1.0, confidence: Any = 0.999) -> Any:
    """Unexpected loss in Vasicek's one-factor model: the loss at a confidence level, less the expected loss.

    UL = (N((N^-1(pd) + sqrt(rho) N^-1(confidence)) / sqrt(1 - rho)) - pd) x lgd x ead. It is 0 at a `pd`
    of 0 or 1, and works element by element. There is no maturity adjustment.

    O'Keefe and Ufier (2016) print a minus before sqrt(rho) in equations 7D to 10D. For a `pd` of 2% and
    a `rho` of 0.4542 that gives a stressed default rate of 1e-8. The plus used here gives 0.5156.
    """
    from finstab_xl.models.fund.vasicek import unexpected_loss

    return elementwise(
        screened(unexpected_loss),
        pd=(pd, FRACTION),
        lgd=(lgd, FRACTION),
        rho=(rho, CORRELATION),
        ead=(ead, NON_NEGATIVE),
        confidence=(confidence, _CONFIDENCE),
    )
