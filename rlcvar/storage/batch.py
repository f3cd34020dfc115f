"""Writing several files so that all of them change or none does, even on a full disk or a signal."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from rlcvar.errors import RlcvarError

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_OWNER_ONLY = 0o600


class _Staged(NamedTuple):
    path: Path
    scratch: Path
    replace: bool


class FileBatch:
    """Files that are written under scratch names, and take their places when `all_or_none` ends."""

    def __init__(self) -> None:
        self._staged: list[_Staged] = []
        self._scratches: list[Path] = []

    @contextmanager
    def writing(self, path: Path, replace: bool = True) -> Iterator[Path]:
        """Yield the scratch path to write `path`'s content to. Unless `replace`, `path` must be new."""
        scratch = self._scratch_beside(path)
        with _naming(path):
            if replaces := path.is_file():
                scratch.touch(_OWNER_ONLY)  # the old file may be private
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if replaces:
                _copy_permissions(path, scratch)
        self._staged.append(_Staged(path, scratch, replace))

    def write(self, path: Path, content: bytes, replace: bool = True) -> None:
        with self.writing(path, replace) as scratch:
            scratch.write_bytes(content)

    def _scratch_beside(self, path: Path) -> Path:
        self._scratches.append(path.parent / f".partial-{secrets.token_hex(4)}{path.suffix}")
        return self._scratches[-1]

    def _commit(self) -> None:
        """A rename can fail too, as on a workbook that Excel has open. The earlier ones are then undone."""
        done: list[tuple[Path, Path | None]] = []
        try:
            for each in self._staged:
                with _naming(each.path):
                    exists = os.path.lexists(each.path)
                    if exists and not each.replace:
                        raise RlcvarError(f"{each.path} already exists. Give another name.")
                    is_last = each is self._staged[-1]  # nothing can fail after it
                    old = self._keep(each.path) if exists and not is_last else None
                    each.scratch.replace(each.path)
                if not is_last:
                    done.append((each.path, old))
        except BaseException:
            for path, old in reversed(done):
                self._undo(path, old)
            raise

    def _keep(self, path: Path) -> Path:
        old = self._scratch_beside(path)
        try:
            old.hardlink_to(path)
        except OSError:  # some drives have no links
            shutil.copy2(path, old)
        return old

    def _undo(self, path: Path, old: Path | None) -> None:
        with suppress(OSError):
            if old is None:
                path.unlink()
            else:
                self._scratches.remove(old)  # if it cannot go back, it is the only copy
                old.replace(path)

    def _clean(self) -> None:
        for scratch in self._scratches:
            with suppress(OSError):
                scratch.unlink()


class _StopSignals:
    """Lets a signal that would end the process unwind the stack first, and then sends it again."""

    def __init__(self) -> None:
        self.wait = False
        """Whether a signal has to wait, as the files are being moved or removed."""
        self._received: int | None = None
        self._handlers: dict[int, Any] = {}

    def __enter__(self) -> "_StopSignals":
        if threading.current_thread() is threading.main_thread():
            for number in _STOP_SIGNALS:
                # A program's own handler, or nohup's, stays in place.
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._handlers[number] = signal.signal(number, self._receive)
        return self

    def _receive(self, number: int, _: object) -> None:
        self._received = number
        if not self.wait:
            self.wait = True
            raise SystemExit(128 + number)

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)
        if self._received is not None:
            signal.raise_signal(self._received)


@contextmanager
def all_or_none() -> Iterator[FileBatch]:
    """The files written to the batch take their places if the block succeeds. Otherwise nothing changes."""
    batch = FileBatch()
    with _StopSignals() as signals:
        try:
            yield batch
            signals.wait = len(batch._staged) > 1  # one rename cannot be cut in two
            batch._commit()
        finally:
            signals.wait = True
            batch._clean()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RlcvarError(f"cannot write {path}: {error.strerror or error}") from error


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as this user and this drive allow: the group, the owner, the mode and any access list."""
    status = old.stat()
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(new, -1, status.st_gid)
            os.chown(new, status.st_uid, -1)
    with suppress(OSError):
        shutil.copystat(old, new)
    with suppress(OSError):
        os.utime(new)  # copystat brought the old file's time too
