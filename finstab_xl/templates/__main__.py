"""`python -m finstab_xl.templates [KEY ...] [--pdf DIR]` rebuilds the files in workbooks/."""

import argparse
from itertools import product
from pathlib import Path

from finstab_xl.commands import TEMPLATES
from finstab_xl.files.write.output import write_whole
from finstab_xl.hosts.calc.session import Session
from finstab_xl.templates.build import build
from finstab_xl.templates.variants import Variant


def main() -> None:
    templates = {template.key: template for template in TEMPLATES}
    parser = argparse.ArgumentParser(description="Rebuild the template workbooks. Needs LibreOffice.")
    parser.add_argument("keys", nargs="*", help=f"any of {', '.join(templates)}; all by default")
    parser.add_argument("--pdf", type=Path, help="also print each workbook to a PDF in this folder")
    parser.add_argument("--only", choices=("example", "blank"), help="build one of the two files")
    arguments = parser.parse_args()
    if unknown := set(arguments.keys) - set(templates):
        parser.error(f"there is no template named {', '.join(sorted(unknown))}")
    with Session() as office:
        variants: list[Variant] = [arguments.only] if arguments.only else ["example", "blank"]
        for key, variant in product(arguments.keys or templates, variants):
            path = templates[key].path if variant == "example" else templates[key].blank_path
            write_whole(path, build(key, office, variant))
            print(f"Wrote {path}")
            if arguments.pdf:
                arguments.pdf.mkdir(parents=True, exist_ok=True)
                document = office.open(path)
                document.export_pdf(arguments.pdf.resolve() / f"{key}-{variant}.pdf")
                document.discard()


if __name__ == "__main__":
    main()
