"""What a workbook remembers of the files that filled each input, so that the next ones can be read alike.

It keeps a file's name, to tell the user, and never its folder.
"""

import datetime as dt
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import Any

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.roles import UNUSED
from finstab_xl.cells.units import in_brackets, split_unit
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.arrange import wanted_headings
from finstab_xl.jobs.importing.choices import AVERAGES, LATEST, RATE_UNITS, Choices, Download
from finstab_xl.jobs.importing.cures import header_of
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import column_for, periods_under, values_meant
from finstab_xl.jobs.importing.plan import ImportPlan
from finstab_xl.jobs.importing.reading import FileReading
from finstab_xl.jobs.importing.scope import report_day, sole_labels
from finstab_xl.jobs.importing.target import Target, series_names
from finstab_xl.panel import MONTHS_IN, firm_key


@dataclass(frozen=True)
class Feed:
    """One file's reading. `roles` has its headings, but for periods across, and `series` the names that it gave.

    `unit` is what a table's title or column states, or else the first series' heading. `labels` has the one
    country, firm or series that a column named, and `day` the report date of banks or countries.
    """

    file: str
    sheet: str
    column: str | None
    choices: Choices
    roles: tuple[tuple[str, str], ...]
    series: tuple[str, ...]
    unit: str
    labels: tuple[tuple[str, str], ...]
    day: str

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
            tuple(sole_labels(reading)),
            report_day(reading),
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

    @property
    def day(self) -> str:
        return next((feed.day for feed in self.feeds if feed.day), "")


def _for_next_time(download: Download) -> Choices:
    """To keep a file's newest period is to keep the newest of the next file too."""
    header, where = header_of(download), download.choices.where

    def is_newest(heading: str, value: str) -> bool:
        if sum(name_key(own) == name_key(heading) for own, _ in where) > 1:
            return False
        periods = periods_under(header, heading)
        with suppress(FinstabError):
            return values_meant(periods, value, heading) == periods[-1:]
        return False

    kept = tuple((heading, LATEST if is_newest(heading, value) else value) for heading, value in where)
    return replace(download.choices, where=kept)


def carried_over(download: Download, feeds: Sequence[Feed]) -> Download:
    """The download with the remembered choices that still apply to it, and its own on top."""
    for feed in feeds:
        header = FileHeader(download.grid, wanted_headings(feed.choices))
        columns = tuple(pair for pair in feed.choices.columns if not pair[1] or header.terms(pair[1]))
        where = tuple(
            (heading, value)
            for heading, value in feed.choices.where
            if column_for(header, heading) is not None or periods_under(header, heading)
        )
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
        texts = (item["column"], choices.decimal, choices.encoding)
        if (
            (choices.every, choices.by) not in [("", ""), *product(MONTHS_IN, AVERAGES)]
            or choices.unit not in ("", *RATE_UNITS)
            or not all(isinstance(own, str | None) for own in texts)
        ):
            raise ValueError
        day = item["day"] and str(dt.date.fromisoformat(item["day"]))
        names = str(item["file"]), str(item["sheet"]), item["column"]
        series, unit = tuple(map(str, item["series"])), str(item["unit"])
        return Feed(*names, choices, pairs(item["roles"]), series, unit, pairs(item["labels"]), day or "")

    try:
        items = json.loads(text or "{}").items()
        return {name: Remembered(**own | {"feeds": tuple(map(feed, own["feeds"]))}) for name, own in items}
    except (ValueError, TypeError, KeyError, AttributeError):
        raise BadValue(
            "the workbook's record of its imports has been altered; import each file once more"
        ) from None
