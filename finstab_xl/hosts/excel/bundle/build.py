"""Build the bundle's zip file. The same Python, wheels and release give the same files."""

import hashlib
import io
import tempfile
import zipfile
from pathlib import Path

from finstab_xl import __version__
from finstab_xl.errors import BadValue, Missing
from finstab_xl.files.write.output import check_target, make_folder, write_whole
from finstab_xl.hosts.excel.bundle import contents, scripts
from finstab_xl.hosts.excel.bundle.embeddable import Embeddable, read_embeddable
from finstab_xl.hosts.excel.bundle.place import HASHES
from finstab_xl.hosts.excel.bundle.wheels import Wheel, choose

# With no `import site`, so that nothing of the user's other Pythons is found or run.
_SEARCHED = (".", r"Lib\site-packages", r"Lib\site-packages\win32", r"Lib\site-packages\win32\lib")


def build(python: Path, target: Path, wheels: Path | None = None, download: bool = True) -> str:
    """Write the zip, and return its SHA-256. Wheels are taken from `wheels`, or with `download` put there first."""
    check_target(target, never=[python])
    embeddable = read_embeddable(python)
    with tempfile.TemporaryDirectory() as scratch:
        folder = wheels or Path(scratch)
        if download:
            make_folder(folder)
        elif not folder.is_dir():
            raise BadValue(f"there is no folder {folder}, expected one that holds wheels")
        chosen = choose(contents.requirements(), embeddable.version, folder, download)
        files = _files(embeddable, python.name, chosen)
    files[HASHES] = "".join(f"{_sha256(files[name])}  {name}\n" for name in sorted(files)).encode()

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(f"FinStab/{name}")  # dated 1980, not today
            entry.create_system = 0
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    write_whole(target, buffer.getvalue(), never=[python])
    return _sha256(buffer.getvalue())


def _files(embeddable: Embeddable, source: str, wheels: list[Wheel]) -> dict[str, bytes]:
    program = embeddable.files | contents.of_finstab()
    program[f"{embeddable.stem}._pth"] = _text("\n".join([f"{embeddable.stem}.zip", *_SEARCHED, ""]))
    licences = {"python/LICENSE.txt": embeddable.files["LICENSE.txt"]}
    listed = [
        f"finstab-xl {__version__}\n",
        _entry("Python {}.{}".format(*embeddable.version), "PSF-2.0", source, embeddable.sha256),
    ]
    for wheel in wheels:
        own = contents.of_wheel(wheel)
        if not (texts := contents.licences(own)):
            raise Missing(f"{wheel.path.name} holds no licence, so it cannot be passed on")
        program |= own
        licences |= {f"{wheel.name}/{name}": text for name, text in texts.items()}
        digest = _sha256(wheel.path.read_bytes())
        listed.append(_entry(f"{wheel.name} {wheel.version}", wheel.licence, wheel.path.name, digest))
    return (
        {f"python/{name}": data for name, data in program.items()}
        | {f"licences/{name}": data for name, data in licences.items()}
        | {name: _text(text) for name, text in scripts.texts().items()}
        | {"PACKAGES.txt": _text("\n".join(listed))}
    )


def _entry(package: str, licence: str, source: str, digest: str) -> str:
    return f"{package}\n  Licence  {licence}\n  From     {source}\n  SHA-256  {digest}\n"


def _text(text: str) -> bytes:
    return text.replace("\n", "\r\n").encode(errors="replace")


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
