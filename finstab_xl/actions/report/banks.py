"""Each bank across the workbooks' measures, matched by name."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from finstab_xl.actions.report.last_run import ReportedRun
from finstab_xl.actions.report.names import BankNames
from finstab_xl.books.kit.page import COLUMN_HEADING, column_style
from finstab_xl.books.kit.reporting import BankColumn, BankFigure
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import in_a_list, sentences, short_date
from finstab_xl.layout import look
from finstab_xl.layout.flow import FlowTable, TableCell

_VERY_WORST = 3


@dataclass(eq=False)
class _Bank:
    """`figures` and `ranks` go by the place of the measure. Rank 0 is the worst."""

    name: str
    figures: dict[int, BankFigure] = field(default_factory=dict)
    ranks: dict[int, int] = field(default_factory=dict)

    def urgency(self) -> tuple[int, bool, int]:
        rank = min(self.ranks.values())
        return min(rank, _VERY_WORST), not any(own.fails for own in self.figures.values()), rank


class JoinedBanks:
    def __init__(self, runs: Sequence[ReportedRun], names: BankNames) -> None:
        self._measures = [(run, run.column) for run in runs if run.column]
        banks: dict[object, _Bank] = {}
        for place, (_, column) in enumerate(self._measures):
            sign = 1 if column.low_is_worst else -1
            figures = sorted(
                column.figures,
                key=lambda own: math.inf if math.isnan(own.value) else sign * (own.value - own.limit),
            )
            keys = [names.identity(own.name) for own in figures]
            uses = Counter(keys)
            for rank, (key, figure) in enumerate(zip(keys, figures, strict=True)):
                is_own = uses[key] == 1 and not names.is_shared(figure.name)  # namesakes match nothing
                bank = banks.setdefault(key if is_own else (place, rank), _Bank(figure.name))
                bank.figures[place], bank.ranks[place] = figure, rank
                bank.name = max(bank.name, figure.name, key=len)  # a name rather than a ticker
        self._banks = list(banks.values())

    def __len__(self) -> int:
        return len(self._banks)

    def table(self, most: int) -> FlowTable:
        """Of more banks it takes the very worst on each measure, then those that fail one, then the next worst."""
        chosen = set(sorted(self._banks, key=_Bank.urgency)[:most])
        headings = [self._heading(run, own) for run, own in self._measures]
        noun = "firm" if any(own.noun == "firm" for _, own in self._measures) else "bank"
        rows = [[TableCell(noun.capitalize(), BODY), *(TableCell(own, COLUMN_HEADING) for own in headings)]]
        for bank in filter(chosen.__contains__, self._banks):
            cells = (_cell(bank.figures.get(place)) for place in range(len(headings)))
            rows.append([TableCell(bank.name, BODY), *cells])
        caption = f"The worst {most:,} of {len(self):,} {noun}s{', on any measure' if headings[1:] else ''}"
        whole = f"Each {noun} across the measures" if headings[1:] else f"Each {noun}, the worst first"
        return FlowTable(rows, caption=whole if most >= len(self) else caption)

    def _heading(self, run: ReportedRun, column: BankColumn) -> str:
        """With its workbook if two have this measure, and its date if the measures' dates differ."""
        runs, date = [own for own, _ in self._measures], run.context.date
        is_repeated = sum(own.book is run.book for own in runs) > 1
        dated = short_date(date) if date and any(own.context.date != date for own in runs) else ""
        return "\n".join(filter(None, (column.heading, run.title if is_repeated else "", dated)))

    @property
    def meanings(self) -> str:
        has_blanks = any(len(bank.figures) < len(self._measures) for bank in self._banks)
        return sentences(
            *dict.fromkeys(own.meaning for _, own in self._measures),
            "A blank means that the workbook lacks that name." if has_blanks else "",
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
    style = column_style(figure.number_format)
    return TableCell(figure.value, style.but(color=look.RED, bold=True) if figure.fails else style)
