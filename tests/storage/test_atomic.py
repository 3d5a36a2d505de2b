import errno
import os

import pytest

from needles.storage.atomic import WriteError, remove_partials, write_atomically


def test_a_disk_that_fills_only_on_flushing_keeps_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = tmp_path / "run.h5"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(WriteError, match="No space left"):
        write_atomically(path, b"new")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"run.h5": "old"}


def test_a_symbolic_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "target")
    write_atomically(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "target").read_text() == "new"


def test_only_a_files_own_leftovers_are_removed(tmp_path):
    others = {".a1.h5.0123abcd.partial", ".a[1].h5.old.0123abcd.partial"}
    for name in (".a[1].h5.0123abcd.partial", *others):
        (tmp_path / name).touch()
    remove_partials(tmp_path / "a[1].h5")
    assert {path.name for path in tmp_path.iterdir()} == others
