"""From the built add-in's wrappers, through xlwings' real CallUDF, to the formulas and back."""

import datetime
import math
import tempfile
from pathlib import Path
from statistics import NormalDist

import pytest
from support.pywin32_stubs import in_subprocess
from support.vba_excel import Excel, ExcelError

# Excel's own numbers: XlCVError.
NUM, VALUE, NA, NAME = ExcelError(2036), ExcelError(2015), ExcelError(2042), ExcelError(2029)
ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!", 2060: "#ERROR 2060"}


def declare_probes():
    """Formulas that show what reached Python, and that return what no real formula does on request."""
    from finstab_xl.cells.values import CellError
    from finstab_xl.registry import formula

    received = []
    results = {
        "mixed": [[1, "#N/A", "=1+1"], [True, CellError("#NUM!"), None], [2015, CellError("#N/A"), "2036"]],
        "row": [[1.0, 2.0, 3.0]],
        "one": [[7]],
        "long": "x" * 300,
        "long in array": [["x" * 300, "é𝛑" * 200]],
        "date": [[datetime.datetime(2024, 2, 29, 12)]],
        "large": 2**40,
    }

    @formula(arguments=dict.fromkeys(["type", "date", "scale"], "Anything."), example=[])
    def SEE(type, date="omitted", scale="omitted"):
        """Remember the arguments."""
        received.append([type, date, scale])
        return 0

    @formula(arguments={"which": "A key."}, example=[])
    def GIVE(which):
        """Return a prepared result."""
        return results[which[0][0]]

    return received


def observe():
    from finstab_xl.cells.values import CellError
    from finstab_xl.hosts.excel import addin
    from finstab_xl.udfs._catalogue import FORMULAS, RECENT

    received = declare_probes()
    with tempfile.TemporaryDirectory() as folder:
        file = addin.build(Path(folder))
        excel, broken, mac = Excel(file), Excel(file, server=False), Excel(file, mac=True)

    def see(setup, arguments):
        received.clear()
        result = excel.run(f"Set ws = Worksheets.Add\n{setup}", f"SEE({arguments})")
        return received[0] if received else result

    seen = {"scalars": see("", '1.5, "text", True'), "skipped": see("", "1, , 3"), "trailing": see("", "1")}
    seen["blank"] = see("", '1, ws.Range("A1")')
    seen["block"] = see('ws.Range("A1:C1") = Array(1, "b", 3): ws.Range("B2") = 5', 'ws.Range("A1:C2")')
    seen["column"] = see('ws.Range("A1") = 1: ws.Range("A2") = 2', 'ws.Range("A1:A2"), Array(1, 2)')
    seen["whole"] = see('ws.Range("B3") = 4', 'ws.Range("B:B"), ws.Range("3:3")')
    seen["formats"] = see(
        'ws.Range("A1") = 0.123456789: ws.Range("A1").NumberFormat = "$#,##0.00"\n'
        'ws.Range("B1") = 45351: ws.Range("B1").NumberFormat = "yyyy-mm-dd"',
        'ws.Range("A1:B1")',
    )
    seen["huge"] = see(
        'ws.Range("A1") = 5E+15: ws.Range("A1").NumberFormat = "$#,##0.00"\n'
        'ws.Range("B1") = 45351: ws.Range("B1").NumberFormat = "yyyy-mm-dd"',
        'ws.Range("A1:B1")',
    )
    errors = see(
        'ws.Range("A1").Formula = "=1/0"',
        f'ws.Range("A1"), Array(CVErr({"), CVErr(".join(map(str, ERRORS))}))',
    )
    seen["errors"] = [str(cell) for grid in errors[:2] for cell in grid[0] if isinstance(cell, CellError)]
    seen["areas"] = see("", '1, ws.Range("A1:A2,C1:C2")'), str(RECENT[-1][1])
    for key in ("mixed", "row", "one", "long", "long in array", "date", "large"):
        seen[key] = excel.call(f'GIVE("{key}")')

    seen["lrmes"] = excel.call("LRMES(0.02)"), excel.call("LRMES(0.02, 10)")
    seen["skipped default"] = excel.call("VASICEK_UL(0.01, 0.45, 0.12, , 0.99)")
    seen["elementwise"] = excel.run(
        'Range("A1") = 0.01: Range("A2") = 7: Range("A3") = "abc": Range("A4").Formula = "=NA()"',
        'VASICEK_UL(Range("A1:A4"), 0.45, 0.12, 1, 0.99)',
    )
    seen["explained"] = excel.call("FINSTAB_ERRORS()")
    seen["unknown"] = excel.call('FinStabCall("os.system", Array(1))')
    seen["books passed"] = {len(call) for call in excel.server.calls}

    excel.toolbar.file_opening = True
    seen["opening"] = excel.run(
        'Range("D1:G1") = Array("bank", "total_deposits", "insured_deposits", "lgd")\n'
        'Range("D2:G2") = Array("Only", 500, 100, 0.6)',
        'DIF_TARGET(Range("D1:G2"), 0.02, 0.3, 0.99)',
    )

    seen["no python"] = [broken.call("LRMES(0.02)") for _ in range(3)], broken.call("CDbl(Starts)")
    seen["fault"] = broken.call("FinStabTakeFault()"), broken.call("FinStabTakeFault()")
    seen["mac"] = mac.call("LRMES(0.02)")

    FORMULAS.pop("GIVE")
    seen["stale"] = excel.call('GIVE("one")'), str(RECENT[-1][1])
    return seen


