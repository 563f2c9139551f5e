"""The report: what passed and what failed, with the versions, and nothing of the user's."""

import datetime as dt
import platform
from dataclasses import dataclass
from importlib import metadata

from finstab_xl import __version__
from finstab_xl.jobs.selftest.checks import is_excel_for_mac
from finstab_xl.jobs.selftest.lines import Line
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet

_ON_MAC = "FinStab's formulas do not work in Excel for Mac. Use LibreOffice there, or a values-only copy."
_NOT_LOADED = "#NAME? means that the add-in is not loaded, or could not start Python. Run finstab-xl doctor."


@dataclass(frozen=True)
class SelftestReport:
    program: str
    lines: list[Line]

    @property
    def failures(self) -> list[Line]:
        return [line for line in self.lines if not (line.passed or line.known_limit)]

    @property
    def verdict(self) -> str:
        if not self.failures:
            if limits := sum(line.known_limit for line in self.lines):
                passed = len(self.lines) - limits
                return f"Passed: {passed} checks. Known limits of this program, which no installation cures: {limits}."
            return f"Passed: all {len(self.lines)} checks."
        verdict = f"FAILED: {len(self.failures)} of {len(self.lines)} checks."
        if is_excel_for_mac(self.program):
            return f"{verdict} {_ON_MAC}"
        unbound = any(line.found.startswith("#NAME?") for line in self.failures)
        return f"{verdict} {_NOT_LOADED}" if unbound else verdict

    def versions(self) -> dict[str, str]:
        return {
            "FinStab": __version__,
            "Spreadsheet": self.program,
            "System": platform.platform(),
            "Python": f"{platform.python_version()}, {platform.machine()}",
            **{name: _version(name) for name in ("NumPy", "SciPy", "xlwings")},
        }

    def sheet(self) -> Sheet:
        sheet = Sheet("Self-test", freeze=(2, 0))
        sheet.set_widths(30, 42, 9, 44, 44)
        sheet.title("FinStab self-test")
        sheet.paragraph(
            1, 0, 5, self.verdict, look.ALERT.but(color=look.RED if self.failures else look.GREEN)
        )
        sheet.paragraph(
            2, 0, 5, "To get help, save this workbook and send it. It holds none of your data.", look.NOTE
        )
        facts = {"Time": f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M} UTC", **self.versions()}
        text = look.TEXT.but(ruled=True)
        for row, (name, value) in enumerate(facts.items(), 4):
            sheet.put(row, 0, name, look.KEY_FIGURE)
            sheet.paragraph(row, 1, 4, value, text)
        top = len(facts) + 5
        sheet.header(top, 0, ["Subject", "Check", "Result", "Expected", "Found"])
        for row, line in enumerate(
            sorted(self.lines, key=lambda line: (line.passed, line.known_limit)), top + 1
        ):
            result, color = ("passed", look.GREEN) if line.passed else ("FAILED", look.RED)
            if line.known_limit:
                result, color = "limit", look.AMBER
            for column, cell in enumerate((line.subject, line.check, result, line.expected, line.found)):
                sheet.paragraph(
                    row, column, 1, cell, text.but(bold=True, color=color) if column == 2 else text
                )
        return sheet


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"
