"""The questions by which the user changes how a file is read."""

import re
from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.actions.asking import ask
from finstab_xl.cells.names import means_firm
from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, UNUSED
from finstab_xl.cells.values import is_blank
from finstab_xl.jobs.importing.choices import (
    AVERAGES,
    BLANK,
    COUNTRY,
    ID,
    LATEST,
    MEAN,
    NOT,
    RATE_UNITS,
    Choices,
    Download,
    roles_to_give,
)
from finstab_xl.jobs.importing.clean import is_gap
from finstab_xl.jobs.importing.cures import KeepRows, NameColumns, header_after_choices, values_to_keep
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import values_in
from finstab_xl.jobs.importing.preview import ROLE_WORDS
from finstab_xl.jobs.workbook import Host
from finstab_xl.panel import MONTHS_IN

_SUMS = {"The sum of two columns": "+", "One column less another": "-"}
_SIGN_WORDS = {"+": "plus", "-": "less"}
_ROLE_WORDS = ROLE_WORDS | {ID: "Identifier", COUNTRY: "Countries", UNUSED: "Leave a column out"}
_VALUE_WORDS = {LATEST: "The latest", NOT + BLANK: "Any that is not blank", NOT: "All but some"}
_UNITS = "Percent: 4.5 means 4.5%", "Fractions: 0.045 means 4.5%"
_NO_COLUMN, _ALL_ROWS, _NO_OTHER = "No column", "All rows", "No other"


def _which_heading(host: Host, question: str, headings: Sequence[str]) -> str:
    return headings[ask(host, question, headings)]


def _alike_first(header: FileHeader, role: str, headings: Sequence[str]) -> list[str]:
    """Those that have a word of the role come first, the fullest on top."""
    words = set(role.split("_"))
    alike = {
        heading: sum(not is_blank(cell) for cell in header.below(at))
        for at, heading in enumerate(header.headings)
        if words & set(re.split(r"[\W_]+", heading.casefold()))
    }
    return sorted(headings, key=lambda own: -alike.get(own, 0))


def _heading_for(host: Host, download: Download, role: str, headings: Sequence[str]) -> str:
    """A heading of the file, two with a sign between them, or none.

    None is offered, since a hasty OK must not take a guess. Sums come next, as a long list would hide them.
    """
    if role == UNUSED:
        return _which_heading(host, f"Which column of {download.file} is to be left out?", headings)
    header = header_after_choices(download)
    sums = [] if role in (PERIOD, NAMES, ID, COUNTRY) or means_firm(role) else list(_SUMS)
    answers = [_NO_COLUMN, *sums, *_alike_first(header, role, headings)]
    chosen = ask(
        host, f"Which column of {download.file} holds {_ROLE_WORDS.get(role, role).lower()}?", answers
    )
    if not 0 < chosen <= len(sums):
        return answers[chosen] if chosen else ""
    figures = [header.headings[at] for at in header.filled if header.holds_figures(at)] or headings
    figures, sign = _alike_first(header, role, figures), _SUMS[answers[chosen]]
    first = _which_heading(host, f"{answers[chosen]}: which is the first?", figures)
    others = [own for own in figures if own != first] or figures
    return f"{first} {sign} {_which_heading(host, f'{first} {_SIGN_WORDS[sign]} which column?', others)}"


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


def _in_order(values: Sequence[str]) -> Sequence[str]:
    """Periods have their own order, after the word for the latest."""
    return (
        values
        if LATEST in values
        else sorted(values, key=lambda own: (own.isdigit() * len(own), own.casefold()))
    )


def _one_value(host: Host, heading: str, values: Sequence[str], usual: Sequence[str] = ()) -> str:
    offered = next((values.index(own) for own in usual if own in values), 0)
    words = [_VALUE_WORDS.get(own, own) for own in values]
    return values[ask(host, f"Keep the rows with which {heading}?", words, offered)]


def _with_others(host: Host, verb: str, first: str, values: Sequence[str]) -> list[str]:
    chosen = [first]
    while rest := [own for own in values if own not in chosen]:
        if not (at := ask(host, f"{verb}: {', '.join(chosen)}. Any other?", [_NO_OTHER, *rest])):
            break
        chosen.append(rest[at - 1])
    return chosen


def _values_for(host: Host, header: FileHeader, column: int) -> list[str]:
    """Those to keep, or those to leave out."""
    heading, values = header.headings[column], _in_order(values_to_keep(header, column))
    plain = [own for own in values if own != LATEST]
    blanks = [NOT + BLANK] if any(map(is_gap, header.below(column))) else []
    first = _one_value(
        host, heading, [*blanks, *values[: LATEST in values], NOT, *plain], [*blanks, *values[:1]]
    )
    if first == NOT:
        first = plain[ask(host, f"Leave out the rows with which {heading}?", plain)]
        return [NOT + own for own in _with_others(host, "Left out", first, plain)]
    return _with_others(host, "Kept", first, plain) if first in plain else [first]


def keep_rows(host: Host, download: Download) -> Download:
    whole = replace(download, choices=replace(download.choices, where=()))
    header = FileHeader(download.grid, [heading for heading, _ in download.choices.where])
    varying = [at for at in header.filled if len(values_in(header.below(at))) > 1]
    columns = sorted(varying, key=header.holds_figures)
    chosen = ask(
        host, "Choose the rows by which column?", [*(header.headings[at] for at in columns), _ALL_ROWS]
    )
    if chosen == len(columns):
        return whole
    heading, values = header.headings[columns[chosen]], _values_for(host, header, columns[chosen])
    return download.choosing(Choices(where=tuple((heading, own) for own in values)))


def apply_cure(
    host: Host, download: Download, cure: KeepRows | NameColumns, usual: Sequence[str]
) -> Download:
    if isinstance(cure, KeepRows):
        value = _one_value(host, cure.heading, _in_order(cure.values), usual)
        return download.choosing(Choices(where=((cure.heading, value),)))
    named = ((role, _heading_for(host, download, role, cure.headings)) for role in cure.roles)
    return download.choosing(Choices(columns=tuple(named)))


def cure_in_words(cure: KeepRows | NameColumns) -> str:
    if isinstance(cure, KeepRows):
        return f"Choose one {cure.heading}"
    return f"Choose the column{'s' * (len(cure.roles) > 1)} for {' and '.join(cure.roles)}"


def change_periods(host: Host, download: Download) -> Download:
    ways = [(every, by) for every in MONTHS_IN for by in AVERAGES]
    answers = [f"Each {every}'s {'mean' if by == MEAN else 'last value'}" for every, by in ways]
    every, by = [*ways, ("", "")][
        ask(host, "Which figures should be kept?", [*answers, "All, as in the file"])
    ]
    return replace(download, choices=replace(download.choices, every=every, by=by))


def ask_rate_unit(host: Host, download: Download) -> Download:
    usual = RATE_UNITS.index(download.choices.unit or RATE_UNITS[0])
    unit = RATE_UNITS[ask(host, f"How does {download.file} give its rates?", _UNITS, usual)]
    return download.choosing(Choices(unit=unit))
