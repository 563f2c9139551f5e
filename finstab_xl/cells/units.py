"""The units that headers state: "Total Deposits (N bn)", "Cash [USD '000]", "PD (%)"."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from finstab_xl.cells.number_text import CURRENCY_CODES, means_missing
from finstab_xl.cells.values import Cell, clean, is_blank, name_key
from finstab_xl.errors import BadValue


def _words(text: str) -> set[str]:
    return set(text.split())


_SCALES = {
    word: power
    for power, words in {
        3: "k th ths thou thousand thousands tsd tis 000 000s",
        5: "lakh lakhs",
        6: "m mn mm mln mil mio mill million millions 000000",
        7: "cr crore crores",
        9: "b bn bln bil bill billion billions mrd mld 000000000",
        12: "t tn tr trn trillion trillions",
    }.items()
    for word in words.split()
}
_CURRENCIES = {code.casefold(): code for code in CURRENCY_CODES} | {
    word: code
    for code, words in {
        "NGN": "n ₦ naira",
        "USD": "$ us$ dollar dollars",
        "EUR": "€ euro euros",
        "GBP": "£ pound pounds",
        "INR": "₹ rs rupees",
        "CZK": "kč",
        "¥": "¥ jpy cny",
    }.items()
    for word in words.split()
}
_FILLERS = _words("in of per p a pa annum year y yoy gdp us current lcu s")
_MEASURES = _words("percent cent pct bp bps basis points number count no nos ratio index times")
_UNIT_LABELS = _words("unit units currency scale name text date ddmmyyyy mmddyyyy yyyymmdd") | {""}
_LONG_SCALE = r"(?:thousand|million|billion|trillion|lakh|crore)s?|mn|mln|bn|bln"


@dataclass(frozen=True)
class Unit:
    """The currency and scale that a header states.

    `power` is the power of ten. Either part is None where the header is silent about it.
    """

    currency: str | None = None
    power: int | None = None

    def contradicts(self, other: "Unit") -> bool:
        pairs = (self.currency, other.currency), (self.power, other.power)
        return any(None not in pair and pair[0] != pair[1] for pair in pairs)


def unit_of(heading: str) -> Unit:
    """The unit of an amount. A currency with no scale, as in "(NGN)", means single units."""
    stated = " ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", clean(heading)))
    signs = " ".join(letter for letter in heading if unicodedata.category(letter) == "Sc")
    stated = re.sub(r"(?<=0)[,.' ’](?=000)", "", stated).replace("1000", "000")
    words = re.findall(r"[^\W\d_]+|\d+s?", stated) + signs.split()
    currency = unlisted = power = None
    for typed in words:
        word = typed.casefold()
        # "Nbn" and "USDm" join the two parts.
        joined = [(word[:cut], word[cut:]) for cut in range(1, len(word))]
        money, scale = next(((a, b) for a, b in joined if a in _CURRENCIES and b in _SCALES), (word, word))
        if scale in _SCALES:
            power = _SCALES[scale]
        if money in _CURRENCIES:
            currency = currency or _CURRENCIES[money]
        elif scale not in _SCALES and (re.fullmatch("[A-Z]{3}", typed) or typed in signs):
            unlisted = unlisted or typed
    if words in (["b"], ["B"]):
        return Unit()  # a column's letter, as in "Deposits (a)" and "Insured (b)"
    if power is not None or len(words) == 1:  # "(TZS m)" names a currency and "(DEC 2014)" does not
        currency = currency or unlisted
    return Unit(currency, 0 if currency and power is None else power)


def is_unit(cell: Cell) -> bool:
    """Whether a cell holds a unit and nothing else: "N bn", "(USD '000)", "% p.a."."""
    if not isinstance(cell, str) or len(text := clean(cell).strip("()[]")) > 40:
        return False
    if re.fullmatch("[A-MO-Z]|[Nn][./ ]?[Aa]\\.?", text) or re.search("[1-9]", text) or text in ("0", "00"):
        return False  # a name or a grade, a gap, a figure
    if means_missing(text) or re.match(r"#[A-Za-z]", text):
        return False  # the N of #N/A is no naira
    words = re.findall(r"[^\W\d_]+", text)
    known = [
        word.casefold() in _MEASURES or word.casefold() in _CURRENCIES or bool(unit_of(f"({word} x)").power)
        for word in words
    ]
    scaled = bool(unit_of(f"({text})").power)
    if "0" in text and not scaled:
        return False
    rest = all(
        own or word.casefold() in _FILLERS or (scaled and re.fullmatch("[A-Z]{3}", word))
        for word, own in zip(words, known, strict=True)
    )
    return rest and (scaled or any(known) or "%" in text or text in _CURRENCIES)


def is_units_row(line: Sequence[Cell]) -> bool:
    rest = [cell for cell in line if not is_blank(cell) and not is_unit(cell)]
    return any(map(is_unit, line)) and all(
        isinstance(cell, str) and not cell.startswith("#") and name_key(cell) in _UNIT_LABELS for cell in rest
    )


def split_unit(heading: str) -> tuple[str, str]:
    """ "North (N bn)" as the name and the unit. In "Bank (UK)" the brackets are part of the name."""
    match = re.fullmatch(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]", heading) or re.fullmatch(
        r"(.*[^\d\s,]),? ?(%)", heading
    )
    return (match[1], match[2]) if match and is_unit(match[2]) else (heading, "")


def unit_in_title(cell: Cell) -> str:
    """The words of a title that state a unit, as in "Market values, in millions of naira"; else nothing."""
    if not isinstance(cell, str):
        return ""
    text = clean(cell)
    for part in (text, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", text), *re.split(r"[,;:] | - | (?=in )", text)):
        if is_unit(part) and unit_of(f"({part.strip('()[]')})") != Unit():
            return part.strip("()[]")
    match = re.search(rf"(?<![\d.] )\b(?:{_LONG_SCALE})\b", text, re.IGNORECASE)
    return match[0] if match else ""


def currency_in(text: str) -> str | None:
    """The currency of an amount typed as text, such as "₦1,234.50"."""
    letters = "".join(re.findall(r"[^\d\s.,'’()+\-−–]", text)).casefold()
    return _CURRENCIES.get(letters)


def same_unit(*inputs: tuple[str, Sequence[str]]) -> None:
    """Refuse amounts that state different units or currencies. Each input is its argument and its `units`."""
    stated = [(argument, text) for argument, units in inputs for text in dict.fromkeys(units) if text]
    for (first, one), (second, other) in combinations(stated, 2):
        if unit_of(f"({one})").contradicts(unit_of(f"({other})")):
            found = f'found amounts in "{other}", and in "{one}"' + (
                "" if first == second else f" in {first}"
            )
            raise BadValue(f"{found}; expected all amounts in one unit and currency", second)
