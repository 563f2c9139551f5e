"""This workbook's indices less those that were published."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.inputs import PUBLISHED
from finstab_xl.cells.blocks import read_periods
from finstab_xl.errors import Missing
from finstab_xl.measures.indices.listed import some
from finstab_xl.measures.indices.named_index import period_names
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key


@dataclass(frozen=True)
class PublishedDifferences:
    """A row for each of `periods` and a column for each of `names`, with NaN where either side has no figure."""

    periods: list[str]
    names: list[str]
    differences: Floats


def _series_by_heading(index: ShownIndex | None, suffix: str) -> dict[str, Floats]:
    if index is None:
        return {}
    groups = zip(index.named.weighting.group_names, index.named.result.subindices.T, strict=True)
    series = {"Index": index.values, **dict(groups), "BSSI": index.values}
    return {firm_key(name + suffix): own for name, own in series.items()}


def published_differences(
    inputs: Inputs, index: ShownIndex, chained: ShownIndex | None
) -> PublishedDifferences:
    block = read_periods(inputs.grid(PUBLISHED), PUBLISHED.name)
    theirs, ours = block.checked(), _series_by_heading(index, "") | _series_by_heading(chained, "_cbm")
    places = {
        firm_key(name): at
        for names in (period_names(index.named.block), index.periods.names)
        for at, name in enumerate(names)
    }
    rows = sorted(
        (places[firm_key(name)], row)
        for row, name in enumerate(period_names(block))
        if firm_key(name) in places
    )
    if not rows:
        raise Missing("found no period that Data has too, expected the same labels", PUBLISHED.name)
    columns = [at for at, name in enumerate(block.names) if firm_key(name) in ours]
    here, there = (list(own) for own in zip(*rows, strict=True))
    differences = np.array([ours[firm_key(block.names[at])][here] - theirs[there, at] for at in columns]).T
    if np.isnan(differences).all():
        raise Missing(
            "found no figure to compare, expected a column headed BSSI or a group's name", PUBLISHED.name
        )
    if unknown := [name for at, name in enumerate(block.names) if at not in columns]:
        warn(f"not compared, since this run has no such index: {some(unknown)}", PUBLISHED.name)
    return PublishedDifferences(
        [index.periods.names[at] for at in here], [block.names[at] for at in columns], differences
    )
