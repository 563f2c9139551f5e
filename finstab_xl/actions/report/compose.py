"""From workbooks to a report's bytes. Nothing is written, and no workbook is altered."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from finstab_xl.actions.report.annex import all_banks, workbook_annex
from finstab_xl.actions.report.anonymous import Anonymiser
from finstab_xl.actions.report.banks import JoinedBanks
from finstab_xl.actions.report.chapters import chapters_of
from finstab_xl.actions.report.findings import ReportedFindings
from finstab_xl.actions.report.first_page import TITLE, first_page, footer_warnings, report_cautions
from finstab_xl.actions.report.last_run import KeptRun, ReportedRun, kept_last_run, repeated_run
from finstab_xl.actions.report.names import BankNames
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.files.write.word.document import WordReport
from finstab_xl.jobs.run import Progress
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout.flow import Paragraph, Passage

_ABOUT_THE_FIGURES = (
    "Every figure is that of a workbook's last run. Names such as Inputs and Checks are those of its sheets."
)
_RUNS_OVER = (
    "The first page may run over. Look at it, and try fewer workbooks or a template with smaller type."
)
_READ_FIRST = "Read it before you send it: a reader may still tell a bank by its figures."


@dataclass(frozen=True)
class ComposedReport:
    """`cautions` are for whoever sends it on."""

    content: bytes
    cautions: list[str]


def compose_report(
    workbooks: Sequence[Source], progress: Progress, template: Path | None = None, *, anonymise: bool = False
) -> ComposedReport:
    """Every workbook and the template are checked before any is calculated."""
    document, kept = WordReport(template), _last_runs(workbooks)
    names = BankNames(own.inputs.book for own in kept)
    for own in kept:
        names.read(own.inputs)
    anonymiser = Anonymiser(names) if anonymise else None

    def advance(done: int, share: float) -> None:
        progress((done + share) / (len(kept) + 0.5))

    runs = _titled([repeated_run(own, anonymiser, partial(advance, at)) for at, own in enumerate(kept)])
    findings, banks = [ReportedFindings(run, names) for run in runs], JoinedBanks(runs, names)
    remark = "Banks' names are replaced by labels" if anonymise else ""
    opening, has_all_banks = first_page(runs, findings, banks, remark, document.fits_one_page)
    passages: list[Passage] = [*opening, *chapters_of(runs)]
    passages += [Paragraph("chapter", "Annex", starts_page=True), Paragraph("note", _ABOUT_THE_FIGURES)]
    passages += () if has_all_banks else all_banks(banks)
    for run, found in zip(runs, findings, strict=True):
        passages += workbook_annex(run, found, anonymous=anonymise)
    content = document.to_bytes(
        anonymiser.labelled(passages) if anonymiser else passages, TITLE, footer_warnings(runs)
    )
    progress(1.0)
    cautions = [*report_cautions(runs), *([] if document.fits_one_page(opening) else [_RUNS_OVER])]
    return ComposedReport(content, [*cautions, *([_READ_FIRST] if anonymise else [])])


def _last_runs(workbooks: Sequence[Source]) -> list[KeptRun]:
    """A run that is given twice counts once. One refusal names every workbook at fault."""
    kept: list[KeptRun] = []
    refusals = []
    for workbook in workbooks:
        try:
            new = kept_last_run(workbook)
        except FinstabError as failure:
            refusals.append(f"{failure}.")
            continue
        if not any((own.run.time, own.inputs.cells) == (new.run.time, new.inputs.cells) for own in kept):
            kept.append(new)
    if refusals:
        raise BadValue("\n".join(refusals))
    return kept


def _titled(runs: Sequence[ReportedRun]) -> list[ReportedRun]:
    """Workbooks of one kind are numbered."""
    kinds, seen = Counter(run.title for run in runs), Counter[str]()
    titled = []
    for run in runs:
        seen[run.title] += 1
        titled.append(replace(run, title=f"{run.title} ({seen[run.title]})") if kinds[run.title] > 1 else run)
    return titled
