"""The units that headers state: "Total Deposits (N bn)", "Cash [USD '000]", "PD (%)"."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Self

from finstab_xl.cells.currencies import CURRENCIES, DOLLARS, DOUBTFUL_CODES, may_be_one_currency, with_codes
from finstab_xl.cells.number_text import means_missing
from finstab_xl.cells.values import Cell, clean, is_blank, name_key
from finstab_xl.errors import BadValue
from finstab_xl.notices import warn


def _words(text: str) -> set[str]:
    return set(text.split())


_SCALES = {
    word: power
    for power, words in {
        3: "k th ths thou thousand thousands tsd tis 000 000s tausend milliers miles milhares migliaia tys тыс ribu",
        5: "lakh lakhs",
        6: "m mn mm mln mil mio mill million millions 000000 millionen millones milhões milioni miljoen "
        "milyon млн juta",
        7: "cr crore crores",
        9: "b bn bln bil bill billion billions mrd mld 000000000 milliard milliards milliarden bilhões miliardi "
        "miljard milyar млрд miliar",
        12: "t tn tr trn trillion trillions трлн triliun",
    }.items()
    for word in words.split()
}
_SCALE_NAMES = {3: "thousand", 5: "lakh", 6: "million", 7: "crore", 9: "billion", 12: "trillion"}
# Before a currency, as in TEUR and MSEK, T is a thousand.
_SCALE_PREFIXES = {"k": 3, "t": 3, "m": 6, "mn": 6, "md": 9, "b": 9, "bn": 9}
_THOUSAND_MILLIONS = re.compile(
    r"(?:miles de|mil|thousands? of|thousand) mil(?:lones|hões|lions?)", re.IGNORECASE
)
_FILLERS = _words("in of per p a pa annum year y yoy gdp us current lcu s de d en em di currency")
_MEASURES = _words("percent cent pct bp bps basis points number count no nos ratio index times")
_UNIT_LABELS = _words("unit units currency scale name text date ddmmyyyy mmddyyyy yyyymmdd") | {""}
_LONG_SCALE = r"(?:thousand|million|billion|trillion|lakh|crore)s?|mn|mln|bn|bln"


@dataclass(frozen=True)
class Unit:
    """The currency and scale that a header states.

    `power` is the power of ten. Either part is None where the header is silent about it. A `bare_dollar` is
    taken for USD, though many countries write theirs so.
    """

    currency: str | None = None
    power: int | None = None
    bare_dollar: bool = field(default=False, compare=False)

    def contradicts(self, other: "Unit") -> bool:
        one_currency = not (self.currency and other.currency) or may_be_one_currency(
            self.currency, other.currency
        )
        return not (one_currency and self._has_scale_of(other))

    def excludes(self, other: "Unit") -> bool:
        """Whether the two differ, whichever dollar a bare $ stands for."""
        if (self.bare_dollar or other.bare_dollar) and {self.currency, other.currency} <= DOLLARS:
            return not self._has_scale_of(other)
        return self.contradicts(other)

    def _has_scale_of(self, other: "Unit") -> bool:
        return None in (self.power, other.power) or self.power == other.power


class StatedUnit(str):
    """The words of a unit whose meaning is settled. A column's EUR says nothing of the scale, as a heading's does."""

    unit: Unit

    @classmethod
    def meaning(cls, text: str, unit: Unit) -> Self:
        stated = cls(text)
        stated.unit = unit
        return stated


def unit_in(text: str) -> Unit:
    """The unit of words such as "EUR m", which are not in brackets."""
    return text.unit if isinstance(text, StatedUnit) else unit_of(f"({text})")


def in_brackets(text: str) -> str:
    """The words for a heading's brackets that read back as this unit. Single units of no currency have none."""
    if not isinstance(text, StatedUnit):
        return text
    unit = text.unit
    money = "$" if unit.bare_dollar else unit.currency or ""
    if unit.power:
        return f"{money} {_SCALE_NAMES[unit.power]}".strip()
    return money and (money if unit.power == 0 and is_unit(money) else f"currency {money}")


def currency_alone(text: str) -> str:
    """The words of a unit, for a comparison in which its scale does not count."""
    return StatedUnit.meaning(text, replace(unit_in(text), power=None))


def _money_and_scale(word: str) -> tuple[str | None, int | None]:
    """The currency and the power of ten in one word. "Nbn", "USDm" and "MSEK" join the two."""
    if word in CURRENCIES or word in _SCALES:
        return CURRENCIES.get(word), _SCALES.get(word)
    for first, second in ((word[:cut], word[cut:]) for cut in range(1, len(word))):
        if first in CURRENCIES and second in _SCALES:
            return CURRENCIES[first], _SCALES[second]
        if first in _SCALE_PREFIXES and second in CURRENCIES and (len(second) == 3 or second == "kr"):
            return CURRENCIES[second], _SCALE_PREFIXES[first]
    return None, None


