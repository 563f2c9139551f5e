"""The batch files and the note at the top of the bundle.

No path stands unquoted or inside brackets, where cmd.exe would trip over the & or ) in a folder's name.
"""

from finstab_xl import __version__
from finstab_xl.hosts.excel.bundle.place import REMOVE_ME

_START = r"""@echo off
setlocal DisableDelayedExpansion
if exist "%~dp0python\python.exe" goto unzipped
echo Unzip the whole folder first: right-click the zip file and choose Extract All.
echo Then double-click this file in the new folder.
pause
exit /b 1
:unzipped
"%~dp0python\python.exe" -B -m finstab_xl.hosts.excel.bundle.place {action}
set result=%errorlevel%
echo.
"""
_END = """pause
exit /b %result%
"""
# Python cannot delete itself. The last line is read whole before it deletes this file.
_END_OF_UNINSTALL = rf"""if "%result%"=="{REMOVE_ME}" goto remove
{_END}:remove
cd /d "%SystemRoot%"
rd /s /q "%~dp0python"
echo FinStab is removed. Your workbooks were not touched.
pause
del "%~f0" & rd "%~dp0." 2>nul & exit 0
"""
_COMMAND = r"""@"%~dp0python\python.exe" -m finstab_xl %*
"""
_NOTE = f"""FinStab {__version__} for Excel on Windows

Install    Unzip this whole folder, close Excel, and double-click Install.
           It needs no Python, network or administrator rights. Afterwards you may delete this folder.
Upgrade    Unzip the newer folder, close Excel, and double-click Upgrade in it.
Check      Double-click Doctor. It names the cure for each fault.
Uninstall  Close Excel and double-click Uninstall, here or in the installed folder. Your workbooks stay.

finstab-xl.cmd is the command line: finstab-xl --help

For the IT department
PACKAGES.txt    Each package, its licence, and the SHA-256 of the file that it came from
SHA256SUMS.txt  The SHA-256 of every other file here. Install checks each as it copies it
licences        The text of each licence
"""


def texts() -> dict[str, str]:
    install = _START.format(action="install") + _END
    return {
        "Install.cmd": install,
        "Upgrade.cmd": install,
        "Doctor.cmd": _START.format(action="doctor") + _END,
        "Uninstall.cmd": _START.format(action="uninstall") + _END_OF_UNINSTALL,
        "finstab-xl.cmd": _COMMAND,
        "README.txt": _NOTE,
    }
