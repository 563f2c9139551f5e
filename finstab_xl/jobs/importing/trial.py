"""A new file, read as an input remembers its last, and how the two differ in shape."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.roles import FIGURES, UNUSED
from finstab_xl.cells.units import unit_in, unit_of
from finstab_xl.cells.values import name_key
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.changes import Compared
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.feeds import Feed
from finstab_xl.jobs.importing.headings import FileHeader, spellings_in
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.plan import refused_import
from finstab_xl.jobs.importing.preview import ROLE_WORDS
from finstab_xl.jobs.importing.reading import FileReading, read_download
from finstab_xl.jobs.importing.target import Target
from finstab_xl.notices import first_few
from finstab_xl.panel import firm_key


class ChangedShape(BadValue):
    """A file is no longer laid out as an input remembers. `dataset` names that input."""

    dataset = ""


@dataclass(frozen=True, eq=False)
class Slot:
    """One remembered file of an input. The roles that are `amended` may now have other headings."""

    target: Target
    feed: Feed
    append: bool
    part: bool
    amended: frozenset[str] = frozenset()


@dataclass(eq=False)
class Trial:
    """A sheet of a new file, read as a slot remembers."""

    slot: Slot
    file: NewFile
    download: Download

    @cached_property
    def _keys(self) -> set[str]:
        top = self.download.grid[:SEARCH_ROWS]
        return {key for line in top for cell in line if cell is not None for key in spellings_in(cell)}

    @cached_property
    def _header(self) -> FileHeader:
        return FileHeader(self.download.grid, [heading for heading, _ in self.slot.feed.roles])

    def _has(self, heading: str) -> bool:
        with suppress(FinstabError):
            return name_key(heading) in self._keys or self._header.terms(heading) is not None
        return True  # it is there twice

    @cached_property
    def _new_headings(self) -> list[str]:
        feed, header = self.slot.feed, self._header
        known = [*(heading for heading, _ in feed.roles), *(heading for heading, _ in feed.choices.where)]
        keys = {
            key
            for heading in known
            for part in (heading, *re.split(" [-+] ", heading))
            for key in spellings_in(part)
        }
        return [header.headings[at] for at in header.named if not spellings_in(header.cells[at]) & keys]

    @cached_property
    def likeness(self) -> float:
        """The share of the old and new headings that both files have."""
        headings = {heading for heading, _ in self.slot.feed.roles}
        total = len(headings) + len(self._new_headings)
        return sum(map(self._has, headings)) / total if total else 1.0

    @cached_property
    def _reading(self) -> FileReading | FinstabError:
        try:
            return read_download(
                self.slot.target, self.download, append=self.slot.append, part=self.slot.part
            )
        except FinstabError as failure:
            return failure

    @property
    def failure(self) -> FinstabError | None:
        """Why a file with the right headings cannot be read."""
        return self._reading if not self._lost_headings and isinstance(self._reading, FinstabError) else None

    @property
    def _is_for_firms(self) -> bool:
        return self.slot.target.dataset.kind == "panel"

    @cached_property
    def _lost_headings(self) -> list[str]:
        """Firms may come and go, while at least half of them stay."""
        feed, firms = self.slot.feed, set(map(firm_key, self.slot.feed.series))
        lost = [
            (own, role) for own, role in feed.used if role not in self.slot.amended and not self._has(own)
        ]
        figures = [own for own, role in feed.used if role == FIGURES]
        gone = [pair for pair in lost if pair[1] == FIGURES]
        if self._is_for_firms and len(figures) == len(firms) > 1 and 2 * len(gone) <= len(figures):
            lost = [pair for pair in lost if pair not in gone]
        return [
            f'"{own}"' + ("" if name_key(own) == name_key(role) else f" (for {role})") for own, role in lost
        ]

    @cached_property
    def differences(self) -> list[str]:
        if self._lost_headings:
            new = f", and now has {first_few(self._new_headings)}" if self._new_headings else ""
            return [f"it no longer has {first_few(self._lost_headings)}{new}"]
        if isinstance(self._reading, FinstabError):
            return [str(self._reading)]
        now = Feed.of(self._reading, self.slot.target)
        was = self.slot.feed.unit
        unit = (
            [f'its unit is "{now.unit}", and was "{was}"']
            if unit_in(now.unit).contradicts(unit_in(was))
            else []
        )
        return [*self._role_changes(now), *self._series_changes(now)] or unit

    def _role_changes(self, now: Feed) -> Iterator[str]:
        before = {name_key(heading): (heading, role) for heading, role in self.slot.feed.roles}
        for heading, role in now.roles:
            was, old_role = before.get(name_key(heading), (heading, UNUSED))
            words = ROLE_WORDS.get(role, role).lower()
            if {role, old_role} & self.slot.amended or (role, old_role) in _among_series(self.slot):
                continue
            if (
                role != old_role
                and (heading, old_role) not in now.roles
                and (was, role) not in self.slot.feed.roles
            ):
                yield f'"{heading}" would now be {words if role == UNUSED else f"read as {words}"}'
            elif role != UNUSED and (unit_of(heading), parts_of_one(heading)) != (
                unit_of(was),
                parts_of_one(was),
            ):
                yield f'it has "{heading}" in place of "{was}"'

    def _series_changes(self, now: Feed) -> Iterator[str]:
        old, new = ({firm_key(name): name for name in own.series} for own in (self.slot.feed, now))
        lost, added = (
            [name for key, name in one.items() if key not in two] for one, two in ((old, new), (new, old))
        )
        if FIGURES in self.slot.amended or (self._is_for_firms and 2 * len(lost) <= len(old)):
            return
        if lost:
            yield f"it no longer has the series {first_few(lost)}"
        if added:
            yield f"it now has the series {first_few(added)}"

    @cached_property
    def distance(self) -> float:
        old = self.slot.target.understood
        return (
            Compared(old, self._reading.clean).distance()
            if old and isinstance(self._reading, FileReading)
            else 0.0
        )

    @property
    def taken(self) -> tuple[object, ...]:
        """Two inputs with the same would take the very same figures."""
        assert isinstance(self._reading, FileReading)
        used = frozenset(heading for heading, role in self._reading.roles if role != UNUSED)
        return (
            self.download.sheet,
            used,
            self.slot.feed.choices.where,
            len(self._reading.clean.rows),
            len(self._reading.clean.header),
        )

    @property
    def is_named_alike(self) -> bool:
        """Whether the file and its sheet are called as before, but for their numbers."""
        feed, download = self.slot.feed, self.download
        sheet = "" if download.sheet == download.file else download.sheet
        return _stem(feed.sheet) == _stem(sheet) and (bool(sheet) or _stem(feed.file) == _stem(download.file))

    def refusal(self) -> FinstabError:
        if self.failure:
            return refused_import(self.failure, self.slot.target, [self.download])
        dataset = self.slot.target.dataset
        changed = ChangedShape(
            f"{self.download.title} is not laid out like {self.slot.feed.file}, which filled {dataset.title}: "
            + first_few(self.differences, 4, ", and ")
        )
        changed.dataset = dataset.name
        return changed


def _among_series(slot: Slot) -> list[tuple[str, str]]:
    """The changes of role that a series coming or going makes. Those are judged by the series' names."""
    return [] if slot.target.dataset.kind == "table" else [(FIGURES, UNUSED), (UNUSED, FIGURES)]


def _stem(name: str) -> str:
    return re.sub(r"[\W\d_]+|q[1-4]", "", name.casefold().rpartition(".")[0] or name.casefold())
