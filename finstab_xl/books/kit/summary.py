"""What every Summary has: its heading, and a line on how this run stands in the log."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import capitalised
from finstab_xl.layout import look


def start_summary(context: Context) -> Page:
    page, run = Page(context, "summary", context.inputs.book.template.title), context.this_run
    page.sheet.role, page.sheet.freeze = "summary", (0, 0)
    unlogged = ", ".join(
        filter(None, ("Run, not logged" if run.official else "What-if, not logged", run.name))
    )
    page.facts.append(capitalised(run.title) if context.logged else unlogged)
    return page


def write_standing(page: Page) -> None:
    """Say so if the run is no baseline, or has replaced one."""
    context, style = page.context, SMALL.but(bold=True, color=look.DARK_AMBER)
    standing = context.history.official_for(context.this_run)
    if not context.logged:
        return
    if not context.this_run.official:
        stays = f" Run {standing.number} stays the official one for this date." if standing else ""
        cure = page.sheet_only("To make it official, set Kind of run on Inputs and run again.")
        page.text(f"This is a what-if.{stays} {cure}", style)
    elif context.replaced:
        page.text(
            f"This run replaces run {context.replaced.number} as the official one for this date. "
            + page.sheet_only("If it is a what-if, change its kind in Run log."),
            style,
        )
