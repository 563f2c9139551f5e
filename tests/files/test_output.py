import errno
import os

import pytest

from finstab_xl.errors import FinstabError
from finstab_xl.files.write.output import write_whole


@pytest.fixture
def earlier(tmp_path):
    file = tmp_path / "Q1 & Q2 l'été.xlsx"
    file.write_bytes(b"earlier")
    return file


def test_replaces_a_file_and_leaves_nothing_else(earlier):
    write_whole(earlier, b"new")
    assert {file: file.read_bytes() for file in earlier.parent.iterdir()} == {earlier: b"new"}


@pytest.mark.parametrize(
    ("step", "failure", "raised", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space"), FinstabError, "disk is full"),
        ("replace", PermissionError(errno.EACCES, "Access is denied"), FinstabError, "open in Excel"),
        ("fsync", KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failure_changes_nothing(earlier, monkeypatch, step, failure, raised, message):
    def fail(*_):
        raise failure

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised, match=message):
        write_whole(earlier, b"new")
    assert {file: file.read_bytes() for file in earlier.parent.iterdir()} == {earlier: b"earlier"}


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_never_replaces_the_input(earlier, link):
    target = earlier.with_name("link.xlsx") if link else earlier
    if link:
        try:
            link(earlier, target)
        except OSError:
            pytest.skip("this user may not make links")
    with pytest.raises(FinstabError, match="is the input"):
        write_whole(target, b"new", never=[earlier])
    assert earlier.read_bytes() == b"earlier"


def test_folders(tmp_path):
    with pytest.raises(FinstabError, match="is a folder"):
        write_whole(tmp_path, b"")
    with pytest.raises(FinstabError, match="does not exist"):
        write_whole(tmp_path / "absent" / "a.xlsx", b"")
