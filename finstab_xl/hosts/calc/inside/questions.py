"""The dialogs that ask for files, or for one of several answers. Each runs on the main thread."""

from __future__ import annotations

from itertools import groupby
from typing import Any

import uno

from .server import service

_OK, _CANCEL = 1, 2  # PushButtonType; a dialog's execute() also gives 1 for OK
_APPFONT = 17  # MeasureUnit. A dialog's sizes follow its font: a line is 9 high, and a letter about 4 wide.
_NARROW, _WIDE, _TALLEST, _MARGIN, _GAP, _LINE, _BUTTON = 244, 380, 350, 8, 4, 9, 14
_SHORT_QUESTION, _MOST_ANSWERS = 200, 16


def ask_files(title: str, several: bool) -> list[str]:
    picker = _picker(title, "FILEOPEN_SIMPLE")
    picker.setMultiSelectionMode(several)
    picker.appendFilter("Data files", "*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.xlsb;*.ods")
    return _picked(picker)


def ask_document(title: str, new_name: str) -> str | None:
    picker = _picker(title, "FILESAVE_SIMPLE" if new_name else "FILEOPEN_SIMPLE")
    picker.setDefaultName(new_name)
    picker.appendFilter("Word documents", "*.docx" if new_name else "*.docx;*.dotx")
    return next(iter(_picked(picker)), None)


def _picker(title: str, kind: str) -> Any:
    picker = service("ui.dialogs.FilePicker")
    picker.initialize((uno.getConstantByName(f"com.sun.star.ui.dialogs.TemplateDescription.{kind}"),))
    picker.setTitle(title)
    return picker


def _picked(picker: Any) -> list[str]:
    picker.appendFilter("All files", "*.*")
    try:
        return (
            list(map(uno.fileUrlToSystemPath, picker.getSelectedFiles())) if picker.execute() == _OK else []
        )
    finally:
        picker.dispose()


class _Form:
    """A dialog whose controls are measured in the office's own font."""

    def __init__(self) -> None:
        self.model, self.dialog = service("awt.UnoControlDialogModel"), service("awt.UnoControlDialog")
        self.model.Title = "FinStab"
        self.dialog.setModel(self.model)
        self.dialog.setVisible(False)
        frame = service("frame.Desktop").getCurrentFrame()
        self.dialog.createPeer(service("awt.Toolkit"), frame and frame.getContainerWindow())

    def add(self, kind: str, name: str = "", /, **properties: Any) -> Any:
        control = self.model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        control.Name = name or f"part{len(self.model.getElementNames())}"
        for key, value in {"PositionX": _MARGIN, **properties}.items():
            setattr(control, key, value)
        self.model.insertByName(control.Name, control)
        return control

    def text(self, text: str, widest: int, **properties: Any) -> Any:
        """A label that is just large enough."""
        label = self.add("FixedText", Label=text, MultiLine=True, NoLabel=True, **properties)
        room = self.dialog.convertSizeToPixel(
            uno.createUnoStruct("com.sun.star.awt.Size", widest, 0), _APPFONT
        )
        size = self.dialog.convertSizeToLogic(
            self.dialog.getControl(label.Name).calcAdjustedSize(room), _APPFONT
        )
        label.Width, label.Height = size.Width + 2, size.Height + 2
        return label

    def table(self, lines: list[str]) -> list[Any]:
        """A label for each column. Figures stand to the right."""
        columns: list[Any] = []
        left = _MARGIN
        for cells in zip(*(line.split("\t") for line in lines), strict=False):
            is_figures = bool(columns) and not any(
                cell[:1].isalpha() for cell in cells[1:] if cell != "blank"
            )
            text = "\n".join(f"{cell}\N{NO-BREAK SPACE}" for cell in cells)  # the edge clips a last digit
            columns.append(self.text(text, _WIDE, PositionX=left, Align=2 * is_figures))
            left += columns[-1].Width + _MARGIN
        return columns

    def scrolling(self, label: Any, width: int, height: int) -> Any:
        """Takes the label's place."""
        self.model.removeByName(label.Name)
        box = {"ReadOnly": True, "MultiLine": True, "VScroll": True, "Tabstop": False}
        return self.add("Edit", f"{label.Name}s", Text=label.Label, Width=width, Height=height, **box)


def list_dialog(question: str, answers: tuple[str, ...], usual: int) -> Any:
    """Lines with tabs are a table. Text that a small screen would not hold scrolls, but for the last line."""
    form, width = _Form(), _NARROW if len(question) < _SHORT_QUESTION else _WIDE
    rows = _LINE * min(max(len(answers), 2), _MOST_ANSWERS) + 6
    box = form.add("ListBox", "answers", Height=rows)
    *details, last = question.split("\n")
    blocks = ["\n".join(lines).strip("\n") for _, lines in groupby(details, lambda line: "\t" in line)]
    parts = [form.table(own.split("\n")) if "\t" in own else [form.text(own, width)] for own in blocks if own]
    parts += [[form.text(last, width)], [box]]
    box.Width = width = max(width, *(part[-1].PositionX + part[-1].Width - _MARGIN for part in parts))
    excess = sum(part[0].Height + _GAP for part in parts) + _BUTTON + 2 * _MARGIN - _TALLEST
    texts = [part for part in parts[:-1] if len(part) == 1]
    for part in sorted(texts, key=lambda own: -own[0].Height):
        if (less := min(excess, part[0].Height - 6 * _LINE)) > 0:
            part[0], excess = form.scrolling(part[0], width, part[0].Height - less), excess - less
    top = _MARGIN
    for part in parts:
        for control in part:
            control.PositionY = top
        top += part[0].Height + _GAP
    for label, kind, left in (("OK", _OK, width - 100), ("Cancel", _CANCEL, width - 42)):
        place = {"PositionX": left, "PositionY": top, "Width": 50, "Height": _BUTTON}
        form.add("Button", Label=label, PushButtonType=kind, DefaultButton=kind == _OK, **place)
    form.model.Width, form.model.Height = width + 2 * _MARGIN, top + _BUTTON + _MARGIN
    form.dialog.getControl("answers").addItems(answers, 0)
    form.dialog.getControl("answers").selectItemPos(usual, True)
    return form.dialog


def ask_answer(question: str, answers: tuple[str, ...], usual: int) -> int | None:
    dialog = list_dialog(question, answers, usual)
    try:
        chosen = dialog.getControl("answers").getSelectedItemPos() if dialog.execute() == _OK else -1
    finally:
        dialog.dispose()
    return chosen if chosen >= 0 else None
