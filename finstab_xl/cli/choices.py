"""The flags that say how files are read, and refusals in their terms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from finstab_xl.actions.new import dataset_named
from finstab_xl.cells.roles import FIGURES, PERIOD
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.cli.console import complain, say
from finstab_xl.commands import Template
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.files.read.input_file import InputFile
from finstab_xl.jobs.importing.arrange import wanted_headings
from finstab_xl.jobs.importing.choices import (
    AVERAGES,
    BLANK,
    NOT,
    RATE_UNITS,
    Choices,
    Download,
    role_named,
)
from finstab_xl.jobs.importing.cures import KeepRows, NameColumns, cure_for
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import column_for, periods_under
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.plan import ImportPlan, RefusedImport
from finstab_xl.jobs.importing.preview import first_rows, roles_in_words
from finstab_xl.notices import first_few
from finstab_xl.panel import MONTHS_IN

_MOST_HEADINGS = 60


@dataclass(frozen=True)
class FileFlags:
    """As typed."""

    columns: Sequence[str] = ()
    where: Sequence[str] = ()
    resample: Sequence[str] = ()
    rates: str | None = None
    sheets: Sequence[str] = ()
    decimal: str | None = None
    encoding: str | None = None

    def by_input(self, template: Template) -> dict[str, Choices]:
        """The choices of each input that a flag names."""
        found: dict[str, Choices] = {}

        def add(dataset: Dataset, **more: object) -> None:
            found[dataset.name] = replace(found.get(dataset.name, Choices()), **more)  # type: ignore[arg-type]

        for text in self.columns:
            dataset, word, heading = _triple("--column", text, "NAME:ROLE=HEADING", template)
            earlier = found.get(dataset.name, Choices()).columns
            add(dataset, columns=(*earlier, (role_named(word, dataset), heading)))
        for text in self.where:
            dataset, heading, value = _triple("--where", text, "NAME:HEADING=VALUE", template)
            if heading.endswith("!"):
                heading, value = heading[:-1].strip(), NOT + (value or BLANK)
            add(dataset, where=(*found.get(dataset.name, Choices()).where, (heading, value)))
        for text in self.resample:
            name, way = flag_pair("--resample", text, "NAME=PERIOD:HOW")
            every, _, by = way.casefold().partition(":")
            if every not in MONTHS_IN or by not in AVERAGES:
                ways = f"a period of {', '.join(MONTHS_IN)}, a colon, and {' or '.join(AVERAGES)}"
                raise BadValue(f'--resample: found "{way}", expected {ways}')
            if not (dataset := dataset_named(name, template)).takes_any_frequency:
                raise BadValue(f"--resample: {dataset.title} takes its figures as they are dated")
            add(dataset, every=every, by=by)
        return found

    def for_all(self, dataset: Dataset) -> Choices:
        unit = self.rates if dataset.is_rate and self.rates else ""
        return Choices(unit=unit, decimal=self.decimal, encoding=self.encoding)

    def sheet_for(self, dataset: Dataset, template: Template) -> str | None:
        parts = (text.rpartition("=") for text in self.sheets)
        sheets = {dataset_named(name, template).name if name else "": sheet for name, _, sheet in parts}
        return sheets.get(dataset.name) or sheets.get("")


def flag_pair(flag: str, text: str, form: str) -> tuple[str, str]:
    """An = within brackets, as in "Failed (1=yes)", belongs to the name."""
    name, equals, value = text.partition("=")
    if bracketed := re.fullmatch(r"([^=]*\([^()]*=[^()]*\)[^=]*)=(.*)", text):
        name, value = bracketed.groups()
    if not (name.strip() and equals and (value or flag in ("--set", "--column") or name.endswith("!"))):
        raise BadValue(f'{flag}: found "{text}", expected {form}')
    return name.strip(), value


def _triple(flag: str, text: str, form: str, template: Template) -> tuple[Dataset, str, str]:
    left, value = flag_pair(flag, text, form)
    name, _, word = left.partition(":")
    if not word.strip():
        raise BadValue(f'{flag}: found "{text}", expected {form}')
    return dataset_named(name, template), word.strip(), value.strip()


def file_and_column(text: str) -> tuple[Path, str | None]:
    """A file's own name may hold a #."""
    file, mark, column = text.rpartition("#")
    return (
        (Path(file), column)
        if mark and column and not Path(text).exists() and Path(file).exists()
        else (Path(text), None)
    )


