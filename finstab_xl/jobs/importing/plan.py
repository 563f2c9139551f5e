"""One import, worked out in full before anything is changed."""

from dataclasses import dataclass

from finstab_xl.cells.blocks import read_block, read_periods
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.values import Cell, Grid, label, trimmed
from finstab_xl.errors import BadValue, OutOfRange
from finstab_xl.jobs.importing import choose
from finstab_xl.jobs.importing.append import Joined, join
from finstab_xl.jobs.importing.blocks import clean_block
from finstab_xl.jobs.importing.clean import Clean, filled_columns
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.drawing import blocks_of
from finstab_xl.jobs.importing.in_place import append_in_place, formula_figures
from finstab_xl.jobs.importing.tables import clean_table
from finstab_xl.jobs.importing.target import Said, Target, placed, series_names
from finstab_xl.jobs.workbook import Change, Insertions
from finstab_xl.notices import first_few, note, warn


@dataclass(frozen=True)
class Download:
    """A sheet of a file. `column` names the one series or field to take."""

    file: str
    sheet: str
    grid: Grid
    column: str | None = None


@dataclass(frozen=True)
class ImportPlan:
    """`grid` is the input as it will be, and `changes` make it so. `overlap` describes figures that differ.

    With `insertions`, the input keeps all that it holds. Without, it is emptied and written anew.
    """

    grid: Grid
    changes: list[Change]
    headline: str
    notes: list[str]
    warnings: list[str]
    overlap: str = ""
    insertions: Insertions | None = None


def plan_import(
    target: Target, download: Download, *, append: bool = False, overwrite: bool = False
) -> ImportPlan:
    """Replace the input with the download, or `append` its periods. `overwrite` prefers its figures to the input's."""
    title, append = target.dataset.title, append and target.filled
    if append and not target.has_periods:
        raise BadValue(f"{title} has no periods to append to; replace it instead")
    if append and target.holds_example:
        raise BadValue(
            f"{title} still holds the example's data, which must not mix with yours; replace it instead"
        )
    said: Said = []
    sheet = download.file if download.sheet == download.file else f"[{download.file}]{download.sheet}"
    with placed(target.dataset.name, sheet, download.grid, said) as grid:
        clean = new = _read(target, grid, download.column, append=append)
    headline, overlap = f"{title}: read {_extent(new, target.dataset)} from {download.file}.", ""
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
            headline += (
                f" That adds {rows_in_words(joined.added)}, and it now has {_extent(clean, target.dataset)}."
            )
            if overlap:
                warn(f"{overlap} The {'file' if overwrite else 'workbook'}'s figures now stand there")
        elif target.filled:
            headline += f" They replace its {rows_in_words(target.row_count)}."
            _tell_lost_columns(target, clean)
        _require_room(target, edit.grid if edit else clean.grid)
        _tell_surroundings(target, clean)
    changes = edit.changes if edit else [Change(target.area, blocks_of(target.area, clean.grid))]
    notes, warnings = ([text for grave, text in dict.fromkeys(said) if grave == own] for own in (False, True))
    return ImportPlan(
        clean.grid, changes, headline, notes, warnings, overlap, edit.insertions if edit else None
    )


def _read(target: Target, grid: Grid, column: str | None, *, append: bool) -> Clean:
    dataset = target.dataset
    if column and dataset.kind not in ("panel", "series"):
        raise BadValue(f"{dataset.title} takes a whole table, so leave out #{column}")
    if dataset.screen:
        dataset.screen(grid)
    if dataset.kind == "table":
        return clean_table(grid, dataset, target.header, target.room[1])
    if dataset.kind in ("periods", "block"):
        periods = dataset.kind == "periods"
        block = read_periods(grid, dataset.name) if periods else read_block(grid, dataset.name, "column")
        if not block.named:
            raise BadValue("found no header, expected a name for each column", dataset.name)
        return clean_block(
            choose.named_like(block, series_names(target.header)), grid, target.corner, dated=periods
        )
    block, panels = choose.dated_block(grid, dataset, column), target.others("panel")
    if not column:
        choose.tell_unused_fields(grid, dataset)
    if dataset.kind == "series":
        block = choose.one_series(block, dataset, {own.title: names for own, names in panels.items()})
    else:
        firms = [name for own, names in panels.items() if own.name == dataset.firms_of for name in names]
        series = target.others("series").items()
        indices = [name for own, names in series if choose.wants_index(own) for name in names]
        block = choose.firms_only(block, indices, firms)
        block = choose.named_like(block, series_names(target.header) if append else firms)
    return clean_block(block, grid, target.corner, dated=True)


def rows_in_words(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def _extent(clean: Clean, dataset: Dataset) -> str:
    count = sum(any(line[at] is not None for line in clean.rows) for at in range(len(clean.header)))
    firms = "1 firm" if count == 2 else f"{count - 1:,} firms"
    series = clean.header[(clean.figure_columns or [-1])[-1]] if dataset.kind == "series" else ""
    what = {"table": f"{count:,} columns", "panel": firms, "series": series}
    text = f"{rows_in_words(len(clean.rows))} of {what.get(dataset.kind, f'{count - 1:,} series')}"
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
    first, *others = joined.conflicts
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
    now = filled_columns(clean.grid)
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


def _tell_surroundings(target: Target, clean: Clean) -> None:
    book, area = target.book, target.area
    for beyond in (area.rows(area.height), area.columns(area.width)):
        if trimmed(book.read(beyond)):
            warn(
                f"{beyond.sheet}!{beyond.a1} has values past the yellow cells, which were left; "
                "move them to another sheet, or into rows or columns that you insert among the yellow"
            )
    cell = book.locate("data_date")
    typed = (book.read(cell) or [[None]])[0][0] if cell else None
    if cell and is_date(typed) and target.filled:
        last = (_ends(clean) or [None])[-1]
        if (not clean.dated and target.is_first) or (is_date(last) and to_date(last) > to_date(typed)):
            note(
                f"the data date in {cell.sheet}!{cell.a1} is still {to_date(typed)}; change it for a new period"
            )
