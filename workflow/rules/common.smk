# The checked settings, and how a rule hands a job to `rlcvar.steps`.
import json
import shlex
import sys
from pathlib import Path

from pydantic_core import to_jsonable_python

from rlcvar.config.load import load_study, read_settings
from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.plan.fingerprint import fingerprint
from rlcvar.plan.jobs import LEVELS, Plan
from rlcvar.plan.tables import table_plans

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


wildcard_constraints:
    **plan.wildcard_patterns(),
    table="|".join(TABLES),


def job(step, settings=lambda wildcards: {}):
    """The one param that Snakemake compares between runs: the step's code and its slice of the settings."""

    def describe(wildcards):
        code = fingerprint(f"rlcvar.steps.{step}")
        return json.dumps(
            {"step": step, "code": code, "settings": to_jsonable_python(settings(wildcards))}, sort_keys=True
        )

    return describe


def files(**untracked):
    """The job's inputs and outputs by name, with any settings that cannot change its result."""
    return lambda wildcards, input, output: json.dumps(dict([*input.items(), *output.items()], **untracked))


def table_files(*names):
    return expand("results/tables/{table}.{suffix}", table=names, suffix=["csv", "md", "tex"])
