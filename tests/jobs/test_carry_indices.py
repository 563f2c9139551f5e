"""What an upgrade takes from the released index and comparison workbooks."""

from pathlib import Path

import pytest
from support import nigeria

from finstab_xl import udfs
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.importing.dataset import country_comparison, stability_index
from finstab_xl.notices import gathering
from finstab_xl.templates.variants import layout

RELEASED = Path(__file__).parents[1] / "data" / "released"


def carried(key, module):
    with gathering() as problems:
        grids = module.carry(read_file(RELEASED / f"{key}-format1.xlsx"))
    assert problems == []
    names = {name: area for sheet in layout(key, "upgraded") for name, area in sheet.names.items()}
    for name, grid in grids.items():
        assert len(grid) <= names[name].height and max(map(len, grid)) <= names[name].width, name
    return grids


def test_the_index_keeps_its_figures():
    grids = carried("stability_index", stability_index)
    assert grids["signs"] == [["as published"]] and grids["own_lower"] == [[None]]
    found = udfs.STABILITY_INDEX(grids["data"], grids["indicators"], grids["group_weights"], "signs=plus")
    assert [row[2] for row in found[:0:-1]] == pytest.approx(
        nigeria.columns("appendix4_indices")["BSSI"], abs=0.0015
    )
    czech = [grids[f"czech_{name}"] for name in ("data", "indicators", "group_weights")]
    assert udfs.FINSTAB_CHECK("STABILITY_INDEX", *czech) == "OK"


def test_the_comparison_keeps_its_standings():
    grids = carried("country_comparison", country_comparison)
    assert [row[1] for row in udfs.FSI_COMPARE(grids["country_data"], grids["indicators"])[1:]] == [
        23,
        25,
        30,
        32,
        40,
    ]
