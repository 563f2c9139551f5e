"""`report`."""

from collections.abc import Sequence
from pathlib import Path

from finstab_xl.actions.report.compose import compose_report
from finstab_xl.cli.console import complain, progress_bar, say
from finstab_xl.errors import BadValue
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.output import check_target, write_whole


def report_files(books: Sequence[Path], output: Path, template: Path | None, *, anonymise: bool) -> None:
    never = [*books, *filter(None, [template])]
    check_target(output, never=never)
    if output.suffix.casefold() != ".docx":
        raise BadValue(f"the output is a Word document, so its name must end in .docx; found {output}")
    with progress_bar("Writing") as progress:
        report = compose_report(list(map(read_file, books)), progress, template, anonymise=anonymise)
    write_whole(output, report.content, never=never)
    for caution in report.cautions:
        complain("Warning", caution)
    say(f"Wrote {output}")
