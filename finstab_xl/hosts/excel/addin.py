"""Build FinStab.xlam, on any system, from the empty add-in that comes with xlwings."""

import hashlib
import io
import json
import os
import re
import tempfile
import zipfile
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from xml.sax.saxutils import escape

from defusedxml import ElementTree
from pyopenvba import ExcelFile

from finstab_xl import __version__, resources
from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import ribbon, vba_project, vba_source, xlwings_vba
from finstab_xl.hosts.excel.interpreter import Interpreter

# Workbooks link to the add-in by this name.
FILE_NAME = "FinStab.xlam"

_PROJECT = "xl/vbaProject.bin"
_PROPERTIES = "docProps/core.xml"
_DUBLIN_CORE = "http://purl.org/dc/elements/1.1/"


@dataclass(frozen=True)
class Stamp:
    """What an add-in was built from. It lies in the file's properties, which survive signing."""

    release: str
    interpreter: str
    xlwings: str
    digest: str


def build(folder: Path, interpreter: Interpreter | None = None) -> Path:
    """Write the add-in into `folder`. The same release and interpreter always give the same bytes."""
    target = Path(folder) / FILE_NAME
    write_addin(target, content(interpreter or Interpreter.current()))
    return target


def content(interpreter: Interpreter) -> bytes:
    sources = modules(interpreter)
    with tempfile.TemporaryDirectory() as scratch, ExcelFile(_template()) as book:
        project = book.vba_project()
        for name in sorted(set(project.module_names()) - {*sources, "Sheet2"}):
            project.delete_module(name)
        for name, source in sources.items():
            if name in project.module_names():
                book.set_module(name, source.replace("\n", "\r\n"))
            else:
                project.add_module(name, source.replace("\n", "\r\n"))
        saved = Path(scratch) / FILE_NAME
        book.save(saved)
        with zipfile.ZipFile(saved) as package:
            parts = {name: package.read(name) for name in package.namelist()}

    parts[_PROJECT] = vba_project.finished(parts[_PROJECT], Path(FILE_NAME).stem)
    # The template's relationship is already the one that goes with our ribbon's namespace.
    parts["customUI/customUI.xml"] = ribbon.xml().encode()
    parts[_PROPERTIES] = _properties(_stamp(interpreter, sources)).encode()
    return _zipped(parts)


def modules(interpreter: Interpreter) -> dict[str, str]:
    """The source of each VBA module, by name."""
    from finstab_xl.udfs._catalogue import FORMULAS

    formulas = [FORMULAS[name] for name in sorted(FORMULAS)]
    with ExcelFile(_template()) as book:
        stock, workbook_head = book.get_module("xlwings"), book.get_module("ThisWorkbook")
    attributes = "".join(f"{line}\n" for line in re.findall(r"^Attribute [^\r\n]*", workbook_head, re.M))
    return {
        "ThisWorkbook": attributes + _ours("ThisWorkbook.cls"),
        "xlwings": xlwings_vba.patched(stock, _ours("xlwings_overrides.bas"), interpreter.xlwings_version),
        **{file.stem: _ours(file.name) for file in sorted(resources.folder("vba").glob("FinStab*.bas"))},
        "FinStabFormulas": vba_source.wrappers(formulas),
        "FinStabNames": vba_source.names([formula.name for formula in formulas]),
        "FinStabWizard": vba_source.wizard_help(formulas),
        "FinStabSettings": vba_source.settings_module(interpreter, ribbon.keys()),
    }


def expected_stamp(interpreter: Interpreter) -> Stamp:
    return _stamp(interpreter, modules(interpreter))


def read_stamp(file: Path) -> Stamp | None:
    """None if the file is damaged or is not one of our builds."""
    try:
        with zipfile.ZipFile(file) as package:
            if package.testzip() is not None:
                return None
            properties = ElementTree.fromstring(package.read(_PROPERTIES))
        return Stamp(**json.loads(properties.findtext(f"{{{_DUBLIN_CORE}}}description")))
    except Exception:  # zipfile, zlib, the XML parser and json each have their own ways to fail
        return None


def write_addin(target: Path, data: bytes) -> None:
    """Replace `target` whole or not at all."""
    partial = target.with_name(f"~${target.name}.{os.getpid()}")  # Excel loads no file named ~$...
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            os.replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise refusal("write", target, error) from error


def refusal(verb: str, file: Path, error: OSError) -> FinstabError:
    if isinstance(error, PermissionError) and os.path.exists(file):
        return FinstabError(
            f"Could not {verb} {file}: Excel has it open, or it is read-only. "
            "Close every Excel window and try again."
        )
    return FinstabError(f"Could not {verb} {file}: {error.strerror or error}.")


def _template() -> Path:
    return Path(str(metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")))


def _ours(name: str) -> str:
    return (resources.folder("vba") / name).read_text(encoding="ascii")


def _stamp(interpreter: Interpreter, sources: dict[str, str]) -> Stamp:
    digest = hashlib.sha256(json.dumps([sources, ribbon.xml()]).encode()).hexdigest()
    return Stamp(__version__, interpreter.executable, interpreter.xlwings_version, digest)


def _properties(stamp: Stamp) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
        '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"'
        f' xmlns:dc="{_DUBLIN_CORE}"><dc:title>FinStab</dc:title>'
        f"<dc:description>{escape(json.dumps(asdict(stamp)))}</dc:description></cp:coreProperties>"
    )


def _zipped(parts: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as package:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)  # dated 1980, not today
            entry.create_system = 0
            package.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
