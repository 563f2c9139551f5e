"""Appending keeps what the user added to an input, and replacing names it first. All data are invented."""

import datetime as dt
from types import SimpleNamespace

import pytest
from support.office import add_comment, arrays_in, saved_arrays
from support.small_inputs import DATASETS, Asked, SmallBook
from support.workbooks import differences, live_values, opened

from finstab_xl.actions import import_data
from finstab_xl.actions.buttons import press
from finstab_xl.cells.panels import read_panel
from finstab_xl.commands import TEMPLATES, Template
from finstab_xl.layout.sheet import Expression
from finstab_xl.notices import gathering

D0, D1, D2, D3, D4 = (dt.date(2024, 1, day) for day in range(14, 19))
TOP = 4  # the header's row on the sheet


@pytest.fixture
def button(monkeypatch, csv):
    monkeypatch.setattr(import_data, "book_of", lambda key: SimpleNamespace(tables=DATASETS))
    monkeypatch.setattr(import_data, "template_of", lambda book: Template("small", "Small", "small"))

    def button(book, text, *replies):
        press("import", host := Asked(book, csv(text), *replies))
        assert not host.replies, host.told
        return host

    return button


def about_the_input(host):
    """The lines of the last question between the preview of the file and the question itself."""
    return host.questions[-1].rpartition("\n\n")[2].splitlines()[:-1]


def small(**grids):
    return SmallBook(finstab_format=[[2]], **grids)


@pytest.mark.parametrize("heading", ["Remarks", "Checked by", None])
def test_remarks_notes_comments_and_formulas_stay_with_their_rows(button, heading):
    book = small(
        prices=[
            ["date", "A", "B", heading],
            [D1, 10, 20, "split"],
            [D3, 12, 22],
            [],
            ["Source: the exchange"],
        ]
    )
    book.formulas["Prices", TOP + 2, 1] = "=6*2"
    book.remarks["Prices", TOP + 2, 2] = "late"
    button(
        book,
        "date,B,A\n2024-01-14,19,9\n2024-01-16,21,11\n2024-01-17,22,12\n2024-01-18,23,13\n",
        "Prices",
        "Append",
    )
    assert book["prices"] == [
        ["date", "A", "B", heading],
        [D0, 9, 19, None],
        [D1, 10, 20, "split"],
        [D2, 11, 21, None],
        [D3, 12, 22, None],
        [D4, 13, 23, None],
        [None] * 4,
        ["Source: the exchange", None, None, None],
    ]
    assert book.formulas == {("Prices", TOP + 4, 1): "=6*2"} and book.remarks == {
        ("Prices", TOP + 4, 2): "late"
    }


def test_a_new_firm_goes_before_the_remarks_and_the_newest_may_be_on_top(button):
    book = small(prices=[["My prices", None, None], ["date", "A", "Remarks"], [D2, 11, "split"], [D1, 10]])
    button(
        book,
        "date,A,C\n2024-01-14,9,1\n2024-01-16,11,2\n2024-01-17,12,3\n2024-01-18,13,4\n",
        "Prices",
        "Append",
    )
    assert book["prices"] == [
        ["My prices", None, None, None],
        ["date", "A", "C", "Remarks"],
        [D4, 13, 4, None],
        [D3, 12, 3, None],
        [D2, 11, 2, "split"],
        [D1, 10, None, None],
        [D0, 9, 1, None],
    ]


@pytest.mark.parametrize(
    ("heading", "own", "arriving"),
    [("Checked by", "audit", "rate"), ("Checked by", "audit", "T-bill"), ("spread", 0.01, "rate")],
)
def test_a_series_continues_its_own_column_and_not_the_users(button, heading, own, arriving):
    book = small(rate=[["date", heading, "rate"], [D1, own, 0.03], [D2, None, 0.04]])
    button(book, f"date,{arriving}\n2024-01-16,0.04\n2024-01-17,0.05\n", "Rate", "Append")
    assert book["rate"] == [["date", heading, "rate"], [D1, own, 0.03], [D2, None, 0.04], [D3, None, 0.05]]


