"""Files written whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from finstab_xl.errors import FinstabError


def check_target(path: Path, *, never: Iterable[Path] = ()) -> None:
    """Refuse a place that cannot take the output. Call it before long work, too."""
    try:
        if path.is_dir():
            raise FinstabError(f"{path} is a folder; give the output a file name")
        if not Path(os.path.realpath(path)).parent.is_dir():
            raise FinstabError(f"cannot write {path}: the folder {path.parent} does not exist")
        if not path.exists():
            return
        if any(source.exists() and path.samefile(source) for source in never):
            raise FinstabError(f"{path} is the input, which is never replaced; give the output another name")
        if not path.is_file():
            raise FinstabError(f"{path} is not an ordinary file; give the output another name")
        # Excel holds its file against writers, and a rename would pass over a read-only mark.
        path.open("r+b").close()
    except OSError as error:
        raise _refusal(path, error) from error


def write_whole(path: Path, data: bytes, *, never: Iterable[Path] = ()) -> None:
    """Put `data` at `path`, or leave what is there untouched. `never` lists files not to be replaced."""
    check_target(path, never=never)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".finstab-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FinstabError(f"cannot make the folder {path}: {error.strerror or error}") from error


def _refusal(path: Path, error: OSError) -> FinstabError:
    if isinstance(error, PermissionError):
        cause = "it is open in Excel or another program, or you may not write there. Close it or choose another name"
    elif error.errno == errno.ENOSPC:
        cause = "the disk is full"
    else:
        cause = error.strerror or str(error)
    return FinstabError(f"cannot write {path}: {cause}. Nothing was changed")
