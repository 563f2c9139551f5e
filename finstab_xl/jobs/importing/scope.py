"""Whose figures a file holds, and of when, where the input itself does not keep that."""

from contextlib import suppress

from finstab_xl.cells.concepts import NAMING, code_and_label, concept_of
from finstab_xl.cells.dates import to_date
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.roles import FIGURES, PERIOD, UNUSED
from finstab_xl.cells.values import Cell, label
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.cures import header_after_choices
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import column_for, in_time_order, values_in
from finstab_xl.jobs.importing.reading import FileReading


def sole_labels(reading: FileReading) -> list[tuple[str, str]]:
    """Each heading of countries, firms or series that has one value beside all the figures, with that value."""
    header = header_after_choices(reading.download)
    columns = [at for at in header.named if concept_of(header.cells[at]) in NAMING]
    lines = [line for line in header.grid[header.row + 1 :] if columns and any(map(looks_numeric, line))]
    values = {header.headings[at]: values_in([line[at] for line in lines]) for at in columns}
    return [(heading, code_and_label(label(own[0]))[0]) for heading, own in values.items() if len(own) == 1]


def report_day(reading: FileReading) -> str:
    """The last day of the period at which banks or countries were read, as 2023-06-30. Empty if none is stated."""
    if reading.clean.dated:
        return ""
    header = header_after_choices(reading.download)
    with suppress(FinstabError):
        periods = in_time_order(_periods_across(header, reading) or _periods_down(header, reading))
        return str(to_date(label(periods[-1]))) if periods else ""
    return ""


def _periods_across(header: FileHeader, reading: FileReading) -> list[Cell]:
    unused = reading.headings(UNUSED)
    return [
        period
        for at, period in header.periods_across.items()
        if header.headings[at] not in unused and any(map(looks_numeric, header.below(at)))
    ]


def _periods_down(header: FileHeader, reading: FileReading) -> list[Cell]:
    """Those that have figures."""
    headings = [*reading.headings(PERIOD), *(heading for heading, _ in reading.download.choices.where)]
    columns = [column_for(header, heading) for heading in headings]
    columns += [
        at for at in header.named if means_date(header.cells[at]) and len(values_in(header.below(at))) == 1
    ]
    column = next((at for at in columns if at is not None and header.holds_periods(at)), None)
    if column is None:
        return []
    figures = [at for at, heading in enumerate(header.headings) if heading in reading.headings(FIGURES)]
    lines = header.grid[header.row + 1 :]
    filled = [line for line in lines if any(looks_numeric(line[at]) for at in figures)]
    return values_in([line[column] for line in filled or lines])
