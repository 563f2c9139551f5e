"""What a report needs to know of a workbook, beyond its pages."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.jobs.importing.dataset import Dataset

# The works that two workbooks cite.
CZECH_PAPER = (
    "Geršl and Heřmánek (2008), Indicators of financial system stability: towards an aggregate financial "
    "stability indicator?"
)
IMF_GUIDE = "IMF (2006), Financial Soundness Indicators: Compilation Guide"


class BankFigure(NamedTuple):
    """`value` is NaN for a bank with no result. Banks rank by `value` less `limit`. One that `fails` is red."""

    name: str
    value: float
    number_format: str
    limit: float = 0.0
    fails: bool = False


@dataclass(frozen=True)
class BankColumn:
    """A workbook's measure in the table that joins the workbooks. `meaning` is a sentence."""

    heading: str
    meaning: str
    figures: Sequence[BankFigure]
    low_is_worst: bool = False
    noun: str = "bank"


@dataclass(frozen=True, eq=False)
class Reporting:
    """A report draws the pages in front of the inputs, but for those `left_out`. `works` are the sources of each.

    `bank_tables` hold banks' names or figures. `kept_names` finds the banks in the results that a run kept.
    The settings named in `naming_settings` hold only banks' names. The annex lists the `rate_tables`, whose figures
    are all fractions. `column` takes the context and the study.
    """

    works: Mapping[str, Sequence[str]]
    left_out: Collection[str] = ()
    bank_tables: Sequence[Dataset] = ()
    naming_settings: Collection[str] = ()
    rate_tables: Sequence[Dataset] = ()
    kept_names: Callable[[Mapping[str, Grid]], Iterable[Cell]] = lambda results: ()
    column: Callable[[Any, Any], BankColumn | None] = lambda context, study: None
