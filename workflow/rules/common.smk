# The checked settings, and how a rule hands a job to `rlcvar.steps`.
import json
import os
import shlex
import sys
from pathlib import Path

from pydantic_core import to_jsonable_python

from rlcvar import resume
from rlcvar.config.load import load_study, read_settings
from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.home import PACKAGE, workflow_home
from rlcvar.plan.fingerprint import file_hash, fingerprint
from rlcvar.plan.gaps import rebuild_missing_files
from rlcvar.plan.jobs import LEVELS, Plan
from rlcvar.plan.tables import table_plans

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
    study, roster = load_study(read_settings(own) if own.exists() else {}, config)
except RlcvarError as error:
    sys.exit(f"Invalid settings:\n{error}")

plan = Plan(study, roster)
TABLES = table_plans(plan)
ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))

# A bare `python` may be another interpreter. The right one's path stays out of the rules' own
# commands, or moving the environment would count as a change of code.
shell.prefix(f"set -euo pipefail; step_python={shlex.quote(sys.executable)}; ")
STEP = """printf '%s\\n' {params.job:q} {params.files:q} | "$step_python" -P -m rlcvar.steps 2>&1 | tee {log:q}"""

if workflow.is_main_process:
    rebuild_missing_files()
if workflow.is_main_process and not workflow.output_settings.dryrun:
    resume.begin_run()
    if "--no-hooks" in sys.argv:  # `onstart` will not tell where the jobs go
        resume.mark_place("a cluster")


onstart:
    if workflow.non_local_exec:
        resume.mark_place("a cluster")


# These take less time than submitting them would, and compute nodes often cannot download.
localrules:
    download,
    normalise,
    read_book,
    build_paths,
    fit_classical,
    evaluate_stochastic,
    evaluate_fixed_shock,
    table,
    figure,
    report,
    calibration_record,
    docs,
    export_policy,
    backtest,
    backtest_calibration,


wildcard_constraints:
    **plan.wildcard_patterns(),
    table="|".join(TABLES),


def job(step, settings=lambda wildcards: {}, **watched):
    """The one param that Snakemake compares between runs: the step's code and its slice of the settings.

    `watched` are further functions of the wildcards, which are compared but not passed to the step.
    """

    def describe(wildcards):
        parts = {name: to_jsonable_python(part(wildcards)) for name, part in watched.items()}
        parts["settings"] = to_jsonable_python(settings(wildcards))
        return json.dumps(
            {"step": step, "code": fingerprint(f"rlcvar.steps.{step}"), **parts}, sort_keys=True
        )

    return describe


def files(**untracked):
    """The job's inputs and outputs by name, with any settings that cannot change its result."""
    return lambda wildcards, input, output: json.dumps(dict([*input.items(), *output.items()], **untracked))


def table_files(*names):
    return expand("results/tables/{table}.{suffix}", table=names, suffix=["csv", "md", "tex"])


def figure_files(*names):
    return expand("results/figures/{figure}.{suffix}", figure=names, suffix=["png", "pdf"])


def record_files():
    return expand("results/calibration/{lob}.{suffix}", lob=study.lines("calibration"), suffix=["md", "json"])
