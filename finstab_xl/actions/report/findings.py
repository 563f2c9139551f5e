"""A run's findings for a report. They quote no figure from a bank's inputs."""

import re

import numpy as np

from finstab_xl.actions.report.last_run import ReportedRun, figures_in
from finstab_xl.actions.report.names import BankNames
from finstab_xl.arrays import Floats
from finstab_xl.books.kit.checks import finding_words
from finstab_xl.books.kit.findings import RunFinding
from finstab_xl.cells.values import Grid

LEFT_OUT = "[…]"
# Dates and the numbers of rows are passed over.
_FIGURE = re.compile(
    r"\d{4}-\d\d(?:-\d\d)?|\b(?:row|column|run)s? \d+|(?<![\w.])(?P<whole>\d+(?:,\d{3})*)(?:\.(?P<decimals>\d+))?"
    r"(?:[eE](?P<power>[-+]?\d{1,3}))?(?P<percent>%)?(?!\w)"
)


class ReportedFindings:
    def __init__(self, run: ReportedRun, names: BankNames) -> None:
        self._inputs, self._names = run.context.inputs, names
        self._tables = {own.name: own for own in run.book.reporting.bank_tables if self._inputs.filled(own)}
        self._figures: dict[str, Floats] = {}
        self.all = run.context.findings

    def words(self, finding: RunFinding) -> str:
        """A figure goes if it is in the finding's row, or has three digits and is anywhere in its table."""
        inputs, source = self._inputs, finding.source
        tables = (
            [source]
            if source in self._tables
            else [key for key, own in self._tables.items() if own.kind == "table"]
        )
        row: Grid = []
        if source in self._tables and finding.place and finding.place.height == 1:
            row = inputs.cells[source][finding.place.row - inputs.places[source].row :][:1]
        in_row, in_tables = abs(figures_in([row])), list(map(self._figures_of, tables))

        def withheld(found: re.Match[str]) -> str:
            if not found["whole"]:
                return found[0]
            digits = found["whole"].replace(",", "") + (found["decimals"] or "")
            step = float(
                f"1e{int(found['power'] or 0) - len(found['decimals'] or '') - 2 * bool(found['percent'])}"
            )
            pools = [in_row, *(in_tables if len(digits.lstrip("0")) >= 3 else ())]
            is_input = any(np.any(abs(pool - float(digits) * step) <= 0.501 * step) for pool in pools)
            return LEFT_OUT if is_input and float(digits) else found[0]

        text = finding_words(inputs.book, finding)
        return self._names.rewritten(text, lambda name, _: name, lambda rest: _FIGURE.sub(withheld, rest))

    def _figures_of(self, table: str) -> Floats:
        if table not in self._figures:
            self._figures[table] = abs(figures_in([self._inputs.cells[table]]))
        return self._figures[table]
