"""A measure's findings, at this workbook's cells and in its words."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from finstab_xl.books.kit.places import as_inputs
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.measures.indices.inputs import IndicatorNotice
from finstab_xl.measures.indices.listed import some
from finstab_xl.notices import gathering, report

_MOST_ALIKE = 2
_CURES = {
    "set missing=rescale": "set Gaps to rescale",
    "or unlisted=exclude": "or set Indicators not listed to exclude",
    " (min_periods)": "",
    "a lower min_periods gives": 'a lower "Periods before the first gap" gives',
    "set lambda and min_periods": "set Smoothing and Periods before the first gap",
    "so lambda is": "so the smoothing is",
    "set unit=fraction": "set Unit of the ratio to fraction",
    "set unit": "set Unit of the ratio",
    "a level nearer": "a quantile nearer",
}


@contextmanager
def at_inputs(
    names: Mapping[str, str], *, option: str = "", without: tuple[type[Notice], ...] = ()
) -> Iterator[None]:
    """`names` has the input for each argument that is called otherwise. `option` is the one that may be at fault.

    Many warnings of one kind become one, and those of the kinds `without` are dropped.
    """

    def reworded(problem: FinstabError) -> FinstabError:
        cause = problem.cause.removeprefix(f"{option}: ") if problem.argument == "options" else problem.cause
        for theirs, ours in _CURES.items():
            cause = cause.replace(theirs, ours)
        return type(problem)(cause, problem.argument, problem.row, problem.column).about(problem.subject)

    with as_inputs(names):
        try:
            with gathering() as problems:
                yield
        except FinstabError as failure:
            raise reworded(failure) from None
        finally:
            for problem in _folded([reworded(own) for own in problems if not isinstance(own, without)]):
                report(problem)


def _folded(problems: Sequence[FinstabError]) -> list[FinstabError]:
    kept = [own for own in problems if not isinstance(own, IndicatorNotice)]
    for kind in dict.fromkeys(type(own) for own in problems if isinstance(own, IndicatorNotice)):
        alike = sorted((own for own in problems if type(own) is kind), key=lambda own: -(own.row or 0))
        if len(alike) > _MOST_ALIKE:
            first = alike[0]
            others = some([own.subject for own in alike[1:]])
            cause = f"{first.cause}. These {kind.others}: {others}"
            alike = [kind(cause, first.argument, first.row, first.column)]
        kept += alike
    return kept
