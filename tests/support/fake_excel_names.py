"""The names that Excel refuses when a program assigns them. A file that holds a sheet called History opens."""

import re

_CELL = re.compile(r"([A-Z]{1,3})(\d+)", re.IGNORECASE)


def is_sheet_name(name):
    return (
        0 < len(name) <= 31
        and not set(name) & set(":\\/?*[]")
        and "'" not in (name[0], name[-1])
        and name.lower() != "history"
    )


def is_defined_name(name):
    if (cell := _CELL.fullmatch(name)) and cell[1].upper().rjust(3) <= "XFD" and 0 < int(cell[2]) <= 1048576:
        return False
    reserved = re.fullmatch(r"R\d*(C\d*)?|C\d*|TRUE|FALSE", name, re.IGNORECASE)
    return not reserved and bool(re.fullmatch(r"([^\W\d]|\\)[\w.\\?]{0,254}", name))
