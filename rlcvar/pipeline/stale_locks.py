"""Clearing up after a killed run, where it is certain that nothing of it is still at work.

Snakemake's lock is a file that outlives a killed run. So each run, and each of its jobs, also holds
a shared `flock`, which the kernel drops when its holder dies. That says nothing reliable about other
machines, so a run leaves a mark for every place where it may have work. The marks lie in Snakemake's
lock folder, and go with it when the run ends or the user unlocks it.
"""

import fcntl
import os
import shutil
import socket
import sys
from contextlib import suppress
from pathlib import Path

_STATE = Path(".snakemake")
_LOCKS = _STATE / "locks"
_MARK = ".place"


def begin_run() -> None:
    """Call before Snakemake takes its lock."""
    here = f"host {socket.gethostname()}"
    # In a folder that is read-only or has no flock, nothing is cleared, and Snakemake's lock stands.
    with suppress(OSError):
        _STATE.mkdir(exist_ok=True)
        runs = _open("runs")
        if _take_alone(runs):
            _clear_up(here)
        elif _locked():
            _say("Another run is at work in this folder. Wait for it; do not unlock.")
        fcntl.flock(runs, fcntl.LOCK_SH)
    with suppress(OSError):
        mark_place(here)


def begin_job() -> None:
    """A job can outlive the run that started it."""
    with suppress(OSError):
        fcntl.flock(_open("jobs"), fcntl.LOCK_SH)


def mark_place(place: str) -> None:
    _LOCKS.mkdir(exist_ok=True)
    (_LOCKS / f"{place}{_MARK}").touch()


def _clear_up(here: str) -> None:
    places = {mark.stem for mark in _LOCKS.glob(f"*{_MARK}")}
    if places - {here} or (_locked() and not places):
        if _locked():
            elsewhere = " and ".join(sorted(places - {here})) or "another machine"
            _say(f"The last run may still have work on {elsewhere}. If it has none, add --unlock once.")
        return
    with open(_open("jobs")) as jobs:
        if not _take_alone(jobs.fileno()):
            _say("Waiting for the jobs that a killed run left behind.")
            fcntl.flock(jobs, fcntl.LOCK_EX)
        for scratch in Path("results").rglob(".partial-*"):
            scratch.unlink()
        if _locked():
            shutil.rmtree(_LOCKS)
            _say("The last run was killed. Its lock is cleared, and its finished jobs are kept.")


def _open(name: str) -> int:
    """A bare descriptor stays open, and keeps its flock, until the process ends."""
    return os.open(_STATE / f"{name}.flock", os.O_RDWR | os.O_CREAT, 0o666)


def _take_alone(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _locked() -> bool:
    return any(_LOCKS.glob("*.lock"))


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
