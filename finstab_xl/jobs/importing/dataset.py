"""An input that a file can fill."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from finstab_xl.cells.values import Grid


@dataclass(frozen=True, eq=False)
class Dataset:
    """A workbook's named table, and the view of `cells` that reads a file for it.

    A table has `required` and `optional` columns, with `aliases` and a `key`, as in `read_table`; one with a
    column `date` can be appended to. A panel or series takes the first of `fields` that a download has.
    `firms_of` names the input whose firms a panel should match. An `open_ended` table has further columns that
    the user names, which must all fit. `screen` may refuse a file that is meant for another table. A `single` input
    of periods takes one series. A rate is kept in fractions. Refresh passes over an input that `is_fixed`.
    A table whose columns another input names `keeps_headings` as the file has them. `totals` is as in `read_table`.
    """

    name: str
    title: str
    kind: Literal["table", "panel", "series", "periods", "block"]
    required: Sequence[str] = ()
    optional: Sequence[str] = ()
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    key: str | None = None
    fields: Sequence[str] = ()
    firms_of: str | None = None
    open_ended: bool = False
    screen: Callable[[Grid], None] | None = None
    single: bool = False
    is_rate: bool = False
    is_fixed: bool = False
    keeps_headings: bool = False
    totals: bool = True

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.key, *self.required, *self.optional))))

    @property
    def takes_any_frequency(self) -> bool:
        """Prices and returns must stay daily."""
        return self.kind == "periods" or self.is_rate
