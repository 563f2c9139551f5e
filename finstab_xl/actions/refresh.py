"""A new period's files, taken as the workbook remembers, worked out in full before anything is changed."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from finstab_xl.books.kit.declare import Book, Setting, book_of
from finstab_xl.books.kit.history import read_run_history
from finstab_xl.books.kit.identity import DATA_DATE, RUN_NAME
from finstab_xl.books.kit.inputs import whole_block
from finstab_xl.books.kit.tables import GrowingTables
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.roles import UNUSED
from finstab_xl.cells.values import Cell, label, name_key
from finstab_xl.errors import BadValue, Missing
from finstab_xl.jobs.importing.changes import Compared
from finstab_xl.jobs.importing.choices import Choices, Download
from finstab_xl.jobs.importing.continuity import breaks_between
from finstab_xl.jobs.importing.feeds import Remembered, carried_over, remembered_after
from finstab_xl.jobs.importing.matching import matched, slots_of
from finstab_xl.jobs.importing.merging import joins_on_rows
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.plan import ImportPlan, plan_import
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.run import format_of, template_of
from finstab_xl.jobs.workbook import Source, Workbook
from finstab_xl.notices import first_few


@dataclass(frozen=True)
class Refreshed:
    """One input. `changes` say how its data differ, and `remembered` is its reading from now on."""

    target: Target
    plan: ImportPlan
    remembered: Remembered
    changes: list[str]
    warnings: list[str]

    @property
    def headline(self) -> str:
        files = in_a_list(list(dict.fromkeys(own.download.file for own in self.plan.readings)))
        return f"{self.target.dataset.title}, from {files}"


class Refresh:
    """`workbook` is the source itself, if that is open in a spreadsheet."""

    def __init__(self, source: Source, workbook: Workbook | None = None) -> None:
        self.book, self._workbook = _refreshable(source), workbook
        self.tables = GrowingTables(self.book, source)
        self.memory: dict[str, Remembered] = {}
        self._altered: BadValue | None = None
        try:
            self.memory = self.tables.remembered()
        except BadValue as failure:
            # Files that are given for their inputs need no record, and make a new one.
            self._altered = failure

    @property
    def data_date(self) -> dt.date | None:
        return to_date(cell) if is_date(cell := self._setting(DATA_DATE)) else None

    @property
    def has_last_runs_name(self) -> bool:
        """A name that was given to one period's run does not suit the next."""
        runs, name = read_run_history(self.book, self.tables).runs, label(self._setting(RUN_NAME))
        return bool(name and runs) and runs[-1].name == name

    def require_memory(self) -> None:
        if self._altered:
            raise self._altered
        if not self.memory:
            raise Missing(
                f"{self.tables.name} remembers no import yet. Import each file once, and Refresh then repeats that."
            )

    def with_last_choices(self, name: str, downloads: Sequence[Download]) -> list[Download]:
        """For files that the user has matched herself: each takes those remembered choices that it has headings for."""
        feeds = self.memory[name].feeds if name in self.memory else ()
        return [carried_over(own, feeds) for own in downloads]

    def planned(
        self,
        files: Sequence[NewFile],
        given: Mapping[str, Sequence[Download]],
        amendments: Mapping[str, Choices],
    ) -> list[Refreshed]:
        """The `files` are matched to the inputs. Those that are `given` for an input are taken whatever their shape.

        `amendments` change an input's remembered choices.
        """
        if files:
            self.require_memory()
        names = [own.name for own in self.book.tables if own.name in self.memory and not own.is_fixed]
        targets = {name: self._target(name) for name in dict.fromkeys([*names, *given])}
        slots = [
            slot
            for name in names
            if name not in given
            for slot in slots_of(targets[name], self.memory[name], amendments.get(name, Choices()))
        ]
        found = matched(files, slots)
        downloads = {name: list(own) for name, own in given.items()}
        for slot, download in found.items():
            downloads.setdefault(slot.target.dataset.name, []).append(download)
        for slot in slots:
            dataset = slot.target.dataset
            if (
                slot not in found
                and dataset.name in downloads
                and (joins_on_rows(dataset) or not slot.append)
            ):
                raise Missing(
                    f"{dataset.title} was also filled from {slot.feed.file}; give its successor too"
                )
        return [
            self._one(targets[own.name], downloads[own.name])
            for own in self.book.tables
            if own.name in downloads
        ]

    def passed_over(self, done: Sequence[Refreshed]) -> list[Target]:
        """The remembered inputs that no file continued."""
        left = self.memory.keys() - {own.target.dataset.name for own in done}
        return [
            self.tables.target(own.name) for own in self.book.tables if own.name in left and not own.is_fixed
        ]

    def memory_after(self, done: Sequence[Refreshed]) -> dict[str, Remembered]:
        return self.memory | {own.target.dataset.name: own.remembered for own in done}

    def _target(self, name: str) -> Target:
        target = self.tables.target(name)
        if self._workbook:
            target.inspect(self._workbook)
        return target

    def _setting(self, setting: Setting) -> Cell:
        cell = self.tables.locate(setting.name)
        return whole_block(self.tables, cell)[0][0] if cell else None

    def _one(self, target: Target, downloads: Sequence[Download]) -> Refreshed:
        before = self.memory.get(target.dataset.name)
        can_append = target.has_periods and not target.holds_example and target.understood is not None
        append, overwrite = (before.append, before.overwrite) if before else (True, True)
        append = append and can_append
        plan = plan_import(target, *downloads, append=append, overwrite=overwrite, refreshing=True)
        remembered = remembered_after(target, plan, before, append=append, overwrite=overwrite)
        warnings = []
        if not append and can_append and 2 * len(plan.clean.rows) < target.row_count and plan.clean.dated:
            append = True
            plan = plan_import(target, *downloads, append=True, overwrite=True, refreshing=True)
            warnings.append(
                "the file has few of the input's periods, so it is appended and replaces nothing else"
            )
        old = target.understood
        if old is None or target.holds_example:
            return Refreshed(target, plan, remembered, [plan.headline.partition(": ")[2]], plan.warnings)
        warnings += breaks_between(Compared(old, plan.arriving), target.dataset, appended=append)
        changes = Compared(old, plan.clean).in_words()
        if before:
            warnings += _earlier_report(before, remembered)
            changes += _new_unused(before, remembered)
        return Refreshed(target, plan, remembered, changes, [*plan.warnings, *warnings])


def _earlier_report(before: Remembered, after: Remembered) -> Iterator[str]:
    if "" < after.day < before.day:
        yield (
            f"the file's figures are of {after.day}, and replace those of {before.day}; "
            "see that it is not an older download"
        )


def _new_unused(before: Remembered, after: Remembered) -> Iterator[str]:
    known = {name_key(heading) for feed in before.feeds for heading, _ in feed.roles}
    unused = [heading for feed in after.feeds for heading, role in feed.roles if role == UNUSED]
    if new := [heading for heading in unused if name_key(heading) not in known]:
        yield f"New, and not used: {first_few(new)}."


def _refreshable(source: Source) -> Book:
    template = template_of(source)
    if template is None:
        raise BadValue(f"{source.name} is not a FinStab workbook, and Refresh works on those")
    if format_of(source) < template.format:
        raise BadValue(
            f"{source.name} is of an earlier format, which remembers no imports. Upgrade it, and import each file once"
        )
    return book_of(template.key)
