"""Imports run one way, late ones and those for type checking included. Each name means one thing."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import finstab_xl

ROOT = Path(finstab_xl.__file__).parent
# A part may import itself and the parts in the rows above its own.
LAYERS = [
    {"", "arrays", "cache", "commands", "errors", "limits", "notices", "option_words", "panel", "resources"},
    {"cells", "models"},
    {"registry", "measures", "layout"},
    {"udfs"},
    {"reference", "files", "frames"},
    {"jobs"},
    {"books"},
    {"actions"},
    {"hosts", "cli", "rebuild"},
    {"__main__"},
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
# The first and the topmost layer's parts use each other.
OPEN = LAYERS[0] | LAYERS[-2]


def module_name(path):
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")


FILES = {module_name(path): path for path in ROOT.rglob("*.py")}


def imported_by(path):
    """The package's modules that a file imports, wherever in it the statement stands."""
    package = path.relative_to(ROOT.parent).parts[:-1]
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            source = ".".join(filter(None, [*start, node.module]))
            found |= {name if (name := f"{source}.{a.name}") in FILES else source for a in node.names}
    return found & FILES.keys()


IMPORTS = {module: imported_by(path) for module, path in FILES.items()}


def part_of(module):
    return [*module.split("."), ""][1]


def allowed(user, used):
    return user == used or RANK[used] < RANK[user] or (RANK[used] == RANK[user] and user in OPEN)


def test_every_part_has_a_layer():
    assert {part_of(module) for module in FILES} == RANK.keys()


def test_imports_run_one_way():
    assert IMPORTS["finstab_xl.__main__"] == {"finstab_xl.cli"}
    wrong = [
        f"{user} imports {used}"
        for user, modules in IMPORTS.items()
        for used in modules
        if not allowed(part_of(user), part_of(used))
    ]
    assert not wrong, "\n".join(sorted(wrong))


def test_no_modules_import_each_other_in_a_cycle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_no_parts_import_each_other_in_a_cycle():
    parts = {part: set() for part in RANK}
    for user, modules in IMPORTS.items():
        parts[part_of(user)] |= {part_of(used) for used in modules} - {part_of(user)}
    assert len(list(TopologicalSorter(parts).static_order())) == len(RANK)


# A role has one name in each host, workbook or model that fills it, and in the command that calls it.
COMMANDS_AND_HOSTS = ("hosts", "cli", "actions", "files", "rebuild", "commands", "jobs")
ROLES = {
    COMMANDS_AND_HOSTS: "add_chart available build bundle diagnose doctor evaluate fill freeze install keys "
    "main press publish selftest uninstall upgrade",
    ("models",): "Fit fit",
}


def test_a_public_function_or_class_has_a_name_of_its_own():
    homes = defaultdict(list)
    for module, path in FILES.items():
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(module)
    shared = {name: modules for name, modules in homes.items() if len(modules) > 1}
    roles = {name: parts for parts, names in ROLES.items() for name in names.split()}
    assert shared.keys() == roles.keys(), {name: homes[name] for name in shared.keys() ^ roles.keys()}
    assert not [
        name for name, modules in shared.items() if not set(map(part_of, modules)) <= set(roles[name])
    ]
