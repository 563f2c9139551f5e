"""The header: which row has the names, and which rows below it still belong to it."""

from finstab_xl.cells.region.header.below import below_header
from finstab_xl.cells.region.header.by_names import header_by_names
from finstab_xl.cells.region.header.by_shape import header_by_shape
from finstab_xl.cells.region.header.lines import SEARCH_ROWS
from finstab_xl.cells.region.header.tickers import is_field_row

__all__ = ["SEARCH_ROWS", "below_header", "header_by_names", "header_by_shape", "is_field_row"]
