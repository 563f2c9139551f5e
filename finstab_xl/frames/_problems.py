"""A formula's failures and notices as Python's exceptions and warnings."""

from collections.abc import Mapping, Sequence
from typing import Any

from finstab_xl.errors import FinstabError


class FormulaError(ValueError):
    """The inputs allow no result. The message names the argument, what was found and what was expected."""

    __module__ = "finstab_xl.frames"


class FormulaWarning(UserWarning):
    """An input is doubtful, or a part of the result failed and is NaN."""

    __module__ = "finstab_xl.frames"


def message(problem: FinstabError, row_labels: Mapping[str, Sequence[Any]]) -> str:
    """The problem in words, at its row's label where the argument had an index. A header's label is None."""
    labels = row_labels.get(problem.argument or "", ())
    if not problem.row or problem.row > len(labels):
        return str(problem)
    own = labels[problem.row - 1]
    place = "in its header" if own is None else f"at {str(own).removesuffix(' 00:00:00')}"
    return f"{problem.argument}, {place}: {problem.cause}"
