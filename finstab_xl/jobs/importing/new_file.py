"""A file that the user has chosen."""

from pathlib import Path

from finstab_xl.files.read.input_file import InputFile, read_file
from finstab_xl.jobs.importing.choices import Choices


class NewFile:
    """It is read once for each decimal mark and encoding that is asked for."""

    def __init__(self, path: Path) -> None:
        self._path, self.name = path, path.name
        self._contents: dict[tuple[str | None, str | None], InputFile] = {}

    def opened(self, choices: Choices) -> InputFile:
        if (key := (choices.decimal, choices.encoding)) not in self._contents:
            self._contents[key] = read_file(self._path, decimal=choices.decimal, encoding=choices.encoding)
        return self._contents[key]
