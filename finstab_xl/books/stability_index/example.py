"""The example: the Nigerian study's 22 quarters, with invented data for the optional parts."""

import math
from functools import cache

from finstab_xl.books.kit.declare import Example
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.stability_index import inputs as declared
from finstab_xl.cells.values import Cell, Grid

# Fitted, so that Appendix 2 times its group's scale gives the adjusted changes of Appendix 3.
_SCALES = {"BSI": 7.5208, "BVI": 2.8462, "ECI": 2.2278}
# Each invented slowdown's year and depth.
_SLOWDOWNS = ((1981.5, 4.0), (1988.5, 2.5), (1995.75, 5.5), (2001.5, 3.0), (2010.75, 6.0))
_QUARTERS = range(4 * 1975, 4 * 2012 + 2)


def _table(name: str) -> Grid:
    return data_table(declared.STABILITY_DATA / name)


def _quarter(count: int) -> str:
    return f"{count // 4}Q{count % 4 + 1}"


def _bump(count: int, year: float, before: float, after: float) -> float:
    """1 in that year, fading over so many years on either side."""
    return math.exp(-(((count / 4 - year) / (before if count / 4 < year else after)) ** 2))


def _data() -> Grid:
    (_, *codes), *periods = _table("bssi_appendix2_zscores.csv")
    scale = {code: _SCALES[group] for code, group, *_ in declared.NIGERIAN_SCHEME}
    rows = (
        [period, *(round(z * scale[code], 6) for code, z in zip(codes, scores, strict=True))]
        for period, *scores in periods
    )
    return [["Period", *codes], *rows]


def _credit() -> Grid:
    rows: Grid = [["Period", "Credit to GDP"]]
    for n in _QUARTERS:
        booms = 11 * _bump(n, 1994.5, 3, 2) + 15 * _bump(n, 2010.25, 3, 3.5)
        rows.append([_quarter(n), round(30 + 0.6 * (n / 4 - 1975) + booms + 0.4 * math.sin(n * n), 2)])
    return rows


def _growth() -> Grid:
    """Conditions tighten before each slowdown, and twice without one."""
    rows: Grid = [["Period", "GDP growth", "Financial conditions"]]
    for n in _QUARTERS:
        slump = sum(depth * _bump(n, year, 0.6, 0.6) for year, depth in _SLOWDOWNS)
        alarms = (*_SLOWDOWNS, (1985.5, 3.0), (2013.25, 2.5))
        stress = sum(0.4 * depth * _bump(n, year - 0.6, 0.8, 0.6) for year, depth in alarms)
        growth, conditions = 4.5 - slump + math.sin(n * n), stress - 0.4 + 0.25 * math.cos(n * n * n)
        rows.append([_quarter(n), round(growth, 2) + 0, round(conditions, 2) + 0])
    return rows


def _cells(**settings: Cell) -> dict[str, Grid]:
    return {name: [[value]] for name, value in settings.items()}


@cache
def stability_example() -> Example:
    header, *published = _table("bssi_appendix4_indices.csv")
    method = _cells(institution="Example institution", signs=declared.AS_PUBLISHED, volatility="levels")
    second = {
        **method,
        **_cells(base_periods=22.0, czech_base_periods=40.0, heat_periods=24.0, appendix_periods=22.0),
        # With only 22 quarters, it waits and looks ahead less than a blank workbook does.
        **_cells(index_history=4.0, lead_years=1.0),
        **_cells(growth_conditions="Financial conditions", growth_level=0.1, growth_horizon=4.0),
        "data": _data(),
        "credit": _credit(),
        "crises": [
            ["Crisis", "Start", "End"],
            ["Invented A", "1995Q1", "1996Q4"],
            ["Invented B", "2010Q3", "2011Q1"],
        ],
        "growth": _growth(),
        "czech_data": _table("czech_index_invented.csv"),
        "published": [["Period", *header[1:]], *published],
    }
    study = declared.NIGERIAN_STUDY
    return Example(
        (method | {"data": _data()[:-1]}, second),
        accepted=dict.fromkeys(("crises", "growth"), "The example's data is invented."),
        sources={
            "data": f"the z-scores of {study}, rescaled, in place of Nigeria's unpublished ratios",
            "published": f"Appendix 4 of {study}",
        },
    )
