"""The -o flag of the commands that write a workbook."""

from pathlib import Path

from finstab_xl.errors import BadValue
from finstab_xl.files.write.output import check_target


def check_workbook_target(output: Path, *inputs: Path) -> None:
    check_target(output, never=inputs)
    if output.suffix.casefold() != ".xlsx":
        raise BadValue(f"the output is a workbook, so its name must end in .xlsx; found {output}")
