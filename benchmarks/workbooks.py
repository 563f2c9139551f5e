"""Each example, opened and run in a fresh LibreOffice: this release against 0.2.0, from the repository."""

import io
import json
import os
import statistics
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import venv
from pathlib import Path

from benchmarks.timing import Figure, skipped
from finstab_xl.hosts.calc import program

ROOT = Path(__file__).resolve().parent.parent
EARLIER, TURNS = "979da0d", 3
# It runs in either release. In 0.2.0 two workbooks had no button, and opening them calculated everything.
# After the edit, which is a name, a row, a column and a factor, nearly every page is drawn anew.
_TRIP = """
import json, sys, time
from finstab_xl.commands import TEMPLATES
from finstab_xl.hosts.calc.session import Session

key, (name, row, column, factor) = json.loads(sys.argv[1])
template = next(own for own in TEMPLATES if own.key == key)
button = getattr(template, "command", "history")
with Session() as office:
    start = time.perf_counter()
    book = office.open(template.path)
    assert (book.press(button) if button else []) == []
    first = time.perf_counter()
    area = book.locate(name)
    if row < 0:
        row += sum(line[0] not in (None, "") for line in book.read(area.columns(0)))
    before_edit = time.perf_counter()
    cell = area.cell(row, column)
    book.write(cell, [[book.read(cell)[0][0] * factor]])
    assert (book.press(button) if button else []) == []
    book.read(book.locate("summary_facts"))
    print(json.dumps([first - start, time.perf_counter() - before_edit]))
"""
_EDITS = {
    "target_fund": ("confidence", 0, 0, 0.9999),
    "stability_index": ("data", -1, 1, 1.5),
    "country_comparison": ("country_data", 1, 1, 1.5),
    "distance_to_default": ("market_values", -1, 1, 0.9),
    "systemic_banks": ("market_values", -1, 1, 0.9),
}


def earlier_python(folder: Path) -> Path | None:
    """An environment with the earlier release and this one's libraries. None outside the repository."""
    archive = subprocess.run(["git", "-C", str(ROOT), "archive", EARLIER], capture_output=True, check=False)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "source", filter="data")
    venv.create(folder / "environment", symlinks=True)
    (packages,) = (folder / "environment").glob("lib/*/site-packages")
    (packages / "earlier.pth").write_text(f"{folder / 'source'}\n{sysconfig.get_path('purelib')}\n")
    return folder / "environment" / "bin" / "python"


def _seconds(python: Path, key: str) -> list[float]:
    compiling = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    done = subprocess.run(
        [str(python), "-P", "-c", _TRIP, json.dumps([key, _EDITS[key]])],
        capture_output=True,
        text=True,
        check=True,
        env=compiling,
    )
    return list(json.loads(done.stdout))


def _ratios(earlier: Path, key: str) -> list[Figure]:
    # The first turn compiles the modules, as installing does.
    turns = [(_seconds(earlier, key), _seconds(Path(sys.executable), key)) for _ in range(TURNS + 1)][1:]
    print(f"{key}: seconds of 0.2.0 and of this release, by turn: {turns}", file=sys.stderr)
    opening, edit = (
        statistics.median(new[step] for _, new in turns) / statistics.median(old[step] for old, _ in turns)
        for step in (0, 1)
    )
    return [
        (f"{key}, opening and running the example: time over 0.2.0's", opening, "<= 0.333"),
        (f"{key}, then one edit and a run: time over 0.2.0's", edit, ""),
    ]


def measure() -> list[Figure]:
    if sys.platform != "linux" or not program.find():
        return [skipped("LibreOffice for Linux")]
    with tempfile.TemporaryDirectory() as folder:
        if (earlier := earlier_python(Path(folder))) is None:
            return [skipped("the repository's history")]
        return [figure for key in _EDITS for figure in _ratios(earlier, key)]
