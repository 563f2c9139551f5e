"""An Excel of our own, with the add-in loaded, for the command line to drive."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from finstab_xl.errors import FinstabError, Missing
from finstab_xl.hosts.excel import addin, install, native, places
from finstab_xl.hosts.excel.launch import load_xlwings
from finstab_xl.jobs.workbook import Host

_NOT_REGISTERED = (-2147221005, -2147221164)  # CO_E_CLASSSTRING, REGDB_E_CLASSNOTREG


@contextmanager
def separate_excel() -> Iterator[Host]:
    """Start Excel beside any that the user has open, and close it afterwards."""
    if not install.available():
        raise FinstabError("Excel runs only on Windows and macOS; give --host libreoffice")
    installed = places.startup_folder() / addin.FILE_NAME
    if not installed.is_file():
        raise Missing("the Excel add-in is not installed; run finstab-xl install first")
    xlwings = load_xlwings()
    from finstab_xl.hosts.excel.buttons import ExcelHost

    try:
        # In view, so that a question about a licence or macros can be answered.
        app = xlwings.App(visible=True, add_book=False)
    except Exception as fault:
        raise FinstabError(f"{_why_not_started(fault)}, or give --host libreoffice") from fault
    ours: set[str] = set()
    try:
        blank = app.books.add()
        ours = {book.name for book in app.books}
        if native.on_windows(app):  # started by a program, Excel passes over XLSTART
            try:
                app.api.Workbooks.Open(str(installed))
            except Exception as fault:
                raise FinstabError(
                    f"Excel did not load the add-in ({_in_words(fault)}); run finstab-xl doctor"
                ) from fault
        yield ExcelHost(blank)
    finally:
        with native.cosmetic():
            _leave(app, ours)


def _why_not_started(fault: Exception) -> str:
    if getattr(fault, "hresult", None) in _NOT_REGISTERED:
        return "Excel is not installed on this computer. Install desktop Excel"
    return f"Excel did not start ({_in_words(fault)}); run finstab-xl doctor"


def _in_words(fault: Exception) -> str:
    """A COM error that Excel did not describe prints as a tuple. Its second item is Windows' own text."""
    described = native.describe(fault)
    code = getattr(fault, "hresult", None)
    if isinstance(code, int) and len(fault.args) > 1 and described == str(fault).strip():
        return f"{str(fault.args[1] or 'COM error').rstrip('. ')}, code {code & 0xFFFFFFFF:08X}"
    return described


def _leave(app: Any, ours: set[str]) -> None:
    if any(book.name not in ours for book in app.books):
        return  # a file that the user opened meanwhile has landed here
    if native.on_windows(app):
        # App.quit() goes on to end every Excel that shows no workbook.
        app.api.DisplayAlerts = False
        app.api.Quit()
    else:
        app.quit()
