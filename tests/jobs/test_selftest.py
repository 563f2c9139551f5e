"""The self-test has to fail where the spreadsheet is at fault. These hosts are at fault on purpose."""

import math
from pathlib import Path

import pytest

from finstab_xl.actions.buttons import press
from finstab_xl.cells.values import CellError
from finstab_xl.errors import Stopped
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.selftest import selftest
from finstab_xl.jobs.selftest.calls import TRICKY_TEXT, Scratch
from finstab_xl.jobs.selftest.checks import check_formulas
from finstab_xl.jobs.selftest.lines import Pair, judged
from finstab_xl.udfs._catalogue import FORMULAS

SCRATCH = Scratch()
CALLS = SCRATCH.calls


class Replay:
    """A host that shows the right result of each call, as `distort` leaves it, and cannot publish.

    A file that it has saved and reopened is of the class `reopened`.
    """

    def __init__(self, distort=lambda cell: cell, program="Calc 1.0", reopened=None):
        self.distort, self.program, self.reopened = distort, program, reopened or Replayed
        self.books, self.told = [], []

    def workbook(self):
        pytest.fail("the self-test asked for the user's workbook")

    def describe(self):
        return self.program

    def progress(self, text, share):
        assert 0 <= share <= 1

    def end_progress(self):
        pass

    def tell(self, text, *, failed=False):
        self.told.append((text, failed))

    def open_as_new(self, path):
        self.books.append(Replayed(self, read_file(path)))
        return self.books[-1]

    def open(self, path):
        assert not self.books, "the workbook was not closed first"
        self.books.append(self.reopened(self, read_file(path)))
        return self.books[-1]


class Replayed:
    def __init__(self, host, file):
        self.host, self.file, self.name = host, file, file.name
        self.locate, self.sheet_names, self.used_area = file.locate, file.sheet_names, file.used_area
        self.calls = CALLS

    def read(self, area):
        known = [call.expected for call in self.calls if call.area == area]
        return [list(map(self.host.distort, row)) for row in known[0]] if known else self.file.read(area)

    def recalculate(self):
        pass

    def save_copy(self, path):
        path.write_bytes(to_bytes(SCRATCH.sheets))

    def fill(self, changes):
        assert changes == [SCRATCH.edit]
        self.calls = [SCRATCH.after_edit, *CALLS]

    def publish(self, sheets):
        raise OSError(f"cannot write {Path.home() / 'x.xlsx'}")

    def discard(self):
        self.host.books.remove(self)


@pytest.fixture
def no_templates(monkeypatch):
    monkeypatch.setattr("finstab_xl.jobs.selftest.TEMPLATES", ())


def failing(distort, folder):
    return {line.check for line in check_formulas(Replay(distort), folder) if not line.passed}


def test_every_formula_is_called_and_no_example_expects_only_errors():
    assert {call.subject for call in CALLS} >= FORMULAS.keys()
    for call in CALLS:
        if call.subject in FORMULAS:
            assert not all(isinstance(cell, CellError) for row in call.expected for cell in row), call
    (text,) = (call for call in CALLS if call.check == "Text stays text")
    assert tuple(text.expected[0]) == TRICKY_TEXT


def test_right_answers_pass_to_the_last_digit(tmp_path):
    assert not failing(lambda cell: math.nextafter(cell, 9) if isinstance(cell, float) else cell, tmp_path)


@pytest.mark.parametrize(
    ("distort", "check"),
    [
        (lambda cell: cell * 1.000001 if isinstance(cell, float) else cell, "SRISK, from its definition"),
        (lambda cell: math.nan if isinstance(cell, float) else cell, "A typed array"),
        (lambda cell: str(cell) if isinstance(cell, float) else cell, "A typed array"),
        (
            lambda cell: "".join(list(cell)) if isinstance(cell, CellError) else cell,
            "An error inside an array",
        ),
        (lambda cell: CellError("#VALUE!") if cell == "#NUM!" else cell, "An error coming out"),
        (lambda cell: 7.0 if cell == "007" else cell, "Text stays text"),
    ],
)
def test_wrong_answers_fail(distort, check, tmp_path):
    assert check in failing(distort, tmp_path)


