"""One price edit in LibreOffice: each market example against the same workbook of format 1.

`python -m benchmarks.workbooks [KEY ...]` also prints what lies behind each ratio, formula by formula.
"""

import os
import shlex
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from benchmarks.timing import Figure, skipped
from finstab_xl import resources
from finstab_xl.hosts.calc import program
from finstab_xl.hosts.calc.document import Document
from finstab_xl.hosts.calc.session import Session

ROOT = Path(__file__).resolve().parent.parent
# The input that holds each workbook's prices.
PRICES = {"systemic_banks": "prices", "distance_to_default": "market_values"}
EDITS = 5
_ROW = 600


@dataclass(frozen=True)
class Edit:
    """Seconds on the clock, and of the processor in LibreOffice and in the formulas' process."""

    clock: float
    office: float
    worker: float
    sent: Counter[str]
    returned: Counter[str]


@contextmanager
def counting_office() -> Iterator[tuple[Session, Path]]:
    """An office whose formulas run in `counting_worker`, and the file in which that notes each call."""
    with tempfile.TemporaryDirectory() as folder:
        calls, starter = Path(folder, "calls"), Path(folder, "python")
        command = shlex.join([sys.executable, "-P", str(ROOT / "benchmarks/counting_worker.py"), str(calls)])
        starter.write_text(f"#!/bin/sh\nexec {command}\n")
        starter.chmod(0o700)
        with mock.patch("finstab_xl.hosts.calc.addin.sys", executable=str(starter)), Session() as office:
            yield office, calls


def processor_seconds(process: str) -> float:
    user, system = Path("/proc", process, "stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def edit(document: Document, name: str, calls: Path) -> Edit:
    """Raise one price by a thousandth, which no cache has seen, and calculate all that depends on it."""
    cell = document.locate(name).cell(_ROW, 1)
    price = document.read(cell)[0][0]
    before = calls.read_text().splitlines()
    processes = before[-1].split()[:2]
    used, start = [processor_seconds(own) for own in processes], time.perf_counter()
    document.write(cell, [[price * 1.001]])
    document.model.calculate()
    clock = time.perf_counter() - start
    office, worker = (processor_seconds(own) - was for own, was in zip(processes, used, strict=True))
    found = Edit(clock, office, worker, Counter(), Counter())
    for line in calls.read_text().splitlines()[len(before) :]:
        formula, sent, returned = line.split()[2:]
        found.sent[formula] += int(sent)
        found.returned[formula] += int(returned)
    assert found.sent, "the edit reached no formula"
    return found


def compare(office: Session, calls: Path, key: str) -> list[list[Edit]]:
    """The edits of format 1 and of today's example. They take turns, after one each to warm up."""
    paths = ROOT / f"tests/data/released/{key}-format1.xlsx", resources.folder("workbooks") / f"{key}.xlsx"
    documents = [office.open(path) for path in paths]
    for document, scale in zip(documents, (1.01, 1.02), strict=True):  # or one would fill the other's cache
        cell = document.locate(PRICES[key]).cell(_ROW, 1)
        document.write(cell, [[document.read(cell)[0][0] * scale]])
    rounds = [[edit(own, PRICES[key], calls) for own in documents] for _ in range(EDITS + 1)][1:]
    for document in documents:
        document.discard()
    return [list(own) for own in zip(*rounds, strict=True)]


def ratios(key: str, old: Sequence[Edit], new: Sequence[Edit]) -> list[Figure]:
    costs = [
        ("cells sent", lambda own: own.sent.total(), "<= 0.2"),
        ("time on the clock", lambda own: own.clock, "<= 0.333"),
        ("processor time", lambda own: own.office + own.worker, "<= 0.333"),
    ]
    return [
        (
            f"{key}, one price edit: {what} over format 1's",
            statistics.median(map(cost, new)) / statistics.median(map(cost, old)),
            goal,
        )
        for what, cost, goal in costs
    ]


def measure() -> list[Figure]:
    if sys.platform != "linux" or not program.find():
        return [skipped("LibreOffice for Linux")]
    with counting_office() as (office, calls):
        return [figure for key in PRICES for figure in ratios(key, *compare(office, calls, key))]


def main() -> None:
    with counting_office() as (office, calls):
        for key in sys.argv[1:] or PRICES:
            both = compare(office, calls, key)
            for title, edits in zip(("format 1", "today"), both, strict=True):
                times = (
                    f"{part} {statistics.median(getattr(own, part) for own in edits):.2f} s"
                    for part in ("clock", "office", "worker")
                )
                print(f"{key}, {title}: {', '.join(times)}")
                for formula, sent in edits[-1].sent.most_common():
                    print(f"  {formula}: {sent:,} cells sent, {edits[-1].returned[formula]:,} returned")
            for what, figure, goal in ratios(key, *both):
                print(f"{what}: {figure:.3f} (goal {goal})")


if __name__ == "__main__":
    main()
