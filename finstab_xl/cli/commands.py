"""The commands and their flags. Each imports what it needs, so that --help answers at once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from finstab_xl import __version__
from finstab_xl.cli.console import say
from finstab_xl.commands import TEMPLATES

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class DecimalMark(StrEnum):
    point = "point"
    comma = "comma"


_MARKS = {DecimalMark.point: ".", DecimalMark.comma: ",", None: None}


class RateUnit(StrEnum):
    percent = "percent"
    fraction = "fraction"


# The flags that `new` and `refresh` share.
_Settings = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="Fill in one cell, such as institution.")
]
_Columns = Annotated[
    list[str] | None,
    Option(
        "--column", metavar="NAME:ROLE=HEADING", help="Say what a column is, as in banks:total_deposits=DEP."
    ),
]
_Where = Annotated[
    list[str] | None,
    Option("--where", metavar="NAME:HEADING=VALUE", help="Keep only these rows, as in credit:country=ZA."),
]
_Resample = Annotated[
    list[str] | None,
    Option(
        "--resample",
        metavar="NAME=PERIOD:HOW",
        help="Take longer periods, as in data=quarter:mean or month:last.",
    ),
]
_Rates = Annotated[
    RateUnit | None, Option("--rates", help="The unit of a rate, where its file leaves it open.")
]
_Sheets = Annotated[
    list[str] | None,
    Option("--sheet", metavar="[NAME=]SHEET", help="The sheet that holds an input's data, or all of it."),
]
_Decimal = Annotated[
    DecimalMark | None, Option("--decimal", help="The decimal mark, where a file leaves it open.")
]
_Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The text files' encoding, such as cp1250.")
]


class Program(StrEnum):
    excel = "excel"
    libreoffice = "libreoffice"


def _version(asked: bool) -> None:
    if asked:
        say(f"finstab-xl {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the release and exit.")
    ] = False,
) -> None:
    """Financial-stability formulas and workbooks. Start with: finstab-xl demo"""


@app.command()
def run(
    file: Annotated[Path, Argument(metavar="FILE", help="A FinStab workbook, or a table of banks.")],
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="OUT.xlsx", help="Write the results and charts here.")
    ] = None,
    json: Annotated[bool, Option("--json", help="Print only the results, as one JSON object.")] = False,
    pd: Annotated[
        str | None, Option("--pd", metavar="NUMBER", help="Probability of default, as 0.0182 or 1.82%.")
    ] = None,
    rho: Annotated[str | None, Option("--rho", metavar="NUMBER", help="Asset correlation.")] = None,
    confidence: Annotated[
        str | None, Option(metavar="NUMBER", help="Confidence level. For a table the default is 0.9997.")
    ] = None,
    draws: Annotated[str | None, Option(metavar="NUMBER", help="Number of draws, such as 1e6.")] = None,
    seed: Annotated[str | None, Option(metavar="NUMBER", help="Start of the random numbers.")] = None,
    sampling: Annotated[str | None, Option(metavar="importance|plain", help="How to draw.")] = None,
    options: Annotated[
        list[str] | None, Option(metavar="TEXT", help='Other options, as in "systemic=false; fund=500".')
    ] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet that holds the table.")] = None,
    decimal: Annotated[
        DecimalMark | None, Option(help="The decimal mark, where the file leaves it open.")
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="A text file's encoding, such as cp1250.")
    ] = None,
) -> None:
    """Run a workbook, or a table of banks, with no spreadsheet. FILE is never altered."""
    from finstab_xl.cli.inputs import Flags
    from finstab_xl.cli.run import run_file

    named = {"draws": draws, "seed": seed, "sampling": sampling}
    flags = Flags.typed({"pd": pd, "rho": rho, "confidence": confidence}, named, options or [], sheet)
    run_file(file, output, flags, as_json=json, decimal=_MARKS[decimal], encoding=encoding)


@app.command()
def new(
    kind: Annotated[str, Argument(metavar="KIND", help=f"One of {', '.join(own.key for own in TEMPLATES)}.")],
    output: Annotated[Path, Option("-o", "--output", metavar="OUT.xlsx", help="Write the workbook here.")],
    example: Annotated[
        bool, Option("--example", help="Start from the example, not a blank workbook.")
    ] = False,
    data: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=FILE[#COLUMN]",
            help="Fill an input, such as banks, from a file as downloaded. Several are joined.",
        ),
    ] = None,
    settings: _Settings = None,
    column: _Columns = None,
    where: _Where = None,
    resample: _Resample = None,
    rates: _Rates = None,
    sheet: _Sheets = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    run: Annotated[bool, Option("--run", help="Run it too, so that the workbook has all its pages.")] = False,
) -> None:
    """Make a workbook, and fill it from your files. They are never altered."""
    from finstab_xl.cli.choices import FileFlags
    from finstab_xl.cli.new import new_file

    flags = FileFlags(
        column or (), where or (), resample or (), rates, sheet or (), _MARKS[decimal], encoding
    )
    new_file(kind, output, example=example, data=data or [], settings=settings or [], flags=flags, run=run)


@app.command()
def refresh(
    book: Annotated[Path, Argument(metavar="BOOK.xlsx", help="A workbook that was filled from files.")],
    files: Annotated[
        list[str],
        Argument(metavar="FILE...", help="The new files, in any order. NAME=FILE says whose one is."),
    ],
    output: Annotated[
        Path, Option("-o", "--output", metavar="NEW.xlsx", help="Write the new workbook here.")
    ],
    settings: _Settings = None,
    column: _Columns = None,
    where: _Where = None,
    resample: _Resample = None,
    rates: _Rates = None,
    sheet: _Sheets = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
) -> None:
    """Take a new period's files as the last ones were taken, say what changed, and run. BOOK.xlsx is never altered."""
    from finstab_xl.cli.choices import FileFlags
    from finstab_xl.cli.refresh import refresh_file

    flags = FileFlags(
        column or (), where or (), resample or (), rates, sheet or (), _MARKS[decimal], encoding
    )
    refresh_file(book, files, output, flags, settings or [])


