"""Every formula for pandas, in lower case: inputs are joined on their index, and results are labelled.

Options are keywords. A call that has no result raises `FormulaError`. A failure of one element is NaN and a
`FormulaWarning`, which doubtful input gets too. The modules below this one are internal.
"""

from finstab_xl.frames._functions import FUNCTIONS as _FUNCTIONS
from finstab_xl.frames._problems import FormulaError, FormulaWarning

globals().update(_FUNCTIONS)
__all__ = ["FormulaError", "FormulaWarning"]
__all__ += sorted(_FUNCTIONS)
