"""What Import took a file for, in lines to show before anything is written."""

from collections.abc import Sequence

from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, UNIT, UNUSED
from finstab_xl.cells.values import Cell, label, name_key
from finstab_xl.jobs.importing.choices import MEAN
from finstab_xl.jobs.importing.clean import Clean
from finstab_xl.jobs.importing.reading import FileReading
from finstab_xl.notices import first_few

_ROWS, _COLUMNS, _LONGEST_CELL = 3, 5, 22
ROLE_WORDS = {PERIOD: "Period", NAMES: "Names", FIGURES: "Figures", UNIT: "Unit", UNUSED: "Not used"}


def roles_in_words(reading: FileReading, most: int) -> list[str]:
    """A line for each role, with up to `most` headings, and one for each of the user's other choices."""
    roles = dict.fromkeys([*(role for _, role in reading.roles if role != UNUSED), UNUSED])
    headings = {role: own for role in roles if (own := reading.headings(role))}
    plain = [
        role
        for role, own in headings.items()
        if role not in ROLE_WORDS and list(map(name_key, own)) == [name_key(role)]
    ]
    lines = [f"Found by name: {', '.join(plain)}"] if plain else []
    lines += [
        f"{ROLE_WORDS.get(role, role)}: {first_few(own, most)}"
        for role, own in headings.items()
        if role not in plain
    ]
    choices = reading.download.choices
    if choices.where:
        lines.append(f"Rows kept: {'; '.join(f'{heading} = {value}' for heading, value in choices.where)}")
    if choices.every:
        lines.append(f"Each {choices.every} has its {'mean' if choices.by == MEAN else 'last value'}")
    return lines


def first_rows(clean: Clean) -> list[str]:
    """The header and the first rows, as far as a line reaches."""
    filled = [at for at in range(len(clean.header)) if any(line[at] is not None for line in clean.rows)]
    more = " | ..." if filled[_COLUMNS:] else ""
    lines: Sequence[Sequence[Cell]] = [clean.header, *clean.rows[:_ROWS]]
    return [" | ".join(_short(line[at]) for at in filled[:_COLUMNS]) + more for line in lines]


def _short(cell: Cell) -> str:
    is_fraction = isinstance(cell, float) and not cell.is_integer() and abs(cell) < 1e6
    text = f"{cell:.7g}" if is_fraction else " ".join(label(cell).split()) or "blank"
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 3]}..."
