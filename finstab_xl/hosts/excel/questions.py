"""Asking the user of Excel for files, or for one of several answers."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_FILTER = "Data files,*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.xlsb;*.ods,All files,*.*"
# Application.InputBox shows nothing if its prompt is longer.
_LONGEST_PROMPT, _LONGEST_ANSWER, _LONGEST_QUESTION = 255, 60, 90
_NUMBER = 1
_MORE = "0  More"


def file_on_windows(app: Any, title: str, kinds: str = _FILTER) -> Path | None:
    chosen = app.api.GetOpenFilename(FileFilter=kinds, Title=title)
    return Path(chosen) if isinstance(chosen, str) else None  # Cancel gives False


def files_on_windows(app: Any, title: str) -> list[Path]:
    chosen = app.api.GetOpenFilename(FileFilter=_FILTER, Title=title, MultiSelect=True)
    return list(map(Path, chosen or ()))


def document_on_windows(app: Any, title: str, new_name: str) -> Path | None:
    """Excel's own dialog does not ask before a file is replaced."""
    if not new_name:
        return file_on_windows(app, title, "Word documents,*.docx;*.dotx")
    while isinstance(chosen := app.api.GetSaveAsFilename(new_name, "Word documents,*.docx", 1, title), str):
        path = Path(chosen)
        if not path.exists() or app.alert(f"Replace {path.name}?", "FinStab", buttons="yes_no") == "yes":
            return path
    return None


def answer_on_windows(app: Any, question: str, answers: Sequence[str], usual: int) -> int | None:
    """The user types an answer's number. A long list comes in pages."""
    if len(question) > _LONGEST_QUESTION:
        app.alert(question, "FinStab", mode="info")
        question = question.rpartition("\n")[2][:_LONGEST_QUESTION]
    pages, page = [f"{question} Type its number."], 0
    for number, answer in enumerate(answers, 1):
        line = f"\n{number}  {answer[:_LONGEST_ANSWER]}"
        if len(pages[-1]) + len(line) + len(_MORE) + 1 > _LONGEST_PROMPT:
            pages.append(f"{question} Type its number.")
        pages[-1] += line
        page = len(pages) - 1 if number == usual + 1 else page
    while True:
        prompt = pages[page] + (f"\n{_MORE}" if len(pages) > 1 else "")
        typed = app.api.InputBox(Prompt=prompt, Title="FinStab", Default=str(usual + 1), Type=_NUMBER)
        if typed is False:
            return None
        if typed in range(1, len(answers) + 1):
            return int(typed) - 1
        page = (page + (typed == 0)) % len(pages)


def file_on_mac(title: str) -> Path | None:
    chosen = _applescript("POSIX path of (choose file with prompt (item 1 of argv))", title)
    return Path(chosen) if chosen else None


def new_file_on_mac(title: str, name: str) -> Path | None:
    script = "POSIX path of (choose file name with prompt (item 1 of argv) default name (item 2 of argv))"
    chosen = _applescript(script, title, name)
    return Path(chosen) if chosen else None


def files_on_mac(title: str) -> list[Path]:
    script = (
        'set found to ""\n'
        "repeat with chosen in (choose file with prompt (item 1 of argv) with multiple selections allowed)\n"
        "set found to found & POSIX path of chosen & linefeed\n"
        "end repeat\n"
        "found"
    )
    return [Path(line) for line in _applescript(script, title).splitlines() if line]


def answer_on_mac(question: str, answers: Sequence[str], usual: int) -> int | None:
    lines = [f"{number}  {answer}" for number, answer in enumerate(answers, 1)]
    script = "choose from list (items 3 thru -1 of argv) with prompt (item 1 of argv) default items {item 2 of argv}"
    number = _applescript(script, question, lines[usual], *lines).partition(" ")[0]
    return int(number) - 1 if number.isdigit() else None


def _applescript(line: str, *arguments: str) -> str:
    """What the line gives. Text reaches it as arguments, so none can run."""
    script = [f"-e{own}" for own in ("on run argv", "activate", line, "end run")]
    done = subprocess.run(
        ["/usr/bin/osascript", *script, "--", *arguments], capture_output=True, text=True, check=False
    )
    return done.stdout.removesuffix("\n")