def unit_of(heading: str) -> Unit:
    """The unit of an amount. A currency with no scale, as in "(NGN)", means single units; "(currency NGN)" does not."""
    signs = [letter for letter in heading if unicodedata.category(letter) == "Sc"]
    stated = " ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", clean(heading)))
    if signs and not any(sign in stated for sign in signs):
        stated += " " + " ".join(re.findall(rf"[A-Z]{{0,3}}[{re.escape(''.join(signs))}]", heading))
    stated = re.sub(r"(?<=0)[,.' ’](?=000)", "", _THOUSAND_MILLIONS.sub("bn", with_codes(stated)))
    signs = [sign for sign in signs if sign in stated]
    words = re.findall(r"[^\W\d_]+|\d+s?", stated.replace("1000", "000")) + signs
    if words in (["b"], ["B"]):
        return Unit()  # a column's letter, as in "Deposits (a)" and "Insured (b)"
    currency = unlisted = power = None
    for typed in words:
        money, scale = _money_and_scale(typed.casefold())
        currency, power = currency or money, scale or power
        if not (money or scale) and (re.fullmatch("[A-Z]{3}", typed) or typed in signs):
            unlisted = unlisted or typed
    scale_open = "currency" in words
    if (
        power is not None or len(words) == 1 + scale_open
    ):  # "(TRY m)" names a currency and "(DEC 2014)" does not
        currency = currency or unlisted
    bare_dollar = currency == "USD" and "usd" not in stated.casefold()
    return Unit(currency, 0 if currency and power is None and not scale_open else power, bare_dollar)


def is_unit(cell: Cell) -> bool:
    """Whether a cell holds a unit and nothing else: "N bn", "(USD '000)", "% p.a."."""
    if not isinstance(cell, str) or len(text := clean(cell).strip("()[]")) > 40:
        return False
    if re.fullmatch("[A-MO-Z]|[Nn][./ ]?[Aa]\\.?", text) or re.search("[1-9]", text) or text in ("0", "00"):
        return False  # a name or a grade, a gap, a figure
    if means_missing(text) or re.match(r"#[A-Za-z]", text):
        return False  # the N of #N/A is no naira
    words = re.findall(r"[^\W\d_]+", with_codes(text))
    known = [
        word.casefold() in _MEASURES or word.casefold() in CURRENCIES or bool(unit_of(f"({word} x)").power)
        for word in words
    ]
    scaled = bool(unit_of(f"({text})").power) or bool(re.fullmatch("currency [A-Z]{3}", text))
    if "0" in text and not scaled:
        return False
    rest = all(
        own or word.casefold() in _FILLERS or (scaled and re.fullmatch("[A-Z]{3}", word))
        for word, own in zip(words, known, strict=True)
    )
    return rest and (scaled or any(known) or "%" in text or text.removeprefix("currency ") in CURRENCIES)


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


def _code_at_end(text: str) -> str:
    """The currency, and any scale, that ends a heading such as liabilities_cny or Market cap USD m."""
    words = re.split("[_ ]", text.upper() if "_" in text else text)
    scale = words.pop() if words[-1].casefold() in _SCALES else ""
    if len(words) < 2 or CURRENCIES.get(words[-1].casefold()) != words[-1] or words[-1] in DOUBTFUL_CODES:
        return ""
    return f"{words[-1]} {scale.lower()}" if scale else currency_alone(words[-1])


def unit_in_title(cell: Cell) -> str:
    """The words of a title that state a unit, as in "Market values, in millions of naira"; else nothing."""
    if not isinstance(cell, str):
        return ""
    text = clean(cell)
    for part in (text, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", text), *re.split(r"[,;:] | - | (?=in )", text)):
        if is_unit(part) and unit_of(f"({part.strip('()[]')})") != Unit():
            return part.strip("()[]")
    if ending := _code_at_end(text):
        return ending
    match = re.search(rf"(?<![\d.] )\b(?:{_LONG_SCALE})\b", text, re.IGNORECASE)
    return match[0] if match else ""


def currency_in(text: str) -> str | None:
    """The currency of an amount typed as text, such as "₦1,234.50"."""
    letters = "".join(re.findall(r"[^\d\s.,'’()+\-−–]", text)).casefold()
    return CURRENCIES.get(letters)


def same_unit(*inputs: tuple[str, Sequence[str]]) -> None:
    """Refuse amounts that state different units or currencies. Each input is its argument and its `units`."""
    stated = [(argument, text) for argument, units in inputs for text in dict.fromkeys(units) if text]
    for (first, one), (second, other) in combinations(stated, 2):
        found = f'found amounts in "{other}", and in "{one}"' + ("" if first == second else f" in {first}")
        if unit_in(one).excludes(unit_in(other)):
            raise BadValue(f"{found}; expected all amounts in one unit and currency", second)
        if unit_in(one).contradicts(unit_in(other)):
            warn(f"{found}, which are taken for one currency; if they are, write both alike", second)
