"""Running the real `snakemake` on a tiny study, with a copy of the source that a test may edit."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

from rlcvar.config.overlay import overlay

HERE = Path(__file__).parent
CHECKOUT = HERE.parents[1]
TINY = yaml.safe_load((HERE / "tiny.yaml").read_text())
PATIENCE_SECONDS = 1800
EVERY_TARGET = [
    *("all", "ablation", "frontier", "calibration", "validation", "backtest", "limit_checks"),
    *("paths", "models", "baselines", "scores", "tables", "figures", "policies", "docs"),
    *("forecast_ablation", "forecast_model", "forecast_docs", "group_policy", "group_docs"),
]
_SOURCE = ["rlcvar", "workflow", "profiles", "Snakefile", "config.yaml"]


def copy_source(target, origin=CHECKOUT, extra=()):
    """The copies are dated now, as those of a fresh checkout are."""
    target.mkdir(parents=True)
    for name in [*_SOURCE, *extra]:
        if (origin / name).is_dir():
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(origin / name, target / name, ignore=ignore, copy_function=shutil.copy)
        else:
            shutil.copy(origin / name, target / name)


def as_git_url(source):
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        subprocess.run([*git, *arguments], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


def wait_for(condition, process):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert process.poll() is None, "the run ended first"
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@dataclass
class Outcome:
    status: int
    text: str

    @property
    def started(self):
        """The jobs that ran, or would run, each named by its log: `train/hybrid/wkcomp/seed0/regime3`."""
        return re.findall(r"^\s+log: logs/(\S+)\.log$", self.text, re.MULTILINE)

    def jobs(self, rule=None):
        return {job for job in self.started if rule in (None, job.partition("/")[0])}

    @property
    def rules(self):
        return {job.partition("/")[0] for job in self.started}


class Study:
    """Both folders have a space in their names, so that every test also checks the quoting."""

    def __init__(self, root):
        self.root = root
        self.source = root / "the source"
        self.folder = root / "my study"
        self.snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(self.source / "Snakefile")]
        self.rlcvar = [sys.executable, "-m", "rlcvar"]
        self.python_path = [self.source, HERE / "probe"]

    def configure(self, **changes):
        self.folder.mkdir(exist_ok=True)
        (self.folder / "config.yaml").write_text(yaml.safe_dump(overlay(TINY, changes), sort_keys=False))

    def edit(self, name, change):
        before = (self.source / name).read_text()
        assert change(before) != before
        (self.source / name).write_text(change(before))

    @contextmanager
    def start(self, command, output="output.txt", **variables):
        """Run in a process group of its own, which ends with the block."""
        python_path = os.pathsep.join(map(str, self.python_path))
        environment = os.environ | {"PYTHONPATH": python_path, "RLCVAR_OFFLINE": "1"} | variables
        with (self.root / output).open("w") as log:
            process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=log, stderr=log, start_new_session=True
            )
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def attempt(self, command, **variables):
        with self.start(command, **variables) as process:
            return Outcome(process.wait(PATIENCE_SECONDS), (self.root / "output.txt").read_text())

    def succeed(self, command, **variables):
        outcome = self.attempt(command, **variables)
        assert outcome.status == 0, outcome.text[-6000:]
        return outcome

    def build(self, *targets, cores=2, **variables):
        return self.succeed([*self.snakemake, "--cores", str(cores), *targets], **variables)

    def plan(self, *targets, **variables):
        return self.build(*targets, "--dry-run", **variables)

    def table(self, name, leaving_out=None):
        """A table's lines as text, so that equal means equal to the last digit."""
        lines = (self.folder / f"results/tables/{name}.csv").read_text().splitlines()
        assert len(lines) > 1
        return [line for line in lines if not (leaving_out and leaving_out in line)]
