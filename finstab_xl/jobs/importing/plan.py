"""One import, worked out in full before anything is changed."""

from collections.abc import Sequence
from dataclasses import dataclass

from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.values import Cell, Grid, label, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, OutOfRange
from finstab_xl.jobs.importing.append import Joined, join
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.clean import Clean, filled_columns
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.drawing import blocks_of
from finstab_xl.jobs.importing.in_place import append_in_place, formula_figures
from finstab_xl.jobs.importing.merging import merged
from finstab_xl.jobs.importing.reading import FileReading, read_download
from finstab_xl.jobs.importing.tables import has_column, table_in
from finstab_xl.jobs.importing.target import Said, Target, placed
from finstab_xl.jobs.workbook import Change, Insertions
from finstab_xl.notices import first_few, how_many, note, warn


@dataclass(frozen=True)
class ImportPlan:
    """`clean` is the input as it will be, and `changes` make it so. `overlap` describes figures that differ.

    With `insertions`, the input keeps all that it holds. Without, it is emptied and written anew.
    `arriving` is what the `readings` of the files give together, and `extent` says how much that is. `cells` also has
    what the user keeps around the figures.
    """

    clean: Clean
    arriving: Clean
    readings: list[FileReading]
    extent: str
    said_of_files: Said
    cells: Grid
    changes: list[Change]
    headline: str
    notes: list[str]
    warnings: list[str]
    overlap: str = ""
    insertions: Insertions | None = None

    @property
    def grid(self) -> Grid:
        return self.clean.grid


class RefusedImport(BadValue):
    """These `downloads` cannot fill the `target`. With them a caller can look for the cure."""

    target: Target
    downloads: Sequence[Download]


def refused_import(failure: FinstabError, target: Target, downloads: Sequence[Download]) -> RefusedImport:
    refused = RefusedImport(str(failure))
    refused.target, refused.downloads = target, downloads
    return refused


def plan_import(
    target: Target,
    *downloads: Download,
    append: bool = False,
    overwrite: bool = False,
    refreshing: bool = False,
) -> ImportPlan:
    """Replace the input with the downloads, or `append` their periods. `overwrite` prefers their figures.

    When `refreshing`, the caller tells of revisions and sees to the data date.
    """
    title, append = target.dataset.title, append and target.filled
    if append and not target.has_periods:
        raise BadValue(f"{title} has no periods to append to; replace it instead")
    if append and target.holds_example:
        raise BadValue(
            f"{title} still holds the example's data, which must not mix with yours; replace it instead"
        )
    try:
        readings = [read_download(target, own, append=append, part=len(downloads) > 1) for own in downloads]
    except FinstabError as failure:
        raise refused_import(failure, target, downloads) from None
    said: Said = [line for own in readings for line in own.said]
    clean = new = _together(target, readings, said)
    files = " and ".join(dict.fromkeys(own.file for own in downloads))
    extent, said_of_files = _extent(new, target.dataset), list(dict.fromkeys(said))
    headline, overlap = f"{title}: read {extent} from {files}.", ""
    if append:
        old, said_of_old = target.reading
    edit = None
    with placed(target.dataset.name, "", [], said):
        if append:
            formulas = formula_figures(target)
            joined = join(old, new, target.dataset.kind, overwrite=overwrite, formulas=formulas)
            edit = append_in_place(target, joined)
            said += [] if edit else said_of_old  # in place, nothing of the input is left out
            clean, overlap = joined.clean, _overlap(joined)
            headline += f" That adds {how_many(joined.added, 'row')}, and it now has {_extent(clean, target.dataset)}."
            if overlap and not (refreshing and overwrite and not joined.formulas_in_conflict):
                warn(f"{overlap} The {'file' if overwrite else 'workbook'}'s figures now stand there")
        elif target.filled:
            headline += f" They replace its {how_many(target.row_count, 'row')}."
            _tell_lost_columns(target, clean)
        _require_room(target, cells := edit.grid if edit else clean.grid)
        _tell_surroundings(target)
        if not refreshing:
            _tell_old_date(target, clean)
    changes = edit.changes if edit else [Change(target.area, blocks_of(target.area, clean.grid))]
    notes, warnings = ([text for grave, text in dict.fromkeys(said) if grave == own] for own in (False, True))
    return ImportPlan(
        clean,
        new,
        readings,
        extent,
        said_of_files,
        cells,
        changes,
        headline,
        notes,
        warnings,
        overlap,
        edit.insertions if edit else None,
    )


