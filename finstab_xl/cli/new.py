"""`new` and `upgrade`."""

from collections.abc import Sequence
from pathlib import Path

from finstab_xl.actions.new import dataset_named, import_all, template_named
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.cli.console import complain, progress_bar, say
from finstab_xl.cli.output import check_workbook_target
from finstab_xl.cli.run import tell_findings
from finstab_xl.commands import Template
from finstab_xl.errors import BadValue
from finstab_xl.files.read.input_file import InputFile, read_file
from finstab_xl.files.write.output import write_whole
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.plan import Download
from finstab_xl.notices import gathering


def new_file(
    kind: str,
    output: Path,
    *,
    example: bool,
    data: Sequence[str],
    settings: Sequence[str],
    sheets: Sequence[str],
    decimal: str | None,
    encoding: str | None,
    run: bool = False,
) -> None:
    template = template_named(kind)
    book = book_of(template.key)
    sources: dict[str, tuple[Dataset, Path, str | None]] = {}
    for name, text in (_pair("--data", own, "NAME=FILE") for own in data):
        dataset = dataset_named(name, template)
        if dataset.name in sources:
            raise BadValue(f"--data: found {dataset.name} a second time, expected each input once")
        sources[dataset.name] = dataset, *_file_and_column(text)
    paths = [path for _, path, _ in sources.values()]
    shipped = template.path if example else template.blank_path
    check_workbook_target(output, *paths, template.path, template.blank_path)
    if not data and (sheets or decimal or encoding):
        raise BadValue("--sheet, --decimal and --encoding are for the files of --data")
    if not (data or settings or run):
        write_whole(output, shipped.read_bytes())
        say(f"Wrote {output}")
        return
    draft = BookDraft(book, example=example)
    for name, text in (_pair("--set", own, "NAME=VALUE") for own in settings):
        draft.set(name, text)
    chosen = _sheets(sheets, template)
    with gathering() as doubts:
        files = {path: read_file(path, encoding=encoding, decimal=decimal) for path in dict.fromkeys(paths)}
        downloads = {
            name: Download(
                path.name, *_table(files[path], dataset, chosen.get(name) or chosen.get("")), column
            )
            for name, (dataset, path, column) in sources.items()
        }
    for doubt in doubts:
        complain("Warning", str(doubt))
    for plan in import_all(draft, book.tables, downloads):
        say(plan.headline)
        for note in plan.notes:
            say(f"  Note: {note}")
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


def _pair(flag: str, text: str, form: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and (value or flag == "--set")):
        raise BadValue(f'{flag}: found "{text}", expected {form}')
    return name.strip(), value


def _file_and_column(text: str) -> tuple[Path, str | None]:
    """A file's own name may hold a #."""
    file, mark, column = text.rpartition("#")
    return (
        (Path(file), column)
        if mark and column and not Path(text).exists() and Path(file).exists()
        else (Path(text), None)
    )


def _sheets(texts: Sequence[str], template: Template) -> dict[str, str]:
    """Each input's sheet. The one under "" is for all the others."""
    parts = (text.rpartition("=") for text in texts)
    return {dataset_named(name, template).name if name else "": sheet for name, _, sheet in parts}


def _table(file: InputFile, dataset: Dataset, sheet: str | None) -> tuple[str, Grid]:
    if file.sheet_names() == [file.name]:
        return file.table()
    own = {name_key(dataset.name), name_key(dataset.title)}
    sheet = sheet or next((name for name in file.sheets_in_use() if name_key(name) in own), None)
    return file.table(sheet, dataset.required)
