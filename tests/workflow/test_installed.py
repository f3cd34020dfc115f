"""rlcvar installed outside the checkout, and its `run` and `init` commands."""

import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from hatchling.build import build_editable

from rlcvar.cli import main
from rlcvar.commands.run import snakemake_arguments
from rlcvar.pipeline.load import load_study, read_settings
from tests.workflow.harness import CHECKOUT, HERE, Study, as_git_url, copy_source

PACKAGING = ["pyproject.toml", "hatch_build.py", "README.md", "LICENSE"]


def call(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def as_wheel(source):
    # By way of the source archive, which must therefore be complete too.
    call(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return str(next(source.glob("dist/*.whl")))


def install(requirement, folder):
    """Make an environment that borrows this one's libraries, but not the .pth file that finds its rlcvar."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    call(folder / "bin/python", "-m", "pip", "install", *options, requirement)
    return packages / "rlcvar"


@pytest.mark.parametrize("packaged", [as_wheel, as_git_url])
def test_the_installed_command_builds_the_comparison(packaged, built, tmp_path):
    copy_source(tmp_path / "source", extra=PACKAGING)
    package = install(packaged(tmp_path / "source"), tmp_path / "an environment")
    study = Study(tmp_path)
    study.python_path = [HERE / "probe"]
    study.configure(compare=["rl_cvar"])
    run = [tmp_path / "an environment/bin/rlcvar", "run", "comparison"]

    outcome = study.succeed(run)
    assert outcome.text.count(f"package={package}\n") == len(outcome.started) > 0
    assert str(package / "_workflow/profiles/default") in outcome.text
    assert study.table("comparison") == built.table("comparison", leaving_out="hybrid")

    on_slurm = study.succeed([*run, "--profile", "profiles/slurm", "--dry-run", "--forceall"])
    assert "mem_mb=" in on_slurm.text

    (study.folder / "config.yaml").unlink()
    study.succeed([run[0], "init"])
    schema = package / "_workflow/workflow/config.schema.json"
    assert schema.is_file() and f"$schema={schema.as_uri()}\n" in (study.folder / "config.yaml").read_text()


def test_an_editable_install_gets_no_copy_of_the_workflow(tmp_path, monkeypatch):
    monkeypatch.chdir(CHECKOUT)
    with zipfile.ZipFile(tmp_path / build_editable(str(tmp_path))) as wheel:
        assert [name for name in wheel.namelist() if name.startswith("rlcvar/")] == []


def test_init_writes_the_defaults_and_never_overwrites(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    settings = tmp_path / "config.yaml"
    assert main(["init"]) == 0
    assert "\n# " in settings.read_text()
    assert {"lobs", "seeds", "agents"} <= set(read_settings(settings))
    assert load_study(read_settings(settings))[0] == load_study()[0]

    settings.write_text("seeds: [7]")
    assert main(["init"]) == 2
    assert "config.yaml already exists" in capsys.readouterr().err
    assert settings.read_text() == "seeds: [7]"


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        (["comparison", "-n"], ["--cores=all", "comparison", "-n"]),
        (["-c2"], ["-c2"]),
        (["--jobs", "3"], ["--jobs", "3"]),
        (["--profile", "slurm"], ["--profile", str(CHECKOUT / "profiles/slurm")]),
        (["--profile=profiles/slurm"], [f"--profile={CHECKOUT / 'profiles/slurm'}"]),
        (["--profile", "mine"], ["--profile", "profiles/mine"]),
        (["--profile", "global"], ["--profile", "global"]),
    ],
)
def test_run_completes_snakemakes_arguments(given, passed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    (tmp_path / "profiles/mine").mkdir(parents=True)
    assert snakemake_arguments(given) == [f"--snakefile={CHECKOUT / 'Snakefile'}", *passed]
