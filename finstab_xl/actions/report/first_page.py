"""The first page: what must not be overlooked, each workbook's answer, and the banks across the measures."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from finstab_xl.actions.report.banks import JoinedBanks
from finstab_xl.actions.report.findings import ReportedFindings
from finstab_xl.actions.report.last_run import ReportedRun
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.findings import Severity
from finstab_xl.books.kit.identity import INSTITUTION
from finstab_xl.books.kit.page import example_words
from finstab_xl.books.kit.words import date_in_words, in_a_list, sentences
from finstab_xl.cells.values import name_key
from finstab_xl.layout.flow import FlowTable, Paragraph
from finstab_xl.layout.number_formats import as_displayed

TITLE = "Financial stability report"
# From the fullest page to the barest: how many banks, open findings of a workbook and unmatched names it shows.
_SIZES = (
    *((40, findings, 30) for findings in (3, 2, 1)),
    *((banks, 1, 8) for banks in (35, 30, 25, 20, 15, 12, 10, 8)),
    (8, 0, 3),
    (6, 0, 3),
    (4, 0, 2),
)
_Opening = list[Paragraph | FlowTable]


def _dates(runs: Sequence[ReportedRun]) -> dict[str, list[str]]:
    return _grouped(runs, lambda run: date_in_words(run.context.date) if run.context.date else "not stated")


def _grouped(runs: Sequence[ReportedRun], words: Callable[[ReportedRun], str]) -> dict[str, list[str]]:
    """The titles of the workbooks of which the same is said."""
    titles = defaultdict(list)
    for run in runs:
        if said := words(run):
            titles[said].append(run.title)
    return titles


def _facts_line(runs: Sequence[ReportedRun]) -> str:
    institutions = {name_key(own): own for run in runs[::-1] if (own := run.context.inputs[INSTITUTION])}
    dated = [f"Data of {date}" for date in _dates(runs) if len(_dates(runs)) == 1 and runs[0].context.date]
    return "  |  ".join([*reversed(institutions.values()), *dated])


def footer_warnings(runs: Sequence[ReportedRun]) -> list[str]:
    """For a page that is passed on alone."""
    warnings = {
        "Has EXAMPLE DATA": any(example_words(run.context) for run in runs),
        "Has a what-if": not all(run.context.this_run.official for run in runs),
    }
    return [words for words, applies in warnings.items() if applies]


def report_cautions(runs: Sequence[ReportedRun]) -> Iterator[str]:
    if len(dates := _dates(runs)) > 1:
        yield f"The data dates differ: {_span(runs)}."
    elif "not stated" in dates:
        yield "No data date is stated."
    if what_ifs := [run.title for run in runs if not run.context.this_run.official]:
        yield f"A what-if, not an official run: {in_a_list(what_ifs)}."
    examples = _grouped(
        runs, lambda run: "EXAMPLE DATA" if run.context.inputs.is_example else example_words(run.context)
    )
    for words, titles in examples.items():
        yield f"{words}, in {'every workbook' if runs[1:] and len(titles) == len(runs) else in_a_list(titles)}."


def _span(runs: Sequence[ReportedRun]) -> str:
    dates = sorted({run.context.date for run in runs if run.context.date})
    ends = " to ".join(map(date_in_words, dict.fromkeys((dates[0], dates[-1]))))
    return ends if all(run.context.date for run in runs) else f"{ends}, and some are not stated"


def _logged_change(context: Context) -> str:
    """For a Summary that is silent on it: the first figure of Run log, now and in the baseline."""
    heading, form = next(iter(context.formats.items()))
    if (since := context.baseline) is None or heading not in since.figures:
        return "There is no earlier official run to compare with."
    now, then = (as_displayed(own.figures[heading], form) for own in (context.this_run, since))
    return f"{heading}, as in Run log: {now}, against {then} in {since.dated_title}."


def _workbook(run: ReportedRun, findings: ReportedFindings, most: int, dated: bool) -> Iterator[Paragraph]:
    named = {own.name: own for own in run.flows["summary"] if isinstance(own, Paragraph)}
    date = f", {date_in_words(run.context.date)}" if run.context.date else ", with no data date"
    yield Paragraph("section", run.title + (date if dated else ""))
    yield replace(named["summary_answer"], role="text")
    yield from (own for name, own in named.items() if name in ("summary_doubt", "summary_signs"))
    said, verdict = named.get("summary_change"), named["summary_checks"]
    change = said.text if said else _logged_change(run.context)
    if still_open := [own for own in findings.all if own.severity <= Severity.Warning]:
        yield from (
            Paragraph("note", change),
            replace(verdict, text=sentences(verdict.text, "See the annex.")),
        )
        yield from (Paragraph("note", findings.in_brief(own)) for own in still_open[:most])
    else:
        yield Paragraph("note", sentences(change, verdict.text))


def first_page(
    runs: Sequence[ReportedRun],
    findings: Sequence[ReportedFindings],
    banks: JoinedBanks,
    remark: str,
    fits: Callable[[_Opening], bool],
) -> tuple[_Opening, bool]:
    """The fullest page that `fits`, and whether it has all banks and all unmatched names."""
    heading = [
        Paragraph("title", TITLE),
        Paragraph("facts", "  |  ".join(filter(None, (_facts_line(runs), remark)))),
    ]
    heading += [Paragraph("caution", words) for words in report_cautions(runs)]
    for most_banks, most_findings, most_names in _SIZES:
        page: _Opening = list(heading)
        for run, own in zip(runs, findings, strict=True):
            page += _workbook(run, own, most_findings, len(_dates(runs)) > 1)
        unmatched = banks.unmatched(most_names)
        is_whole = most_banks >= len(banks) and unmatched == banks.unmatched(len(banks))
        if banks:
            more = "" if is_whole else "The annex has the longer lists."
            page += [banks.table(most_banks), Paragraph("note", sentences(banks.meanings, *unmatched, more))]
        if fits(page):
            break
    return page, is_whole
