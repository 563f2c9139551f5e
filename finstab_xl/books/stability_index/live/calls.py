"""BSSI_ZSCORE and CBM_INDEX on a live sheet, over its copy of the indicators in use."""

from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.calls import Given, option_text
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.cells.values import Cell, Grid, transposed


class IndexCalls:
    """The indicators are copied group by group. A call's stored result is the study's own."""

    def __init__(self, sheet: LiveSheet, index: ShownIndex) -> None:
        self._sheet, weighting, order = sheet, index.named.weighting, index.by_group
        scheme, self.names = weighting.scheme, [index.named.block.names[at] for at in order]
        figures = [
            [None if own != own else own for own in line]
            for line in index.named.block.values[:, order].tolist()
        ]
        rows = [[name, *line] for name, line in zip(index.periods.names, figures, strict=True)]
        (self._data,) = sheet.copy("The indicators in use", Given([["Period", *self.names], *rows]))
        columns: dict[str, list[Cell]] = {
            "Indicator": list(self.names),
            "Weight": weighting.weights[order].tolist(),
            "Kind": [weighting.listed.text(weighting.columns[at], "kind") or None for at in order],
            "Group": [weighting.group_names[index.group_of[at]] for at in order],
            "Group weight": scheme.group_weights[scheme.groups[order]].tolist(),
            "Sign": ["abs" if scheme.absolute[at] else float(scheme.signs[at]) for at in order],
        }
        lists = [Given([[heading], *([cell] for cell in own)]) for heading, own in columns.items()]
        _, self._weights, self._kinds, *self._scheme = (
            own.body for own in sheet.copy("Their signs and weights", *lists)
        )

    def call(
        self,
        index: ShownIndex,
        output: str | None,
        header: list[str],
        figures: Floats,
        *,
        across: bool = False,
    ) -> Any:
        """The formula gives #N/A for a gap, which the sheet shows as an empty cell."""
        chained, own = index.options["method"] == "chained", index.options
        options = {
            "output": output,
            "base_periods": own["base_periods"],
            "missing": "rescale" if own["missing"] == "rescale" else None,
            "volatility": "levels" if chained and own["volatility"] == "levels" else None,
        }
        arguments = [self._data, self._kinds if chained else self._weights, *self._scheme]
        written = [*arguments, *filter(None, [option_text(options)])]
        text = f"{'CBM_INDEX' if chained else 'BSSI_ZSCORE'}({','.join(['{}'] * len(written))})"
        result: Grid = [["" if cell != cell else cell for cell in line] for line in figures.tolist()]
        result = [list(header), *result] if header else result
        if across:
            text, result = f"TRANSPOSE({text})", transposed(result)
        if np.isnan(figures[int(output == "changes") :]).any():
            text = f'IFERROR({text},"")'
        return self._sheet.formula(text, result, *written)
