"""The warning for a row or column that is taken by position, under a heading that names another quantity."""

import re

from finstab_xl.cells.quantities import quantity_in
from finstab_xl.cells.side_columns import plain_words
from finstab_xl.cells.values import Cell, name_key, show
from finstab_xl.notices import warn

_PD, _LGD, _RHO = "probabilities of default", "losses given default", "correlations"
_EAD, _RECOVERED, _PREMIUMS = "exposures", "recoveries", "premiums"
_LENT, _BORROWED = "lending", "borrowing"
_FAILURES, _BANKS, _BOOK = "failures", "numbers of banks", "book values"
_PATTERNS = {
    _PD: r"pds?|edf|prob\w*(?: \w+)? (?:default|failure|defaut|incumplimiento)|(?:default|failure) (?:prob\w*|rates?)"
    r"|ausfallwahrscheinlichkeit",
    _LGD: r"lgds?|loss given \w+|loss severity|verlustquote|perte en cas de defaut|severidad",
    _RHO: r"rho|corr|correlations?|korrelation|correlacion|correlacao",
    _EAD: r"ead|exposures?",
    _RECOVERED: r"recover(?:y|ies|ed)|recouvrements?|recuperad[oa]s?",
    _PREMIUMS: r"premiums?|levy|assessment rate",
    _LENT: r"lending|lent|due from|interbank (?:assets|claims)|placements",
    _BORROWED: r"borrow(?:ing|ings|ed)|due to|interbank (?:liabilities|deposits)|takings|debts?|^liabilities$",
    _FAILURES: r"failures|failed|defaults",
    _BANKS: r"(?:number of|no of|opening|total|all|active|operating|insured) (?:banks|institutions)$|^banks$",
    _BOOK: r"book value",
    "SRISK": r"srisk|shortfall",
    "LRMES": r"lrmes|mes",
    "weights": r"weights?",
    "volatilities": r"volatility|sigma",
    "shocks": r"shocks?|haircuts?|loss(?:es)?$",
    "capital ratios": r"(?:capital|cet|tier|leverage)(?: adequacy)? ratio|car",
    "bad loans": r"npls?|non ?performing",
}
_ASSETS = _BOOK, _EAD, "total assets", "loans"
# What each argument holds, and then the other quantities that may serve as it.
_EXPECTED = {
    "pd": (_PD, _FAILURES),
    "rho": (_RHO,),
    "lgd": (_LGD, "shocks"),
    "ead": (_EAD, *_ASSETS, "deposits", "liabilities", _LENT),
    "premium_rate": (_PREMIUMS,),
    "shock": ("shocks", _LGD),
    "recovered": (_RECOVERED,),
    "book_value": _ASSETS,
    "failures": (_FAILURES,),
    "banks": (_BANKS,),
    "lending": (_LENT, _EAD, "loans"),
    "borrowing": (_BORROWED, "a part of liabilities"),
    "debt": ("liabilities", "a part of liabilities", "long-term liabilities", "deposits", _BORROWED),
    "srisk": ("SRISK",),
    "lrmes": ("LRMES",),
}


def _quantities(heading: str) -> list[str]:
    words = " ".join(plain_words(heading))
    named = [name for name, pattern in _PATTERNS.items() if re.search(rf"\b(?:{pattern})\b", words)]
    general = quantity_in(heading)
    return [*named, *([general] if general and general != "ratios" else [])]


def warn_of_other_heading(heading: Cell, argument: str, row: int | None, column: int | None) -> None:
    """A heading that names nothing known is passed, and so is one that names the right quantity among others."""
    if (argument, name_key(heading)) == ("lending", "assets"):
        return  # as programs for networks head interbank assets
    expected = _EXPECTED.get(argument.removeprefix("old_"))
    if (
        expected
        and isinstance(heading, str)
        and (found := _quantities(heading))
        and set(found).isdisjoint(expected)
    ):
        cause = f"found {show(heading)}, a name for {found[0]}, expected {expected[0]}"
        cure = f"The figures are used as {argument}; give the right ones, or correct the heading"
        warn(f"{cause}. {cure}", argument, row, column)
