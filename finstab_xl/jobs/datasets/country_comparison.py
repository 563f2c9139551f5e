"""The inputs of the country comparison that a file can fill, and those of format 1 as format 2 takes them."""

from itertools import zip_longest

from finstab_xl.cells.values import Grid, is_blank
from finstab_xl.jobs.datasets import Dataset
from finstab_xl.jobs.datasets.stability_index import old_cells, old_range, over_the_offer
from finstab_xl.jobs.workbook import Source
from finstab_xl.measures.indices.listed import ALIASES
from finstab_xl.notices import warn

DATASETS = (
    Dataset("country_data", "Indicators by country", "block"),
    Dataset("earlier_data", "Earlier figures by country", "block"),
    Dataset(
        "indicators",
        "Which way each indicator is better",
        "table",
        required=("indicator", "sign"),
        optional=("group", "description", "source"),
        aliases=ALIASES,
        key="indicator",
    ),
)
LIST_HEADER = ["Indicator", "Better", "Category", "Description", "Source"]


def carry(old: Source) -> dict[str, Grid]:
    """Every input of a format 1 workbook. The row of signs above its data becomes a list by name."""
    carried = old_cells(old, "rank_method quantile_groups tie_rule gap_rule")
    carried |= {name: grid for name in ("country_data", "items") if (grid := old_range(old, name))}
    names, signs = carried.get("country_data", [[]])[0][1:], (old_range(old, "better") or [[]])[0]
    rows = []
    for place, (name, sign) in enumerate(zip_longest(names, signs), 1):
        if not is_blank(name):
            rows.append([name, sign])
        elif not is_blank(sign):
            warn(f"indicator {place} on Data has no name, so its sign is not carried; name it and list it")
    if old.locate("first_charted") and old_range(old, "first_charted") not in ([], [[1]]):
        warn("Chart from row is not carried: the chart now shows the leaders and the home country")
    return carried | {"indicators": over_the_offer([list(LIST_HEADER), *rows])}
