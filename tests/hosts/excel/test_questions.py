"""Excel's questions, against a stand-in for its dialogs."""

from pathlib import Path
from unittest import mock

from finstab_xl.hosts.excel import native, questions
from finstab_xl.hosts.excel.buttons import ExcelHost


def test_a_long_list_comes_in_pages_that_an_input_box_can_show():
    app, answers = mock.Mock(), [f"A rather long title, number {n}" for n in range(1, 15)]
    app.api.InputBox.side_effect = [0.0, 0.0, 99.0, 1.5, 14.0]
    assert questions.answer_on_windows(app, f"{'Long. ' * 50}\nWhich?", answers, 7) == 13
    prompts = [call.kwargs["Prompt"] for call in app.api.InputBox.call_args_list]
    assert max(map(len, prompts)) <= 255 and answers[7] in prompts[0]
    assert all(any(answer in prompt for prompt in prompts) for answer in answers)
    assert app.alert.call_args.args[0].startswith("Long. ")


def test_a_tall_preview_comes_whole_in_boxes_that_fit_a_small_screen(monkeypatch):
    monkeypatch.setattr(native, "on_windows", lambda app: True)
    book, remarks = mock.Mock(), [f"Warning: row {n} is a total, and is left out." for n in range(40)]
    book.app.api.InputBox.return_value = 2.0
    assert ExcelHost(book).choose("\n".join(["bank\tlgd", *remarks, "Right?"]), ["Yes", "No"], 0) == 1
    boxes = [call.args[0].split("\n") for call in book.app.alert.call_args_list]
    assert list(map(len, boxes)) == [30, 12]
    assert [*boxes[0], *boxes[1]] == ["bank | lgd", *remarks, "Right?"]


def test_cancel_is_no_answer():
    app = mock.Mock()
    app.api.InputBox.return_value = False
    app.api.GetOpenFilename.side_effect = [False, "banks.csv"]
    assert questions.answer_on_windows(app, "Which?", ["A", "B"], 0) is None
    assert [questions.file_on_windows(app, "Import data") for _ in range(2)] == [None, Path("banks.csv")]


def test_several_files_can_be_chosen():
    app = mock.Mock()
    app.api.GetOpenFilename.side_effect = [False, ("a.csv", "b.csv")]
    assert [questions.files_on_windows(app, "Refresh") for _ in range(2)] == [
        [],
        [Path("a.csv"), Path("b.csv")],
    ]
    assert app.api.GetOpenFilename.call_args.kwargs["MultiSelect"] is True


def test_a_document_is_replaced_only_if_the_user_agrees(tmp_path):
    app, taken, free = mock.Mock(), tmp_path / "taken.docx", tmp_path / "free.docx"
    taken.touch()
    app.api.GetSaveAsFilename.side_effect = [str(taken), str(free), str(taken), False]
    app.alert.side_effect = ["no", "yes"]
    assert [questions.document_on_windows(app, "Report", "Report.docx") for _ in range(3)] == [
        free,
        taken,
        None,
    ]
    app.api.GetOpenFilename.return_value = str(taken)
    assert questions.document_on_windows(app, "Styles", "") == taken
    assert "*.dotx" in app.api.GetOpenFilename.call_args.kwargs["FileFilter"]
