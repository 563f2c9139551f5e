"""The FinStab ribbon tab, written from the list of commands."""

from string import Template
from xml.sax.saxutils import quoteattr

from finstab_xl import commands, resources


def keys() -> dict[str, bool]:
    """Each key that the ribbon can send, and whether it must run in the formulas' process."""
    return commands.keys()


def xml() -> str:
    controls = [
        _button(command.key, label=command.label, supertip=command.tip, imageMso=command.icon, size="large")
        for command in commands.COMMANDS
    ]
    menu = _attributes(
        id="FinStabTemplates",
        label="New from template",
        supertip="Open one of FinStab's workbooks: blank for your own data, or with an example.",
        imageMso="FileNew",
        size="large",
    )
    entries = []
    for number, (title, templates) in enumerate(commands.new_workbooks().items()):
        entries.append(f"<menu {_attributes(id=f'FinStabTemplates{number}', label=title)}>")
        entries += [*(f"  {_button(key, label=own.title)}" for key, own in templates.items()), "</menu>"]
    controls[:0] = [f"<menu {menu}>", *(f"  {entry}" for entry in entries), "</menu>"]
    frame = Template((resources.folder("vba") / "ribbon.xml").read_text(encoding="utf-8"))
    return frame.substitute(controls="\n".join(" " * 10 + control for control in controls))


def _button(key: str, **looks: str) -> str:
    identity = "FinStab_" + key.replace(":", "_")
    # The ribbon takes a single & in a label as the mark of an access key.
    looks["label"] = looks["label"].replace("&", "&&")
    return f"<button {_attributes(id=identity, tag=key, onAction='FinStabOnAction', **looks)}/>"


def _attributes(**values: str) -> str:
    return " ".join(f"{name}={quoteattr(value)}" for name, value in values.items())
