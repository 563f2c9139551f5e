"""The choice that would let a refused file in. Each is tried before it is offered, so that the advice is true."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from finstab_xl.cells.names import IDENTIFIER, means_firm
from finstab_xl.cells.roles import FIGURES, PERIOD
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.values import label, name_key
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.arrange import wanted_headings
from finstab_xl.jobs.importing.choices import LATEST, Choices, Download
from finstab_xl.jobs.importing.choose import Undecided
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import in_time_order, values_in, with_rows_kept
from finstab_xl.jobs.importing.reading import read_download
from finstab_xl.jobs.importing.target import Target

_MOST_COLUMNS, _TRIES = 12, 3


@dataclass(frozen=True)
class KeepRows:
    """The file reads well with the rows of any one of these `values`."""

    heading: str
    values: list[str]


@dataclass(frozen=True)
class NameColumns:
    """Each of these `roles` needs one of the `headings`."""

    roles: list[str]
    headings: list[str]


def header_of(download: Download) -> FileHeader:
    return FileHeader(download.grid, wanted_headings(download.choices))


def header_after_choices(download: Download) -> FileHeader:
    """Above only the rows that are kept."""
    header, choices = header_of(download), download.choices
    return (
        FileHeader(with_rows_kept(header, choices.where), wanted_headings(choices))
        if choices.where
        else header
    )


def values_to_keep(header: FileHeader, column: int) -> list[str]:
    """Periods come newest first, after the word that always means the newest."""
    values = values_in(header.below(column))
    if header.holds_periods(column) and (periods := in_time_order(values)):
        return [LATEST, *map(label, reversed(periods))]
    return list(dict.fromkeys(map(label, values)))


def cure_for(target: Target, download: Download, *, part: bool = False) -> KeepRows | NameColumns | None:
    """None if the file reads well, or no single choice mends it."""

    def reads(more: Choices) -> bool:
        try:
            read_download(target, download.choosing(more), part=part)
        except Undecided:
            pass  # that is a question of its own
        except FinstabError:
            return False
        return True

    try:
        header = header_after_choices(download)
    except FinstabError:
        return None
    if reads(Choices()):
        return None
    if not part and (absent := _absent_columns(target, download, header)):
        return absent

    def rows() -> Iterator[KeepRows]:
        for column in _grouping_columns(header, target):
            heading, values = header.headings[column], values_to_keep(header, column)
            # A fault in one row is no reason to keep only others, so the choice must serve wherever it is tried.
            if all(reads(Choices(where=((heading, value),))) for value in _spread(values)):
                yield KeepRows(heading, values)

    def columns() -> Iterator[NameColumns]:
        for role, holds in ((FIGURES, header.holds_figures), (PERIOD, header.holds_periods)):
            headings = [header.headings[at] for at in header.filled if holds(at)]
            tried = (reads(Choices(columns=((role, heading),))) for heading in _spread(headings))
            if target.dataset.kind != "table" and 1 < len(headings) <= _MOST_COLUMNS and all(tried):
                yield NameColumns([role], headings)

    # With the rows of one firm, its several fields would pass for firms.
    cures: Iterator[KeepRows | NameColumns]
    cures = chain(columns(), rows()) if target.dataset.kind == "panel" else chain(rows(), columns())
    return next(cures, None)


def _spread(values: Sequence[str]) -> Sequence[str]:
    """All of a few, or else the first, the middle and the last."""
    return values if len(values) <= _MOST_COLUMNS else values[:: (len(values) - 1) // (_TRIES - 1)]


def _absent_columns(target: Target, download: Download, header: FileHeader) -> NameColumns | None:
    dataset, keys = target.dataset, list(map(name_key, header.cells))
    chosen = {role for role, heading in download.choices.columns if heading}
    spellings = {name: spellings_of(name, dataset.aliases) for name in dataset.columns}
    absent = [
        name for name in dataset.required if name not in chosen and not set(spellings[name]) & set(keys)
    ]
    known = {key for own in spellings.values() for key in own}
    spare = [header.headings[at] for at in header.filled if keys[at] not in known]
    return NameColumns(absent, spare) if absent else None


def _grouping_columns(header: FileHeader, target: Target) -> Iterator[int]:
    """Those that sort the rows into groups, the fewest groups first. Periods do so only in an input without any."""
    counts = {
        at: len(values_in(header.below(at)))
        for at in header.filled
        if header.holds_words(at) or (header.holds_periods(at) and not target.has_periods)
    }
    many = target.dataset.kind in ("table", "panel")
    for at in sorted(counts, key=counts.__getitem__)[:_MOST_COLUMNS]:
        names_firms = means_firm(header.cells[at]) or name_key(header.cells[at]) in IDENTIFIER
        if 1 < counts[at] < len(header.grid) - header.row - 1 and not (many and names_firms):
            yield at
