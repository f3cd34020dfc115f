"""Run one job of the workflow.

Standard input holds two lines of JSON: the job, with its module and settings, then its files. Settings
and files become arguments of the module's `run`, converted to the types in its signature. A large study names
more files than a command line can hold, hence the pipe.
"""

import gc
import json
import resource
import sys
from importlib import import_module

from pydantic import validate_call

from rlcvar.errors import RlcvarError
from rlcvar.pipeline.stale_locks import begin_job


def main() -> int:
    begin_job()
    job, files = map(json.loads, sys.stdin)
    module = job["module"]
    # Importing torch makes a great many objects that live to the end. Sweeping them, then and at exit,
    # would take a good part of a short job.
    gc.disable()
    run = validate_call(import_module(module).run)
    gc.freeze()
    gc.enable()
    try:
        run(**job["settings"], **files)
    except RlcvarError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    # What to ask a cluster for. Linux counts the peak in kilobytes, and macOS in bytes.
    used = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{module.rpartition('.')[2]} used {used.ru_utime + used.ru_stime:.1f} s and {megabytes:.0f} MB")
    return 0


raise SystemExit(main())