def test_a_series_that_could_continue_either_column_is_refused(button):
    rate = [["date", "spread", "rate"], [D1, 0.01, 0.03], [D2, 0.01, 0.04]]
    (told,) = button(book := small(rate=rate), "date,T-bill\n2024-01-17,0.05\n", "Rate", "Append").told
    assert 'give the heading "T-bill" to the one that the file continues' in told and book["rate"] == rate


def test_a_table_keeps_a_column_without_a_heading_and_its_foot(button):
    book = small(reports=[["date", "bank", "assets", None], [D1, "A", 1.0, "restated"], ["Note: unaudited"]])
    button(book, "date,bank,assets\n2024-01-16,A,2\n", "Reports", "Append")
    assert book["reports"][1:] == [
        [D1, "A", 1, "restated"],
        [D2, "A", 2, None],
        ["Note: unaudited", None, None, None],
    ]


def test_formulas_filled_down_ahead_stay_beside_the_new_rows(button):
    book = small(prices=[["date", "A", "Remarks"], [D1, 10, "fine"]])
    book.formulas = {("Prices", TOP + row, 2): '=IF(B6="","","fine")' for row in (1, 2, 3)}
    before = dict(book.formulas)
    button(book, "date,A\n2024-01-16,11\n", "Prices", "Append")
    assert book["prices"][2][:2] == [D2, 11] and book.formulas == before


@pytest.mark.parametrize("shown", [None, 20.5])
@pytest.mark.parametrize("reply", ["Keep", "Take"])
def test_a_formula_gives_way_only_when_the_user_says_so(button, shown, reply):
    book = small(prices=[["date", "A", "B"], [D1, 10, shown], [D2, 11, "n/a"], [D3, 12, 22]])
    book.formulas["Prices", TOP + 1, 2] = "=Other!A1"
    host = button(book, "date,A,B\n2024-01-15,10,20\n2024-01-18,13,23\n", "Prices", "Append", reply)
    assert "Formulas of yours among them: 1." in host.questions[-1]
    assert (book["prices"][1][2], bool(book.formulas)) == ((shown, True) if reply == "Keep" else (20, False))
    assert book["prices"][2][2] == "n/a"


@pytest.mark.parametrize("reply", ["", "Yes"])
def test_another_layout_is_rewritten_only_after_asking(button, reply):
    long = [
        ["date", "firm", "close", "Remarks"],
        [D1, "A", 10, "split"],
        [D1, "B", 20, None],
        [D2, "A", 11, None],
    ]
    book = small(prices=long)
    book.formulas["Prices", TOP + 2, 2] = "=4*5"
    host = button(book, "date,A,B\n2024-01-17,12,22\n", "Prices", "Append", reply)
    assert "- the column Remarks\n- the formula in C7\n" in host.questions[-1]
    wide = [["date", "A", "B"], [D1, 10, 20], [D2, 11, None], [D3, 12, 22]]
    assert book["prices"] == (wide if reply else long)


def banks():
    rows = [["A", 5, 0.4, "merging"], ["B", 6, 0.5], [], ["Note: from the June returns"]]
    book = small(banks=[["bank", "total_deposits", "lgd", "Remarks"], *rows])
    book.formulas["Banks", TOP + 1, 1] = "=2+3"
    book.remarks = {("Banks", TOP + row, 1): f"on row {row}" for row in (0, 1, 2)}
    return book


@pytest.mark.parametrize("reply", [None, "Replace"])
def test_replacing_names_what_it_will_remove(button, reply):
    book = banks()
    host = button(book, "bank,total_deposits\nA,7\nC,8\nB,9\n", "Banks", reply)
    assert about_the_input(host)[1:] == [
        "- the columns Remarks, lgd",
        "- the note in A9",
        "- the formula in B6",
        "- the comment on B7",  # it would now be on C's deposits
    ]
    if reply:
        assert list(book.remarks.values()) == ["on row 0", "on row 1"] and book["banks"][2][:2] == ["C", 8]
    else:
        assert (book["banks"], book.remarks, book.formulas) == (
            banks()["banks"],
            banks().remarks,
            banks().formulas,
        )


