"""For tests that use the `office` fixture."""

import pytest

from finstab_xl.layout.area import Area


@pytest.fixture
def blank(office):
    """An empty workbook."""
    document = office.new()
    yield document
    document.discard()


def at(row, column, height=1, width=1):
    return Area("Sheet1", row, column, height, width)


def contents(document):
    """Everything that a failed run must leave alone."""
    areas = [document.used_area(sheet) for sheet in document.sheet_names()]
    names = document.model.NamedRanges
    return (
        [
            (
                area,
                document.span(area).getFormulaArray(),
                document.span(area).getDataArray(),
                # Formats go by column, and asking each cell for its text is slow.
                document.shown(area.rows(0, min(area.height, 100))),
                document.chart_count(area.sheet),
            )
            for area in areas
        ],
        {name: names.getByName(name).getContent() for name in names.getElementNames()},
    )
