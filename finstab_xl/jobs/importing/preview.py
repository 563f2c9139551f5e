"""What Import took a file for, in lines to show before anything is written."""

from itertools import accumulate

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, UNIT, UNUSED
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, label, name_key
from finstab_xl.jobs.importing.choices import MEAN
from finstab_xl.jobs.importing.clean import Clean, is_gap
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.reading import FileReading
from finstab_xl.notices import first_few

_ROWS, _LONGEST_LINE, _LONGEST_CELL = 3, 96, 32
ROLE_WORDS = {PERIOD: "Period", NAMES: "Names", FIGURES: "Figures", UNIT: "Unit", UNUSED: "Not used"}


def roles_in_words(reading: FileReading, most: int) -> list[str]:
    """A line for each role, with up to `most` headings, and one for each of the user's other choices."""
    roles = dict.fromkeys([*(role for _, role in reading.roles if role != UNUSED), UNUSED])
    headings = {role: own for role in roles if (own := reading.headings(role))}
    figures = headings.get(FIGURES, [])
    across = (
        PERIOD not in headings and len(figures) > 1 and all(is_period(own) or is_date(own) for own in figures)
    )
    if across:
        del headings[FIGURES]
    plain = [
        role
        for role, own in headings.items()
        if role not in ROLE_WORDS and list(map(name_key, own)) == [name_key(role)]
    ]
    lines = [f"Found by name: {', '.join(plain)}"] if plain else []
    lines += [f"Periods, across: {figures[0]} to {figures[-1]}"] if across else []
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


def blanks_in_words(clean: Clean, dataset: Dataset) -> list[str]:
    """A line for each column that a table of firms or indicators needs and some of them lack."""
    needed = {key for name in dataset.required if dataset.key for key in spellings_of(name, dataset.aliases)}
    lines = []
    for at, heading in enumerate(clean.header):
        if name_key(split_unit(heading)[0]) in needed and (
            rows := [own for own in clean.rows if is_gap(own[at])]
        ):
            names = first_few([_short(own[clean.keys[0] if clean.keys else 0]) for own in rows])
            lines.append(f"{heading} is blank for {names}")
    return lines


def first_rows(clean: Clean, between: str = " | ") -> list[str]:
    """The header and the first rows, as far as a line reaches."""
    filled = [at for at in range(len(clean.header)) if any(line[at] is not None for line in clean.rows)]
    columns = [[_short(line[at]) for line in (clean.header, *clean.rows[:_ROWS])] for at in filled]
    fit = sum(end <= _LONGEST_LINE for end in accumulate(max(map(len, own)) + 3 for own in columns))
    more = ["..."] if columns[fit:] else []
    return [between.join([*line, *more]) for line in zip(*columns[:fit], strict=True)]


def _short(cell: Cell) -> str:
    is_fraction = isinstance(cell, float) and not cell.is_integer() and abs(cell) < 1e6
    text = f"{cell:.7g}" if is_fraction else " ".join(label(cell).split()) or "blank"
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 3]}..."
