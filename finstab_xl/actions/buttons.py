"""What each button does, in any host."""

from finstab_xl.actions.asking import as_sentence
from finstab_xl.commands import COMMANDS, FUND, new_workbooks
from finstab_xl.errors import BadValue, FinstabError, Stopped
from finstab_xl.jobs.damage import refuse_if_damaged
from finstab_xl.jobs.run import Refused, format_of, run_job, template_of
from finstab_xl.jobs.workbook import Host, Workbook

_MOST_EXPLAINED = 6


def press(key: str, host: Host) -> None:
    """Do what the button `key` stands for. A failure becomes a message, never a traceback."""
    try:
        try:
            _dispatch(key, host)
        finally:
            host.end_progress()
    except Stopped:
        host.tell("Stopped. The workbook is as it was.")
    except Refused as failure:
        host.tell(
            f"{failure}\n\nNothing was calculated. The sheet Checks has a link to each cell.", failed=True
        )
    except FinstabError as failure:
        host.tell(f"{as_sentence(failure)}\n\nThe workbook is as it was.", failed=True)
    except Exception as fault:
        host.tell(f"FinStab could not finish. Please report this: {fault!r}", failed=True)


def _dispatch(key: str, host: Host) -> None:
    blanks, examples = new_workbooks().values()
    if key in blanks:
        host.open_as_new(blanks[key].blank_path)
    elif key in examples:
        host.open_as_new(examples[key].path)
    elif key == "import":
        from finstab_xl.actions.import_data import import_data

        import_data(host, _sound(host))
    elif key == "refresh":
        _refresh(host)
    elif key == "upgrade":
        from finstab_xl.actions.upgrade import open_upgraded

        open_upgraded(host, _active(host))
    elif key in ("add_part", "restore"):
        from finstab_xl.actions.parts import add_part, restore_run

        (add_part if key == "add_part" else restore_run)(host, _active(host))
    elif key == "report":
        from finstab_xl.actions.report.button import write_report

        write_report(host)
    elif key == "explain_errors":
        host.tell(_recent_failures())
    elif key in ("freeze", "summary"):
        from finstab_xl.jobs.freeze import open_values_copy

        open_values_copy(host, _sound(host), summary=key == "summary")
    elif key == "selftest":
        from finstab_xl.jobs.selftest import show_selftest

        show_selftest(host)
    elif key == "help":
        from finstab_xl.reference import open_help

        open_help()
    else:
        _run(key, host)


def _active(host: Host) -> Workbook:
    workbook = host.workbook()
    if workbook is None:
        raise BadValue("No workbook is open. Choose New from template first.")
    return workbook


def _sound(host: Host) -> Workbook:
    """The active workbook, unless it is damaged."""
    refuse_if_damaged(workbook := _active(host))
    return workbook


def _refresh(host: Host) -> None:
    """The new data stay if the run then fails, so no message may say that the workbook is as it was."""
    from finstab_xl.actions.refresh_button import refresh_inputs

    if not refresh_inputs(host, _sound(host)):
        return
    try:
        _run("history", host)
    except Refused:
        raise
    except Stopped:
        host.tell("The new data are in, and the run was stopped. Press Run to calculate.")
    except FinstabError as failure:
        host.tell(f"The new data are in, but the run failed: {failure}", failed=True)


def _run(key: str, host: Host) -> None:
    label = next(command.label for command in COMMANDS if command.key == key)
    workbook = _active(host)
    template = template_of(workbook)
    if key == "monte_carlo" and template != FUND:
        cure = "For this one, press Run." if template else "Choose New from template."
        raise BadValue(f'{label} works on a workbook made from "{FUND.title}". {cure}')
    if template is None:
        raise BadValue(f"{label} works on a FinStab workbook. Choose New from template.")
    if format_of(workbook) < template.format:
        from finstab_xl.actions.upgrade import offer_upgrade

        offer_upgrade(host, workbook, label)
        return
    refuse_if_damaged(workbook)
    host.progress(label, 0.0)
    try:
        report = run_job(
            template.job, workbook, live=True, progress=lambda share: host.progress(label, share)
        )
    except Refused as failure:
        workbook.publish(failure.sheets)
        workbook.show(failure.sheets[0].name)
        raise
    workbook.publish(report.sheets)


def _recent_failures() -> str:
    from finstab_xl.udfs._catalogue import RECENT

    lines = list(
        dict.fromkeys(f"{name} ({problem.code}): {problem}" for name, problem in reversed(RECENT.copy()))
    )
    if not lines:
        return "No FinStab formula has failed since the spreadsheet started. Recalculate, then ask again."
    more = ["=FINSTAB_ERRORS() lists the earlier ones."] if len(lines) > _MOST_EXPLAINED else []
    return "\n\n".join(["Newest first:", *lines[:_MOST_EXPLAINED], *more])
