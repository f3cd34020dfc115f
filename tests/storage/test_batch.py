import errno
import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from rlcvar.errors import RlcvarError
from rlcvar.storage.batch import all_or_none
from rlcvar.storage.files import reading, replacing, write_new, write_text


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_keeps_its_permissions_but_not_its_time(tmp_path, mode):
    (path := tmp_path / "a").write_text("old")
    path.chmod(mode)
    os.utime(path, (0, 0))
    with replacing(path) as scratch:
        scratch.write_text("new")
        assert not scratch.stat().st_mode & 0o077
    assert (contents(tmp_path), stat.S_IMODE(path.stat().st_mode)) == ({"a": "new"}, mode)
    assert path.stat().st_mtime > 0


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "plain").touch()
    write_text(tmp_path / "a", "new")
    assert (tmp_path / "a").stat().st_mode == (tmp_path / "plain").stat().st_mode


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("locked", "abc")
def test_a_rename_that_fails_undoes_the_others(tmp_path, monkeypatch, locked, links):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    for name in "ac":
        (tmp_path / name).write_text("old")
    rename = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda old, new: (refuse if new.name == locked else rename)(old, new)
    )
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    with pytest.raises(RlcvarError, match=f"{locked}: Permission denied"), all_or_none() as batch:
        for name in "abc":
            batch.write(tmp_path / name, b"new")
    assert contents(tmp_path) == {"a": "old", "c": "old"}


def test_a_file_that_must_be_new_replaces_nothing(tmp_path):
    write_new(tmp_path / "a", b"first")
    with pytest.raises(RlcvarError, match="already exists"):
        write_new(tmp_path / "a", b"second")
    assert contents(tmp_path) == {"a": "first"}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
@pytest.mark.parametrize(("during", "left"), [("fsync", "old"), ("replace", "new")])
def test_a_signal_leaves_all_or_none_and_no_scratch_file(tmp_path, number, during, left):
    program = f"""
import os, pathlib, signal
from rlcvar.storage.batch import all_or_none
signal.signal({number}, signal.SIG_DFL)
real = os.{during}
os.{during} = lambda *given: (real(*given), signal.raise_signal({number}))
with all_or_none() as batch:
    for name in "ab":
        batch.write(pathlib.Path({str(tmp_path)!r}, name), b"new")
"""
    for name in "ab":
        (tmp_path / name).write_text("old")
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == -number
    assert contents(tmp_path) == {"a": left, "b": left}


def test_a_thread_can_write(tmp_path):
    with ThreadPoolExecutor() as pool:
        pool.submit(write_text, tmp_path / "a", "new").result()
    assert contents(tmp_path) == {"a": "new"}


def test_lack_of_memory_is_not_blamed_on_the_file(tmp_path):
    with pytest.raises(MemoryError), reading(tmp_path / "policy.npz"):
        raise MemoryError


def test_a_single_file_does_not_hold_up_a_signal(tmp_path):
    program = f"""
import os, pathlib, signal
from rlcvar.storage.files import write_text
real = os.replace
os.replace = lambda *given: (signal.raise_signal(signal.SIGTERM), real(*given))
write_text(pathlib.Path({str(tmp_path)!r}, "a"), "new")
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == -signal.SIGTERM
    assert contents(tmp_path) == {}
