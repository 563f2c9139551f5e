"""What the commands print. Results go to standard output and all else to standard error."""

import json
import math
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.text import Text

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f]")
_QUIET_SECONDS = 1.0


def say(text: str, style: str = "", *, stderr: bool = False) -> None:
    """Print text as it is: never as markup or terminal codes, and with no line broken inside a path."""
    Console(stderr=stderr).print(Text(_CONTROLS.sub("?", text), style), soft_wrap=True)


def complain(kind: str, text: str) -> None:
    say(f"{kind}: {text}", "red" if kind == "Error" else "yellow", stderr=True)


def show_summary(headline: str, summary: Mapping[str, Any]) -> None:
    say(headline + "\n", "bold")
    values = {
        name: _readable(name, value) for name, value in summary.items() if not isinstance(value, list | dict)
    }
    left, right = max(map(len, values), default=0), max(map(len, values.values()), default=0)
    for name, value in values.items():
        say(f"  {name:<{left}}  {value:>{right}}")


def show_json(summary: Mapping[str, Any]) -> None:
    print(json.dumps({name: _plain(value) for name, value in summary.items()}, indent=2, default=str))


def _plain(value: Any) -> Any:
    from finstab_xl.cells.values import CellError

    value = value.item() if hasattr(value, "item") else value
    absent = isinstance(value, CellError) or (isinstance(value, float) and not math.isfinite(value))
    return None if absent else value


def _readable(name: str, value: Any) -> str:
    value = _plain(value)
    if value is None:
        return "n/a"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if name == "seed":
        return f"{value:.0f}"
    if {"ratio", "share", "interval", "chance", "probability"} & set(name.split("_")):
        return f"{value:.3%}" if value == 0 or abs(value) >= 1e-4 else f"{100 * value:.3g}%"
    if value == round(value):
        return f"{value:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 10 else f"{value:.4g}"


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """A progress callback. Its bar appears only on a terminal, once the run has taken a second."""
    from rich import progress

    console = Console(stderr=True)
    columns = progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeRemainingColumn()
    bar = progress.Progress(title, *columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task(title, total=1.0)
    started = time.monotonic()

    def advance(share: float) -> None:
        bar.update(task, completed=share)
        if console.is_terminal and time.monotonic() - started >= _QUIET_SECONDS:
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
