"""The questions by which the user changes how a file is read."""

from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.actions.asking import ask
from finstab_xl.cells.roles import FIGURES, UNUSED
from finstab_xl.jobs.importing.choices import (
    AVERAGES,
    COUNTRY,
    ID,
    LATEST,
    LENGTHS,
    MEAN,
    RATE_UNITS,
    Choices,
    Download,
    roles_to_give,
)
from finstab_xl.jobs.importing.cures import KeepRows, NameColumns, header_after_choices, values_to_keep
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import values_in
from finstab_xl.jobs.importing.preview import ROLE_WORDS
from finstab_xl.jobs.workbook import Host

_SUMS = {"The sum of two columns": "+", "One column less another": "-"}
_ROLE_WORDS = ROLE_WORDS | {ID: "Identifier", COUNTRY: "Countries", UNUSED: "Leave a column out"}
_UNITS = "Percent: 4.5 means 4.5%", "Fractions: 0.045 means 4.5%"
_NO_COLUMN, _ALL_ROWS, _THOSE = "No column", "All rows", "Only those"


def _which_heading(host: Host, question: str, headings: Sequence[str]) -> str:
    return headings[ask(host, question, headings)]


def _heading_for(host: Host, download: Download, role: str, headings: Sequence[str]) -> str:
    """A heading of the file, two with a sign between them, or none."""
    others = [] if role == UNUSED else [*_SUMS, _NO_COLUMN]
    question = "is to be left out" if role == UNUSED else f"holds {_ROLE_WORDS.get(role, role).lower()}"
    chosen = ask(host, f"Which column of {download.file} {question}?", [*headings, *others])
    if chosen < len(headings):
        return headings[chosen]
    if (sign := _SUMS.get(others[chosen - len(headings)])) is None:
        return ""
    header = header_after_choices(download)
    figures = [header.headings[at] for at in header.filled if header.holds_figures(at)] or headings
    first = _which_heading(host, "The first column?", figures)
    return f"{first} {sign} {_which_heading(host, f'{first} {sign} which column?', figures)}"


def change_column(host: Host, dataset: Dataset, download: Download) -> Download:
    roles, header = [*roles_to_give(dataset), UNUSED], header_after_choices(download)
    role = roles[ask(host, "What do you want to change?", [_ROLE_WORDS.get(own, own) for own in roles])]
    heading = _heading_for(host, download, role, [header.headings[at] for at in header.filled])
    several = role == UNUSED or (
        role == FIGURES and dataset.kind in ("panel", "periods", "block") and not dataset.single
    )
    earlier = tuple(pair for pair in download.choices.columns if pair[0] == role and pair[1] and several)
    if earlier and role == FIGURES and heading:
        chosen = ", ".join(own for _, own in earlier)
        earlier = (
            () if ask(host, f"So far: {chosen}.", [f"Add {heading}", f"Take {heading} alone"]) else earlier
        )
    return replace(download, column=None).choosing(Choices(columns=(*earlier, (role, heading))))


def _values_for(
    host: Host, heading: str, values: Sequence[str], *, several: bool
) -> tuple[tuple[str, str], ...]:
    words = {own: "The latest" if own == LATEST else own for own in values}
    kept = [values[ask(host, f"Keep the rows with which {heading}?", list(words.values()))]]
    while several and kept != [LATEST] and (rest := [own for own in values if own not in (*kept, LATEST)]):
        if not (chosen := ask(host, f"Kept: {', '.join(kept)}. Any other?", [_THOSE, *rest])):
            break
        kept.append(rest[chosen - 1])
    return tuple((heading, own) for own in kept)


def keep_rows(host: Host, download: Download) -> Download:
    whole = replace(download, choices=replace(download.choices, where=()))
    header = FileHeader(download.grid, [heading for heading, _ in download.choices.where])
    varying = [at for at in header.filled if len(values_in(header.below(at))) > 1]
    columns = sorted(varying, key=header.holds_figures)
    chosen = ask(host, "By which column?", [*(header.headings[at] for at in columns), _ALL_ROWS])
    if chosen == len(columns):
        return whole
    heading, values = header.headings[columns[chosen]], values_to_keep(header, columns[chosen])
    return download.choosing(Choices(where=_values_for(host, heading, values, several=True)))


def apply_cure(host: Host, download: Download, cure: KeepRows | NameColumns) -> Download:
    if isinstance(cure, KeepRows):
        return download.choosing(Choices(where=_values_for(host, cure.heading, cure.values, several=False)))
    named = ((role, _heading_for(host, download, role, cure.headings)) for role in cure.roles)
    return download.choosing(Choices(columns=tuple(named)))


def cure_in_words(cure: KeepRows | NameColumns) -> str:
    if isinstance(cure, KeepRows):
        return f"Choose one {cure.heading}"
    return f"Choose the column for {' and '.join(cure.roles)}"


def change_periods(host: Host, download: Download) -> Download:
    ways = [(every, by) for every in LENGTHS for by in AVERAGES]
    answers = [f"Each {every}'s {'mean' if by == MEAN else 'last value'}" for every, by in ways]
    every, by = [*ways, ("", "")][
        ask(host, "Which figures should be kept?", [*answers, "All, as in the file"])
    ]
    return replace(download, choices=replace(download.choices, every=every, by=by))


def ask_rate_unit(host: Host, download: Download) -> Download:
    usual = RATE_UNITS.index(download.choices.unit or RATE_UNITS[0])
    unit = RATE_UNITS[ask(host, f"How does {download.file} give its rates?", _UNITS, usual)]
    return download.choosing(Choices(unit=unit))
