"""Options that are set but cannot act."""

from collections.abc import Mapping
from typing import Any

from finstab_xl.cells.options import Chosen, Option
from finstab_xl.notices import warn


def idle(
    options: Mapping[str, Any], known: Mapping[str, Option], *names: str, needs: str, typed: bool = False
) -> None:
    """Warn of each of these options that is set. Call it where they cannot act; `needs` says what would let them.

    A workbook lists every option, so one at its default is not set. With `typed` it is, if written as
    name=value or in a short list: that suits a switch which is on by default.
    """
    written = options.typed if typed and isinstance(options, Chosen) else ()
    for name in names:
        default = known[name].default
        if options.get(name, default) != default or name in written:
            warn(f"{name} is set but changes nothing: it needs {needs}", "options")