@app.command()
def restore(
    file: Annotated[Path, Argument(metavar="BOOK.xlsx", help="A workbook that has kept runs.")],
    number: Annotated[int, Argument(metavar="RUN", help="The run's number in Run log.")],
    output: Annotated[
        Path, Option("-o", "--output", metavar="NEW.xlsx", help="Write the new workbook here.")
    ],
) -> None:
    """Write a kept run as a workbook of its own, with the inputs that it had. BOOK.xlsx is never altered."""
    from finstab_xl.cli.run import restore_file

    restore_file(file, number, output)


@app.command()
def upgrade(
    file: Annotated[Path, Argument(metavar="OLD.xlsx", help="A workbook of an earlier format.")],
    output: Annotated[
        Path, Option("-o", "--output", metavar="NEW.xlsx", help="Write the new workbook here.")
    ],
) -> None:
    """Carry a workbook's inputs into the newest format. OLD.xlsx is never altered."""
    from finstab_xl.cli.new import upgrade_file

    upgrade_file(file, output)


@app.command()
def demo(
    folder: Annotated[Path, Option("-o", "--output", metavar="DIR", help="Where to put the files.")] = Path(
        "finstab-demo"
    ),
) -> None:
    """Copy out the workbooks and run the example."""
    from finstab_xl.cli.run import run_demo

    run_demo(folder)


@app.command()
def freeze(
    file: Annotated[Path, Argument(metavar="IN.xlsx", help="A workbook that was calculated and saved.")],
    output: Annotated[Path, Option("-o", "--output", metavar="OUT.xlsx", help="Write the copy here.")],
    summary: Annotated[
        bool, Option("--summary", help="Copy Summary alone, without the banks' inputs.")
    ] = False,
) -> None:
    """Make a values-only copy, for readers without the add-in. IN.xlsx is never altered."""
    from finstab_xl.cli.freeze import freeze_file

    freeze_file(file, output, summary=summary)


@app.command("report")
def word_report(
    books: Annotated[list[Path], Argument(metavar="BOOK.xlsx...", help="Workbooks that were run and saved.")],
    output: Annotated[Path, Option("-o", "--output", metavar="REPORT.docx", help="Write the report here.")],
    template: Annotated[
        Path | None,
        Option("--template", metavar="HOUSE.docx", help="Take this document's styles, header and footer."),
    ] = None,
    anonymise: Annotated[bool, Option("--anonymise", help="Replace the banks' names by labels.")] = False,
) -> None:
    """Write one Word report from the workbooks' last runs. They are never altered."""
    from finstab_xl.cli.report import report_files

    report_files(books, output, template, anonymise=anonymise)


@app.command()
def selftest(
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="REPORT.xlsx", help="Write the report here.")
    ] = None,
    host: Annotated[
        Program | None, Option(help="The default is Excel on Windows and macOS, and LibreOffice elsewhere.")
    ] = None,
) -> None:
    """Start a spreadsheet, and check every formula and job in it."""
    from finstab_xl.cli.selftest import run_selftest

    if not run_selftest(output, host):
        raise typer.Exit(1)


@app.command()
def build(
    folder: Annotated[Path, Option("-o", "--output", metavar="DIR", help="Where to put it.")] = Path("."),
) -> None:
    """Write the add-in into a folder, on any system."""
    from finstab_xl.cli import hosts

    hosts.build(folder)


@app.command()
def bundle(
    python: Annotated[
        Path,
        Option(
            "--python", metavar="EMBEDDABLE.zip", help="python.org's embeddable package for 64-bit Windows."
        ),
    ],
    output: Annotated[Path, Option("-o", "--output", metavar="OUT.zip", help="The file to write.")] = Path(
        "FinStab.zip"
    ),
    wheels: Annotated[
        Path | None, Option("--wheels", metavar="DIR", help="Take every wheel from here, and use no network.")
    ] = None,
    save_wheels: Annotated[
        Path | None,
        Option("--save-wheels", metavar="DIR", help="Keep the downloaded wheels here, for --wheels."),
    ] = None,
) -> None:
    """Build one folder that installs FinStab on Windows with no Python, network or administrator."""
    from finstab_xl.cli import hosts

    if wheels and save_wheels:
        raise typer.BadParameter("give --wheels or --save-wheels, not both")
    hosts.bundle(python, output, wheels or save_wheels, download=wheels is None)


@app.command()
def install() -> None:
    """Install the add-in for this user and this Python."""
    from finstab_xl.cli import hosts

    hosts.change("install")


@app.command()
def uninstall() -> None:
    """Remove the add-in."""
    from finstab_xl.cli import hosts

    hosts.change("uninstall")


@app.command()
def doctor() -> None:
    """Check the installation, and name the cure for each fault."""
    from finstab_xl.cli import hosts

    if not hosts.doctor():
        raise typer.Exit(1)
