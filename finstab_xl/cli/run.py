"""`run`, `restore` and `demo`."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from finstab_xl.cli.console import complain, progress_bar, say, show_json, show_summary
from finstab_xl.cli.inputs import Flags, in_terms_of_flags, job_for
from finstab_xl.cli.output import check_workbook_target
from finstab_xl.commands import FUND, TEMPLATES
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.output import make_folder, write_whole
from finstab_xl.jobs.damage import DAMAGED, lost_arrays
from finstab_xl.jobs.run import Report, run_job
from finstab_xl.notices import gathering, warn


def run_file(
    file: Path,
    output: Path | None,
    flags: Flags,
    *,
    as_json: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> None:
    if output:
        check_workbook_target(output, file)
    with gathering() as notices:
        book = read_file(file, encoding=encoding, decimal=decimal)
        job, source = job_for(book, flags)
        if lost_arrays(file, book):
            warn(f"{book.name} {DAMAGED} This run reads only its inputs")
    told = [str(notice) for notice in notices]
    for warning in told:
        complain("Warning", warning)
    try:
        with progress_bar("Running") as progress:
            report = run_job(job, source, live=False, progress=progress, notices=notices)
    except FinstabError as failure:
        raise in_terms_of_flags(failure, flags) from None
    tell_findings(report, told)
    if output:
        from finstab_xl.files.write.xlsx import to_bytes

        write_whole(output, to_bytes(report.sheets), never=[file])
    if as_json:
        remarks = {
            "warnings": report.doubts,
            "example_inputs": report.example_inputs,
            "accepted": report.accepted,
        }
        show_json(report.summary | {key: value for key, value in remarks.items() if value})
        return
    show_summary(report.headline, report.summary)
    say(f"\nWrote {output}" if output else "\nAdd -o OUT.xlsx to keep the tables and charts.")


def tell_findings(report: Report, told: Sequence[str] = ()) -> None:
    for warning in report.warnings:
        if warning not in told:
            complain("Warning", warning)
    if report.example_inputs:
        complain("Warning", f"EXAMPLE DATA, not yours, fed this run: {', '.join(report.example_inputs)}.")


def restore_file(file: Path, number: int, output: Path) -> None:
    from finstab_xl.actions.parts import kept_runs
    from finstab_xl.books.kit.whole import restored_sheets
    from finstab_xl.files.write.xlsx import to_bytes

    check_workbook_target(output, file)
    with progress_bar("Running") as progress:
        sheets, report = restored_sheets(kept_runs(read_file(file)), number, progress)
    tell_findings(report)
    write_whole(output, to_bytes(sheets), never=[file])
    say(f"{report.headline}\nWrote {output}")


def run_demo(folder: Path) -> None:
    """Copy the templates into `folder` and run the fund's. No file there is replaced."""
    make_folder(folder)
    for template in TEMPLATES:
        copy, content = folder / template.file, template.path.read_bytes()
        if not copy.exists():
            write_whole(copy, content)
            say(f"Copied {copy}")
        elif copy.is_file() and copy.read_bytes() == content:
            say(f"Already there: {copy}")
        else:
            say(f"Kept your own {copy}, which differs from the template")
    say(f"\nRunning the example in {FUND.file}. Its data are invented.\n")
    names = (f"{FUND.key}_results{f'_{number}' if number > 1 else ''}.xlsx" for number in count(1))
    run_file(FUND.path, next(folder / name for name in names if not (folder / name).exists()), Flags())
