"""The live appendices calculate to their stored values, and the button runs."""

from pathlib import Path

import numpy as np
import pytest
from support.stability import LISTED, by_period, contributions, own_run, ratios
from support.workbooks import WORKBOOKS, differences, live_values, named, opened, stored_values, value

from finstab_xl.files.write.xlsx import to_bytes


def live_differences(document, path):
    """Writing a figure of each sheet's data over itself makes its formulas calculate."""
    stored = {key: cell for key, cell in stored_values(path).items() if key[0].startswith("Appendix ")}
    for (sheet, row, column), cell in stored.items():
        if cell == "Period" and column:
            area = document.used_area(sheet).cell(row + 1, column + 1)
            figure = stored[sheet, row + 1, column + 1]
            before = live_values(document)
            document.write(area, [[figure + 1]])
            assert len(differences(live_values(document), before)) > 5
            document.write(area, [[figure]])
    found = {key: cell for key, cell in live_values(document).items() if key[0].startswith("Appendix ")}
    return differences(found, stored)


def test_the_example_is_live_and_runs(office):
    with opened(office, "stability_index") as document:
        assert live_differences(document, WORKBOOKS / "stability_index.xlsx") == {}
        document.write(document.locate("signs"), [["economic"]])
        document.press("history")
        assert "against run 2" in value(document, "summary_answer")
        assert value(document, "latest_index") != pytest.approx(-0.048, abs=0.005)


@pytest.mark.parametrize("rule", ["error", "rescale"])
def test_a_gap_is_an_empty_cell(office, tmp_path, rule):
    values = np.column_stack([ratios(30), ratios(60)[30:, 0] - 14])
    values[4, 1] = np.nan
    listed = [
        ["Indicator", "Sign", "Weight", "Group", "Kind"],
        ["A", 1, 2, "G", "level"],
        ["B", -1, 1, "H", "rate"],
    ]
    ran = own_run(
        data=by_period(values, "ABC"),
        indicators=[*listed, ["C", "abs", 1, "G", "rate"]],
        group_weights=[["Group", "Weight"], ["G", 3], ["H", 1]],
        missing=rule,
        base_periods=20,
        appendix_periods=22,
    )
    (path := tmp_path / "gaps.xlsx").write_bytes(to_bytes(ran.sheets))
    with opened(office, path) as document:
        assert live_differences(document, path) == {}


def test_import_fills_a_workbook_of_format_2(office, tmp_path):
    data = by_period(ratios())
    with opened(
        office, Path(__file__).parents[1] / "data/released/stability_index-format2-blank.xlsx"
    ) as document:
        for grid, answers in (
            (data, ["Indicators by period", ""]),
            (LISTED, ["Signs, weights and groups", "Replace them all"]),
        ):
            (path := tmp_path / "file.csv").write_text("\n".join(",".join(map(str, row)) for row in grid))
            told = document.press("import", path, *answers)
        assert named(document, "data") == data, told
        assert value(document, "latest_index") == pytest.approx(contributions(ratios())[-1].sum())
