"""`new` and `upgrade`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from finstab_xl.actions.new import dataset_named, import_all, template_named
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.cli.choices import (
    FileFlags,
    downloads_for,
    file_and_column,
    flag_pair,
    tell_reading,
    tell_unit_doubts,
    with_cure,
)
from finstab_xl.cli.console import complain, progress_bar, say
from finstab_xl.cli.output import check_workbook_target
from finstab_xl.cli.run import tell_findings
from finstab_xl.commands import Template
from finstab_xl.errors import BadValue
from finstab_xl.files.write.output import write_whole
from finstab_xl.jobs.importing.choices import Choices, Download
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.merging import TwoFigures
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.plan import RefusedImport
from finstab_xl.notices import gathering


def new_file(
    kind: str,
    output: Path,
    *,
    example: bool,
    data: Sequence[str],
    settings: Sequence[str],
    flags: FileFlags,
    run: bool = False,
) -> None:
    template = template_named(kind)
    book = book_of(template.key)
    sources: dict[Dataset, list[tuple[Path, str | None]]] = {}
    for name, text in (flag_pair("--data", own, "NAME=FILE") for own in data):
        sources.setdefault(dataset_named(name, template), []).append(file_and_column(text))
    paths = [path for own in sources.values() for path, _ in own]
    shipped = template.path if example else template.blank_path
    check_workbook_target(output, *paths, template.path, template.blank_path)
    if not data and flags != FileFlags():
        raise BadValue(
            "--column, --where, --resample, --rates, --sheet, --decimal and --encoding are for the files of --data"
        )
    if flags.rates and not any(own.is_rate for own in sources):
        raise BadValue(
            "--rates is for a series of interest rates, and no --data is one; a table's rates are fractions"
        )
    if not (data or settings or run):
        write_whole(output, shipped.read_bytes())
        say(f"Wrote {output}")
        return
    draft = BookDraft(book, example=example)
    for name, text in (flag_pair("--set", own, "NAME=VALUE") for own in settings):
        draft.set(name, text)
    with gathering() as doubts:
        downloads = _downloads(template, sources, flags)
    for doubt in doubts:
        complain("Warning", str(doubt))
    try:
        plans = import_all(draft, book.tables, downloads)
    except RefusedImport as failure:
        raise with_cure(failure) from None
    except TwoFigures as failure:
        raise BadValue(f"{failure}\nTo do so, add --column NAME:unused=FILE#HEADING.") from None
    for plan in plans:
        say(plan.headline)
        tell_reading(plan)
        tell_unit_doubts(plan)
        for warning in plan.warnings:
            complain("Warning", warning)
    if run:
        with progress_bar("Running") as progress:
            content, report = draft.calculated(output.name, progress)
        tell_findings(report)
        write_whole(output, content, never=paths)
        say(f"{report.headline}\nWrote {output}")
        return
    write_whole(output, draft.to_bytes(), never=paths)
    say(f"Wrote {output}. Open it and press Run, or give it to finstab-xl run.")


def upgrade_file(file: Path, output: Path) -> None:
    from finstab_xl.actions.upgrade import SHEET, upgrade

    check_workbook_target(output, file)
    result = upgrade(file)
    write_whole(output, result.content, never=[file])
    say(result.headline)
    for line in result.left:
        complain("Warning", line)
    say(f"Wrote {output}" + (f". Its sheet {SHEET} lists what was not carried." if result.left else ""))


def _downloads(
    template: Template, sources: Mapping[Dataset, Sequence[tuple[Path, str | None]]], flags: FileFlags
) -> dict[str, list[Download]]:
    typed = flags.by_input(template)
    if idle := typed.keys() - {own.name for own in sources}:
        raise BadValue(f"a flag names {min(idle)}, and no --data gives a file for it")
    files = {path: NewFile(path) for own in sources.values() for path, _ in own}
    return {
        dataset.name: downloads_for(
            dataset,
            [(files[path], column) for path, column in own],
            flags.for_all(dataset).amended(typed.get(dataset.name, Choices())),
            flags.sheet_for(dataset, template),
        )
        for dataset, own in sources.items()
    }
