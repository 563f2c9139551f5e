"""The button Report."""

from pathlib import Path

from finstab_xl.actions.asking import ask
from finstab_xl.actions.report.compose import compose_report
from finstab_xl.actions.report.last_run import kept_last_run
from finstab_xl.errors import Stopped
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.output import check_target, write_whole
from finstab_xl.jobs.run import template_of
from finstab_xl.jobs.workbook import Host, Source


def write_report(host: Host) -> None:
    """The active workbook counts as it is on the screen, and the others as they were saved."""
    active = host.workbook()
    workbooks: list[Source] = [active] if active and template_of(active) else []
    for workbook in workbooks:
        kept_last_run(workbook)  # a refusal should come before the questions
    if not workbooks or ask(
        host, "Which workbooks?", ["This one alone", "This one, and others that are saved"]
    ):
        if not (paths := host.choose_files("Report: select the workbooks")):
            raise Stopped("cancelled")
        workbooks += map(read_file, paths)
    anonymise = ask(
        host, "Should the report name the banks?", ["Yes, name them", "No, replace the names by labels"]
    )
    template = None
    if ask(host, "In which styles?", ["FinStab's own", "Those of a Word document that I choose"]):
        template = _chosen(host.choose_document("Report: the document with your styles"))
    output, never = _output(host), [template] if template else []
    check_target(output, never=never)
    host.progress("Report", 0.0)
    report = compose_report(
        workbooks, lambda share: host.progress("Report", share), template, anonymise=bool(anonymise)
    )
    write_whole(output, report.content, never=never)
    host.tell("\n\n".join([f"The report is written: {output}", *report.cautions]))


def _chosen(path: Path | None) -> Path:
    if path is None:
        raise Stopped("cancelled")
    return path


def _output(host: Host) -> Path:
    typed = _chosen(host.choose_document("Report: where to save it", "Report.docx"))
    output = typed if typed.suffix.casefold() == ".docx" else typed.with_name(f"{typed.name}.docx")
    if output != typed and output.exists() and ask(host, f"Replace {output.name}?", ["Yes", "No"], 1):
        raise Stopped("cancelled")
    return output
