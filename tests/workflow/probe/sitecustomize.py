"""Loaded by every Python process of a test's run, to watch its jobs and to stop one in mid-write."""

import atexit
import os
import signal
import sys
import time
from pathlib import Path


def report():
    print(f"probe: torch={'torch' in sys.modules} package={Path(sys.modules['rlcvar'].__file__).parent}")


def interrupt(event, arguments):
    """Act when a file is written but has not yet been given its name."""
    if event != "os.rename":
        return
    target = str(arguments[1])
    if target == os.environ.get("KILL_AT"):
        os.killpg(0, signal.SIGKILL)
    if target == os.environ.get("PAUSE_AT") and not Path("paused").exists():
        Path("paused").touch()
        deadline = time.monotonic() + 600
        while not Path("go").exists() and time.monotonic() < deadline:
            time.sleep(0.05)


if "rlcvar.pipeline.steps" in sys.orig_argv:
    atexit.register(report)
    sys.addaudithook(interrupt)
