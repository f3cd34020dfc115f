"""`rlcvar run`"""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.resources import workflow_home

_HELP = """\
usage: rlcvar run [TARGET ...] [SNAKEMAKE'S OPTIONS]

Run the research workflow in this folder, with its config.yaml, if any, laid over the defaults.
Results go to results/. It uses every core unless told otherwise, and resumes a killed run.

examples:
  rlcvar run                                 the default tables and figures
  rlcvar run comparison --cores 2            one table
  rlcvar run --dry-run                       what would run, and why
  rlcvar run --list-target-rules             the targets
  rlcvar run --config 'seeds=[0]'            change a setting for this run
  rlcvar run --profile slurm                 submit to Slurm

`snakemake --help` lists all the options."""


def main(arguments: Sequence[str]) -> int:
    workflow_home()  # the light install refuses, in place of describing what it cannot do
    if not {"-h", "--help"} & set(arguments):
        # Snakemake takes over this process, so that signals reach it. -P keeps this folder's files
        # from shadowing installed modules.
        os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(arguments)])
    print(_HELP)
    return 0


def snakemake_arguments(arguments: Sequence[str]) -> list[str]:
    """Add the Snakefile and a number of cores, and find the profiles that come with rlcvar."""
    completed = [f"--snakefile={workflow_home() / 'Snakefile'}"]
    if not _sets_capacity(arguments):
        completed.append("--cores=all")
    flag = ""
    for argument in arguments:
        flag = argument if argument.startswith("-") else flag
        section, dot, setting = argument.partition("=")[0].partition(".")
        if flag in ("--config", "-C") and dot:  # Snakemake would refuse it with a traceback
            raise RlcvarError(
                f"--config takes no dotted keys: write '{section}={{{setting.split('.')[0]}: …}}'"
            )
        if completed[-1] == "--profile":
            argument = _profile(argument)
        elif argument.startswith("--profile="):
            argument = f"--profile={_profile(argument.partition('=')[2])}"
        completed.append(argument)
    return completed


def _sets_capacity(arguments: Sequence[str]) -> bool:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for names in (["--cores", "-c"], ["--jobs", "-j"], ["--profile"]):
        parser.add_argument(*names, nargs="?", const="given")
    return any(vars(parser.parse_known_args(arguments)[0]).values()) or "SNAKEMAKE_PROFILE" in os.environ


def _profile(name: str) -> str:
    """The user's own profile of that name comes first."""
    under_profiles = Path("profiles", name.removeprefix("profiles/"))
    places = [Path(name), under_profiles, workflow_home() / under_profiles]
    return next((str(place) for place in places if place.exists()), name)
