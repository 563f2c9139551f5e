"""The columns that describe each row's figures, and the series' names and units that follow from them."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from finstab_xl.cells.concepts import Concept, code_and_label
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.region import Region
from finstab_xl.cells.unit_columns import unit_columns
from finstab_xl.cells.units import is_unit, split_unit, unit_of
from finstab_xl.cells.values import Cell, label, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few, warn

# The codes for percent of the ECB, Eurostat, the OECD, the IMF and the BIS.
_PERCENT_CODE = re.compile(r"(?:PC|PT|PCT|PA|PCPA|PCCH|PCTPA)(?:_\w+)?|367|368|770")
_SCALE_WORDS = {0: "", 3: "thousands", 6: "millions", 9: "billions", 12: "trillions"}
_NO_SCALE = {"", "units", "unit", "ones"}


@dataclass(frozen=True)
class Description:
    """A column's text in each row of data. If `coded`, a cell may be a code and its label, as "ZA: South Africa"."""

    region: Region
    column: int
    heading: str
    concept: Concept
    cells: list[str]
    coded: bool = False

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.cells))

    @property
    def varies(self) -> bool:
        return len(self.distinct) > 1

    @cached_property
    def shown(self) -> dict[str, str]:
        """What each cell says in a name: its label, unless two codes share one."""
        labels = {cell: code_and_label(cell)[1] if self.coded else cell for cell in self.distinct}
        return labels if len(set(labels.values())) == len(labels) else {cell: cell for cell in labels}

    @property
    def readable(self) -> bool:
        """Whether it holds words, and not codes."""
        texts = list(self.shown.values())[:50]
        wordy = sum(text != text.upper() and not re.search(r"\w[_.]\w", text) for text in texts)
        return 2 * wordy > len(texts) and not self.heading.casefold().endswith(("code", "id"))

    def refusal(self, expected: str, entries: Sequence[int] | None = None) -> BadValue:
        """Names the column and its first values among `entries`, at the first row that differs."""
        found, entry = self.variety(entries)
        return BadValue(f"found {found}, expected {expected}", *self.place(entry))

    def variety(self, entries: Sequence[int] | None = None) -> tuple[str, int]:
        first: dict[str, int] = {}
        for entry in range(len(self.cells)) if entries is None else entries:
            first.setdefault(self.cells[entry], entry)
        values = first_few([show(cell) for cell in first], 4)
        return f"{values} under {show(self.heading)}", list(first.values())[:2][-1]

    def place(self, entry: int) -> tuple[str, int, int]:
        return self.region.argument, self.region.rows[entry] + 1, self.column + 1


def descriptions_in(
    region: Region,
    header: Sequence[Cell],
    concepts: Sequence[Concept],
    columns: Iterable[int],
    *,
    coded: bool,
) -> list[Description]:
    """Those of `columns` that hold anything. Outside SDMX, where it is a dimension, a currency is a unit."""
    found, columns = [], list(columns)
    unknown = {at for at in columns if concepts[at] is Concept.OTHER and not coded}
    lines = [region.grid[row] for row in region.rows] if unknown else []
    units = {own.column for own in unit_columns(header, lines, set(range(len(header))) - unknown)}
    for at in columns:
        concept = Concept.UNIT if at in units else concepts[at]
        cells = [region.grid[row][at] for row in region.rows]
        texts = {cell: label(cell) for cell in set(cells)}
        if any(texts.values()):
            found.append(
                Description(region, at, label(header[at]), concept, [texts[c] for c in cells], coded)
            )
    return found


def about(descriptions: Iterable[Description], *concepts: Concept) -> list[Description]:
    """The columns of these concepts: words before codes, and then the one that tells most rows apart."""
    own = [column for column in descriptions if column.concept in concepts]
    return sorted(own, key=lambda column: (not column.readable, -len(column.distinct)))


def distinct_rows(*columns: Sequence[Hashable]) -> int:
    """The number of different rows that these columns make."""
    return len(set(zip(*columns, strict=True))) if columns else 1


def refuse_mixed_frequencies(descriptions: Sequence[Description], entries: Sequence[int]) -> None:
    for column in about(descriptions, Concept.FREQUENCY):
        if column.varies and len({column.cells[entry] for entry in entries} - {""}) > 1:
            raise column.refusal("one frequency; keep the rows of one", entries)


def refuse_deletions(descriptions: Sequence[Description]) -> None:
    """SDMX can send a history of changes, in which a later row withdraws an earlier one."""
    for column in about(descriptions, Concept.ACTION):
        if column.coded and {"D", "Delete"} & set(column.distinct):
            raise column.refusal("figures and no deletions; download the data without its history")


def unit_of_series(descriptions: Sequence[Description], entries: Sequence[int], name: str) -> str:
    """The unit that the rows of one series state, such as % or EUR millions. It must be the same in all."""
    stated: dict[Concept, list[str]] = {Concept.UNIT: [], Concept.SCALE: []}
    for column in about(descriptions, *stated):
        filled = [entry for entry in entries if column.cells[entry]]
        if len(texts := {column.cells[entry] for entry in filled}) > 1:
            raise column.refusal(f"one unit for {name}", filled)
        for text in texts:
            stated[column.concept] += reversed(code_and_label(text))
            if column.concept is Concept.SCALE and _scale_in(text) is None:
                cause = (
                    f"{name}: the multiplier {show(text)} is not applied; the figures are read as they stand"
                )
                warn(cause, *column.place(filled[0]))
    scale = next(filter(None, map(_scale_in, stated[Concept.SCALE])), "")
    return _unit_text(stated[Concept.UNIT], scale)


def _scale_in(text: str) -> str | None:
    code, words = code_and_label(text)
    if words.casefold() in _NO_SCALE:
        return ""
    power = int(code) if re.fullmatch(r"\d\d?", code) else unit_of(f"({words})").power
    return None if power is None else _SCALE_WORDS.get(power, None if code.isdigit() else words)


def _unit_text(units: Sequence[str], scale: str) -> str:
    if not scale and any(parts_of_one(text) == 100 or _PERCENT_CODE.fullmatch(text) for text in units):
        return "%"
    forms = [f"{re.sub(r'[][()]', '', text)} {scale}".strip() for text in units]
    return next(filter(is_unit, (*forms, scale)), forms[0] if forms else "")


def heading_with(name: str, unit: str) -> str:
    """A series' name with its unit, unless the name states one itself."""
    return name if not unit or split_unit(name)[1] or parts_of_one(name) > 1 else f"{name} ({unit})"