def test_replacing_a_block_of_countries_names_what_it_will_remove(button):
    book = small(
        countries=[
            ["country", "car", "my score"],
            ["AA", 1.0, 3.0],
            ["BB", 2.0, 4.0],
            [],
            ["Source: invented"],
        ]
    )
    host = button(book, "country,car\nAA,5\nBB,6\n", "Countries", None)
    assert about_the_input(host) == [
        "Countries has 2 rows now. Replacing them also removes:",
        "- the column my score",
        "- the note in A9",
    ]


@pytest.mark.parametrize(
    ("title", "grids", "file"),
    [
        ("Rate", {"rate": [["date", "mine", "rate"], [D1, 0.01, 0.03], [D2, 0.01, 0.04]]}, "date,rate"),
        (
            "Prices",
            {"prices": [["date", "firm", "close", "mine"], [D1, "A", 10.0, 0.5], [D1, "B", 20.0, 0.7]]},
            "date,A",
        ),
        (
            "Prices",
            {
                "prices": [["date", "X", "Y", "mine"], [D1, 10.5, 20.5, 0.5], [D2, 11.5, 21.5, 0.7]],
                "prices_example_copy": [["date", "X", "Y"], [D1, 10.5, 20.5], [D2, 11.5, 21.5]],
            },
            "date,A",
        ),
    ],
    ids=["beside one series", "in a long table", "beside the example"],
)
def test_replacing_names_a_column_of_the_users_figures(button, title, grids, file):
    host = button(small(**grids), f"{file}\n2024-01-17,0.05\n", title, None)
    assert about_the_input(host)[1:] == ["- the column mine"]


def test_a_series_under_a_new_name_is_replaced_with_one_short_question(button):
    book = small(rate=[["date", "rate"], [D1, 0.03], [D2, 0.04]])
    host = button(book, "date,T-bill\n2024-01-17,0.05\n", "Rate", "Replace")
    assert len(host.questions) == 2 and about_the_input(host) == ["Rate has 2 rows now."]


def test_appending_to_a_long_table_asks_before_it_drops_a_column_of_figures(button):
    long = [["date", "firm", "close", "volume"], [D1, "A", 10.0, 500.0], [D1, "B", 20.0, 700.0]]
    host = button(book := small(prices=long), "date,A,B\n2024-01-17,12,22\n", "Prices", "Append", "No")
    assert "- the column volume\n" in host.questions[-1] and book["prices"] == long


def test_what_lies_right_of_the_input_is_named_before_its_rows_are_rewritten(button):
    book = small(prices=[["date", "firm", "close"], [D1, "A", 10.0], [D1, "B", 20.0]])
    book.cells["Prices", TOP + 2, 8] = "checked"
    for replies in ([None], ["Append", "No"]):
        host = button(book, "date,A,B\n2024-01-17,12,22\n", "Prices", *replies)
        assert "does not move what lies right of the yellow cells (I7)" in host.questions[-1]


def test_a_new_firm_alone_raises_no_warning_about_the_others(button):
    book = small(prices=[["date", "A"], [D1, 10], [D2, 11]])
    (told,) = button(book, "date,B\n2024-01-15,20\n2024-01-16,21\n", "Prices", "Append").told
    assert "2 rows of 1 firm," in told and "Warning" not in told


def test_remarks_under_another_heading_are_met_with_the_cure():
    with gathering() as said:
        read_panel(
            [["date", "A", "B", "Checked by"], [D1, 10, "n/a", "audit"], [D2, 11, "n/a", None]], "prices"
        )
    assert [own.column for own in said if "head it Remarks" in own.cause] == [4]


def test_what_goes_is_named_once_the_file_is_understood(button):
    book = banks()
    host = button(book, "bank;total_deposits\nA;1.234\n", "Banks", "A comma", None)
    assert "the columns Remarks, lgd" in host.questions[-1]
    assert book["banks"] == banks()["banks"]


