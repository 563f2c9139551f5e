"""Get paths past xlwings' DLL, which is loaded, starts Python and passes on the environment in ANSI.

The ANSI code page of a Western Windows lacks letters that user names have, such as the first of Ọlá.
"""

import os
import sys
from pathlib import Path

# None where there is no such code page.
CODE_PAGE = "mbcs" if sys.platform == "win32" else None
_FOLDERS = ("TEMP", "TMP", "APPDATA", "LOCALAPPDATA", "USERPROFILE")


def lacking(text: str) -> str:
    """The letters of `text` that the code page lacks. One at a time, as the codec's error gives no position."""
    return "".join(letter for letter in dict.fromkeys(text) if not _fits(letter))


def _fits(letter: str) -> bool:
    return CODE_PAGE is None or bool(letter.encode(CODE_PAGE, "ignore"))


def spelling(path: str) -> str:
    """`path`, with its short (8.3) name for as much as the code page cannot spell. Unchanged if there is none."""
    if not lacking(path):
        return path
    whole = Path(path)
    head = next(part for part in (whole, *whole.parents) if part == part.parent or lacking(part.name))
    short = _short_name(str(head))
    return str(Path(short, whole.relative_to(head))) if short and not lacking(short) else path


def _short_name(path: str) -> str:
    if sys.platform != "win32":
        return ""
    import ctypes

    buffer = ctypes.create_unicode_buffer(32768)
    ctypes.windll.kernel32.GetShortPathNameW(path, buffer, len(buffer))
    return buffer.value


def as_passed(text: str) -> str:
    """What is left of an environment variable once the DLL has passed it on."""
    return text.encode(CODE_PAGE, "replace").decode(CODE_PAGE) if CODE_PAGE else text


def restore_folders() -> None:
    """Ask Windows again for the user's folders whose names were spoilt. pywin32 cannot load without TEMP."""
    spoilt = [name for name in _FOLDERS if name in os.environ and not os.path.isdir(os.environ[name])]
    if sys.platform != "win32" or not spoilt:
        return
    import win32api
    import win32profile
    import win32security

    access = win32security.TOKEN_QUERY | win32security.TOKEN_DUPLICATE
    token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), access)
    for name, value in win32profile.CreateEnvironmentBlock(token, False).items():
        if name.upper() in spoilt:
            os.environ[name] = value
