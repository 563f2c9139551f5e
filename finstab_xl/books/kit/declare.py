"""A workbook's inputs, stated once. Its sheets, their validation, Import, the readers and the manual follow."""

import importlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from finstab_xl.books.kit.reporting import Reporting
from finstab_xl.cells import options as option
from finstab_xl.cells.dates import to_date
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.options import Option
from finstab_xl.cells.values import Cell, Grid, label
from finstab_xl.commands import TEMPLATES, Template
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.layout import look

_LARGEST = 1e18
_JUST_INSIDE = 1e-12


@dataclass(frozen=True, eq=False)
class Setting:
    """One input cell, with the defined name `name`. `option` has its default, its meaning and its reader.

    `key` is what a formula calls it, and `aliases` are further names for `--set`. A blank takes the default,
    unless the setting is `required`.
    """

    name: str
    label: str
    option: Option
    key: str = ""
    aliases: Sequence[str] = ()
    required: bool = False
    form: str = ""

    @classmethod
    def of(cls, options: Mapping[str, Option], key: str, label: str, name: str = "", **changes: Any) -> Self:
        """A formula's option. `changes` may give it another `default` or `help`, or set any field."""
        own = {part: changes.pop(part) for part in ("default", "help") if part in changes}
        return cls(name or key, label, replace(options[key], **own), key, **changes)

    @classmethod
    def number(
        cls, name: str, label: str, default: float | None, bounds: Bounds, help: str, **more: Any
    ) -> Self:
        return cls(name, label, option.number(default, bounds, help), required=default is not None, **more)

    @classmethod
    def choice(cls, name: str, label: str, words: Sequence[str], help: str, *, blank: bool = False) -> Self:
        """The first word is the default, unless the cell may be `blank`."""
        own = option.choice(*words, help=help)
        return cls(name, label, replace(own, default=None) if blank else own, required=not blank)

    @classmethod
    def date(cls, name: str, label: str, help: str, **more: Any) -> Self:
        return cls(name, label, Option(None, help, to_date), form=look.DATE, **more)

    @classmethod
    def text(cls, name: str, text: str, help: str) -> Self:
        return cls(name, text, Option(None, help, label), form="General")

    @property
    def keys(self) -> list[str]:
        """Each name that formulas have for its option."""
        return [own for own in (self.key, *self.option.names) if own]

    @property
    def number_format(self) -> str:
        bounds = self.option.bounds
        return self.form or (look.TYPED_PERCENT if bounds and bounds.fraction else "General")

    @property
    def validation(self) -> dict[str, Any] | None:
        if self.option.words:
            return choice_of(self.option.words)
        return validation_of(self.option.bounds, self.number_format) if self.option.bounds else None


def choice_of(words: Sequence[str]) -> dict[str, Any]:
    return {"validate": "list", "source": list(words), "error_message": f"Choose from: {', '.join(words)}."}


def validation_of(bounds: Bounds, number_format: str) -> dict[str, Any]:
    """The rule that takes what `bounds` does. A spreadsheet's limits are inclusive, so an open one moves inwards."""
    low = max(bounds.low, -_LARGEST) + _JUST_INSIDE * (bounds.ends[0] == "(")
    high = min(bounds.high, _LARGEST) - _JUST_INSIDE * (bounds.ends[1] == ")")
    message = f"Enter {bounds.expected}."
    if number_format == look.TYPED_PERCENT:
        message = (
            f"Enter a percentage between {bounds.low:.0%} and {bounds.high:.0%}, with its sign, such as 1%."
        )
    kind = "integer" if bounds.whole else "decimal"
    return {
        "validate": kind,
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_message": message,
    }


@dataclass(frozen=True, eq=False)
class Matrix:
    """A block of numbers of fixed size, with the defined name `name`."""

    name: str
    label: str
    rows: Sequence[str]
    columns: Sequence[str]
    bounds: Bounds
    default: Sequence[Sequence[float]] = ()
    number_format: str = look.TYPED_PERCENT


