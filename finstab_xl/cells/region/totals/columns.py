"""The columns of a block of firms that are totals or averages of the others."""

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.region.totals.labels import LabelSense, sense_of_label
from finstab_xl.cells.values import clean
from finstab_xl.notices import warn

_TICKERS = ("ALL", "SUM")


def summary_columns(names: list[str], values: Floats, argument: str) -> list[int]:
    """The columns of a block of firms that are totals or averages. A name that may be a firm's goes by its figures."""
    suspects = [at for at, name in enumerate(names) if _may_name_total(name)]
    if not suspects or len(suspects) == len(names):
        return []
    others = np.delete(values, suspects, axis=1)
    found = []
    for at in suspects:
        if _is_summary_column(names[at], values[:, at], others):
            found.append(at)
        elif names[at] not in _TICKERS:
            warn(f'"{names[at]}" is counted as a firm; if it is a total, remove it', argument)
    return found


def _may_name_total(name: str) -> bool:
    """Total Banks is suspect, and Bank of All Trades is not."""
    words = clean(name).casefold()
    return sense_of_label(words) not in (None, LabelSense.HINT) or words.startswith("total ")


def _is_summary_column(name: str, column: Floats, others: Floats) -> bool:
    """The likelier a name is to be a firm's, the more proof its figures must give."""
    sense = sense_of_label(name)
    if sense in (LabelSense.TOTAL, LabelSense.STATISTIC):
        return True
    loosely = sense is LabelSense.TOTAL_OR_NAME and name not in _TICKERS
    rows = np.isfinite(column) & np.isfinite(others).any(axis=1)
    if not rows.any():
        return loosely
    rules = (_equals_sum, _covers_parts, _is_weighted_return) if loosely else (_equals_sum,)
    return any(rule(column[rows], others[rows]) for rule in rules)


def _equals_sum(column: Floats, others: Floats) -> bool:
    """No firm equals the sum of the others on half of the days."""
    return bool(np.isclose(column, np.nansum(others, axis=1), rtol=1e-3, atol=0).mean() >= 0.5)


def _covers_parts(column: Floats, others: Floats) -> bool:
    """A total may cover firms that are not listed, or miss one added later. It is never less than a part."""
    covers = (column >= np.nanmax(others, axis=1)) & (column >= np.nansum(others, axis=1) / 2)
    return bool(covers.mean() >= 0.9)


def _is_weighted_return(column: Floats, others: Floats) -> bool:
    """The return of the whole lies among the firms' returns, and moves with their sum."""
    sums, low, high = np.nansum(others, axis=1), np.nanmin(others, axis=1), np.nanmax(others, axis=1)
    within = (column < 0).any() and ((column >= low) & (column <= high)).all()
    return bool(within and column @ sums >= 0.9 * np.linalg.norm(column) * np.linalg.norm(sums))
