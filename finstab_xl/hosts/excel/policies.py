"""Windows and Office settings that keep the add-in from running. The registry is only read."""

import sys
from collections.abc import Callable, Iterator

from finstab_xl.hosts.findings import Finding

# From a key such as HKEY_CURRENT_USER\Software\... to its values, by name in lower case.
Registry = Callable[[str], dict[str, object]]

_USER, _MACHINE = "HKEY_CURRENT_USER\\Software", "HKEY_LOCAL_MACHINE\\Software"
# Strongest first: cloud policy, group policy, then the user's own choice. 16.0 is every Office since 2016.
_OFFICE_ROOTS = (
    rf"{_USER}\Policies\Microsoft\Cloud\Office\16.0",
    rf"{_MACHINE}\Policies\Microsoft\Office\16.0",
    rf"{_USER}\Policies\Microsoft\Office\16.0",
    rf"{_USER}\Microsoft\Office\16.0",
)
_DEFENDER = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK, _WARN = "1", "6"
_ASK_IT = "Show your IT department docs/it-department.md. Meanwhile `finstab-xl run` works without Excel."


def read_registry(key: str) -> dict[str, object]:
    if sys.platform != "win32":
        return {}
    import winreg

    hive, _, path = key.partition("\\")
    try:
        with winreg.OpenKey(
            getattr(winreg, hive), path, 0, winreg.KEY_READ | winreg.KEY_WOW64_64KEY
        ) as found:
            values = [winreg.EnumValue(found, index) for index in range(winreg.QueryInfoKey(found)[1])]
    except OSError:
        return {}
    return {name.lower(): value for name, value, _ in values}


def obstacles(registry: Registry) -> list[Finding]:
    faults = [*_office(registry), *_defender(registry), *_disabled_after_crash(registry)]
    return faults or [Finding(True, "Macro policies", "None of the settings checked blocks the add-in.")]


def _office(registry: Registry) -> Iterator[Finding]:
    def setting(key: str, name: str, *blocking: int) -> str:
        """Where the setting in force is made, if it has a blocking value."""
        for root in _OFFICE_ROOTS:
            value = registry(rf"{root}\{key}").get(name.lower())
            if value is not None:
                return rf"{root}\{key}\{name} = {value}" if value in blocking else ""
        return ""

    def fault(what: str, where: str) -> Finding:
        own = "Change it in Excel, under File > Options > Trust Center > Trust Center Settings."
        return Finding(False, "Macro policies", f"{what} ({where}).", _ASK_IT if "Policies" in where else own)

    if where := setting("Common", "VBAOff", 1):
        yield fault("VBA is turned off", where)
    if where := setting(r"Excel\Security", "DisableAllAddins", 1):
        yield fault("All add-ins are turned off", where)
    if where := setting(r"Excel\Security", "RequireAddinSig", 1):
        yield fault("Add-ins must be signed, and FinStab.xlam is built unsigned", where)
    # Macro settings do not apply in a trusted location, which XLSTART is unless one of these is set.
    untrusted = setting(r"Excel\Security\Trusted Locations", "AllLocationsDisabled", 1) or setting(
        r"Common\Security\Trusted Locations", "Allow User Locations", 0
    )
    if untrusted and (where := setting(r"Excel\Security", "VBAWarnings", 3, 4)):
        yield fault(
            "Unsigned macros are off and Excel's start-up folder is not trusted", f"{where}; {untrusted}"
        )


def _defender(registry: Registry) -> Iterator[Finding]:
    rules = registry(rf"{_MACHINE}\{_DEFENDER}") | registry(rf"{_MACHINE}\Policies\{_DEFENDER}")
    # Intune keeps its rules in one text: id=mode|id=mode.
    managed = registry(rf"{_MACHINE}\Policies\Microsoft\Windows Defender\Policy Manager").get("asrrules", "")
    for entry in str(managed).lower().split("|"):
        rule, _, mode = entry.partition("=")
        rules[rule] = mode
    for rule, title in _DEFENDER_RULES.items():
        if str(rules.get(rule)) in (_BLOCK, _WARN):
            detail = f'The rule "{title}" is on. Without an exclusion it stops the add-in.'
            yield Finding(False, "Microsoft Defender", detail, _ASK_IT)


def _disabled_after_crash(registry: Registry) -> Iterator[Finding]:
    items = registry(rf"{_USER}\Microsoft\Office\16.0\Excel\Resiliency\DisabledItems").values()
    if any(isinstance(item, bytes) and "finstab.xlam".encode("utf-16-le") in item.lower() for item in items):
        yield Finding(
            False,
            "Disabled items",
            "Excel disabled FinStab.xlam after a crash.",
            "In Excel choose File > Options > Add-ins > Manage: Disabled Items > Go, and enable it.",
        )
