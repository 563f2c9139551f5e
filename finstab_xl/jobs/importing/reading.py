"""One file, read for one input, with what each of its columns was taken for."""

from dataclasses import dataclass, replace

from finstab_xl.cells.blocks import Block, read_block, read_periods
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.roles import FIGURES, PERIOD, UNUSED, gathering_roles
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing import choose
from finstab_xl.jobs.importing.arrange import Arranged, arranged
from finstab_xl.jobs.importing.blocks import clean_block
from finstab_xl.jobs.importing.choices import PERCENT, Download
from finstab_xl.jobs.importing.clean import Clean
from finstab_xl.jobs.importing.rates import in_fractions, rate_unit
from finstab_xl.jobs.importing.resample import resampled
from finstab_xl.jobs.importing.tables import clean_table
from finstab_xl.jobs.importing.target import Said, Target, placed, series_names


@dataclass(frozen=True)
class FileReading:
    """`roles` has each heading of the file with its role. The choices of `download` include a rate's unit.

    That was assumed if `unit_in_doubt`.
    """

    download: Download
    clean: Clean
    roles: list[tuple[str, str]]
    said: Said
    unit_in_doubt: bool = False

    def headings(self, role: str) -> list[str]:
        return list(dict.fromkeys(heading for heading, own in self.roles if own == role))


def read_download(
    target: Target, download: Download, *, append: bool = False, part: bool = False
) -> FileReading:
    """A file that is `part` of a table need not have all the columns that the table requires."""
    dataset, choices = target.dataset, download.choices
    said: Said = []
    try:
        file = arranged(download.grid, dataset, choices)
    except FinstabError as failure:
        raise type(failure)(f"{download.title}: {failure.cause}") from None
    with placed(dataset.name, download.title, file.grid, said) as grid, gathering_roles() as told:
        if dataset.screen and not part:
            dataset.screen(grid)
        if dataset.kind == "table":
            clean, taken = _table(target, grid, download.column, part=part), None
        else:
            block = _block(target, grid, download.column, append=append)
            clean = clean_block(block, grid, target.corner, dated=dataset.kind != "block")
            taken = {block.place(None, at)[1] for at in range(len(block.names))}
        roles = [(own.column, own.heading, own.role) for own in told.get(dataset.name, ())]
        in_doubt = False
        # An input that is headed as percent goes on so.
        if dataset.is_rate and not (append and any(parts_of_one(cell) > 1 for cell in target.header)):
            likelier, is_sure = rate_unit(clean)
            unit, in_doubt = choices.unit or likelier, not (choices.unit or is_sure)
            clean = in_fractions(clean, unit)
            download = download.choosing(replace(choices, unit=unit)) if unit == PERCENT else download
        if choices.every:
            clean = resampled(clean, choices.every, choices.by, as_dates=dataset.kind != "periods")
    if dataset.open_ended:
        figures = {clean.header[at] for at in clean.figure_columns}
        roles = [(at, own, FIGURES if role == UNUSED and own in figures else role) for at, own, role in roles]
    _refuse_unheeded(download, file, roles)
    return FileReading(download, clean, _in_the_files_words(roles, taken, file, download), said, in_doubt)


def _refuse_unheeded(download: Download, file: Arranged, roles: list[tuple[int, str, str]]) -> None:
    """A column that was chosen for the periods or the names must not be read as something else."""
    taken = {at: role for at, _, role in roles}
    for at, role in file.labels.items():
        if taken.get(at) == FIGURES or (role == PERIOD and taken.get(at) == UNUSED):
            raise BadValue(
                f'{download.title}: "{file.sources[at]}" cannot be read as the {role}; '
                f"expected a column that has {'a period' if role == PERIOD else 'a name'} in each row"
            )


def _table(target: Target, grid: Grid, column: str | None, *, part: bool) -> Clean:
    dataset = target.dataset
    if column:
        raise BadValue(f"{dataset.title} takes a whole table, so leave out #{column}")
    if part:
        optional = [name for name in dataset.columns if name != dataset.key]
        dataset = replace(dataset, required=(), optional=optional)
    return clean_table(grid, dataset, target.header, target.room[1])


def _block(target: Target, grid: Grid, column: str | None, *, append: bool) -> Block:
    dataset = target.dataset
    if dataset.kind in ("periods", "block"):
        periods = dataset.kind == "periods"
        block = read_periods(grid, dataset.name) if periods else read_block(grid, dataset.name, "column")
        if not block.named:
            raise BadValue("found no header, expected a name for each column", dataset.name)
        block = choose.series_named(block, column) if column else block
        block = choose.only_series(block, dataset) if dataset.single else block
        return choose.named_like(block, series_names(target.header))
    block, panels = choose.dated_block(grid, dataset, column), target.others("panel")
    if dataset.kind == "series":
        return choose.one_series(block, dataset, {own.title: names for own, names in panels.items()})
    firms = [name for own, names in panels.items() if own.name == dataset.firms_of for name in names]
    series = target.others("series").items()
    indices = [name for own, names in series if choose.wants_index(own) for name in names]
    block = choose.firms_only(block, indices, firms)
    return choose.named_like(block, series_names(target.header) if append else firms)


def _in_the_files_words(
    roles: list[tuple[int, str, str]], taken: set[int | None] | None, file: Arranged, download: Download
) -> list[tuple[str, str]]:
    """`taken` has the columns, from 1, of the series that were kept. It holds None where series run down."""
    by_column = taken is not None and None not in taken
    named = [
        (
            file.sources.get(column) or heading or f"column {column + 1}",
            UNUSED if role == FIGURES and by_column and column + 1 not in (taken or ()) else role,
        )
        for column, heading, role in roles
    ]
    filters = {name_key(heading) for heading, _ in download.choices.where}
    named += [(heading, UNUSED) for heading in file.dropped]
    used = {heading for heading, role in named if role != UNUSED}
    return [
        (heading, role)
        for heading, role in named
        if role != UNUSED or not (heading in used or name_key(heading) in filters)
    ]