def _together(target: Target, readings: list[FileReading], said: Said) -> Clean:
    if len(readings) == 1:
        return readings[0].clean
    dataset, files = target.dataset, " and ".join(own.download.title for own in readings)
    with placed(dataset.name, "", [], said):
        clean = merged(dataset, readings)
    if absent := [name for name in dataset.required if not has_column(clean, dataset, name)]:
        raise BadValue(f"{files}: found no column named {absent[0]} in either")
    with placed(dataset.name, files, clean.grid, []) as grid:
        if dataset.screen:
            dataset.screen(grid)
        if dataset.kind == "table":
            table_in(grid, dataset)  # only now can it be seen that a bank is there twice
    return clean


def _extent(clean: Clean, dataset: Dataset) -> str:
    count = sum(any(line[at] is not None for line in clean.rows) for at in range(len(clean.header)))
    firms = how_many(count - 1, "firm")
    series = clean.header[(clean.figure_columns or [-1])[-1]] if dataset.kind == "series" else ""
    what = {"table": f"{count:,} columns", "panel": firms, "series": series}
    text = f"{how_many(len(clean.rows), 'row')} of {what.get(dataset.kind, f'{count - 1:,} series')}"
    ends = _ends(clean)
    return f"{text}, {label(ends[0])} to {label(ends[1])}" if ends else text


def _ends(clean: Clean) -> tuple[Cell, Cell] | None:
    labels = [line[clean.keys[0]] for line in clean.rows] if clean.dated else []
    keys = period_keys(labels)
    return (
        (labels[min(keys, key=keys.__getitem__)], labels[max(keys, key=keys.__getitem__)]) if keys else None
    )


def _overlap(joined: Joined) -> str:
    if not joined.conflicts:
        return ""
    one, *others = joined.conflicts
    first = f"{one.name} at {one.where} is {show(one.was)} in the workbook and {show(one.now)} in the file"
    text = f"The file and the workbook differ in one figure: {first}."
    if others:
        periods = first_few(joined.periods_in_conflict)
        text = f"The file and the workbook differ in {len(others) + 1:,} figures, at {periods}. For example, {first}."
    formulas = joined.formulas_in_conflict
    return f"{text} Formulas of yours among them: {formulas:,}." if formulas else text


def _tell_lost_columns(target: Target, clean: Clean) -> None:
    """A column that was typed in beside the last download goes with it."""
    if target.dataset.kind != "table" or target.holds_example:
        return
    now, dataset = set(filled_columns(clean.grid)), target.dataset
    if dataset.keeps_headings:  # a column may then come back under another of its spellings
        spellings = [spellings_of(name, dataset.aliases) for name in (*dataset.columns, *dataset.aliases)]
        now |= {word for words in spellings if now.intersection(words) for word in words}
    if lost := [name for key, name in filled_columns(target.cells).items() if key not in now]:
        warn(f"the file has no figures for {first_few(lost)}; what the workbook had there is removed")


def _require_room(target: Target, grid: Grid) -> None:
    (height, width), title = target.room, target.dataset.title
    for what, needed, room in (
        ("rows", len(grid) - 1, height - 1),
        ("columns", len(grid[0]), width),
    ):
        if needed > room:
            raise OutOfRange(f"{title} would have {needed:,} {what}, and has room for {room:,}; import fewer")


def _tell_surroundings(target: Target) -> None:
    book, area = target.book, target.area
    for beyond in (area.rows(area.height), area.columns(area.width)):
        if trimmed(book.read(beyond)):
            warn(
                f"{beyond.sheet}!{beyond.a1} has values past the yellow cells, which were left; "
                "move them to another sheet, or into rows or columns that you insert among the yellow"
            )


def _tell_old_date(target: Target, clean: Clean) -> None:
    cell = target.book.locate("data_date")
    typed = (target.book.read(cell) or [[None]])[0][0] if cell else None
    if cell and is_date(typed) and target.filled:
        last = (_ends(clean) or [None])[-1]
        if (not clean.dated and target.is_first) or (is_date(last) and to_date(last) > to_date(typed)):
            note(
                f"the data date in {cell.sheet}!{cell.a1} is still {to_date(typed)}; change it for a new period"
            )
