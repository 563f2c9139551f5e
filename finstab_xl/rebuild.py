"""`python -m finstab_xl.rebuild [KEY ...] [--pdf DIR]` writes the files in workbooks/ anew."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.whole import blank_sheets, example_sheets
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.write.output import write_whole
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.hosts.calc.session import Session


def main() -> None:
    templates = {template.key: template for template in TEMPLATES}
    parser = argparse.ArgumentParser(description="Rebuild each workbook's example and its blank file.")
    parser.add_argument("keys", nargs="*", help=f"any of {', '.join(templates)}; all by default")
    parser.add_argument("--pdf", type=Path, help="also print them into this folder, with LibreOffice")
    arguments = parser.parse_args()
    if unknown := set(arguments.keys) - set(templates):
        parser.error(f"there is no template named {', '.join(sorted(unknown))}")
    written = []
    for key in arguments.keys or templates:
        for variant, path, sheets in (
            ("example", templates[key].path, example_sheets),
            ("blank", templates[key].blank_path, blank_sheets),
        ):
            write_whole(path, to_bytes(sheets(book_of(key))))
            written.append((path, f"{key}-{variant}.pdf"))
            print(f"Wrote {path}")
    if arguments.pdf:
        _print(written, arguments.pdf.resolve())


def _print(files: Sequence[tuple[Path, str]], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with Session() as office:
        for path, name in files:
            document = office.open(path)
            document.export_pdf(folder / name)
            document.discard()


if __name__ == "__main__":
    main()
