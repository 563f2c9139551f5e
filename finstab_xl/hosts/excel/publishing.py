"""Writes result sheets all or nothing.

Excel cannot undo what a program does, and replacing a sheet would break the formulas that refer to it.
So a sheet's cells are copied to a backup sheet and redrawn in place. Its old charts go last, once
nothing can fail the run any more.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import count
from typing import Any

from finstab_xl.errors import FinstabError
from finstab_xl.files.read.extras import COLUMNS, ROWS
from finstab_xl.hosts.excel import native
from finstab_xl.hosts.excel.charts import draw_chart
from finstab_xl.hosts.excel.drawing import arrange_view, draw_cells, overwrite_cells
from finstab_xl.jobs.keeping import Plan, is_spent, name_meanings
from finstab_xl.jobs.workbook import SUMMARY, Change, Insertions
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet

_BACKUP = "FinStab backup"
_OUR_NAME = "Written by FinStab on each run."

Step = Callable[[], object]


@dataclass
class KnownName:
    """An xlwings name, and what it referred to when first asked."""

    defined: Any

    @cached_property
    def refers_to(self) -> str:
        return str(self.defined.refers_to)


def workbook_names(book: Any) -> dict[str, KnownName]:
    """The workbook-level names, in lower case. Each costs calls, so a command lists them once.

    Asking Excel for one by name would give the active sheet's own, which every copied sheet has.
    """
    found = {name.name.lower(): KnownName(name) for name in native.defined_names(book)}
    return {
        text: name
        for text, name in found.items()
        if "!" not in text and not text.startswith(("_xlfn.", "_xlpm."))
    }


def publish(
    book: Any, sheets: Sequence[Sheet], survey: Callable[[], Plan], names: Callable[[], dict[str, KnownName]]
) -> None:
    with _all_or_nothing(book, {sheet.name for sheet in sheets}, "results") as change:
        plan = survey()
        change.draw(plan.to_draw(sheets), plan, names())


def fill(
    book: Any,
    changes: Sequence[Change],
    insertions: Insertions,
    uncomment: Sequence[Area],
    names: Mapping[str, Area],
    known: Mapping[str, KnownName],
) -> None:
    touched = {area.sheet for cleared, blocks in changes for area in (cleared, *(own.area for own in blocks))}
    with _all_or_nothing(book, touched, "data") as change:
        change.fill(sorted(touched), changes, insertions, uncomment)
        change.point(names, known)


@contextmanager
def _all_or_nothing(book: Any, touched: set[str], what: str) -> Iterator["_Change"]:
    change = _Change(book)
    with ExitStack() as settings:
        try:
            _refuse_if_protected(book, touched, what)
            manual = book.app.calculation == "manual"
            settings.enter_context(_quiet(book.app))
            yield change
            if manual:
                book.app.calculate()
        except BaseException as fault:
            change.take_back(fault, what)
            if isinstance(fault, FinstabError) or not isinstance(fault, Exception):
                raise
            raise FinstabError(f"Excel could not write the {what}: {native.describe(fault)}") from fault
        change.finish()


def _refuse_if_protected(book: Any, wanted: set[str], what: str) -> None:
    if native.is_set(book, "ProtectStructure", "protect_structure"):
        raise FinstabError(
            f"The workbook's structure is protected, so the {what} cannot be written. "
            "Turn off Review > Protect Workbook, and run again."
        )
    for target in book.sheets:
        if target.name in wanted and (
            native.is_set(target, "ProtectContents", "protect_contents")
            or native.is_set(target, "ProtectDrawingObjects", "protect_drawing_objects")
        ):
            raise FinstabError(
                f'The sheet "{target.name}" is protected, so the {what} cannot be written. '
                "Select it, choose Review > Unprotect Sheet, and run again."
            )


@contextmanager
def _quiet(app: Any) -> Iterator[None]:
    """No redrawing, questions, event macros or recalculation. Each is put back even if another fails."""
    settings: list[tuple[Any, str, object]] = [
        (app, "screen_updating", False),
        (app, "display_alerts", False),
        (app, "enable_events", False),
        (app, "calculation", "manual"),
    ]
    if native.on_windows(app):
        settings.append((app.api, "CopyObjectsWithCells", False))
    with ExitStack() as restore:
        for owner, setting, value in settings:
            restore.callback(_insist, partial(setattr, owner, setting, getattr(owner, setting)))
            setattr(owner, setting, value)
        yield


def _insist(step: Step) -> bool:
    """Try a step twice, and say whether it worked."""
    for _ in range(2):
        with native.cosmetic():
            step()
            return True
    return False


class _Change:
    """Each step notes how to take it back before it is tried."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._undo: list[Step] = []
        self._tabs: list[str] = []
        self._active: str | None = None
        self._backups: list[str] = []
        self._old_charts: list[tuple[Any, list[int]]] = []
        self._stale_names: list[Any] = []
        self._drawn: Sequence[tuple[Sheet, Any]] = ()

    def fill(
        self,
        sheets: Sequence[str],
        changes: Sequence[Change],
        insertions: Insertions,
        uncomment: Sequence[Area],
    ) -> None:
        book = self._book
        self._active, self._tabs = book.sheets.active.name, native.sheet_names(book)
        for name in sheets:
            self._back_up(book.sheets[name])
        for area in insertions.rows:
            self._insert(replace(area, column=0, width=COLUMNS), "down", "up", "format_from_right_or_below")
        for area in insertions.columns:
            self._insert(replace(area, row=0, height=ROWS), "right", "left", "format_from_left_or_above")
        for area in uncomment:
            book.sheets[area.sheet].range(area.a1).api.ClearComments()  # only Windows lists comments' cells
        for area, blocks in changes:
            book.sheets[area.sheet].range(area.a1).clear_contents()
            for name in {block.area.sheet for block in blocks}:
                overwrite_cells(book.sheets[name], [block for block in blocks if block.area.sheet == name])

    def point(self, names: Mapping[str, Area], known: Mapping[str, KnownName]) -> None:
        """Give the names of inputs new areas."""
        for name, area in names.items():
            if old := known.get(name.lower()):
                self._undo.append(partial(self._book.names.add, name, old.defined.refers_to))
            self._book.names.add(name, f"={area.ref}")

    def draw(self, sheets: Sequence[Sheet], plan: Plan, names: dict[str, KnownName]) -> None:
        book = self._book
        self._active = book.sheets.active.name
        self._tabs = native.sheet_names(book)
        for name, redraw in plan.redraws.items():
            if redraw.copy:
                native.copy_sheet(book.sheets[name], redraw.copy)
        targets, tabs = [], set(self._tabs)
        for sheet in sheets:
            after = sheet.after if sheet.after in tabs else None
            targets.append(
                book.sheets[sheet.name] if sheet.name in tabs else native.add_sheet(book, sheet.name, after)
            )
            tabs.add(sheet.name)
        if not targets:
            return
        self._drawn = list(zip(sheets, targets, strict=True))
        for sheet, target in self._drawn:
            if sheet.name in self._tabs:
                self._back_up(target)
                self._old_charts.append((target, plan.redraws[sheet.name].charts))
                target.visible = True
        # While a copied sheet is active, Excel would redefine that sheet's own names instead.
        native.activate(targets[0])
        self._define_names(sheets, plan, names)
        for sheet, target in self._drawn:
            draw_cells(target, sheet, plan.redraws[sheet.name].area if sheet.name in plan.redraws else None)
        for sheet, target in self._drawn:
            for chart in sheet.charts:
                draw_chart(target, chart)

    def finish(self) -> None:
        """The new results are complete. What remains is tidying."""
        for target, old in self._old_charts:
            for index in reversed(old):
                _insist(partial(_delete_chart, target, index))
        for name in self._stale_names:
            _insist(name.delete)
        for backup in self._backups:
            _insist(partial(self._delete_sheet, backup))
        for sheet, target in reversed(self._drawn):
            with native.cosmetic():
                arrange_view(target, sheet)
        with native.cosmetic():
            if not self._drawn:
                self._return_to_active_sheet()
            elif SUMMARY in self._tabs:
                native.activate(self._book.sheets[SUMMARY])

    def take_back(self, fault: BaseException, what: str) -> None:
        restored = [_insist(step) for step in reversed(self._undo)]
        if not all(restored):
            advice = (
                "Do not use the result sheets. The inputs are untouched."
                if self._drawn
                else "Close without saving. If AutoSave is on, go back in File > Info > Version History instead."
            )
            kept = f' The earlier {what} are on the sheets "{_BACKUP} ...".' if self._backups else ""
            raise RuntimeError(
                f"Excel failed while writing the {what} ({native.describe(fault)}), and again while "
                f"putting things back. {advice}{kept}"
            ) from fault
        if self._tabs:
            _insist(self._delete_new_sheets)
            _insist(self._return_to_active_sheet)

    def _insert(self, area: Area, shift: str, back: str, formats: str) -> None:
        target = self._book.sheets[area.sheet]
        target.range(area.a1).insert(shift, formats)
        # Noted only now, since it would delete the user's cells if nothing had been inserted.
        self._undo.append(lambda: target.range(area.a1).delete(back))

    def _back_up(self, target: Any) -> None:
        if native.on_windows(target) and target.api.FilterMode:
            target.api.ShowAllData()  # Excel copies and clears only the rows that a filter shows
        taken = {name.lower() for name in (*self._tabs, *self._backups)}
        name = next(name for number in count(1) if (name := f"{_BACKUP} {number}").lower() not in taken)
        backup = native.add_sheet(self._book, name)
        native.copy_cells(target, backup)
        self._backups.append(name)
        charts, visible = len(target.charts), target.visible

        def restore() -> None:
            target.clear()
            native.copy_cells(backup, target)
            for index in reversed(range(charts, len(target.charts))):
                _delete_chart(target, index)
            target.visible = visible

        self._undo.append(restore)

    def _define_names(self, sheets: Sequence[Sheet], plan: Plan, names: dict[str, KnownName]) -> None:
        meanings = name_meanings(sheets)
        wanted = {name.lower() for name in meanings}
        homes = {f"={sheet.name}" for sheet in sheets}
        homes |= {f"={sheet.area(0, 0).ref}".rpartition("!")[0] for sheet in sheets}
        earlier = {}
        for key, found in names.items():
            refers_to = found.refers_to
            if key in wanted or is_spent(key, wanted) or refers_to.rpartition("!")[0] in homes:
                earlier[key] = refers_to, found.defined.api.Comment if native.on_windows(self._book) else ""
        self._undo.append(partial(self._delete_names, wanted - names.keys()))
        for name, meaning in meanings.items():
            if old := earlier.pop(name.lower(), None):
                if old[0].replace("'", "") == meaning.replace("'", ""):
                    continue
                self._undo.append(partial(self._set_name, name, *old))
            self._set_name(name, meaning, _OUR_NAME)
        # A result that this run no longer gives must not go on naming whatever now lies in its cell.
        self._stale_names = [
            names[key].defined
            for key, (_, comment) in earlier.items()
            if comment == _OUR_NAME or is_spent(key, wanted)
        ]

    def _set_name(self, name: str, refers_to: str, comment: str) -> None:
        defined = self._book.names.add(name, refers_to)
        if native.on_windows(defined):
            defined.api.Comment = comment

    def _delete_names(self, keys: set[str]) -> None:
        for key, found in workbook_names(self._book).items():
            if key in keys:
                found.defined.delete()

    def _delete_sheet(self, name: str) -> None:
        try:
            self._book.sheets[name].delete()
        except Exception:
            if name in native.sheet_names(self._book):  # else an earlier try has deleted it
                raise

    def _delete_new_sheets(self) -> None:
        for name in native.sheet_names(self._book):
            if name not in self._tabs:
                self._delete_sheet(name)

    def _return_to_active_sheet(self) -> None:
        native.activate(self._book.sheets[self._active])


def _delete_chart(target: Any, index: int) -> None:
    target.charts[index].delete()
