from finstab_xl import udfs


def test_findings_get_addresses():
    findings = "Warning: pd: odd\nError: banks, row 3, column 27: bad\nError: rho: bad\nError: banks: few"
    assert udfs.FINSTAB_LOCATE(findings, "banks=My banks!$B$5:$D$9; pd=C9").splitlines() == [
        "Warning: C9: odd",
        "Error: My banks!AB7: bad",
        "Error: rho: bad",
        "Error: My banks: few",
    ]
    assert udfs.FINSTAB_LOCATE("OK", "banks") == "#VALUE!"
