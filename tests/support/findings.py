"""Call a formula and see what it has to say."""

from finstab_xl.udfs._catalogue import FORMULAS


def explained(name, *arguments, **named):
    """The formula's result, and its failures and warnings as one text, a line each."""
    result, problems = FORMULAS[name].evaluate(*arguments, **named)
    return result, "\n".join(f"{problem.code} {problem}" for problem in problems)
