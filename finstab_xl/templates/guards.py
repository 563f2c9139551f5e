"""Pieces of formulas that keep a blank from counting as 0, and an error from stopping a call.

LibreOffice passes a lone blank cell, or a blank in a calculated array, as 0. It makes no call at all if a
range holds an error. A guard around a range needs an array formula.
"""


def blank_as_text(cells: str) -> str:
    return f'IF(ISBLANK({cells}),"",{cells})'


def unless_empty(cells: str, value: str | None = None) -> str:
    """The cells, or another `value`, but empty text where the cells are blank or empty."""
    return f'IF({cells}="","",{value or cells})'


def na_as_text(cells: str) -> str:
    """Blanks and #N/A as text. Other errors stay."""
    return f'IF(ISNA({cells}),"#N/A",{blank_as_text(cells)})'


def errors_as_gaps(cells: str) -> str:
    return f'IF(ISERROR({cells}),"#N/A",{cells})'


def number_or_na(cells: str) -> str:
    """For a sheet's own arithmetic, and for charts, which skip only #N/A."""
    return f"IF(ISNUMBER({cells}),{cells},NA())"
