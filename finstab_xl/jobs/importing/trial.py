"""A new file, read as an input remembers its last, and how the two differ in shape."""

import re
from collections.abc import Iterator, Sequence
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
from finstab_xl.jobs.importing.continuity import other_spacing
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
        """Firms are judged by `_series_changes`, while the file has one of them."""
        feed = self.slot.feed
        lost = [pair for pair in feed.used if pair[1] not in self.slot.amended and not self._has(pair[0])]
        figures = [pair for pair in feed.used if pair[1] == FIGURES]
        if self._is_for_firms and len(figures) == len(feed.series) and not set(figures) <= set(lost):
            lost = [pair for pair in lost if pair not in figures]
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
        now, was = Feed.of(self._reading, self.slot.target), self.slot.feed
        found = [*self._role_changes(now), *self._series_changes(now), *_label_changes(was, now)]
        if not found and unit_in(now.unit).contradicts(unit_in(was.unit)):
            return [f'its unit is "{now.unit}", and was "{was.unit}"']
        return found

    def _role_changes(self, now: Feed) -> Iterator[str]:
        roles = self.slot.feed.roles
        before = {name_key(heading): (heading, role) for heading, role in roles}
        for heading, role in now.roles:
            was, old_role = before.get(name_key(heading), (heading, UNUSED))
            if {role, old_role} & self.slot.amended or self._is_a_series_in_or_out(role, old_role):
                continue
            # A column may have two roles, and keep both.
            if (heading, old_role) not in now.roles and (was, role) not in roles and role != old_role:
                words = ROLE_WORDS.get(role, role).lower()
                yield f'"{heading}" would now be {words if role == UNUSED else f"read as {words}"}'
            elif role != UNUSED and _stated_unit(heading) != _stated_unit(was):
                yield f'it has "{heading}" in place of "{was}"'

    def _is_a_series_in_or_out(self, *roles: str) -> bool:
        """Those are judged by the series' names."""
        dataset = self.slot.target.dataset
        return (dataset.kind != "table" or dataset.open_ended) and set(roles) == {FIGURES, UNUSED}

    def _series_changes(self, now: Feed) -> Iterator[str]:
        """Firms may come and go, while at least half of them stay."""
        old, new = ({firm_key(name): name for name in own.series} for own in (self.slot.feed, now))
        lost = [name for key, name in old.items() if key not in new]
        added = [name for key, name in new.items() if key not in old]
        if FIGURES in self.slot.amended:
            return
        if self._is_for_firms:
            if 2 * len(lost) > len(old):
                yield f"it lacks {len(lost):,} of the {len(old):,} firms ({first_few(lost)})"
            return
        if lost:
            yield f"it no longer has the series {first_few(lost)}"
        if added:
            yield f"it now has the series {first_few(added)}"

    @cached_property
    def _compared(self) -> Compared | None:
        old, reading = self.slot.target.understood, self._reading
        return Compared(old, reading.clean) if old and isinstance(reading, FileReading) else None

    @cached_property
    def spacing_change(self) -> str:
        return other_spacing(self._compared) if self._compared else ""

    @cached_property
    def distance(self) -> float:
        return self._compared.distance() if self._compared else 0.0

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

    def refusal(self, *differences: str) -> FinstabError:
        """For these differences, or else its own."""
        if self.failure:
            return refused_import(self.failure, self.slot.target, [self.download])
        earlier = "the last file" if self.slot.feed.file == self.download.file else self.slot.feed.file
        return changed_shape(
            f"{self.download.title} is not laid out like {earlier}, which filled {self.title}: "
            + first_few(differences or self.differences, 4, ", and "),
            [self],
        )

    @property
    def title(self) -> str:
        return self.slot.target.dataset.title


def changed_shape(cause: str, trials: Sequence[Trial]) -> ChangedShape:
    """It names an input only if the `trials` leave no doubt, since the user is told to give the file to that one."""
    changed, names = ChangedShape(cause), {own.slot.target.dataset.name for own in trials}
    changed.dataset = names.pop() if len(names) == 1 else ""
    return changed


def _stated_unit(heading: str) -> tuple[object, int]:
    return unit_of(heading), parts_of_one(heading)


def _label_changes(was: Feed, now: Feed) -> Iterator[str]:
    """Another country's download has the same headings and series."""
    before = {name_key(heading): value for heading, value in was.labels}
    for heading, value in now.labels:
        if firm_key(old := before.get(name_key(heading), value)) != firm_key(value):
            yield f'it has "{value}" under "{heading}", in place of "{old}"'


def _stem(name: str) -> str:
    return re.sub(r"[\W\d_]+|q[1-4]", "", name.casefold().rpartition(".")[0] or name.casefold())
