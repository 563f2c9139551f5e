"""The `finstab-xl` command. Internal: its flags are the interface."""

import io
import sys
from collections.abc import Sequence

from finstab_xl.errors import FinstabError


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 on success, 1 on failure, 2 for a mistake in the flags, 130 if stopped."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page has no ₦
    try:
        from finstab_xl.cli.commands import app

        # Click would expand ~, %NAME% and [ ] on Windows, and those occur in file names.
        app(arguments, prog_name="finstab-xl", windows_expand_args=False)
    except KeyboardInterrupt:
        sys.exit(130)
    except FinstabError as failure:
        _fail(str(failure))
    except MemoryError:
        _fail("there is not enough memory for this run")
    except Exception as fault:
        _fail(f"FinStab could not finish. Please report this: {fault!r}")


def _fail(message: str) -> None:
    from finstab_xl.cli.console import complain

    complain("Error", message)
    sys.exit(1)
