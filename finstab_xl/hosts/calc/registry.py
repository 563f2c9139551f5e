"""The extension's entries in LibreOffice's configuration: wizard help, the menu and the events."""

from collections.abc import Sequence
from typing import TYPE_CHECKING
from xml.sax.saxutils import escape, quoteattr

from finstab_xl import commands
from finstab_xl.hosts.calc.inside.wire import COMMAND_URL, SERVICE, STOP

if TYPE_CHECKING:
    from finstab_xl.registry import Formula

_TRANSLATABLE = {"DisplayName", "Description", "CompatibilityName", "Title"}
_CALC = "com.sun.star.sheet.SpreadsheetDocument"


def wizard(formulas: Sequence["Formula"]) -> str:
    functions = [
        _item(
            formula.name,
            _group(
                "Parameters",
                *(
                    _item(f"a{place}", DisplayName=argument.name, Description=argument.help)
                    for place, argument in enumerate(formula.arguments)
                ),
            ),
            DisplayName=formula.name,
            Description=formula.summary,
            Category="Add-In",
            CompatibilityName=formula.name,
        )
        for formula in formulas
    ]
    return _file("CalcAddIns", _group("AddInInfo", _item(SERVICE, _group("AddInFunctions", *functions))))


def menu() -> str:
    entries = [(command.key, command.label) for command in commands.COMMANDS]
    entries.insert(len(entries) - 1, (STOP, "Stop"))
    lists = []
    for number, (title, templates) in enumerate(commands.new_workbooks().items()):
        own = _entries([(key, template.title) for key, template in templates.items()])
        lists.append(_item(f"a{number}", _group("Submenu", *own), Title=title, Context=_CALC))
    new = _item("a", _group("Submenu", *lists), Title="New from template", Context=_CALC)
    top = _item(
        "org.finstab.menu", _group("Submenu", new, *_entries(entries)), Title="FinStab", Context=_CALC
    )
    return _file("Addons", _group("AddonUI", _group("OfficeMenuBar", top)))


def events(driven: bool) -> str:
    """A user's office loads the extension only once a spreadsheet opens."""
    jobs = {"OnLoadFinished": {"Context": _CALC}}
    if driven:
        jobs["OnStartApp"] = {}
    defined, lists = [], []
    for event, limits in jobs.items():
        job = f"org.finstab.{event}"
        defined.append(_item(job, Service="org.finstab.Commands", **limits))
        lists.append(f'<node oor:name="{event}" oor:op="fuse">{_group("JobList", _item(job))}</node>')
    return _file("Jobs", _group("Jobs", *defined) + _group("Events", *lists))


def _entries(entries: Sequence[tuple[str, str]]) -> list[str]:
    """A menu is sorted by the names of its nodes."""
    return [
        _item(f"m{place:03}", URL=COMMAND_URL + key, Title=label, Target="_self", Context=_CALC)
        for place, (key, label) in enumerate(entries)
    ]


def _group(name: str, *children: str) -> str:
    return f"<node oor:name={quoteattr(name)}>{''.join(children)}</node>"


def _item(name: str, *children: str, **properties: str) -> str:
    values = ""
    for key, value in properties.items():
        language = ' xml:lang="en-US"' if key in _TRANSLATABLE else ""
        values += f'<prop oor:name="{key}"><value{language}>{escape(value)}</value></prop>'
    return f'<node oor:name={quoteattr(name)} oor:op="replace">{values}{"".join(children)}</node>\n'


def _file(name: str, body: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"'
        f' oor:name="{name}" oor:package="org.openoffice.Office">{body}</oor:component-data>'
    )
