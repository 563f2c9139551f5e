"""`selftest`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from finstab_xl.cli.console import progress_bar, say
from finstab_xl.cli.output import check_workbook_target
from finstab_xl.files.write.output import write_whole
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.hosts.excel import install
from finstab_xl.jobs.selftest import selftest
from finstab_xl.jobs.workbook import Host


def run_selftest(output: Path | None, program: str | None) -> bool:
    """Print the versions, the failures and the verdict, and say whether all passed."""
    if output:
        check_workbook_target(output)
    with _started(program) as host, progress_bar("Self-test") as progress:
        outcome = selftest(host, progress)
    for name, version in outcome.versions().items():
        say(f"{name:<13}{version}")
    for line in outcome.lines:
        if not line.passed:
            result, style = ("limit", "yellow") if line.known_limit else ("FAILED", "red")
            say(
                f"{result:<13}{line.subject}: {line.check}. Expected {line.expected}, found {line.found}",
                style,
            )
    say(f"\n{outcome.verdict}", "bold")
    if output:
        write_whole(output, to_bytes([outcome.sheet()]))
    say(f"Wrote {output}" if output else "Add -o REPORT.xlsx for a report that you can send.")
    return not outcome.failures


@contextmanager
def _started(program: str | None) -> Iterator[Host]:
    if program == "excel" or (program is None and install.available()):
        from finstab_xl.hosts.excel.session import separate_excel

        with separate_excel() as host:
            yield host
    else:
        from finstab_xl.hosts.calc.session import Session

        with Session() as office:
            yield office.host