@pytest.fixture(scope="module")
def seen():
    return in_subprocess(observe)


@pytest.mark.parametrize(
    ("case", "arguments"),
    [
        ("scalars", [[[1.5]], [["text"]], [[True]]]),
        ("skipped", [[[1]], "omitted", [[3]]]),
        ("trailing", [[[1]], "omitted", "omitted"]),
        ("blank", [[[1]], [[None]], "omitted"]),
        ("block", [[[1, "b", 3], [None, 5, None]], "omitted", "omitted"]),
        ("column", [[[1], [2]], [[1, 2]], "omitted"]),
        ("whole", [[[None], [None], [4]], [[None, 4]], "omitted"]),
        ("formats", [[[0.123456789, datetime.datetime(2024, 2, 29)]], "omitted", "omitted"]),
        ("huge", [[[5e15, datetime.datetime(2024, 2, 29)]], "omitted", "omitted"]),
    ],
)
def test_what_reaches_python(seen, case, arguments):
    assert seen[case] == arguments


def test_every_error_value_arrives_as_an_error(seen):
    assert seen["errors"] == ["#DIV/0!", *ERRORS.values()]


def test_a_reference_to_several_areas_is_refused_by_name(seen):
    result, explanation = seen["areas"]
    assert result == VALUE
    assert explanation.startswith("date: found a reference to several separate ranges")


def test_errors_in_an_array_are_real_and_lookalikes_are_not(seen):
    assert seen["mixed"] == [[1, "#N/A", "=1+1"], [True, NUM, ""], [2015, NA, "2036"]]
    assert seen["mixed"][1][0] is True


def test_results_keep_their_shape_and_value(seen):
    assert (seen["row"], seen["one"], seen["large"], seen["date"]) == ([[1, 2, 3]], 7, 2**40, 45351.5)


def test_only_text_in_an_array_is_cut_to_255(seen):
    assert seen["long"] == "x" * 300
    assert seen["long in array"] == [["x" * 254 + "…", "é𝛑" * 84 + "é…"]]


def test_real_formulas_with_and_without_optional_arguments(seen):
    assert seen["lrmes"] == pytest.approx((1 - math.exp(-0.36), 1 - math.exp(-0.2)))
    normal = NormalDist()
    stressed = normal.cdf((normal.inv_cdf(0.01) + 0.12**0.5 * normal.inv_cdf(0.99)) / 0.88**0.5)
    loss = pytest.approx(0.45 * (stressed - 0.01))
    assert seen["skipped default"] == loss
    assert seen["elementwise"] == [[loss], [NUM], [VALUE], [NA]]
    assert "VASICEK_UL" in str(seen["explained"])


def test_no_workbook_is_offered_to_xlwings_and_only_formulas_can_be_named(seen):
    assert seen["books passed"] == {3}
    assert seen["unknown"] == VALUE


def test_the_target_fund_is_calculated_while_a_file_opens(seen):
    # The one bank fails 2% of the time, so the 99% loss is 0.6 of its insured 100, on deposits of 500.
    assert seen["opening"] == pytest.approx(0.6 * 100 / 500)


def test_a_python_that_does_not_start_is_tried_once_and_explained(seen):
    assert seen["no python"] == ([NAME] * 3, 1)
    assert seen["fault"] == ("Could not create Python process.", "")
    assert seen["mac"] == NAME


def test_an_addin_from_another_release_says_so(seen):
    assert seen["stale"][0] == VALUE
    assert "finstab-xl install" in seen["stale"][1]
