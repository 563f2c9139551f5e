"""The scratch workbook: calls of every formula, each with the result that it must give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

from finstab_xl.cells.values import Cell, CellError, Grid, as_grid
from finstab_xl.jobs.workbook import Change
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.udfs._catalogue import FORMULAS

_KNOWN, _PASSING = "Known answer", "Passing values"
_LONGEST_LITERAL = 255
_BAD_PD = CellError("#NUM!")
LONE_BLANK = "A blank cell is not a zero"
# Each would become something else if it were entered as if typed.
TRICKY_TEXT = ("=1+1", "007", "1/2", "TRUE", "₦ Crédit 银行")


@dataclass(frozen=True)
class CheckedCall:
    subject: str
    check: str
    area: Area
    expected: Grid


class Scratch:
    """Arguments go on one sheet and formulas on another. No formula has a stored value to fall back on.

    `edit` changes one argument, and `after_edit` is the call that it alters.
    """

    def __init__(self) -> None:
        self.calls: list[CheckedCall] = []
        self._results, self._inputs = Sheet("Calls"), Sheet("Arguments")
        self.sheets = [self._results, self._inputs]
        self._next_result = self._next_input = 0
        self._known_answers()
        self._ways_of_passing()
        self._order_of_calculation()
        for name in sorted(FORMULAS):
            self._examples(name)

    def _known_answers(self) -> None:
        """Worked out without FinStab, so that a fault in NumPy or SciPy shows too."""
        self._add(_KNOWN, "SRISK, from its definition", "SRISK(900,100,0.45)", 0.08 * 900 - 0.92 * 55)
        self._add(_KNOWN, "LRMES, from its definition", "LRMES(0.025)", 1 - math.exp(-18 * 0.025))
        self._add(_KNOWN, "VASICEK_UL, from its definition", "VASICEK_UL(0.02,0.6,0.25)", _vasicek(0.999))
        self._add(_KNOWN, "MERTON_DD, Hull's example", "ROUND(MERTON_DD(3,0.8,10,0.05),4)", 1.1408)

    def _ways_of_passing(self) -> None:
        def add(check: str, formula: str, expected: Cell) -> None:
            self._add(_PASSING, check, formula, expected)

        gap, failed = CellError("#N/A"), self._range([[CellError("#N/A")]])
        add("A skipped argument takes its default", "VASICEK_UL(0.02,0.6,0.25,,0.99)", _vasicek(0.99))
        add("A typed array", "SRISK({900,800},100,0.45)", [[21.4, 13.4]])
        add(LONE_BLANK, f"SRISK({self._range([[None]])},100,0.45)", gap)
        add(
            "A blank in a range",
            f"SRISK({self._range([[900], [None], [800]])},100,0.45)",
            [[21.4], [gap], [13.4]],
        )
        add("An error going in", f"SRISK({failed},100,0.45)", gap)
        add("An error coming out", "VASICEK_UL(1.82,0.6,0.25)", _BAD_PD)
        mixed = f"VASICEK_UL({self._range([[0.02], [1.82]])},0.6,0.25)"
        add("An error inside an array", mixed, [[_vasicek(0.999)], [_BAD_PD]])
        # The second call fails outside IFERROR, which would catch the #NAME? of a missing add-in too.
        add("IFERROR catches an error", "IFERROR(VASICEK_UL(1.82,0.6,0.25),100)+SRISK(900,100,0.45)", 121.4)
        table = [
            list(TRICKY_TEXT),
            *([float(row * row + column) for column in range(5)] for row in (1, 2, 3)),
        ]
        self._call(
            _PASSING,
            "Text stays text",
            "BSSI_ZSCORE",
            [table, *[None] * 4, "output=contributions"],
            typed=True,
        )

    def _order_of_calculation(self) -> None:
        later = self._range([[Expression("=0.1/2")]])  # on the second sheet, so Excel may call too early
        for check, formula, rate in (
            ("A cell that is calculated later", f"LRMES({later})", 0.05),
            ("An expression over such a cell", f"LRMES({later}/2)", 0.025),
            ("The same as an optional argument", f"LRMES(0.025,{later}*720)", 0.05),
        ):
            self._add(_PASSING, check, formula, 1 - math.exp(-18 * rate))
        # RAND has it calculated while the file opens. The one bank fails more often than 1% of the time.
        bank = self._range([["bank", "total_deposits", "insured_deposits", "lgd"], ["A", 500.0, 100.0, 0.6]])
        fund = f"DIF_TARGET({bank},0.02,0.3,0.99)+0*RAND()"
        self._add(_KNOWN, "DIF_TARGET of one bank", fund, 0.6 * 100 / 500)

        debt = self._inputs.area(self._next_input, 0)
        self._add(_PASSING, "One cell", f"SRISK({self._range([[900.0]])},100,0.45)", 21.4)
        edited = Sheet(debt.sheet)
        edited.put(debt.row, debt.column, 800.0)
        self.edit, self.after_edit = Change(debt, edited.blocks), replace(self.calls[-1], expected=[[13.4]])

    def _examples(self, name: str) -> None:
        example = FORMULAS[name].example
        omitted = len(FORMULAS[name].arguments) - len(example)
        rest = f", {omitted} omitted" if omitted else ""
        self._call(
            name, f"Arguments in cells{rest}" if example else "No arguments", name, example, typed=False
        )
        if any(map(_literal, example)):
            self._call(name, f"Single values typed in{rest}", name, example, typed=True)

    def _call(self, subject: str, check: str, name: str, arguments: Sequence[Cell], *, typed: bool) -> None:
        """A call that must give what the same function gives in this process."""
        grids = [None if value is None else _as_cells(value) for value in arguments]
        texts = [
            "" if grid is None else (typed and _literal(value)) or self._range(grid)
            for value, grid in zip(arguments, grids, strict=True)
        ]
        expected = as_grid(FORMULAS[name].evaluate(*grids)[0], "result")
        if name == "FINSTAB_ERRORS":
            expected = expected[:1]  # the rest is the history of the process that answers
        self._add(subject, check, f"{name}({','.join(texts)})", expected)

    def _add(self, subject: str, check: str, formula: str, expected: Cell) -> None:
        grid = as_grid(expected, "result")
        area = self._results.area(self._next_result, 0, len(grid), len(grid[0]))
        self._next_result += area.height + 1
        if area.height * area.width == 1:
            self._results.put(area.row, 0, Expression(f"={formula}"))
        else:
            self._results.array(area, f"={formula}")
        self.calls.append(CheckedCall(subject, check, area, grid))

    def _range(self, grid: Grid) -> str:
        first = self._next_input
        self._next_input += len(grid) + 1
        for row, line in enumerate(grid, first):
            for column, cell in enumerate(line):
                style = look.PLAIN.but(number_format=look.DATE) if hasattr(cell, "year") else look.PLAIN
                self._inputs.put(row, column, cell, style)
        return self._inputs.area(first, 0, len(grid), len(grid[0])).ref


def _as_cells(value: Cell) -> Grid:
    return [[float(cell) if type(cell) is int else cell for cell in row] for row in as_grid(value, "example")]


def _literal(value: Cell) -> str:
    """A single value as a formula spells it, or "" if it has to come from cells."""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"' if len(value) <= _LONGEST_LITERAL else ""
    return repr(value).upper() if type(value) in (bool, int, float) else ""


def _vasicek(confidence: float) -> float:
    """Unexpected loss at a PD of 2%, an LGD of 60% and a correlation of 0.25."""
    normal = NormalDist()
    return 0.6 * (
        normal.cdf((normal.inv_cdf(0.02) + 0.5 * normal.inv_cdf(confidence)) / math.sqrt(0.75)) - 0.02
    )
