"""What a workbook remembers of the files that filled each input, so that the next ones can be read alike.

It keeps a file's name, to tell the user, and never its folder.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.roles import UNUSED
from finstab_xl.cells.units import in_brackets, split_unit
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.arrange import wanted_headings
from finstab_xl.jobs.importing.choices import LATEST, Choices, Download
from finstab_xl.jobs.importing.cures import header_of, values_to_keep
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import column_for, values_meant
from finstab_xl.jobs.importing.plan import ImportPlan
from finstab_xl.jobs.importing.reading import FileReading
from finstab_xl.jobs.importing.target import Target, series_names
from finstab_xl.panel import firm_key


@dataclass(frozen=True)
class Feed:
    """One file's reading. `roles` has its headings, but for periods across, and `series` the names that it gave.

    `unit` is what a table's title or column states, or else the first series' heading.
    """

    file: str
    sheet: str
    column: str | None
    choices: Choices
    roles: tuple[tuple[str, str], ...]
    series: tuple[str, ...]
    unit: str

    @classmethod
    def of(cls, reading: FileReading, target: Target) -> "Feed":
        download, is_table = reading.download, target.dataset.kind == "table"
        return cls(
            download.file,
            "" if download.sheet == download.file else download.sheet,
            download.column,
            _for_next_time(download),
            tuple(pair for pair in reading.roles if not (is_date(pair[0]) or is_period(pair[0]))),
            () if is_table else tuple(series_names(reading.clean.header)),
            in_brackets(next(iter(reading.clean.units), ""))
            if is_table
            else split_unit(reading.clean.header[1])[1],
        )

    @property
    def used(self) -> list[tuple[str, str]]:
        return [pair for pair in self.roles if pair[1] != UNUSED]

    def download(self, file: str, sheet: str, grid: Grid) -> Download:
        return Download(file, sheet, grid, self.column, self.choices)


@dataclass(frozen=True)
class Remembered:
    """An input's files. The next ones `append` to it, and then `overwrite` its figures, or else replace it."""

    feeds: tuple[Feed, ...]
    append: bool
    overwrite: bool = True


def _for_next_time(download: Download) -> Choices:
    """To keep a file's newest period is to keep the newest of the next file too."""
    header, where = header_of(download), []
    for heading, value in download.choices.where:
        column = column_for(header, heading)
        values = [] if column is None else values_to_keep(header, column)
        alone = sum(name_key(own) == name_key(heading) for own, _ in download.choices.where) == 1
        newest = alone and values[:1] == [LATEST] and values_meant(values[1:], value, heading) == values[1:2]
        where.append((heading, LATEST if newest else value))
    return replace(download.choices, where=tuple(where))


def carried_over(download: Download, feeds: Sequence[Feed]) -> Download:
    """The download with the remembered choices that still apply to it, and its own on top."""
    for feed in feeds:
        header = FileHeader(download.grid, wanted_headings(feed.choices))
        columns = tuple(pair for pair in feed.choices.columns if not pair[1] or header.terms(pair[1]))
        where = tuple(pair for pair in feed.choices.where if column_for(header, pair[0]) is not None)
        if len(feeds) == 1 or (columns, where) == (feed.choices.columns, feed.choices.where):
            choices = replace(feed.choices, columns=columns, where=where, decimal=None, encoding=None)
            return replace(
                download, choices=choices.amended(download.choices), column=download.column or feed.column
            )
    return download


def remembered_after(
    target: Target, plan: ImportPlan, before: Remembered | None, *, append: bool, overwrite: bool = True
) -> Remembered:
    """A first import of periods is followed by appending, which serves whole files and new periods alike."""
    feeds = tuple(Feed.of(own, target) for own in plan.readings)
    if not (append and target.filled):
        is_first = not target.filled or target.holds_example
        return Remembered(feeds, is_first and plan.arriving.dated)
    arriving = {firm_key(name) for feed in feeds for name in feed.series}
    others = [
        feed
        for feed in (before.feeds if before and target.dataset.kind in ("panel", "periods") else ())
        if arriving.isdisjoint(map(firm_key, feed.series))
    ]
    return Remembered((*others, *feeds), True, overwrite)


def feeds_as_text(memory: Mapping[str, Remembered]) -> str:
    return json.dumps({name: asdict(own) for name, own in memory.items()}, separators=(",", ":"))


def feeds_from_text(text: str) -> dict[str, Remembered]:
    def pairs(items: Sequence[Sequence[str]]) -> tuple[tuple[str, str], ...]:
        return tuple((str(first), str(second)) for first, second in items)

    def feed(item: dict[str, Any]) -> Feed:
        said = item["choices"]
        choices = Choices(**said | {"columns": pairs(said["columns"]), "where": pairs(said["where"])})
        names = str(item["file"]), str(item["sheet"]), item["column"]
        return Feed(*names, choices, pairs(item["roles"]), tuple(map(str, item["series"])), str(item["unit"]))

    try:
        items = json.loads(text or "{}").items()
        return {name: Remembered(**own | {"feeds": tuple(map(feed, own["feeds"]))}) for name, own in items}
    except (ValueError, TypeError, KeyError, AttributeError):
        raise BadValue(
            "the workbook's record of its imports has been altered; import each file once more"
        ) from None
