"""Columns that state each row's currency, unit or scale."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from finstab_xl.cells.currencies import DOUBTFUL_CODES
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.side_columns import SideColumn, side_columns, word_set
from finstab_xl.cells.units import StatedUnit, Unit, currency_alone, is_unit, unit_in
from finstab_xl.cells.values import Cell, label, name_key, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few, warn

CURRENCY_WORDS = word_set(
    "currency currencies ccy cur curr crncy curcd curcdq denomination währung waehrung berichtswährung devise "
    "monnaie moneda divisa moeda valuta "
    "waluta měna pénznem валюта νόμισμα uang para 币种 货币 幣別 通貨 통화 العملة"
)
_SCALE = word_set(
    "unit units uom scale scaling mult multiplier magnitude powercode einheit maßeinheit unité échelle unidad "
    "unidades escala unidade unità scala eenheid enhet jednostka jednotka единица satuan birim birimi "
    "单位 單位 単位 단위"
)
# A bank's own currency, which need not be that of the table's amounts.
_HOME = word_set("home local domestic national original functional native trading listing transaction loan")
_QUALIFIERS = _HOME | word_set(
    "code iso name id of in the and report reporting reported presentation amount amounts account measure "
    "measurement factor base de du del da di la medida mesure misura código codice mata измерения"
)
# Tickers, countries and grades may look like currencies or scales.
_NAMING = word_set("ticker symbol bank firm company country rating grade lender borrower exchange")
_SDMX = {"unitmeasure", "unitofmeasure", "unitmult", "unitmultiplier"}
_EXPONENTS = word_set("mult multiplier powercode scale scaling")
_SINGLE = word_set("unit units one ones actual actuals absolute whole unidades unités")
_POWERS = {f"1{'0' * power}": power for power in (0, 3, 5, 6, 7, 9, 12)}
_ISO_NUMBERS = dict(
    re.findall(
        r"(\d+)(\w+)",
        "36AUD 124CAD 156CNY 203CZK 208DKK 344HKD 348HUF 356INR 360IDR 392JPY 398KZT 404KES 410KRW 484MXN 566NGN "
        "578NOK 643RUB 710ZAR 752SEK 756CHF 826GBP 840USD 946RON 949TRY 975BGN 978EUR 980UAH 985PLN 986BRL",
    )
)
_EAST_ASIAN = re.compile("[十百千万萬亿億백천만억]+(?:美元|元|円|원)?")
_LOCAL = re.compile("(?i)(?:local|national|domestic) currency(?: units?)?|lcu")
_ONE_UNIT = "expected all amounts in one unit and currency"


def _is_headed(side: SideColumn, nouns: frozenset[str]) -> bool:
    """Whether the heading is one of these nouns, perhaps qualified. Currency risk and Business unit are not."""
    words = set(side.words)
    return bool(words & nouns) and words <= CURRENCY_WORDS | _SCALE | _QUALIFIERS


def _worded_unit(text: str) -> Unit | None:
    """The currency or scale in a cell that holds nothing else. A currency alone leaves the scale open."""
    if text in DOUBTFUL_CODES:
        return Unit(text)
    if not is_unit(text) or (unit := unit_in(text.strip("()[]"))) == Unit():
        return None
    return replace(unit, power=unit.power or None)


@dataclass(frozen=True, eq=False)
class UnitColumn(SideColumn):
    """A column of currencies, units or scales. A gap in it is taken to be like the other rows."""

    def unit_of_cell(self, text: str) -> Unit | None:
        digits = re.sub(r"[,.' ]", "", text)
        if _is_headed(self, _SCALE):
            if digits in _POWERS or name_key(text) in _SINGLE:
                return Unit(power=_POWERS.get(digits, 0))
            if text in ("0", "3", "6", "9", "12") and not _EXPONENTS.isdisjoint(self.words):
                return Unit(power=int(text))
            if text.upper() in ("K", "M", "B"):
                return unit_in(f"{text} x")
        if _is_headed(self, CURRENCY_WORDS) and (code := _ISO_NUMBERS.get(text.lstrip("0"))):
            return Unit(code)
        return _worded_unit(text)

    @cached_property
    def units(self) -> dict[str, Unit | None]:
        """The meaning of each different text, where that is known."""
        return {text: self.unit_of_cell(text) for text in self.values}

    def differ(self, one: str, other: str) -> bool:
        first, second = self.units[one], self.units[other]
        if first is None or second is None:
            return one.casefold() != other.casefold()
        return first.excludes(second) or (first.power or 0) != (second.power or 0)

    @cached_property
    def varies(self) -> bool:
        return any(self.differ(one, other) for one, other in combinations(self.values, 2))

    @property
    def marks_exceptions(self) -> bool:
        """Whether it names the unit of only a few rows. One in the first row may be typed once for all."""
        return bool(self.stated) and not self.cells[0] and 2 * self.cells.count("") > len(self.cells)

    @property
    def stated(self) -> list[str]:
        """Its one unit, as `same_unit` takes it. Nothing if it varies or is not understood."""
        known = [(text, unit) for text, unit in self.units.items() if unit and not self.varies]
        if not known:
            return []
        text, unit = min(known, key=lambda own: own[1].bare_dollar)
        return [StatedUnit.meaning(f"{self.heading} {text}" if looks_numeric(text) else text, unit)]


def _is_kind_of_bank(own: UnitColumn) -> bool:
    """Unit beside State and National is a licence."""
    return not all(own.units.values()) and all(
        name_key(text) in _SINGLE for text in own.units if own.units[text]
    )


def _states_units(own: UnitColumn) -> bool:
    if name_key(own.heading) in _SDMX:
        return bool(own.values)
    if _is_headed(own, CURRENCY_WORDS):
        # Figures under Currency are notes and coin, unless each is a currency's number.
        return bool(own.values) and all(unit or not looks_numeric(text) for text, unit in own.units.items())
    if _is_headed(own, _SCALE):
        figures = [unit for text, unit in own.units.items() if looks_numeric(text)]
        return (any(own.units.values()) and all(figures) and not _is_kind_of_bank(own)) or any(
            map(_EAST_ASIAN.fullmatch, own.values)
        )
    if not _NAMING.isdisjoint(own.words) and CURRENCY_WORDS.isdisjoint(own.words):
        return False
    if any(_LOCAL.fullmatch(text) for text in map(label, own.sample[:5])):
        return True
    if not any(isinstance(cell, str) and _worded_unit(label(cell)) for cell in own.sample[:5]):
        return False
    # Two letters may be a country or a state, and one a grade or a flag.
    sure = [
        text
        for text, unit in own.units.items()
        if unit and text not in DOUBTFUL_CODES and (len(text) > 2 or not text.isalpha())
    ]
    doubtful = len(DOUBTFUL_CODES.intersection(own.units))
    mostly = 4 * sum(map(bool, own.units.values())) >= 3 * len(own.units) and doubtful <= len(sure)
    return bool(sure) and (mostly or not CURRENCY_WORDS.isdisjoint(own.words))


def unit_columns(
    header: Sequence[Cell], rows: Sequence[Sequence[Cell]], skip: Collection[int] = ()
) -> list[UnitColumn]:
    """The columns that state a unit, by their heading or by their cells. `rows` are the lines of data."""
    columns = (UnitColumn(own.column, own.heading, rows) for own in side_columns(header, rows, skip))
    return list(filter(_states_units, columns))


def _mixed(own: UnitColumn, names: Sequence[str]) -> tuple[str, int]:
    """What a column that varies holds, and the first row that is unlike most."""
    counts = Counter(filter(None, own.cells))
    unlike = {text: {other for other in counts if own.differ(text, other)} for text in list(counts)[:50]}
    usual = max((text for text in unlike if unlike[text]), key=counts.__getitem__, default=own.values[0])
    odd = [row for row, text in enumerate(own.cells) if text and own.differ(text, usual)]
    owners = list(dict.fromkeys(f"{own.cells[row]} for {names[row]}" for row in odd))
    return f"found {first_few(owners, 3)} in {own.name}, where other rows have {usual}", odd[0]


def one_unit(
    columns: Sequence[UnitColumn],
    argument: str,
    rows: Sequence[int],
    names: Sequence[str],
    headed: Sequence[str] = (),
) -> list[str]:
    """The table's unit, as `same_unit` takes it. A column that varies, or contradicts a heading, is refused.

    `rows` and `names` have each line's place from 0 and its owner. `headed` has the units of the amounts' headings.
    """
    headed = list(filter(None, headed))
    converted = next((text for text in headed if unit_in(text).currency), None)
    if converted or any(_HOME.isdisjoint(own.words) and _is_headed(own, CURRENCY_WORDS) for own in columns):
        columns = [own for own in columns if _HOME.isdisjoint(own.words)]
    for own in (own for own in columns if own.varies):
        found, index = _mixed(own, names)
        place = argument, rows[index] + 1, own.column + 1
        if not converted or any(unit and unit.power is not None for unit in own.units.values()):
            raise BadValue(f"{found}; {_ONE_UNIT}. Convert them, or keep the rows of one", *place)
        warn(
            f"{found}; all amounts are taken to be in {show(converted)}, so convert any that are not", *place
        )
    for own in (own for own in columns if own.marks_exceptions and not converted):
        index = next(row for row, text in enumerate(own.cells) if text)
        found = f"found {own.cells[index]} for {names[index]} in {own.name}, where most rows are blank"
        effect = "all amounts are taken to be in one unit and currency, so convert any that are not"
        warn(f"{found}; {effect}", argument, rows[index] + 1, own.column + 1)
    stated = [(own, text) for own in columns for text in own.stated]
    if not stated:
        return headed
    # Beside a column of scales, a heading's EUR no longer means single euros.
    if any(unit_in(text).power is not None for _, text in stated):
        headed = [text if unit_in(text).power else currency_alone(text) for text in headed]
    for at, (own, text) in enumerate(stated):
        for other in (*headed, *(text for _, text in stated[:at])):
            if unit_in(text).excludes(unit_in(other)):
                cause = f"found {show(text)} in {own.name}, and amounts in {show(other)}; {_ONE_UNIT}"
                raise BadValue(cause, argument, rows[0] + 1, own.column + 1)
    return [_joined([*(text for _, text in stated), *headed])]


def _joined(texts: Sequence[str]) -> str:
    """One unit from parts that agree: the first to give a currency, and the first to give a scale."""
    money = next((text for text in texts if unit_in(text).currency), texts[0])
    scale = next((text for text in (money, *texts) if unit_in(text).power is not None), money)
    words = " ".join(dict.fromkeys((money, scale)))
    return StatedUnit.meaning(words, replace(unit_in(money), power=unit_in(scale).power))
