"""The Workings sheet: every array formula, in fixed ranges that the result sheets read and format."""

from dataclasses import dataclass

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.merton.dated import DATED_OPTIONS
from finstab_xl.templates.guards import blank_as_text, unless_empty

FIRMS, SECTORS = 100, 15
DATE_NAMES = "first_date", "second_date"
# Second names for the pasted blocks, which keep the array formulas under Excel's 255 characters.
SHORT_NAMES = {"market_values": "_mv", "liabilities": "_tl", "long_term": "_lt", "rate": "_rf"}

_FIRM_COLUMNS = "firm sector assets asset_vol drift dd pd put equity debt rate returns zero_share flag"
_SECTOR_COLUMNS = (
    "sector firms left_out mean_dd weighted_dd median_dd portfolio_dd "
    "mean_pd weighted_pd median_pd portfolio_pd expected_loss assets equity"
)
_STRESS_COLUMNS = (
    "dd dd_shocked dd_stressed pd pd_shocked pd_stressed put put_shocked put_stressed passed_loss"
)
_RAW = look.CELL.but(number_format="[<0.001]0.00E+00;[<1000]0.000;#,##0")


@dataclass(frozen=True)
class Result:
    """The range of an array formula whose first row is this header."""

    area: Area
    header: list[str]

    def column(self, name: str) -> Area:
        return self.area.body.columns(self.header.index(name))

    def at(self, row: int, name: str) -> str:
        return self.column(name).cell(row).ref

    def copy(self, row: int, name: str) -> Expression:
        """In LibreOffice, text from an add-in's array equals no other text until `&` has made it anew."""
        cell = self.at(row, name)
        return Expression(f'=IF(ISTEXT({cell}),{cell}&"",{cell})')

    @property
    def last(self) -> str:
        """The number of a sector table's last row, which is for the whole system."""
        return f"SUMPRODUCT(--(LEN({self.column('sector').ref})>0))"

    def of_all(self, name: str) -> str:
        """A sector table's figure for the whole system."""
        return f"INDEX({self.column(name).ref},{self.last})"


def _with_gaps(name: str) -> str:
    """LibreOffice refuses a range that holds an error, and turns blanks in a calculated array into 0."""
    return f'IF(ISNA({name}),"",{unless_empty(name)})'


class Workings:
    """Lays blocks one below another. Result sheets add the ranges that feed their charts."""

    def __init__(self) -> None:
        self.sheet = Sheet("Workings", freeze=(2, 0))
        self.sheet.title("Workings", [20, 20, *[13] * 11, 26])
        note = "The FinStab formulas behind the results, and the charts' figures. Nothing here is an input."
        self.sheet.subtitle(8, note)
        self.sheet.print_area = self.sheet.area(0, 0, 30, 8)
        self._row = 3

        every, horizon = list(DATED_OPTIONS), ["horizon"]
        for_firms = self._options("_firms", every, [["pad_rows", FIRMS + 1]])
        for_sectors = self._options("_sectors", every, [["pad_rows", SECTORS + 2]])
        self.firms, self.sectors, self.findings = [], [], []
        for name in DATE_NAMES:
            which = name.replace("_", " ")
            date = self.cells(f"The {which}", [[Expression(f"={blank_as_text(name)}")]], form=look.DATE)
            values = 'IFERROR(IF(_mv="","",_mv),IF(ISNA(_mv),"","#VALUE!"))'
            arguments = (
                f"firms,{values},{_with_gaps('_tl')},{_with_gaps('_rf')},{date.fixed},{_with_gaps('_lt')}"
            )
            call = f"=MERTON_FIRMS({arguments},{for_firms})"
            self.firms.append(
                self._result(f"Firms at the {which}", call, FIRMS, _FIRM_COLUMNS, f"{name}_firms")
            )
            call = f"=MERTON_SYSTEM({arguments},{for_sectors})"
            self.sectors.append(
                self._result(f"Sectors at the {which}", call, SECTORS + 1, _SECTOR_COLUMNS, f"{name}_sectors")
            )
            self.findings.append(self._check("MERTON_SYSTEM", f"{arguments},{for_sectors}"))

        arguments = 'IFERROR(second_date_firms,"#N/A"),shocks,exposures'
        options = self._options("_stress_firms", horizon, [["pad_rows", FIRMS + 1]])
        call, header = f"=MERTON_STRESS({arguments},{options})", f"firm sector {_STRESS_COLUMNS}"
        self.stressed_firms = self._result("Stress by firm", call, FIRMS, header, "stress_firms")
        options = self._options(
            "_stress_sectors", horizon, [["pad_rows", SECTORS + 2], ["output", "sectors"]]
        )
        call, header = f"=MERTON_STRESS({arguments},{options})", f"sector {_STRESS_COLUMNS}"
        self.stressed_sectors = self._result("Stress by sector", call, SECTORS + 1, header, "stress_sectors")
        self.stress_finding = self._check("MERTON_STRESS", f"{arguments},{options}")

    def place(self, heading: str, height: int, width: int) -> Area:
        self.sheet.put(self._row, 0, heading, look.HEADING)
        area = self.sheet.area(self._row + 1, 0, height, width)
        self._row += height + 2
        return area

    def cells(
        self, heading: str, rows: list[list[Cell]], name: str | None = None, form: str = "General"
    ) -> Area:
        area = self.place(heading, len(rows), len(rows[0]))
        return self.sheet.grid(area.row, 0, rows, look.CELL.but(number_format=form), name)

    def _options(self, name: str, passed: list[str], fixed: list[list[Cell]]) -> str:
        """The user's options with the size of the range that the result must fill."""
        cells = {option: f"INDEX(options,{row},2)" for row, option in enumerate(DATED_OPTIONS, 1)}
        rows: list[list[Cell]] = [[each, Expression(f"={unless_empty(cells[each])}")] for each in passed]
        self.cells(f"Options for {name[1:].replace('_', ' of ')}", rows + fixed, name)
        return name

    def _result(self, heading: str, call: str, rows: int, columns: str, name: str) -> Result:
        header = columns.split()
        return Result(self.sheet.array(self.place(heading, rows + 1, len(header)), call, _RAW, name), header)

    def _check(self, name: str, arguments: str) -> str:
        return self.sheet.array(
            self.place("Check", 1, 1), f'=FINSTAB_CHECK("{name}",{arguments})', look.PLAIN
        ).ref
