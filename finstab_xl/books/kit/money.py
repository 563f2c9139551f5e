"""Amounts, scaled for reading. A cell keeps the figure in the inputs' unit, and its format scales it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from finstab_xl.books.kit.identity import CURRENCY, UNIT
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import MINUS, decimals_for
from finstab_xl.cells.units import Unit, in_brackets, unit_of
from finstab_xl.cells.values import Cell, name_key
from finstab_xl.notices import warn

_WORDS = {0: "", 3: "thousand", 5: "lakh", 6: "million", 7: "crore", 9: "billion", 12: "trillion"}
_SINGLE = {"unit", "units", "one", "ones", "1"}


@dataclass(frozen=True)
class Money:
    """`power` is the inputs' power of ten. If that is not known, nothing is scaled and `word` is the unit as typed.

    `shift` is how many further powers of ten a page divides by.
    """

    currency: str = ""
    power: int | None = None
    word: str = ""
    shift: int = 0
    decimals: int = 0

    def fitted(self, largest: float, *, least_shift: int = 0) -> Self:
        """The scale for amounts up to this one. Trillions begin at ten, since thousands of billions read well."""
        shift, size = 0, abs(largest)
        if self.power is not None and self.power % 3 == 0 and size:
            shift = max(least_shift, -self.power)
            while self.power + shift < 12 and size / 10.0**shift >= (
                9_999.5 if self.power + shift == 9 else 999.5
            ):
                shift += 3
        return replace(self, shift=shift, decimals=decimals_for(size / 10.0**shift, 3))

    @property
    def scale(self) -> str:
        return self.word if self.power is None else _WORDS[self.power + self.shift]

    @property
    def unit(self) -> str:
        """ "USD billion", or nothing if no unit was stated."""
        return f"{self.currency} {self.scale}".strip()

    @property
    def label(self) -> str:
        return self.unit or "Amounts as entered"

    def scaled(self, amount: float) -> float:
        return float(amount / 10.0**self.shift)

    def shown(self, amount: float) -> float:
        """0 for what would show as 0, so that it has no sign."""
        return amount if round(self.scaled(amount), self.decimals) else 0.0

    @property
    def scaled_format(self) -> str:
        """For figures that are scaled already."""
        return "#,##0" + ("." + "0" * self.decimals if self.decimals else "")

    @property
    def number_format(self) -> str:
        digits = self.scaled_format + "," * (self.shift // 3)
        return f"{digits};{MINUS}{digits}"

    def text(self, amount: float) -> str:
        """One amount in a sentence, at its own scale: "USD 3.8 billion"."""
        own = self.fitted(amount, least_shift=-12)
        size = abs(own.scaled(amount))
        number = f"{size:,.{decimals_for(size, 2 if size < 10 else 3)}f}"
        words = (self.currency, (MINUS if amount < 0 else "") + number, own.scale if amount else "")
        return "\N{NO-BREAK SPACE}".join(filter(None, words))


def stated_money(inputs: Inputs, heading: str, units: Sequence[str] = ()) -> Money:
    """The currency and unit on Inputs, or else the first of the table's `units`, or those of an amount's heading."""
    if stated := next(filter(None, units), ""):
        heading = f"{heading.partition('(')[0].strip()} ({in_brackets(stated)})"
    currency, word, headed = inputs[CURRENCY] or "", inputs[UNIT] or "", unit_of(heading)
    in_unit = unit_of(f"({word} x)")
    typed = Unit(
        unit_of(f"({currency})").currency or in_unit.currency,
        0 if name_key(word) in _SINGLE else in_unit.power,
    )
    if typed.contradicts(headed):
        setting = UNIT if replace(typed, currency=None).contradicts(headed) else CURRENCY
        found = f'found "{inputs[setting]}", but the table has the heading "{heading}"'
        warn(f"{found}; the pages follow this cell, so clear it if the heading is right", setting.name)
    if word and typed.power is None:
        warn(
            f'"{word}" is not understood, so amounts are not scaled; expected units, thousand, million or billion',
            UNIT.name,
        )
    return Money(
        currency or in_unit.currency or headed.currency or "", typed.power if word else headed.power, word
    )


def amounts_format(money: Money, amounts: Iterable[Cell], digits: int = 4, room: int = 8) -> str:
    """With as many decimals as this column needs. Figures of over `room` digits are shown as powers of ten."""
    largest = max((abs(money.scaled(own)) for own in amounts if isinstance(own, float)), default=0)
    if largest >= 10**room:
        return "0.00E+00" if not money.shift else money.number_format
    return replace(money, decimals=min(decimals_for(largest, digits), 4)).number_format
