"""Each bank across the workbooks' measures, matched by name."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from finstab_xl.actions.report.last_run import ReportedRun
from finstab_xl.actions.report.names import BankNames
from finstab_xl.books.kit.page import COLUMN_HEADING, column_style
from finstab_xl.books.kit.reporting import BankFigure
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import in_a_list, sentences
from finstab_xl.layout.flow import FlowTable, TableCell


@dataclass(eq=False)
class _Bank:
    """`figures` and `ranks` go by the place of the measure. Rank 0 is the worst."""

    name: str
    figures: dict[int, BankFigure] = field(default_factory=dict)
    ranks: dict[int, int] = field(default_factory=dict)


class JoinedBanks:
    def __init__(self, runs: Sequence[ReportedRun], names: BankNames) -> None:
        self._measures = [(run, run.column) for run in runs if run.column]
        banks: dict[object, _Bank] = {}
        for place, (_, column) in enumerate(self._measures):
            sign = 1 if column.low_is_worst else -1
            figures = sorted(
                column.figures, key=lambda own: math.inf if math.isnan(own.value) else sign * own.value
            )
            keys = [names.identity(own.name) for own in figures]
            uses = Counter(keys)
            for rank, (key, figure) in enumerate(zip(keys, figures, strict=True)):
                # Namesakes within a workbook match nothing, since either might be meant.
                bank = banks.setdefault(key if uses[key] == 1 else (place, rank), _Bank(figure.name))
                bank.figures[place], bank.ranks[place] = figure, rank
                bank.name = max(bank.name, figure.name, key=len)  # a name rather than a ticker
        self._banks = list(banks.values())

    def __len__(self) -> int:
        return len(self._banks)

    def table(self, most: int) -> FlowTable:
        """If there are more banks, those that rank worst on any measure."""
        chosen = set(sorted(self._banks, key=lambda bank: min(bank.ranks.values()))[:most])
        kinds = Counter(run.book for run, _ in self._measures)
        headings = [
            own.heading if kinds[run.book] == 1 else f"{own.heading}\n{run.title}"
            for run, own in self._measures
        ]
        rows = [[TableCell("Bank", BODY), *(TableCell(own, COLUMN_HEADING) for own in headings)]]
        for bank in filter(chosen.__contains__, self._banks):
            cells = (_cell(bank.figures.get(place)) for place in range(len(headings)))
            rows.append([TableCell(bank.name, BODY), *cells])
        caption = f"The {most:,} of {len(self):,} banks that rank worst on any measure"
        return FlowTable(rows, caption="Each bank across the measures" if most >= len(self) else caption)

    @property
    def meanings(self) -> str:
        has_blanks = any(len(bank.figures) < len(self._measures) for bank in self._banks)
        return sentences(
            *dict.fromkeys(own.meaning for _, own in self._measures),
            "A blank means that the workbook has no bank of that name." if has_blanks else "",
        )

    def unmatched(self, most: int) -> list[str]:
        """A sentence for each workbook that has names which no other has."""
        if len(self._measures) < 2:
            return []
        lists = []
        for place, (run, _) in enumerate(self._measures):
            if alone := [bank.name for bank in self._banks if list(bank.figures) == [place]]:
                lists.append(f"Only in {run.title}: {in_a_list(alone, most)}.")
        return lists or ["Every name matches one in another workbook."]


def _cell(figure: BankFigure | None) -> TableCell:
    if figure is None or not math.isfinite(figure.value):
        return TableCell(figure and "no result", column_style("General"))
    return TableCell(figure.value, column_style(figure.number_format))
