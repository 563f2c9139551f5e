"""The unit, multiplier and currency that rows about the series state, moved into each series' heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from finstab_xl.cells.number_text import is_words, means_missing
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.region.described.words import Topic, topic_of
from finstab_xl.cells.units import Unit, is_unit, is_units_row, split_unit, unit_in
from finstab_xl.cells.values import Cell, clean, label, name_key, show
from finstab_xl.notices import first_few, warn

UNIT_TOPICS = Topic.UNIT, Topic.CURRENCY, Topic.MULTIPLIER
_SCALE_WORDS = {3: "thousand", 5: "lakh", 6: "million", 7: "crore", 9: "billion", 12: "trillion"}
# A multiplier is written as a factor, as 1e+06, or as SDMX's power of ten.
_POWERS = {
    **dict.fromkeys(
        ("0", "1", "one", "ones", "unit", "units", "none", "eins", "un", "uno", "unité", "unidades"), 0
    ),
    **{text: power for power in _SCALE_WORDS for text in (f"1{'0' * power}", f"1e{power:02}", f"1e{power}")},
    **{str(power): power for power in (3, 6, 9, 12)},
}
_PERCENT = re.compile(
    r"pro[cz]ent|pour ?cent|por ?c[ie]+nt|per ?cent|persen|yüzde|процент|百分比|^pc(?:pa|t)?$", re.IGNORECASE
)

# In End 1987 = 1000 the number is an index's base, and no scale.
_BASE = re.compile(r"= ?\d|\bbas(?:e|is)\W+\d|^(?:index|[ií]ndice)\b.*\d", re.IGNORECASE)


@dataclass(frozen=True)
class _Statement:
    """One cell that states a unit of a series, in the argument's `row`, from 0."""

    text: str
    topic: Topic | None
    row: int

    @property
    def power(self) -> int | None:
        """A currency alone leaves the scale to a multiplier."""
        key = re.sub(r"\.0$|[,.' +]", "", self.text.casefold())
        if key in _POWERS and (self.topic is Topic.MULTIPLIER or len(key) > 3):
            return _POWERS[key]
        return unit_in(self.text).power or None

    @property
    def fraction(self) -> str:
        """% or bp, if it says so in any language."""
        return {100: "%", 10_000: "bp"}.get(
            100 if _PERCENT.search(self.text) else parts_of_one(self.text), ""
        )


def with_stated_units(
    header: list[Cell], rows: Mapping[int, list[Cell]], argument: str, left: int
) -> list[Cell]:
    """The header with each series' unit in brackets. `rows` are those about the series, by their places."""
    stating = {row: line for row, line in rows.items() if _states_units(line[left:])}
    header = list(header)
    for column in range(left + 1, len(header) if stating else 0):
        said = _statements(stating, column, left)
        if label(header[column]) and (unit := _one_unit(said, argument, column)):
            header[column] = _with_unit(label(header[column]), unit)
    for row, line in stating.items():
        _warn_of_unread_currencies(line[left:], argument, row)
    return header


def _states_units(line: list[Cell]) -> bool:
    """The label says so or, in a language that is not known, every cell is a currency, a scale or a percent."""
    topic = topic_of(line[0])
    if topic in UNIT_TOPICS or is_units_row(line):
        return True
    texts = list(filter(None, map(label, line[1:])))
    telling = any(unit_in(text) != Unit() or parts_of_one(text) > 1 for text in texts)
    return topic is None and telling and all(map(is_unit, texts))


def _statements(rows: Mapping[int, list[Cell]], column: int, left: int) -> list[_Statement]:
    texts = {row: _unbracketed(clean(label(line[column]))) for row, line in rows.items()}
    stated = {
        row: text for row, text in texts.items() if text and not (means_missing(text) or _BASE.search(text))
    }
    return [_Statement(text, topic_of(rows[row][left]), row) for row, text in stated.items()]


def _unbracketed(text: str) -> str:
    return re.sub(r"[()\[\]]", "", text).replace("_", " ")


def _one_unit(said: Sequence[_Statement], argument: str, column: int) -> str:
    """One unit from a series' statements. Where its scale is in doubt there is none, and a warning."""
    if doubt := _doubtful_scale(said):
        cause = f"found the multiplier {show(doubt.text)}, expected one scale such as 1, 1000 or millions"
        effect = "the figures are taken as they stand, so see that they are in the unit of the other inputs"
        warn(f"{cause}; {effect}", argument, doubt.row + 1, column + 1)
        return ""
    telling = [one for one in said if one.power != 0]
    if len(telling) == 1 and is_unit(telling[0].text) and ":" not in telling[0].text:
        return telling[0].text
    return next(filter(None, (one.fraction for one in said)), "") or _amount(said)


def _doubtful_scale(said: Sequence[_Statement]) -> _Statement | None:
    """A multiplier that is not understood, or a second scale: thousands times a million may or may not be meant."""
    scaled = [one for one in said if one.power]
    unread = (one for one in said if one.topic is Topic.MULTIPLIER and one.power is None and not one.fraction)
    return next(unread, None) or next((one for one in scaled if one.power != scaled[0].power), None)


def _amount(said: Sequence[_Statement]) -> str:
    """A currency and a scale, in words that every later rule reads, as USD million."""
    currency = next(filter(None, (unit_in(one.text).currency for one in said)), "")
    scale = next((_SCALE_WORDS[one.power] for one in said if one.power), "")
    return next(filter(is_unit, (f"{currency} {scale}".strip(), scale)), "")


def _with_unit(name: str, unit: str) -> str:
    """A heading that already ends in the unit does not get it twice."""
    own = split_unit(name)[1]
    return name if own.casefold() == unit.casefold() else f"{name} ({unit})"


def _warn_of_unread_currencies(line: list[Cell], argument: str, row: int) -> None:
    """Currencies that reach no heading, as Datastream's E, are not compared later."""
    if topic_of(line[0]) is not Topic.CURRENCY:
        return
    found = list({name_key(cell) or cell: cell for cell in line[1:] if is_words(cell)}.values())
    if len(found) > 1 and not all(map(is_unit, found)):
        cause = f"found the currencies {first_few(list(map(show, found)))}"
        warn(f"{cause}; nothing is converted, so amounts must not be added or compared", argument, row + 1)
