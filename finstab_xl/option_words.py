"""How a message names an option: as a formula takes it, or by the label of a workbook's cell."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_labels: ContextVar[Mapping[str, str] | None] = ContextVar("labels", default=None)


def option_name(key: str) -> str:
    return f'"{label}"' if (label := (_labels.get() or {}).get(key)) else key


def option_set_to(key: str, value: str) -> str:
    """What follows "set"."""
    return f"{key}={value}" if (name := option_name(key)) == key else f"{name} to {value}"


@contextmanager
def options_labelled(labels: Mapping[str, str]) -> Iterator[None]:
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)
