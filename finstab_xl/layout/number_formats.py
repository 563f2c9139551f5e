"""A cell as a spreadsheet displays it, for a document that has no number formats of its own."""

import datetime as dt
import re
from decimal import ROUND_HALF_UP, Context, Decimal

from finstab_xl.cells.dates import to_date
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look

# What stands before the digits, the digits, their scaling commas, an exponent, and what follows.
_SECTION = re.compile(
    r'((?:"[^"]*"|[+\-−])*)(?:(#,##0|0)(?:\.(0*)(#*))?(,*)(E\+00)?)?((?:"[^"]*"|%)*)',
)
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def as_displayed(value: Cell, number_format: str) -> str:
    """It knows the formats that pages use, and refuses any other."""
    sections = number_format.split(";")
    if value is None or isinstance(value, str):
        return value if value and sections[3:] != [""] else ""
    if isinstance(value, dt.date) or number_format == look.DATE:
        return to_date(value).isoformat()
    if number_format in ("General", "@"):
        return str(value).upper() if isinstance(value, bool) else f"{value:.10g}"
    place = 1 if value < 0 and sections[1:] else 2 if value == 0 and sections[2:] else 0
    if (found := _SECTION.fullmatch(sections[place])) is None:
        raise ValueError(f"the number format {number_format} is not known")
    before, whole, decimals, further, commas, exponent, after = found.groups("")
    # A spreadsheet rounds 15 digits, and a half away from zero.
    size = Decimal(f"{abs(value):.15g}").scaleb(2 * after.endswith("%") - 3 * len(commas))
    digits = _digits(size, len(decimals), len(further), grouped="," in whole, scientific=bool(exponent))
    sign = "-" if value < 0 and not place and digits.strip("0.,") else ""
    return f"{sign}{before}{digits if whole else ''}{after}".replace('"', "")


def _digits(size: Decimal, decimals: int, further: int, *, grouped: bool, scientific: bool) -> str:
    """With up to `further` decimals more, where they are not 0."""
    if scientific:
        size = Context(prec=decimals + 1, rounding=ROUND_HALF_UP).plus(size)
        power = size.adjusted() if size else 0
        return f"{size.scaleb(-power):.{decimals}f}E{power:+03d}"
    rounded = size.quantize(Decimal(1).scaleb(-decimals - further), context=_ROUNDING)
    return re.sub(f"0{{0,{further}}}$", "", format(rounded, ",f" if grouped else "f"))
