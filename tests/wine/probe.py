"""Formulas that show what COM delivers, for the real server and the stand-in alike."""

import datetime
import tempfile

import xlwings as xw


def described(value):
    if isinstance(value, tuple | list):
        return type(value).__name__, [described(item) for item in value]
    if isinstance(value, datetime.datetime):
        return type(value) is datetime.datetime, value.isoformat()
    return repr(value)


@xw.ret("raw")
@xw.arg("value", "raw")
@xw.func
def see(value):
    return [[repr(described(value))]]


@xw.ret("raw")
@xw.func
def give():
    return [[2, 1.0, 0.1, True, False, "", "₦ 𝛑", -(2**31)]]


@xw.func
def temporary_folder():
    return tempfile.gettempdir()
