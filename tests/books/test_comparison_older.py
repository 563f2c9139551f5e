"""Formats 1 and 2 of the country comparison, against the values that their own formulas stored."""

import json

import openpyxl
import pytest
from support.as_released import FOLDER
from support.command_line import exit_code

from finstab_xl.actions.upgrade import upgrade
from finstab_xl.cells.values import trimmed
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.run import run_job

FORMAT_1, FORMAT_2 = (FOLDER / f"country_comparison-format{number}.xlsx" for number in (1, 2))


def stored(path, name):
    file = read_file(path)
    return [[None if cell == "" else cell for cell in line] for line in trimmed(file.read(file.locate(name)))]


def results(path):
    return run_job("comparison", read_file(path), live=False).summary


def upgraded(path, folder):
    result = upgrade(path)
    (folder / "new.xlsx").write_bytes(result.content)
    return folder / "new.xlsx", result


def edited(path, folder, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for address, cell in cells.items():
        book[sheet][address] = cell
    book.save(folder / "old.xlsx")
    return folder / "old.xlsx"


@pytest.mark.parametrize("path", [FORMAT_1, FORMAT_2], ids=["1", "2"])
def test_run_and_upgrade_give_the_stored_figures(path, tmp_path):
    new, result = upgraded(path, tmp_path)
    assert result.left == [] and stored(new, "standings") == stored(path, "standings")
    for found in map(results, (path, new)):
        lines = [
            [own[key] for key in ("country", "rank_sum", "overall_rank", "gaps")]
            for own in found["standings"]
        ]
        assert lines == [line[:4] for line in stored(path, "standings")]
        assert [line[1] for line in lines] == [23, 25, 30, 32, 40]
        core = {name: list(own.values()) for name, own in found["core_indicators"].items()}
        assert core == {
            name: pytest.approx(line, rel=1e-12) for name, *line in stored(path, "core_indicators")[1:]
        }


def test_format_2_keeps_its_home_country_and_its_change(tmp_path):
    new, _ = upgraded(FORMAT_2, tmp_path)
    for name in ("home_change", "home_rank", "places_gained"):
        assert stored(new, name) == stored(FORMAT_2, name)
    before, after = (stored(own, "home_profile") for own in (FORMAT_2, new))
    (open_position,) = (line for line in before if line[1] == "nearer zero")
    open_position[3] = 21.8  # the median of 0.1, 22.8, 2.5, 49.1 and 21.8
    assert after == before
    assert results(FORMAT_2)["places_gained"] == stored(FORMAT_2, "places_gained")[0][0] == 1


def test_format_1_goes_by_position(tmp_path):
    """Its headings may be blank or alike. Turning the first sign turns the ranks 4, 3, 1, 2, 5."""
    old = edited(FORMAT_1, tmp_path, "Data", B3="lower", C4=None, E4="Return on assets")
    for path in (old, upgraded(old, tmp_path)[0]):
        sums = {own["country"]: own["rank_sum"] for own in results(path)["standings"]}
        assert sums == {"CZ": 23 - 2, "HU": 25, "PL": 30 + 4, "SK": 32 + 2, "SI": 40 - 4}


def test_format_2_has_its_items_by_position_and_findings_in_its_own_cells(tmp_path):
    old = edited(FORMAT_2, tmp_path, "Items", A5="Own funds", C8=-1)
    report = run_job("comparison", read_file(old), live=False)
    assert report.summary["core_indicators"]["Invented A"]["Regulatory capital to RWA"] == 13
    assert [text.split()[0] for text in report.warnings] == ["Items!C8"]


def test_the_blank_upgrades_to_a_blank(tmp_path):
    blank = FOLDER / "country_comparison-format2-blank.xlsx"
    new, result = upgraded(blank, tmp_path)
    file = read_file(new)
    shown = [name for name in file.sheet_names() if name not in file.hidden]
    assert shown == ["Summary", "Upgrade notes", "Inputs", "Data", "Indicators"] and result.left == []
    assert stored(new, "indicators") == stored(blank, "indicators")


def test_the_command_line(tmp_path, capsys):
    assert exit_code("run", FORMAT_2, "--json", "--options", "home=PL; method=quantile; quantiles=2") == 0
    # Poland is in the worse half on four of Table 3's ten indicators.
    assert json.loads(capsys.readouterr().out)["rank_sum"] == 14
    (tmp_path / "items.csv").write_text(
        "Item,North,South\nRegulatory capital,12,15\nRisk-weighted assets,100,100\n"
    )
    names = (
        "institution=Ours",
        "data_date=2026-06-30",
        "home_country=South",
        "earlier_label=2025",
        "unlisted=exclude",
    )
    names += ("rank_method=rank", "quantile_groups=4", "tie_rule=best", "gap_rule=worst")
    settings = [word for name in names for word in ("--set", name)]
    data, new = f"items={tmp_path / 'items.csv'}", tmp_path / "new.xlsx"
    assert exit_code("new", "country_comparison", "--data", data, *settings, "--run", "-o", new) == 0
    assert stored(new, "standings") == [["South", 1, 1, 0], ["North", 2, 2, 0]]
