"""A measure's findings, at this workbook's cells and in its words."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from finstab_xl.books.kit.declare import Setting
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.measures.indices.inputs import IndicatorNotice
from finstab_xl.measures.indices.listed import some
from finstab_xl.notices import gathering, report
from finstab_xl.option_words import options_labelled

_MOST_ALIKE = 2


@contextmanager
def at_inputs(
    names: Mapping[str, str],
    labels: Mapping[str, Setting] | None = None,
    *,
    without: tuple[type[Notice], ...] = (),
) -> Iterator[None]:
    """As `as_inputs`, with the setting that each option has become. Warnings of one kind become one.

    Those of the kinds `without` are dropped.
    """
    with as_inputs(names), options_labelled({key: own.label for key, own in (labels or {}).items()}):
        try:
            with gathering() as problems:
                yield
        except FinstabError as failure:
            # Its cell shows which option it is.
            raise (
                type(failure)(failure.reason, "options") if failure.argument == "options" else failure
            ) from None
        finally:
            for problem in _folded([own for own in problems if not isinstance(own, without)]):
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