@dataclass(frozen=True, eq=False)
class Group:
    """Settings under one heading. Those that few need are `folded` away."""

    heading: str
    settings: Sequence[Setting]
    folded: bool = False


@dataclass(frozen=True, eq=False)
class BookPart:
    """One input sheet: settings, and below them at most one table, which has no fixed room.

    `purpose` says what it is for, and `note` how to fill it in. A `required` part is in every workbook.
    `header` heads the empty table, if that is not simply its columns, and `offered` are rows that it starts with.
    `choices` has the words that a column offers, by its heading. The parts that it `needs` come with it.
    """

    sheet: str
    purpose: str
    note: str
    table: Dataset | None = None
    blocks: Sequence[Group | Matrix] = ()
    required: bool = False
    header: Sequence[str] = ()
    offered: Sequence[Sequence[Cell]] = ()
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    needs: Sequence["BookPart"] = ()

    @property
    def marker(self) -> str:
        """The name of the cell by which the sheet is known, whatever the user calls it."""
        return "finstab_part_" + re.sub(r"\W", "_", self.sheet.lower())

    @property
    def entries(self) -> Iterator[Setting | Matrix]:
        for block in self.blocks:
            yield from block.settings if isinstance(block, Group) else [block]

    @property
    def names(self) -> list[str]:
        return [own.name for own in (*self.entries, *filter(None, [self.table]))]

    @property
    def empty_table(self) -> Grid:
        assert self.table
        header = list(self.header or self.table.columns or ["Date"])
        return [header, *([*row, *[None] * (len(header) - len(row))] for row in self.offered)]


@dataclass(frozen=True)
class Example:
    """The inputs of each of its runs, oldest first. `accepted` has the reason for the findings on an input.

    The settings that are `invented` count as example data while they keep their value. `sources` says where a
    table comes from, if it is not invented.
    """

    runs: Sequence[Mapping[str, Grid]]
    invented: Sequence[Setting | Matrix] = ()
    accepted: Mapping[str, str] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Book:
    """A workbook. Its first table is the one that it cannot do without, and `steps` fill a blank Summary.

    `study` takes a `Context` to a result. `pages` draws that, and `summary` too, once the findings are known.
    `order` has the key and tab of each page in front of the inputs, and `appendices` of each behind them.
    `older` is its `OlderFormats`. `flags` are the options that the command line may replace. `example_words` tell
    on each page what the example's data is.
    """

    key: str
    parts: Sequence[BookPart]
    steps: Sequence[str]
    study: Callable[[Any], Any]
    pages: Callable[[Any, Any], Sequence[Any]]
    summary: Callable[[Any, Any], Any]
    order: Mapping[str, str]
    appendices: Mapping[str, str]
    example: Callable[[], Example]
    older: Any
    reporting: Reporting
    flags: Sequence[Setting] = ()
    example_words: str = "with invented banks"

    @property
    def template(self) -> Template:
        return next(own for own in TEMPLATES if own.key == self.key)

    @cached_property
    def tables(self) -> list[Dataset]:
        return [part.table for part in self.parts if part.table]

    @cached_property
    def settings(self) -> dict[str, Setting]:
        return {own.name: own for part in self.parts for own in part.entries if isinstance(own, Setting)}

    def part_with(self, name: str) -> BookPart | None:
        return next((part for part in self.parts if name in part.names), None)


def parts_table(book: Book) -> str:
    """The manual's table of the optional parts, in Markdown."""
    rows = (
        f"| {part.sheet} | {part.purpose[0].upper()}{part.purpose[1:]} | "
        f"{f'`{part.table.name}`' if part.table else ''} |"
        for part in book.parts
        if not part.required
    )
    return "\n".join(["| Part | For | Its table, for `new --data` |", "|---|---|---|", *rows])


def book_of(key: str) -> Book:
    book: Book = importlib.import_module(f"finstab_xl.books.{key}").BOOK
    return book


def as_entered(value: Cell) -> Cell:
    """A setting's value as its cell shows it."""
    return ("yes" if value else "no") if isinstance(value, bool) else value
