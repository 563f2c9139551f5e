"""MERTON_COMPARE against the formulas that it gathers, and the split of a change. The firms are invented."""

import pytest

from finstab_xl import udfs
from finstab_xl.measures.merton.change import Figures, split_distance_change
from finstab_xl.udfs._catalogue import FORMULAS

*DATA, DATE, _, EARLIER, OPTIONS = FORMULAS["MERTON_COMPARE"].example


def facts(table):
    return {name: "".join(map(str, cells)) for name, *cells in table[1:7]}


def test_it_holds_the_tables_and_findings_of_separate_calls():
    firms = [*DATA[0], *([f"A firm that has no data, number {n}", "Banks"] for n in range(4))]
    calls = [(firms, *DATA[1:], date, "", OPTIONS) for date in (DATE, EARLIER)]
    table = udfs.MERTON_COMPARE(firms, *DATA[1:], DATE, "", EARLIER, OPTIONS)
    assert table[7:] == [
        row for call in calls for row in udfs.MERTON_SYSTEM(*call) + udfs.MERTON_FIRMS(*call)
    ]
    findings = facts(table)["findings"]
    assert findings == udfs.FINSTAB_CHECK("MERTON_SYSTEM", *calls[0]) and len(findings) > 255
    assert max(len(str(cell)) for row in table for cell in row) == 255


@pytest.mark.parametrize(("earlier", "cause"), [("", "found 2013-09-30"), (DATE, "expected a date before")])
def test_an_earlier_date_without_figures_spoils_nothing_else(earlier, cause):
    table, whole = (udfs.MERTON_COMPARE(*DATA, "", "", date, OPTIONS) for date in (earlier, EARLIER))
    assert (facts(table)["date"], facts(table)["findings"]) == (DATE, "OK")
    assert cause in facts(table)["earlier_findings"]
    assert table[7:15] == whole[7:15] and [row[0] for row in table[15:]] == ["", "", "", "firm", "", ""]


def test_too_little_room_is_an_error():
    arguments = *DATA, DATE, "", EARLIER, f"{OPTIONS}; firm_rows=1"
    assert udfs.MERTON_COMPARE(*arguments) == "#NUM!"
    assert "found 2 firms, expected at most 1" in udfs.FINSTAB_CHECK("MERTON_COMPARE", *arguments)


def test_a_change_is_split_as_worked_on_paper():
    before = {"a": Figures(50, 2, 1), "b": Figures(50, 4, 2), "failed": Figures(100, 0, 30)}
    after = {"a": Figures(75, 1, 5), "b": Figures(25, 4, 2)}
    dd, loss = split_distance_change(before, after)
    # The survivors stood at 3. A fall of 1 has a mean weight of 5/8, and 1/4 of the weight goes from 4 to 1.5.
    assert dd == pytest.approx((1.5, -0.625, -0.625, 1.5, 1.75))
    assert loss == (33, 4, 0, -30, 7)
    assert split_distance_change(before, {"new": Figures(1, 5, 3)})[0] == (1.5, 0, 0, 3.5, 5)
