"""Excel calls a function before its arguments are calculated, drops the result, and calls again.

An uncalculated cell then reads as Empty, and an expression over one arrives as Empty.
"""

import math
import tempfile
from pathlib import Path

import pytest
from support.pywin32_stubs import in_subprocess
from support.vba_excel import Excel, ExcelError

NA = ExcelError(2042)
LOSS = pytest.approx(1 - math.exp(-0.36))
SHEET = """Range("A1").Formula = "=0.02": Range("A2").Formula = "=0.02": Range("A3") = 0.02
Range("B20") = "end": Range("B1") = 0.02: Range("B2") = 0.02
Range("D1:G1") = Array("bank", "total_deposits", "insured_deposits", "lgd")
Range("D2:G2") = Array("Only", 500, 100, 0.6)
Range("J1").Formula = "=SUM(1)": Range("J2").Formula = "=VLOOKUP(1,B1:C2,2,0)"
"""
FUND = 'DIF_TARGET(Range("D1:G2"), 0.02, 0.3, 0.99, Empty)'
# The call, the cells with no value yet, and the cell that calls.
EARLY = {
    "cell": ('LRMES(Range("A1"))', [(1, 1)], "J1"),
    "among formulas": ('LRMES(Range("A1:A2"))', [(2, 1)], "J1"),
    "among constants and blanks": ('LRMES(Range("A1:A5"))', [(2, 1)], "J1"),
    "before another range": ('LRMES(Range("A1"), Range("B1:B2"))', [(1, 1)], "J1"),
    "expression": ("LRMES(Empty)", [], "J1"),
    "expression with a lookup": ("LRMES(Empty)", [], "J2"),
    "optional expression": ('LRMES(Range("B1:B2"), Empty)', [], "J1"),
    "options": (FUND, [], "J1"),
}
FINAL = {
    "calculated": ('LRMES(Range("A1:A3"))', [], "J1"),
    "blank": ('LRMES(Range("A9"))', [], "J1"),
    "blank among constants": ('LRMES(Range("B2:B3"))', [], "J1"),
    "blank among formulas": ('LRMES(Range("A2:A4"))', [], "J1"),
    "looked-up blank": ("LRMES(0.02, Empty)", [], "J2"),
    "looked-up blank options": (FUND, [], "J2"),
}


def observe():
    from finstab_xl.hosts.excel import addin
    from finstab_xl.udfs._catalogue import RECENT

    with tempfile.TemporaryDirectory() as folder:
        excel = Excel(addin.build(Path(folder)))
    excel.run(SHEET)
    application, seen = excel.app.application, {}
    for case, (call, uncalculated, caller) in (EARLY | FINAL).items():
        excel.pretend(application, "ThisCell", lambda app, at=caller: app.vba_get("Range", [at]))
        reads = excel.watch_ranges(uncalculated)
        RECENT.clear()
        excel.server.calls.clear()
        result = excel.call(call)
        explained = [str(problem) for _, problem in RECENT] + [excel.call("FinStabTakeFault()")]
        seen[case] = result, len(excel.server.calls), " ".join(explained).strip(), reads
    return seen


@pytest.fixture(scope="module")
def seen():
    return in_subprocess(observe)


@pytest.mark.parametrize("case", EARLY)
def test_an_early_call_reaches_neither_python_nor_explain_errors(seen, case):
    assert seen[case][:3] == (NA, 0, "")


@pytest.mark.parametrize(
    ("case", "reads"),
    [
        ("expression", []),
        ("optional expression", ["Formula"]),  # of the cell that calls
        ("among formulas", ["Value2"]),
        ("before another range", ["Value2"]),
        ("calculated", ["Value2", "Value"]),
        ("blank among constants", ["Value2", "Value"]),
        ("blank among formulas", ["Value2", "Formula", "Value"]),
    ],
)
def test_no_more_is_read_than_is_needed(seen, case, reads):
    assert seen[case][3] == reads


@pytest.mark.parametrize(
    ("case", "result"),
    [
        ("blank", NA),
        ("blank among constants", [[LOSS], [NA]]),
        ("blank among formulas", [[LOSS], [LOSS], [NA]]),
        ("looked-up blank", NA),
    ],
)
def test_a_real_blank_is_a_missing_value_and_is_explained(seen, case, result):
    assert seen[case][0] == result
    assert "found a blank" in seen[case][2]


def test_a_call_that_excel_will_not_repeat_is_answered(seen):
    assert seen["calculated"][:3] == ([[LOSS]] * 3, 1, "")
    assert seen["looked-up blank options"][0] == pytest.approx(0.12)
