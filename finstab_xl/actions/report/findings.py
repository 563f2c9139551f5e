"""A run's findings for a report. One that concerns a bank quotes none of its figures."""

import re

import numpy as np

from finstab_xl.actions.report.anonymous import WITHHELD
from finstab_xl.actions.report.last_run import ReportedRun, figures_in
from finstab_xl.actions.report.names import BankNames
from finstab_xl.books.kit.checks import finding_words
from finstab_xl.books.kit.findings import RunFinding
from finstab_xl.cells.values import Grid

_LEFT_OUT = f"[{WITHHELD}]"
# Dates, places and counts come first, and are passed over.
_FIGURE = re.compile(
    r"\d{4}-\d\d(?:-\d\d)?|\b(?:row|column|run)s? \d+"
    r"|\d[\d,.e+-]* (?:of \d[\d,]*|times|more|(?:bank|firm|row|day|return)s)\b"
    r'|(?P<text>"[^"\w]*\d[^"]*")'
    r"|(?<![\w.])[-−]?(?P<whole>\d+(?:,\d{3})*)(?:\.(?P<decimals>\d+))?"
    r"(?:[eE](?P<power>[-+]?\d{1,3}))?(?P<percent>%)?(?!\w)"
)
_END_OF_FACT = re.compile(r"; |\. (?=[A-Z])")
_SUBJECT = re.compile("^[^,:]+(?=[,:])")
_YEAR = re.compile(r"(19|20)\d\d")
# A message cuts a long cell short, perhaps in the middle of a name.
_CUT_QUOTATION = re.compile(r'"[^"]{37}\.\.\."')


class ReportedFindings:
    def __init__(self, run: ReportedRun, names: BankNames) -> None:
        self._inputs, self._names, self._spellings = run.context.inputs, names, names.spellings
        self.all = run.context.findings

    def in_brief(self, finding: RunFinding) -> str:
        """For a reader of the report: without the analyst's cure, and led by a bank's name, not its ticker."""
        words = self.words(finding)
        stops = self._spellings.rewritten(words, lambda found, _: "x" * len(found))  # a name may hold one
        fact = words[: end.start()] + "." if (end := _END_OF_FACT.search(stops)) else words
        return _SUBJECT.sub(lambda found: self._names.shown_as(found[0]) or found[0], fact)

    def words(self, finding: RunFinding) -> str:
        """A figure goes if it is in the finding's row, or has three digits and is no percentage."""
        text = _CUT_QUOTATION.sub(_LEFT_OUT, finding_words(self._inputs.book, finding))
        row = self._row(finding)
        in_row = abs(figures_in([row]))

        def withheld(found: re.Match[str]) -> str:
            if found[0] in self._spellings or not (found["whole"] or found["text"]):
                return found[0]
            if found["text"]:
                return _LEFT_OUT
            decimals, is_share = found["decimals"] or "", bool(found["percent"])
            digits = (found["whole"].replace(",", "") + decimals).lstrip("0")
            step = float(f"1e{int(found['power'] or 0) - len(decimals) - 2 * is_share}")
            is_in_row = digits and np.any(abs(in_row - float(digits) * step) <= 0.501 * step)
            is_amount = (
                (len(digits) >= 3 or found["power"]) and not is_share and not _YEAR.fullmatch(found[0])
            )
            return _LEFT_OUT if is_in_row or is_amount else found[0]

        if not (row or finding.firm or self._spellings.rewritten(text, lambda *_: "") != text):
            return text
        return self._spellings.rewritten(text, lambda name, _: name, lambda rest: _FIGURE.sub(withheld, rest))

    def _row(self, finding: RunFinding) -> Grid:
        """The row that it points to in a table of banks, if any."""
        inputs, source, place = self._inputs, finding.source, finding.place
        if (
            place is None
            or place.height > 1
            or source not in (own.name for own in inputs.book.reporting.bank_tables)
        ):
            return []
        rows = inputs.cells[source][place.row - inputs.places[source].row :][:1]
        return rows if len(figures_in([rows])) else []
