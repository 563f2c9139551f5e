"""The released workbooks of formats 1 and 2, held against the values that their formulas stored."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support.stability import assert_close, column

from finstab_xl.actions.upgrade import upgrade
from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.books.stability_index import BOOK
from finstab_xl.cells.values import trimmed
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.run import run_job

RELEASED = Path(__file__).parents[1] / "data" / "released"


def released(suffix):
    return RELEASED / f"stability_index-format{suffix}.xlsx"


def stored(path, name):
    source = read_file(path)
    return [
        [None if cell == "" else cell for cell in row] for row in trimmed(source.read(source.locate(name)))
    ]


def figures(path):
    return run_job("stability", read_file(path), live=False).summary


def upgraded(path, folder):
    result = upgrade(path)
    (new := folder / "new.xlsx").write_bytes(result.content)
    return new, result.left


@pytest.mark.parametrize("carried", [False, True])
@pytest.mark.parametrize("number", [1, 2])
def test_the_indices_are_those_stored(tmp_path, number, carried):
    old = path = released(number)
    if carried:
        path, left = upgraded(old, tmp_path)
        assert left == []
    found, order = figures(path), 1 if number == 1 else -1
    history = found["history"] | {"czech_index": found["czech_index"]["history"]["index"]}
    for ours, theirs in (("index", "zscore_index"), ("chained_index",) * 2, ("czech_index",) * 2):
        assert_close(history[ours], column(stored(old, theirs), 0)[::order])
    assert found["change"]["total"] == pytest.approx(stored(old, "index_move")[0][0])


@pytest.mark.parametrize("carried", [False, True])
def test_format_2_keeps_its_bands_and_early_warning(tmp_path, carried):
    old = released(2)
    found = figures(upgraded(old, tmp_path)[0] if carried else old)
    assert_close(found["warning_limits"], [stored(old, f"{side}_limit")[0][0] for side in ("lower", "upper")])
    assert_close(found["weight_band"], stored(old, "index_table")[1][3:5])
    gap = found["credit_gap"]["history"]
    assert_close(
        [gap[name] for name in ("ratio", "trend", "gap", "buffer")],
        np.array([row[1:] for row in stored(old, "gap_table")[:0:-1]]).T,
    )
    for ours, theirs in zip(found["signals"], stored(old, "warning_scores"), strict=True):
        assert list(ours.values())[1:] == pytest.approx(theirs[1:])
    growth = found["growth_at_risk"]
    assert_close(growth["coefficients"], stored(old, "growth_coefficients")[0], 1e-9)
    assert_close(
        [growth["history"][name] for name in ("in_sample", "real_time")],
        np.array([row[3:] for row in stored(old, "growth_table")[:0:-1]]).T,
        1e-9,
    )


def test_a_blank_is_upgraded_to_a_blank_without_parts(tmp_path):
    with pytest.raises(FinstabError, match="found no indicators"):
        figures(released("2-blank"))
    new, left = upgraded(released("2-blank"), tmp_path)
    shown = [sheet.title for sheet in openpyxl.load_workbook(new) if sheet.sheet_state == "visible"]
    assert (left, shown) == ([], ["Summary", "Upgrade notes", "Inputs", "Data", "Indicators", "Groups"])


def test_every_setting_of_format_2_can_still_be_set():
    names = (
        "institution data_date signs base_periods missing unlisted volatility chosen_period warning_width own_lower "
        "own_upper weight_spread coverage draws seed gap_unit gap_lambda gap_history index_history warning_side "
        "lead_years min_lead_years growth_level growth_horizon growth_history czech_base_periods czech_missing"
    )
    draft = BookDraft(BOOK, example=False)
    for name in names.split():
        draft.set(name, "")
