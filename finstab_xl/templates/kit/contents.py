"""The sheets that explain a workbook: Contents and About."""

from collections.abc import Mapping, Sequence

from finstab_xl.commands import Template
from finstab_xl.jobs.run import FORMAT_NAME, KIND_NAME
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet

_ROLES = {
    "summary": "Answer",
    "guide": "Guide",
    "checks": "Checks",
    "input": "Input",
    "result": "Result",
    "optional": "Optional",
    "run": "Last run",
    "paper": "Paper",
    "workings": "Workings",
}


def contents_sheet(sheets: Sequence[Sheet], steps: Sequence[str]) -> Sheet:
    sheet = Sheet("Contents", landscape=False, role="guide")
    sheet.title("Contents", [24, 10, 68])
    for row, step in enumerate(steps, 2):
        sheet.paragraph(row, 0, 3, f"{row - 1}. {step}")
    top = len(steps) + 3
    sheet.header(top, 0, ["Sheet", "Role", "What it holds"])
    for row, own in enumerate((own for own in sheets if not own.hidden), top + 1):
        cell = sheet.put(row, 0, own.name, look.CELL.but(color=look.BLUE, bold=True))
        sheet.links.append((cell, own.area(0, 0)))
        sheet.put(
            row, 1, _ROLES[own.role], look.CELL.but(color="#FFFFFF", fill=look.TABS[own.role], align="center")
        )
        sheet.paragraph(row, 2, 1, own.purpose or own.blocks[0].values[0][0], look.TEXT.but(ruled=True))
    return sheet


def about_sheet(template: Template, sections: Mapping[str, Sequence[str]]) -> Sheet:
    sheet = Sheet(
        "About", landscape=False, role="guide", purpose="The method, its source, and where it departs from it"
    )
    sheet.title(template.title, [16, 86])
    shared = {
        "Colours": ["Cells with blue text on yellow are inputs. All others are formulas or results."],
        "Sharing": [
            "The formulas need the FinStab add-in, in Excel for Windows or in LibreOffice. For readers without "
            "it, send a values-only copy. A copy of Summary alone holds none of the input sheets."
        ],
    }
    row = 2
    for heading, paragraphs in {**sections, **shared}.items():
        sheet.put(row, 0, heading, look.HEADING)
        for paragraph in paragraphs:
            sheet.paragraph(row, 1, 1, paragraph)
            row += 1
        row += 1
    facts = [("Workbook kind", template.key, KIND_NAME), ("Format version", template.format, FORMAT_NAME)]
    for line, (text, value, name) in enumerate(facts, row):
        sheet.put(line, 0, text, look.NOTE)
        sheet.put(line, 1, value, look.NOTE, name)
    return sheet
