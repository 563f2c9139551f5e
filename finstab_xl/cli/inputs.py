"""A file and the flags beside it, as a job and its named inputs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from finstab_xl.books.kit.inputs import FLAGS
from finstab_xl.cells.values import Grid, is_blank, name_key
from finstab_xl.commands import FUND
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.files.read.input_file import InputFile
from finstab_xl.jobs.memory import NamedGrids, Overridden
from finstab_xl.jobs.run import FORMAT_NAME, KIND_NAME, template_of
from finstab_xl.jobs.workbook import Source
from finstab_xl.notices import warn

_TABLE_HEADERS = ("total_deposits", "insured_deposits")


@dataclass(frozen=True)
class Flags:
    """What was typed, still as text: the job reads it by the same rules as a cell."""

    inputs: dict[str, str] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None

    @classmethod
    def typed(
        cls,
        inputs: Mapping[str, str | None],
        named: Mapping[str, str | None],
        texts: Sequence[str],
        sheet: str | None,
    ) -> "Flags":
        """`named` holds the options that have a flag of their own, and `texts` each --options."""
        for name, value in {**inputs, **named}.items():
            if value is not None and is_blank(value):
                raise BadValue(f"--{name} is blank, expected a value")
        options = {name: value for name, value in named.items() if value is not None}
        for part in filter(str.strip, re.split(r"[;\n]|,(?=\s*[A-Za-z_ ]+=)", ";".join(texts))):
            name, equals, value = (piece.strip() for piece in part.partition("="))
            if not (name and equals):
                raise BadValue(f'--options: found "{part.strip()}", expected name=value')
            if name_key(name) in map(name_key, options):
                raise BadValue(f"--options: found {name} a second time, expected each option once")
            options[name] = value
        return cls({name: value for name, value in inputs.items() if value is not None}, options, sheet)


def job_for(book: InputFile, flags: Flags) -> tuple[str, Source]:
    template = template_of(book)
    if template is None:
        return FUND.job, _bank_table(book, flags)
    if flags.sheet is not None:
        raise BadValue(
            f"{book.name} is a FinStab workbook, whose inputs are found by name; leave out --sheet"
        )
    grids: dict[str, Grid] = {name: [[text]] for name, text in flags.inputs.items()}
    if absent := [name for name in flags.inputs if book.locate(name) is None]:
        raise BadValue(f"{book.name} has no input named {absent[0]}, so no flag can replace it")
    if flags.options:
        grids[FLAGS] = [list(pair) for pair in flags.options.items()]
    return template.job, Overridden(book, grids)


def in_terms_of_flags(failure: FinstabError, flags: Flags) -> FinstabError:
    """A job's failure, reworded where it has no cell because the input was typed or left out."""
    if flags.options and failure.argument == "options":
        return failure.at("options")
    first = failure.__cause__
    if isinstance(first, Missing) and first.argument in ("pd", "rho"):
        name = first.argument
        return Missing(f"{failure}; give --{name}, or fill in a {name} column")
    return failure


def _bank_table(book: InputFile, flags: Flags) -> Source:
    if book.defines(KIND_NAME):
        if book.locate(KIND_NAME):
            raise BadValue(f"{book.name} has lost the name {FORMAT_NAME}; start from a new template")
        if flags.sheet is None:
            raise BadValue(
                f"{book.name} is a FinStab workbook, but its named inputs cannot be read. "
                "Save it as xlsx, or give --sheet to use its table alone"
            )
        warn(f"only the table in {book.name} is read, and none of its settings")
    grids = {"banks": book.table(flags.sheet, _TABLE_HEADERS)}
    grids |= {name: ("", [[text]]) for name, text in flags.inputs.items()}
    if flags.options:
        grids[FLAGS] = "", [["; ".join(f"{name}={value}" for name, value in flags.options.items())]]
    return NamedGrids(book.name, grids)
