# The checked settings, and how a rule hands a job to `rlcvar.pipeline.steps`.
import json
import os
import shlex
import sys
from pathlib import Path

from pydantic_core import to_jsonable_python

from rlcvar.pipeline import stale_locks
from rlcvar.pipeline.load import load_study, read_settings
from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.resources import PACKAGE, workflow_home
from rlcvar.pipeline.code_hash import code_hash, file_hash, own_code_hash
from rlcvar.pipeline.snakemake_patch import keep_one_timer, rebuild_missing_files
from rlcvar.pipeline.plan import LEVELS, Plan

if Path(workflow.basedir).resolve() != workflow_home():
    logger.warning(
        f"Warning: this Snakefile is in {workflow.basedir}, but the code and default settings come from "
        f"the rlcvar in {workflow_home()}."
    )
# Snakemake lets this file import the rlcvar beside it, whichever one is installed. The jobs must run
# that same code, since it is what gets hashed.
if workflow_home() == PACKAGE.parent:
    search_path = filter(None, [str(PACKAGE.parent), os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

# The defaults, then this folder's config.yaml, then --configfile and --config.
try:
    own = Path("config.yaml")
    study, definitions = load_study(read_settings(own) if own.exists() else {}, config)
except RlcvarError as error:
    sys.exit(f"Invalid settings:\n{error}")
for name, method in study.methods.items():
    if not own_code_hash(method.module):
        sys.exit(
            f"Invalid settings:\nmethods.{name}: no module {method.module} in this folder or on Python's path"
        )

plan = Plan(study, definitions)

# A bare `python` may be another interpreter. The right one's path stays out of the rules' own
# commands, or moving the environment would count as a change of code.
shell.prefix(
    "set -euo pipefail; run_step() {{ "
    + f"""printf '%s\\n' "$1" "$2" | {shlex.quote(sys.executable)} -P -m rlcvar.pipeline.steps 2>&1 | tee "$3"; """
    + "}}; "
)

if "conda" in {method.name.lower() for method in workflow.deployment_settings.deployment_method}:
    logger.warning("Warning: --use-conda does nothing here. Jobs run in the environment that runs Snakemake.")
if workflow.is_main_process:
    rebuild_missing_files()
    keep_one_timer()
if workflow.is_main_process and not workflow.output_settings.dryrun:
    stale_locks.begin_run()
    if "--no-hooks" in sys.argv:  # `onstart` will not tell where the jobs go
        stale_locks.mark_place("a cluster")


onstart:
    if workflow.non_local_exec:
        stale_locks.mark_place("a cluster")


wildcard_constraints:
    **plan.wildcard_patterns(),


def job(module, settings=lambda wildcards: {}, **watched):
    """The one param that Snakemake compares between runs: the module to run, its code and its settings.

    `watched` are further functions of the wildcards, which are compared but not passed to the module.
    """

    def describe(wildcards):
        parts = {name: to_jsonable_python(part(wildcards)) for name, part in watched.items()}
        parts["settings"] = to_jsonable_python(settings(wildcards))
        return json.dumps({"module": module, "code": code_hash(module), **parts}, sort_keys=True)

    return describe


def files(**untracked):
    """The job's inputs and outputs by name, with any settings that cannot change its result."""
    return lambda wildcards, input, output: json.dumps(dict([*input.items(), *output.items()], **untracked))
