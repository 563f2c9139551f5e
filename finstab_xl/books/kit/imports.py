"""Where a workbook keeps what it remembers of its imports: on the hidden sheet that states its kind."""

from collections.abc import Mapping

from finstab_xl.books.kit.store import in_pieces, joined_pieces
from finstab_xl.jobs.importing.feeds import Remembered, feeds_as_text, feeds_from_text
from finstab_xl.jobs.run import KIND_NAME
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import StyledRange

IMPORTS = "finstab_imports"
_COLUMN = 3


def read_imports(source: Source) -> dict[str, Remembered]:
    """By the name of the input."""
    area = source.locate(IMPORTS)
    return feeds_from_text(joined_pieces(line[0] for line in (source.read(area) if area else ()) if line[0]))


def imports_block(sheet: str, memory: Mapping[str, Remembered]) -> StyledRange:
    rows = [[piece] for piece in in_pieces(feeds_as_text(memory))]
    return StyledRange(Area(sheet, 0, _COLUMN, len(rows), 1), rows, look.PLAIN)


def imports_sheet(source: Source) -> str:
    area = source.locate(KIND_NAME)
    assert area
    return area.sheet
