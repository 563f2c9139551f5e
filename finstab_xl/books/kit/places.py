"""Findings under the workbook's names for its inputs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from finstab_xl.errors import FinstabError
from finstab_xl.notices import gathering, report


@contextmanager
def as_inputs(names: Mapping[str, str | None]) -> Iterator[None]:
    """A measure names a formula's arguments. What it reports or raises here gets the input's name, or none."""

    def placed(problem: FinstabError) -> FinstabError:
        if problem.argument not in names:
            return problem
        name = names[problem.argument or ""]
        return problem.at(name, problem.row, problem.column) if name else problem.at(None)

    try:
        with gathering() as problems:
            yield
    except FinstabError as failure:
        raise placed(failure) from None
    finally:
        for problem in problems:
            report(placed(problem))
