"""The dialogs that ask for files, or for one of several answers. Each runs on the main thread."""

from __future__ import annotations

from typing import Any

import uno

from .server import service

_OK, _CANCEL = 1, 2  # PushButtonType; a dialog's execute() also gives 1 for OK
_WIDTH, _MARGIN, _LINE = 260, 8, 9


def ask_files(title: str, several: bool) -> list[str]:
    picker = service("ui.dialogs.FilePicker")
    picker.initialize((uno.getConstantByName("com.sun.star.ui.dialogs.TemplateDescription.FILEOPEN_SIMPLE"),))
    picker.setTitle(title)
    picker.setMultiSelectionMode(several)
    picker.appendFilter("Data files", "*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.xlsb;*.ods")
    picker.appendFilter("All files", "*.*")
    try:
        return (
            list(map(uno.fileUrlToSystemPath, picker.getSelectedFiles())) if picker.execute() == _OK else []
        )
    finally:
        picker.dispose()


def list_dialog(question: str, answers: tuple[str, ...], usual: int) -> Any:
    model, inner = service("awt.UnoControlDialogModel"), _WIDTH - 2 * _MARGIN

    def add(kind: str, name: str, x: int, y: int, width: int, height: int, **more: Any) -> None:
        control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        for key, value in {"PositionX": x, "PositionY": y, "Width": width, "Height": height, **more}.items():
            setattr(control, key, value)
        model.insertByName(name, control)

    text = _LINE * sum(1 + len(line) // 60 for line in question.split("\n"))
    rows = _LINE * min(max(len(answers), 2), 14) + 6
    foot = text + rows + 3 * _MARGIN
    add("FixedText", "question", _MARGIN, _MARGIN, inner, text, Label=question, MultiLine=True, NoLabel=True)
    add("ListBox", "answers", _MARGIN, text + 2 * _MARGIN, inner, rows)
    add("Button", "ok", _WIDTH - 116, foot, 50, 14, Label="OK", PushButtonType=_OK, DefaultButton=True)
    add("Button", "cancel", _WIDTH - 58, foot, 50, 14, Label="Cancel", PushButtonType=_CANCEL)
    model.Title, model.Width, model.Height = "FinStab", _WIDTH, foot + 14 + _MARGIN
    dialog = service("awt.UnoControlDialog")
    dialog.setModel(model)
    frame = service("frame.Desktop").getCurrentFrame()
    dialog.createPeer(service("awt.Toolkit"), frame and frame.getContainerWindow())
    dialog.getControl("answers").addItems(answers, 0)
    dialog.getControl("answers").selectItemPos(usual, True)
    return dialog


def ask_answer(question: str, answers: tuple[str, ...], usual: int) -> int | None:
    dialog = list_dialog(question, answers, usual)
    try:
        chosen = dialog.getControl("answers").getSelectedItemPos() if dialog.execute() == _OK else -1
    finally:
        dialog.dispose()
    return chosen if chosen >= 0 else None
