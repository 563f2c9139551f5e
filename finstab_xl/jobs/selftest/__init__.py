"""Self-test: every formula and job in the running spreadsheet. It opens only workbooks of its own."""

import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from finstab_xl import resources
from finstab_xl.commands import TEMPLATES
from finstab_xl.errors import FinstabError, Stopped
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.run import Progress
from finstab_xl.jobs.selftest.checks import (
    check_formulas,
    check_longest_result,
    check_template,
    check_writing,
)
from finstab_xl.jobs.selftest.lines import Line
from finstab_xl.jobs.selftest.report import SelftestReport
from finstab_xl.jobs.workbook import Host


def selftest(host: Host, progress: Progress) -> SelftestReport:
    """A step that cannot finish is a failed line, and the others still run."""
    lines: list[Line] = []
    finished = 0

    def advance(share: float) -> None:
        progress((finished + share) / len(steps))

    with tempfile.TemporaryDirectory(prefix="FinStab-", ignore_cleanup_errors=True) as folder:
        steps: list[tuple[str, Callable[[], Iterator[Line]]]] = [
            ("Formulas", partial(check_formulas, host, Path(folder))),
            ("Passing values", partial(check_longest_result, host, Path(folder))),
            ("Writing", partial(check_writing, host, Path(folder))),
            *(
                (template.title, partial(check_template, host, Path(folder), template, advance))
                for template in TEMPLATES
            ),
        ]
        for subject, step in steps:
            advance(0.0)
            try:
                for line in step():
                    lines.append(line)
            except Stopped:
                raise
            except Exception as fault:
                cause = str(fault) if isinstance(fault, FinstabError) else f"{type(fault).__name__}: {fault}"
                lines.append(Line(subject, "Runs to the end", False, "no failure", _without_folders(cause)))
            finished += 1
    return SelftestReport(host.describe(), lines)


def show_selftest(host: Host) -> None:
    outcome = selftest(host, lambda share: host.progress("Self-test", share))
    host.end_progress()
    with tempfile.TemporaryDirectory(prefix="FinStab-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "FinStab self-test.xlsx"
        path.write_bytes(to_bytes([outcome.sheet()]))
        try:
            host.open_as_new(path)
            where = "The report is open as a new workbook. Save it if you want to send it."
        except Exception:  # the very fault that the report is about, perhaps
            where = "The report would not open. Run finstab-xl selftest -o report.xlsx in a terminal."
    host.tell(f"{outcome.verdict}\n\n{where}", failed=bool(outcome.failures))


def _without_folders(text: str) -> str:
    """A folder's name can hold the user's."""
    folders = {tempfile.gettempdir(), str(Path.home()), sys.prefix, str(resources.folder("workbooks"))}
    for folder in sorted(folders, key=len, reverse=True):
        if words := re.findall(r"[^\\/]+", folder):
            text = re.sub(
                r"[\\/]*" + r"[\\/]+".join(map(re.escape, words)) + r"(?=[\\/])", "...", text, flags=re.I
            )
    return text