def test_plain_data_is_replaced_with_one_short_question(button):
    book = small(prices=[["date", "A"], [D1, 10], [D2, 11]])
    host = button(book, "date,A\n2024-01-17,12\n", "Prices", "Replace")
    assert len(host.questions) == 2 and about_the_input(host) == ["Prices has 2 rows now."]


def test_in_libreoffice_an_earlier_period_moves_the_users_cells_and_one_undo_takes_it_back(
    office, csv, tmp_path
):
    path = next(own for own in TEMPLATES if own.key == "systemic_banks").blank_path
    with opened(office, path) as book:
        book.press(
            "import", csv("date,North,South\n2026-01-06,11,21\n2026-01-07,12,22\n"), "Share prices", ""
        )
        prices = book.locate("prices")
        book.write(prices.cell(0, 3), [["Remarks"], ["Split checked"]])
        book.write(prices.cell(2, 1), [[Expression("=B6+1")]])
        add_comment(book, prices.cell(1, 2), "From the exchange")
        before = live_values(book)
        (told,) = book.press(
            "import", csv("date,North,South,West\n2026-01-05,10,20,5\n"), "Share prices", "Append"
        )
        assert book.shown(prices.rows(0, 4).columns(0, 5)) == [
            ["Date", "North", "South", "West", "Remarks"],
            ["2026-01-05", "10", "20", "5", ""],
            ["2026-01-06", "11", "21", "", "Split checked"],
            ["2026-01-07", "12", "22", "", ""],
        ], told
        assert book.formulas(prices.cell(3, 1)) == [["=B7+1"]] and book.comments("Prices") == [
            prices.cell(2, 2)
        ]
        assert saved_arrays(book, tmp_path / "saved.xlsx") == arrays_in(path)
        book.model.getUndoManager().undo()
        assert differences(live_values(book), before) == {} and book.comments("Prices") == [prices.cell(1, 2)]
        assert book.locate("prices") == prices


def test_in_libreoffice_a_comment_outlives_the_writing_of_its_cell(office, csv):
    with opened(office, next(own for own in TEMPLATES if own.key == "systemic_banks").blank_path) as book:
        first = csv("date,North,South,=1+1\n2026-01-06,11,,1\n2026-01-07,12,22,2\n2026-01-08,13,23,3\n")
        book.press("import", first, "Share prices", "")
        prices = book.locate("prices")
        table = prices.rows(0, 4).columns(0, 4)
        before, commented = book.shown(table), {prices.cell(*at) for at in ((0, 3), (1, 0), (1, 2), (2, 2))}
        for cell in commented:
            add_comment(book, cell, "checked")
        book.press("import", first, "Share prices", "Replace")
        assert book.shown(table) == before and set(book.comments("Prices")) == commented
        revised = csv("date,North,South\n2026-01-06,11,21\n2026-01-07,12,25\n")
        book.press("import", revised, "Share prices", "Append", "Take")
        assert (
            book.read(table.body.columns(2)) == [[21], [25], [23]]
            and set(book.comments("Prices")) == commented
        )
        after, history = book.shown(table), book.model.getUndoManager()
        for step, shown in ((history.undo, before), (history.redo, after)):
            step()
            assert book.shown(table) == shown and set(book.comments("Prices")) == commented


def test_remarks_are_no_firms_wherever_they_stand(button):
    book = small(
        prices=[
            ["date", "A", "Remarks", None, None],
            [D1, 10, "split", None, None],
            [D2, 11, None, None, "see mail"],
        ]
    )
    with gathering() as said:
        assert read_panel(book["prices"], "prices").names == ["A"]
    assert [own.column for own in said] == [5]  # only the column without a heading is in doubt
    (told,) = button(book, "date,A,B\n2024-01-17,12,22\n", "Prices", "Append").told
    assert "3 rows of 2 firms" in told and "Warning" not in told and "left out" not in told
    assert book["prices"][0][:4] == ["date", "A", "B", "Remarks"] and book["prices"][2][5] == "see mail"
