"""LibreOffice's formula process, with a line in a file for each call: both processes, and the cells each way."""

import os
import sys
from typing import Any

from finstab_xl.hosts.calc import worker

_evaluate = worker.evaluate


def _cells(value: Any) -> int:
    return sum(map(len, value)) if isinstance(value, list) else int(value is not None)


def evaluate(name: str, values: list[Any]) -> list[list[Any]]:
    result = _evaluate(name, values)
    with open(sys.argv[1], "a", encoding="utf-8") as calls:
        print(os.getppid(), os.getpid(), name, sum(map(_cells, values)), _cells(result), file=calls)
    return result


if __name__ == "__main__":
    worker.evaluate = evaluate
    worker.main()
