"""A rate in percent, which the workbook keeps as a fraction."""

from dataclasses import replace

from finstab_xl.cells.number_text import looks_numeric, parse_number
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell
from finstab_xl.jobs.importing.choices import FRACTION, PERCENT
from finstab_xl.jobs.importing.clean import Clean
from finstab_xl.measures.screens.market_units import LOWEST_RATE, USUAL_RATE
from finstab_xl.notices import note


def _bare_rates(clean: Clean) -> list[float]:
    return [line[1] for line in clean.rows if isinstance(line[1], int | float)]


def rate_unit(clean: Clean) -> tuple[str, bool]:
    """The likelier unit, and whether it is beyond doubt. A cell that shows 4.5% holds 0.045, under any heading."""
    rates = _bare_rates(clean)
    usual = all(LOWEST_RATE <= rate <= USUAL_RATE for rate in rates)
    if parts_of_one(clean.header[1]) > 1:
        return PERCENT, not (usual and rates)
    return (PERCENT if any(abs(rate) > 1 for rate in rates) else FRACTION), usual


def in_fractions(clean: Clean, unit: str) -> Clean:
    """`unit` is what the figures are in. A heading that says basis points overrules percent."""
    heading = clean.header[1]
    parts = 1 if unit == FRACTION else max(parts_of_one(heading), 100)

    def fraction(cell: Cell) -> Cell:
        if isinstance(cell, str):  # it has its own % sign, or is no number
            return parse_number(cell, {"."}) if looks_numeric(cell) else cell
        return None if cell is None else float(f"{cell / parts:.15g}")

    if parts > 1 and (rates := _bare_rates(clean)):
        note(f"the rates are turned into fractions: {rates[0]:.12g} becomes {fraction(rates[0]):.12g}")
    name = split_unit(heading)[0] if parts_of_one(heading) > 1 else heading
    name = "Rate" if parts_of_one(name) > 1 else name
    rows = [[line[0], fraction(line[1])] for line in clean.rows]
    return replace(clean, header=[clean.header[0], name], rows=rows)
