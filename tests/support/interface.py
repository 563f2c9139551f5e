"""What a release offers to workbooks and programs, as plain data.

`python tests/support/interface.py OUT.json` records it, once, when a release is made.
"""

import inspect
import json
import sys
from pathlib import Path

import typer

from finstab_xl import udfs
from finstab_xl.cli.commands import app
from finstab_xl.commands import COMMANDS, TEMPLATES
from finstab_xl.udfs._catalogue import FORMULAS


def words_of(name, option):
    """The words that an option of choice takes, from its own refusal of another."""
    try:
        FORMULAS[name].options[option].read("?")
    except Exception as refusal:
        return str(refusal).partition("expected one of ")[2].split(", ") if "one of" in str(refusal) else []
    return []


def arguments(name):
    parameters = inspect.signature(getattr(udfs, name)).parameters.values()
    return [[each.name] if each.default is each.empty else [each.name, each.default] for each in parameters]


def calls(name):
    """The example, and the example with each word of each option."""
    formula = FORMULAS[name]
    example = dict(zip((argument.name for argument in formula.arguments), formula.example, strict=False))
    yield example
    for option in formula.options:
        for word in words_of(name, option):
            if option not in str(example.get("options")):
                yield example | {"options": f"{example.get('options') or ''}; {option}={word}"}


def flags():
    group = typer.main.get_command(app)
    return {
        name: {each.name: each.opts for each in command.params}
        for name, command in {"": group, **group.commands}.items()
    }


def record():
    formulas = {
        name: {
            "arguments": arguments(name),
            "options": {
                key: [option.default, *words_of(name, key)] for key, option in formula.options.items()
            },
            "calls": [[call, formula.evaluate(**call)[0]] for call in calls(name) if formula.arguments],
        }
        for name, formula in sorted(FORMULAS.items())
    }
    return {
        **formulas,
        "flags": flags(),
        "buttons": [command.key for command in COMMANDS],
        "templates": [template.key for template in TEMPLATES],
    }


if __name__ == "__main__":
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record().items())
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
