"""The page Checks: findings only, worst first, each with a link to its cell and room to accept it."""

import re
from collections import Counter
from collections.abc import Sequence

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.declare import Book, Group
from finstab_xl.books.kit.findings import RunFinding, Severity
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.text import BODY, SMALL
from finstab_xl.books.kit.words import capitalised, count_of, in_a_list, sentences
from finstab_xl.cells.values import Cell, label
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression

# The reason and the key of each finding on Checks, and of all that were ever accepted.
LISTED, REMEMBERED = "finstab_reasons", "finstab_accepted"
_COLOURS = {
    Severity.Error: look.RED,
    Severity.Warning: look.DARK_AMBER,
    Severity.Accepted: look.GREEN,
    Severity.Note: SMALL.color,
}
_ACCEPTABLE = (Severity.Warning, Severity.Accepted)
_HOW = (
    "To accept a warning, type your reason beside it and run again. "
    "It stays accepted until the finding itself changes."
)


def checks_verdict(findings: Sequence[RunFinding]) -> str:
    """For Summary. It quotes no finding, since that may hold a bank's figures."""
    counts = Counter(own.severity for own in findings)
    still_open = [
        count_of(counts[own], own.name.lower()) for own in (Severity.Error, Severity.Warning) if counts[own]
    ]
    accepted = counts[Severity.Accepted]
    return sentences(
        f"Checks has {in_a_list(still_open)} open."
        if still_open
        else "No finding is open."
        if accepted
        else "The checks found nothing wrong.",
        f"{capitalised(count_of(accepted, 'finding'))} {'is' if accepted == 1 else 'are'} accepted, with a reason."
        if accepted
        else "",
    )


def write_verdict(page: Page) -> None:
    findings = page.context.findings
    worst = min((own.severity for own in findings), default=Severity.Note)
    style = SMALL.but(bold=True, color=_COLOURS[worst]) if worst <= Severity.Warning else SMALL
    page.text(checks_verdict(findings), style, "summary_checks")


def in_labels(book: Book, text: str) -> str:
    """With the label on the sheet in place of each option's name. Quoted text is the user's."""
    labels = {own.key: own.label for own in book.settings.values() if "_" in own.key}

    def swap(found: re.Match[str]) -> str:
        return f'"{labels[found[1]]}"' if found[1] in labels else found[0]

    text = re.sub(
        r'"[^"]*"|\b(set (\w+_\w+))=',
        lambda found: f"{found[1]} to " if found[2] in labels else found[0],
        text,
    )
    return re.sub(r'"[^"]*"|(?:the option )?\b(\w+_\w+)', swap, text)


def finding_words(book: Book, finding: RunFinding) -> str:
    """In the workbook's own labels."""
    setting, text = book.settings.get(finding.source), in_labels(book, finding.text).removesuffix(".") + "."
    if setting is None:
        return text if finding.firm else capitalised(text)
    groups = (own for part in book.parts for own in part.blocks if isinstance(own, Group) and own.folded)
    folded = [f'If its row is hidden, unfold "{own.heading}".' for own in groups if setting in own.settings]
    return sentences(f"{setting.label}: {text}", *folded)


def _link(finding: RunFinding, live: bool) -> Cell:
    if (place := finding.place) is None:
        return None
    words = f"{place.sheet}!{place.a1}"
    if not live:
        return words
    target, shown = (text.replace('"', '""') for text in (place.cell(0).ref.replace("$", ""), words))
    return Expression(f'=HYPERLINK("#{target}","{shown}")', [[words]])


def checks_page(context: Context, *, refused: bool = False) -> Page:
    book, findings, live = context.inputs.book, context.findings, context.run.live
    page = Page(context, "checks", "Checks", (10, 20, 78, 32), landscape=True)
    sheet = page.sheet
    sheet.role, sheet.one_page = "checks", False
    page.lead(
        sentences(
            "The run has stopped, and nothing was calculated." if refused else "", checks_verdict(findings)
        )
    )
    if live:
        remembered = [[reason, key] for key, reason in context.history.accepted.items()]
        sheet.names[REMEMBERED] = page.aside([["Accepted because", "Finding"], *remembered], hidden=True)
    if not findings:
        sheet.names |= {"checks": sheet.area(page.row - 1, 0), LISTED: sheet.area(page.row, 3, 1, 2)}
        return page
    acceptable = any(own.severity in _ACCEPTABLE for own in findings)
    page.note(_HOW if live and acceptable and not refused else "")
    rows = [[None, _link(own, live), finding_words(book, own), own.reason or None] for own in findings]
    reason = look.INPUT.but(wrap=True, align="left")
    table = page.table(
        ["Severity", "Cell", "Finding", "Accepted because" if acceptable else None],
        rows,
        [BODY, BODY.but(color=look.BLUE), BODY, reason],
        "checks",
    )
    sheet.print_titles = table.cell(0)
    sheet.blocks = [own for own in sheet.blocks if own.area not in map(table.body.columns, (0, 3))]
    for severity, colour in _COLOURS.items():
        if places := [at for at, own in enumerate(findings) if own.severity == severity]:
            sheet.grid(
                table.row + 1 + places[0],
                0,
                [[severity.name]] * len(places),
                BODY.but(bold=True, color=colour),
            )
            reasons = [[rows[at][3]] for at in places]
            sheet.grid(table.row + 1 + places[0], 3, reasons, reason if severity in _ACCEPTABLE else BODY)
    for at, own in enumerate(findings, table.row + 1):
        long_link = own.place is not None and len(own.place.sheet + own.place.a1) > 20
        sheet.heights[at] = max(sheet.heights[at] + 4, 30 if long_link else 0)
    if live:
        keys = sheet.grid(table.row + 1, 4, [[own.key] for own in findings], look.PLAIN)
        sheet.widths[keys.column], sheet.editable = 0, table.body.columns(3)
        sheet.names[LISTED] = table.body.columns(3, 2)
    return page


def read_reasons(source: Source, names: Sequence[str] = (REMEMBERED, LISTED)) -> dict[str, str]:
    """Each accepted finding's reason, by its key. What stands on Checks comes first, so clearing it withdraws it."""
    reasons: dict[str, str] = {}
    for area in filter(None, map(source.locate, names)):
        reasons |= {label(line[-1]): label(line[0]) for line in source.read(area)}
    return {key: reason for key, reason in reasons.items() if reason and re.fullmatch("F[0-9a-f]{12}", key)}
