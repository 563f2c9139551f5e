"""The inputs of the stability index that a file can fill, and those of format 1 as format 2 takes them."""

from finstab_xl.cells.values import Cell, Grid, clean, is_blank_row, label, trimmed
from finstab_xl.jobs.datasets import Dataset
from finstab_xl.jobs.workbook import Source
from finstab_xl.measures.indices.listed import ALIASES
from finstab_xl.measures.indices.named_index import COLUMNS, GROUP_ALIASES
from finstab_xl.measures.warning import crisis_list
from finstab_xl.notices import warn

DATASETS = (
    Dataset("data", "Indicators by period", "periods"),
    Dataset(
        "indicators",
        "Signs, weights and groups",
        "table",
        required=("indicator", "sign"),
        optional=(*COLUMNS, "description", "source", "note"),
        aliases=ALIASES,
        key="indicator",
    ),
    Dataset(
        "group_weights", "Weights of the groups", "table", ("group", "weight"), (), GROUP_ALIASES, "group"
    ),
    Dataset("czech_data", "Data for the Czech index", "periods"),
    Dataset("credit", "Credit over GDP", "periods"),
    Dataset("crises", "Dates of crises", "table", ("start",), ("crisis", "end"), crisis_list.ALIASES),
    Dataset("growth", "GDP growth", "periods"),
)
LIST_HEADER = ["Indicator", "Sign", "Weight", "Group", "Kind", "Description", "Country", "Source", "Note"]
CZECH_HEADER = ["Indicator", "Sign", "Weight", "Group", "Source"]
_CELLS = (
    "signs base_periods missing volatility warning_width own_lower own_upper weight_spread coverage draws seed "
    "chosen_period czech_base_periods czech_missing"
)
# A carried list must also blank the paper's rows below it, which a new workbook offers.
_OFFERED_ROWS = 20


def old_range(old: Source, name: str) -> Grid:
    """The used part of a named range. One that is gone is reported."""
    if (area := old.locate(name)) is None:
        warn(f"the range {name} is missing from the old workbook, so it is not carried")
        return []
    return trimmed(old.read(area))


def old_cells(old: Source, names: str) -> dict[str, Grid]:
    """Single inputs. A blank is carried too, since it may stand for another choice than the new default."""
    found = {name: old_range(old, name) or [[None]] for name in names.split()}
    return {name: grid for name, grid in found.items() if old.locate(name)}


def over_the_offer(grid: Grid) -> Grid:
    width = max(map(len, grid))
    rows = [*grid, *[[]] * (_OFFERED_ROWS - len(grid))]
    return [[*row, *[None] * (width - len(row))] for row in rows]


def carry(old: Source) -> dict[str, Grid]:
    """Every input of a format 1 workbook. Its votes join its list of indicators."""
    carried = old_cells(old, _CELLS)
    carried |= {name: grid for name in ("data", "czech_data", "published") if (grid := old_range(old, name))}
    carried["indicators"] = over_the_offer(_indicators(old))
    carried["group_weights"] = over_the_offer([["Group", "Weight"], *old_range(old, "group_weights")[1:]])
    return carried | _czech(old, carried.get("czech_data", [[]])[0])


def _rows(old: Source, name: str, width: int) -> Grid:
    return [[*row, *[None] * width][:width] for row in old_range(old, name)[1:] if not is_blank_row(row)]


def _key(cell: Cell) -> str:
    return clean(label(cell)).casefold()


def _indicators(old: Source) -> Grid:
    votes = _rows(old, "votes", 2)
    grid: Grid = [list(LIST_HEADER)]
    for code, name, group, kind, sign, note in _rows(old, "indicators", 6):
        own = next((row for row in votes if _key(row[0]) == _key(code)), None)
        votes = [row for row in votes if row is not own]
        grid.append([code, sign, own[1] if own else None, group, kind, name, None, None, note])
    return [*grid, *([code, None, count] for code, count in votes)]


def _czech(old: Source, header: list[Cell]) -> dict[str, Grid]:
    places = [old.locate(f"czech_{name}") for name in ("variables", "signs", "groups", "weights")]
    variables, signs, groups, weights = places
    if not (variables and signs and groups and weights):
        warn(
            "the signs and weights of the Czech index are missing from the old workbook; the paper's are used"
        )
        return {}
    columns = [[row[0] for row in old.read(area)] for area in (variables, signs, groups)]
    rows: Grid = [[name, sign, 1, group] for name, sign, group in zip(*columns, strict=False)]
    rows += [[name, "exclude"] for name in header[1 + len(rows) :] if label(name)]
    return {
        "czech_indicators": over_the_offer([list(CZECH_HEADER), *rows]),
        "czech_group_weights": [["Group", "Weight"], *old.read(weights.columns(-1, 2))],
    }
