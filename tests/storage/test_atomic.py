import errno
import os
from pathlib import Path

import pytest

from needles.cli import main
from needles.runs.runfile import read_results
from needles.storage import atomic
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


def hold_open(monkeypatch, path, tries):
    """As on Windows while someone reads `path`: so many tries to replace it fail."""
    replace, refusals = Path.replace, iter(range(tries))

    def replace_unless_open(source, target):
        if target == path and path.exists() and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_unless_open)


def test_a_write_waits_for_a_reader(tmp_path, monkeypatch):
    path = tmp_path / "run.h5"
    path.write_text("old")
    hold_open(monkeypatch, path, tries=3)
    write_atomically(path, b"new")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"run.h5": "new"}


def test_a_run_whose_file_stays_open_is_saved_beside_it(tmp_path, monkeypatch, capsys):
    path = tmp_path / "run.h5"
    (tmp_path / "run-2.h5").write_text("a thesis")
    hold_open(monkeypatch, path, tries=10**9)
    monkeypatch.setattr(atomic, "PATIENCE_SECONDS", 0.1)
    assert main(["run", "--n-star=16", "--box=1.25", "--time=0.6", "-o", str(path)]) == 2
    printed = capsys.readouterr()
    assert "open in another program" in printed.err and "run-3.h5" in printed.err
    assert "τ_rot" in printed.out
    assert read_results(tmp_path / "run-3.h5").snapshot.progress.phase == "finished"
    assert read_results(path).snapshot.progress.phase == "starting"
