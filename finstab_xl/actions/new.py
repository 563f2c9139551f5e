"""A new workbook, filled from files."""

from collections.abc import Mapping, Sequence

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.cells.values import name_key
from finstab_xl.commands import TEMPLATES, Template
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.plan import ImportPlan, plan_import


def template_named(kind: str) -> Template:
    for template in TEMPLATES:
        if name_key(kind.removesuffix(".xlsx")) == name_key(template.key):
            return template
    raise BadValue(f"found the kind {kind}, expected one of {', '.join(own.key for own in TEMPLATES)}")


def dataset_named(name: str, template: Template) -> Dataset:
    book = book_of(template.key)
    datasets, former = book.tables, book.older.former_names
    for spellings in (
        lambda own: own.name,
        lambda own: former.get(own.name, own.name),
        lambda own: own.title,
        lambda own: own.name.rpartition("_")[2],
    ):
        if len(found := [own for own in datasets if name_key(spellings(own)) == name_key(name)]) == 1:
            return found[0]
    names = ", ".join(f"{own.name} ({own.title})" for own in datasets)
    raise BadValue(f"{template.key} has no input named {name} that a file can fill; it has {names}")


def import_all(
    draft: BookDraft, datasets: Sequence[Dataset], downloads: Mapping[str, Sequence[Download]]
) -> list[ImportPlan]:
    """Import the downloads, by their input's name, in an order in which each can learn from the others."""
    chosen = [own for own in datasets if own.name in downloads]
    shared = {id(downloads[own.name][0].grid) for own in chosen if own.kind == "series"}

    def stage(dataset: Dataset) -> tuple[int, bool]:
        """Firms are known before an index is picked from among them, and the index before its file gives firms."""
        rank = 1 if dataset.kind == "series" else 2 * (id(downloads[dataset.name][0].grid) in shared)
        return rank, dataset.firms_of is not None

    plans = {}
    for dataset in sorted(chosen, key=stage):
        target = draft.target(dataset)
        plans[dataset.name] = plan = plan_import(target, *downloads[dataset.name])
        draft.take(target, plan)
    return [plans[own.name] for own in chosen]
