"""The rows and columns that are totals or averages of the others."""

from finstab_xl.cells.region.totals.columns import summary_columns
from finstab_xl.cells.region.totals.labels import is_summary
from finstab_xl.cells.region.totals.rows import UNNAMED_TOTAL, MaybeTotal, without_totals
from finstab_xl.cells.region.totals.sums import ends_in_total

__all__ = ["UNNAMED_TOTAL", "MaybeTotal", "ends_in_total", "is_summary", "summary_columns", "without_totals"]
