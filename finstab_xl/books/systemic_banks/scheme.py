"""Scores by Basel's scheme for G-SIBs, or the EBA's for O-SIIs."""

from dataclasses import dataclass
from typing import Any

from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.cells.numbers import POSITIVE, to_number
from finstab_xl.cells.values import Cell, Grid, is_blank
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.measures.systemic.indicator_names import other_scheme
from finstab_xl.measures.systemic.score_table import score_table
from finstab_xl.models.systemic.schemes import SCHEMES
from finstab_xl.notices import gathering, warn

_TABLE = declared.SCHEME_INDICATORS


@dataclass(frozen=True)
class SchemeStudy:
    """`banks` has a record of each one's categories, score and rank, the highest first."""

    scheme: str
    banks: list[dict[str, Any]]
    threshold: float | None
    own_totals: bool

    @property
    def title(self) -> str:
        return declared.SCHEME_TITLES[self.scheme]

    @property
    def above(self) -> list[str]:
        return [
            own["bank"] for own in self.banks if self.threshold is not None and own["score"] >= self.threshold
        ]


def _cell(grid: Grid, row: int, column: int) -> Cell:
    return grid[row][column] if row < len(grid) and column < len(grid[row]) else None


def _scheme(inputs: Inputs) -> str:
    scheme, grid = inputs[declared.SCHEME], inputs.grid(_TABLE)
    with gathering():
        table = table_in(grid, _TABLE)
    # An import leaves the workbook's other headings, above nothing.
    filled = [[table.heading(name) for name in table.columns if table.has(name)]]
    declared.refuse_the_papers_table(grid, scheme)
    if other := other_scheme(filled, scheme):
        raise BadValue(
            f"found {scheme}, but the indicators are those of {other}; switch the scheme",
            declared.SCHEME.name,
        )
    return str(scheme)


def _denominators(inputs: Inputs, scheme: str) -> Grid | float | None:
    grid, column, source = (
        inputs.grid(declared.DENOMINATORS),
        int(scheme != "eba"),
        declared.DENOMINATORS.name,
    )
    rows = {name: declared.SCHEME_COLUMNS.index(name) for name in SCHEMES[scheme].weights}
    one: float | None = inputs[declared.ONE_DENOMINATOR]
    if all(is_blank(_cell(grid, row, column)) for row in rows.values()):
        return one
    if one:
        raise BadValue(
            "found denominators below too, expected one or the other", declared.ONE_DENOMINATOR.name
        )
    totals: Grid = []
    for name, row in rows.items():
        try:
            totals.append([name, to_number(_cell(grid, row, column), POSITIVE)])
        except FinstabError as failure:
            raise type(failure)(
                f"the denominator of {name}: {failure.cause}", source, row + 1, column + 1
            ) from None
    return totals


def _caps(inputs: Inputs, scheme: str) -> Grid | None:
    grid, caps = inputs.grid(declared.CAPS), []
    for row, name in enumerate(declared.SCHEME_CATEGORIES):
        if is_blank(cap := _cell(grid, row, 0)):
            continue
        if name in SCHEMES[scheme].categories:
            caps.append([name, cap])
        else:
            warn(
                f"{name} is no category of {scheme}, so its cap changes nothing",
                declared.CAPS.name,
                row + 1,
                1,
            )
    return caps or None


def scheme_study(inputs: Inputs) -> SchemeStudy:
    scheme = _scheme(inputs)
    denominators, options = _denominators(inputs, scheme), {"scheme": scheme, "output": "category_scores"}
    with as_inputs({"indicators": _TABLE.name, "denominators": declared.DENOMINATORS.name, "caps": None}):
        table = score_table(inputs.grid(_TABLE), None, denominators, _caps(inputs, scheme), None, options)
    with gathering():
        is_older = scheme == "basel" and "trading_volume" not in table_in(inputs.grid(_TABLE), _TABLE).columns
    banks = sorted(records(table), key=lambda own: own["rank"])
    return SchemeStudy(
        "basel_2013" if is_older else scheme, banks, inputs[declared.SCHEME_THRESHOLD], denominators is None
    )