class GuardedWhileOpening(Replayed):
    """A formula that is calculated while the file opens gives #N/A until it is calculated again."""

    opening = True

    def read(self, area):
        (block,) = (own for own in SCRATCH.sheets[0].blocks if own.area == area)
        volatile = "DIF_" in (text := block.values[0][0].text) and "RAND()" in text
        return [[CellError("#N/A")]] if self.opening and volatile else super().read(area)

    def recalculate(self):
        self.opening = False


class OnlyStoredValues(Replayed):
    def fill(self, changes):
        pass

    def recalculate(self):
        super().fill([SCRATCH.edit])


class LostOnRecalculation(Replayed):
    def recalculate(self):
        self.read = lambda area: [[CellError("#NAME?")]]


@pytest.mark.parametrize(
    ("reopened", "check", "place"),
    [
        (GuardedWhileOpening, "The formulas show their results", "DIF_TARGET of one bank"),
        (OnlyStoredValues, "A formula follows a changed input", "One cell"),
        (LostOnRecalculation, "Recalculated, they give the same results", "SRISK, from its definition"),
    ],
)
def test_a_fault_that_shows_only_after_reopening_fails(reopened, check, place, tmp_path):
    host = Replay(reopened=reopened)
    (line,) = (line for line in check_formulas(host, tmp_path) if not line.passed)
    assert (line.subject, line.check) == ("Saved and reopened", check) and place in line.expected
    assert not host.books


@pytest.mark.parametrize("shown", [CellError("#NAME?"), None, 0.0])
def test_nothing_passes_without_the_add_in(shown, tmp_path):
    assert not any(line.passed for line in check_formulas(Replay(lambda cell: shown), tmp_path))


@pytest.mark.parametrize(
    ("program", "advice"),
    [("Excel 16.0", "finstab-xl doctor"), ("Excel 16.9 for Mac", "do not work in Excel for Mac")],
)
def test_the_button_leaves_only_the_report_open(no_templates, program, advice):
    host = Replay(lambda cell: CellError("#NAME?"), program)
    press("selftest", host)
    ((message, failed),) = host.told
    assert failed and message.startswith("FAILED") and advice in message
    (report,) = host.books
    rows = report.file.grid("Self-test")
    facts = {row[0]: row[1] for row in rows}
    assert facts["Spreadsheet"] == program and facts["NumPy"][0].isdigit()
    assert ["Known answer", "SRISK, from its definition", "FAILED", "21.4", "#NAME?"] in rows
    assert "cannot write ..." in str(rows) and f"{Path.home()}/x" not in str(rows)


def test_stopping_closes_the_scratch_workbook():
    host = Replay()

    def stop_in_a_job(share):
        if host.books:
            raise Stopped("stopped")

    with pytest.raises(Stopped):
        selftest(host, stop_in_a_job)
    assert not host.books


@pytest.mark.parametrize(
    ("found", "passed"),
    [
        ("6,39% of 12.959,5 in 2026", True),
        ("6,39% of 12\u202f959,5 in 2026", True),
        ("6.39% of 12’959.5 in 2026", True),
        ("6,38% of 12.959,5 in 2026", False),
        ("63,9% of 12.959,5 in 2026", False),
        ("639% of 12.959,5 in 2026", False),
        ("6,39% of 12.959,5 in 2,026", False),
        ("6,39% in 12.959,5 in 2026", False),
    ],
)
def test_text_may_differ_in_its_numbers_marks_alone(found, passed):
    assert judged("", "", [Pair("", "6.39% of 12,959.5 in 2026", found)]).passed == passed