def downloads_for(
    dataset: Dataset, files: Sequence[tuple[NewFile, str | None]], choices: Choices, sheet: str | None
) -> list[Download]:
    """Each file comes with its #COLUMN. Among several, a choice goes to those that have its heading."""
    found = [
        Download(file.name, *_table(file.opened(choices), dataset, sheet), column, choices)
        for file, column in files
    ]
    if len(found) == 1:
        return found
    names = [own.file for own in found]
    own_choices = [_for_file(choices, name, names) for name in names]
    headers = [
        FileHeader(own.grid, wanted_headings(its)) for own, its in zip(found, own_choices, strict=True)
    ]

    def has(header: FileHeader, heading: str) -> bool:
        return not heading or header.terms(heading) is not None

    def can_filter(header: FileHeader, heading: str) -> bool:
        return (
            has(header, heading)
            or column_for(header, heading) is not None
            or bool(periods_under(header, heading))
        )

    for heading in (heading for its in own_choices for heading in wanted_headings(its)):
        if not any(can_filter(header, heading) for header in headers):
            raise BadValue(f"{' and '.join(own.title for own in found)}: {headers[-1].lacks(heading)}")
    return [
        replace(
            own,
            choices=replace(
                its,
                columns=tuple(pair for pair in its.columns if has(header, pair[1])),
                where=tuple(pair for pair in its.where if can_filter(header, pair[0])),
            ),
        )
        for own, its, header in zip(found, own_choices, headers, strict=True)
    ]


def _for_file(choices: Choices, name: str, names: Sequence[str]) -> Choices:
    """A heading that is written FILE#HEADING is that file's alone, and has no other role in it."""
    own, shared = [], []
    for role, text in choices.columns:
        file, _, heading = text.partition("#")
        if Path(file).name not in names:
            shared.append((role, text))
        elif Path(file).name == name:
            own.append((role, heading))
    taken = {heading for _, heading in own}
    return replace(choices, columns=(*(pair for pair in shared if pair[1] not in taken), *own))


def _table(file: InputFile, dataset: Dataset, sheet: str | None) -> tuple[str, Grid]:
    if file.sheet_names() == [file.name]:
        return file.table()
    own = {name_key(dataset.name), name_key(dataset.title)}
    sheet = sheet or next((name for name in file.sheets_in_use() if name_key(name) in own), None)
    return file.table(sheet, dataset.required)


def _quoted(text: str) -> str:
    return f'"{text}"' if any(sign.isspace() or sign in "&|<>()'%;" for sign in text) else text


def _cure_as_flags(name: str, cure: KeepRows | NameColumns) -> str:
    if isinstance(cure, KeepRows):
        flag = _quoted(f"{name}:{cure.heading}={cure.values[0]}")
        return (
            f"To keep the rows of one {cure.heading}, add --where {flag}. "
            f"You may also give {first_few(cure.values[1:], 10)}."
        )
    flags = " ".join(f"--column {name}:{role}=HEADING" for role in cure.roles)
    headings = f" The file has {first_few(cure.headings, _MOST_HEADINGS)}." if cure.headings else ""
    if cure.roles in ([FIGURES], [PERIOD]):
        return f"To say which column has the {cure.roles[0]}, add {flags}.{headings}"
    return f"If a column holds it under another heading, add {flags}.{headings}"


def with_cure(refused: RefusedImport) -> FinstabError:
    """The failure, with the flags that would mend it."""
    downloads, target = refused.downloads, refused.target
    for download in downloads:
        if cure := cure_for(target, download, part=len(downloads) > 1):
            return BadValue(f"{refused}\n{_cure_as_flags(target.dataset.name, cure)}")
    return refused


def tell_reading(plan: ImportPlan) -> None:
    for reading in plan.readings:
        if len(plan.readings) > 1:
            say(f"  In {reading.download.title}:")
        for line in roles_in_words(reading, _MOST_HEADINGS):
            say(f"  {line}")
    for line in first_rows(plan.arriving):
        say(f"    {line}")
    for note in plan.notes:
        say(f"  Note: {note}")


def tell_unit_doubts(plan: ImportPlan) -> None:
    for reading in (own for own in plan.readings if own.unit_in_doubt):
        percent, fraction = RATE_UNITS
        taken, other = (
            (percent, fraction) if reading.download.choices.unit == percent else (fraction + "s", percent)
        )
        complain(
            "Warning",
            f"{reading.download.title} leaves open whether its rates are in percent. They are taken as {taken}; "
            f"if that is wrong, add --rates {other}",
        )
