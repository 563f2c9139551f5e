"""Write the add-in's generated VBA: the formulas' wrappers, names and wizard help, and the fixed settings."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from finstab_xl.hosts.excel.interpreter import Interpreter

if TYPE_CHECKING:
    from finstab_xl.registry import Formula

_MOST_CHARACTERS = 255
_MOST_ARGUMENTS = 60
_LINE_WIDTH = 700  # VBA allows 1,023 characters, and 24 continuations

# The reserved identifiers of MS-VBAL 3.3.5.2, then the words that are reserved only in some places.
_RESERVED = frozenset(
    re.findall(
        r"\w+",
        """abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate
        cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug
        decimal declare defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj
        defsng defstr defvar dim do doevents double each else elseif empty end endif enum eqv erase event exit
        false fix for friend function get global gosub goto if imp implements in input inputb int integer is
        lbound len lenb let like lineinput local lock long longlong longptr loop lset me mod new next not
        nothing null on open option optional or paramarray preserve print private pset public put raiseevent
        redim rem resume return rset scale seek select set sgn shared single spc static stop string sub tab
        then to true type typeof ubound unlock until variant wend while with withevents write xor
        error line name object property step""",
    )
)
_CELL_ADDRESS = re.compile(r"[A-Z]{1,3}\d+|R\d*C\d*|[RC]", re.IGNORECASE)
_IDENTIFIER = re.compile(r"[A-Za-z]\w*", re.ASCII)


def literal(text: str) -> str:
    """A VBA expression for `text` in ASCII alone, so that it reads the same in every code page."""
    pieces = []
    for plain, other in re.findall(r"([ -~]{1,200})|(.)", text, re.DOTALL):
        if plain:
            pieces.append('"' + plain.replace('"', '""') + '"')
        else:
            units = other.encode("utf-16-be", "surrogatepass").hex(" ", 2).upper().split()
            pieces += [f"ChrW(&H{unit}&)" for unit in units]
    lines = [pieces[0] if pieces else '""']
    for piece in pieces[1:]:
        if len(lines[-1]) + len(piece) > _LINE_WIDTH:
            lines.append(piece)
        else:
            lines[-1] += " & " + piece
    return " & _\n        ".join(lines)


def wrappers(formulas: Sequence["Formula"]) -> str:
    taken = _RESERVED | {formula.name.lower() for formula in formulas}
    return _module("FinStabFormulas", [_wrapper(formula, taken) for formula in formulas], private=False)


def _wrapper(formula: "Formula", taken: frozenset[str]) -> str:
    # VBA keeps one spelling of each name, so an argument `lrmes` would also turn =LRMES into =lrmes.
    names = [argument.name + "_" * (argument.name.lower() in taken) for argument in formula.arguments]
    _check_names(formula.name, names)
    parameters = [
        f"{'Optional ' * argument.optional}{name} As Variant"
        for name, argument in zip(names, formula.arguments, strict=True)
    ]
    required = sum(not argument.optional for argument in formula.arguments)
    # No test for the function wizard: the only sign of it is also given while a file opens (xlwings 1574).
    return (
        f"Public Function {formula.name}({', '.join(parameters)}) As Variant\n"
        f'    {formula.name} = FinStabCall("{formula.name}", Array({", ".join(names)}), {required})\n'
        "End Function"
    )


def _check_names(formula: str, arguments: list[str]) -> None:
    if not all(_IDENTIFIER.fullmatch(name) for name in [formula, *arguments]):
        raise ValueError(f"{formula}: VBA names take ASCII letters, digits and underscores, a letter first")
    if formula.lower() in _RESERVED or _CELL_ADDRESS.fullmatch(formula):
        raise ValueError(f"{formula}: Excel would read this name as a VBA keyword or a cell address")
    if len({name.lower() for name in arguments}) < len(arguments):
        raise ValueError(f"{formula}: two arguments have one name in VBA, which ignores case")
    if len(arguments) > _MOST_ARGUMENTS or len(",".join(arguments)) > _MOST_CHARACTERS:
        raise ValueError(f"{formula}: Excel allows 60 arguments, and 255 characters for all their names")


def names(formulas: Sequence[str]) -> str:
    """Two tests of upper-case text. The first sees each formula of every workbook, so it tries only stems."""
    stems = sorted({"".join(name.partition("_")[:2]) for name in formulas})
    tests = "".join(f'    If InStr(text, "{stem}") > 0 Then FinStabMayCall = True\n' for stem in stems)
    may_call = f"Public Function FinStabMayCall(ByVal text As String) As Boolean\n{tests}End Function"
    return _module("FinStabNames", [may_call, _membership("FinStabIsFormula", formulas)])


def wizard_help(formulas: Sequence["Formula"]) -> str:
    """One procedure for each formula, since VBA limits the size of a procedure."""
    calls = "".join(f"    Describe{formula.name}\n" for formula in formulas)
    procedures = [f"Public Sub FinStabDescribeAll()\n{calls}End Sub", *map(_description, formulas)]
    return _module("FinStabWizard", procedures)


def _description(formula: "Formula") -> str:
    lines = [f"Private Sub Describe{formula.name}()", "    Dim summary As String"]
    if formula.arguments:
        lines.append(f"    Dim notes(0 To {len(formula.arguments) - 1}) As Variant")
    lines.append(f"    summary = {literal(shortened(formula.summary))}")
    for position, argument in enumerate(formula.arguments):
        # The wizard does not mark a VBA function's optional arguments itself.
        note = "Optional. " * argument.optional + argument.help
        lines.append(f"    notes({position}) = {literal(shortened(note))}")
    notes = ", ArgumentDescriptions:=notes" if formula.arguments else ""
    lines.append(
        f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{formula.name}", '
        f'Description:=summary, Category:="FinStab"{notes}'
    )
    return "\n".join([*lines, "End Sub"])


def shortened(text: str, most: int = _MOST_CHARACTERS) -> str:
    """At most `most` characters as Excel counts them, in UTF-16 units."""
    units = text.encode("utf-16-le", "surrogatepass")
    return text if len(units) <= 2 * most else units[: 2 * (most - 1)].decode("utf-16-le", "ignore") + "…"


def settings_module(interpreter: Interpreter, in_formula_process: Mapping[str, bool]) -> str:
    """`in_formula_process` has an entry for each key that the ribbon can send."""
    for key in in_formula_process:
        if not re.fullmatch(r"\w[\w:-]*", key, re.ASCII):
            raise ValueError(f"{key!r}: a command's key goes on a command line, so it must be one plain word")
    procedures = [
        _constant("FinStabLauncher", interpreter.launcher),
        _constant("FinStabDllFolder", interpreter.dll_folder),
        _membership("FinStabIsCommand", in_formula_process),
        _membership("FinStabInFormulaProcess", [key for key, inside in in_formula_process.items() if inside]),
    ]
    return _module("FinStabSettings", procedures)


def _constant(name: str, text: str) -> str:
    return f"Public Function {name}() As String\n    {name} = {literal(text)}\nEnd Function"


def _membership(name: str, keys: Iterable[str]) -> str:
    tests = "".join(f'    If word = "{key}" Then {name} = True\n' for key in keys)
    return f"Public Function {name}(ByVal word As String) As Boolean\n{tests}End Function"


def _module(name: str, procedures: list[str], private: bool = True) -> str:
    head = f'Attribute VB_Name = "{name}"\n\' Written by finstab-xl build.\nOption Explicit'
    return "\n\n".join([head + "\nOption Private Module" * private, *procedures]) + "\n"
