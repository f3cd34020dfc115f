"""`pip install ./light`, in an environment that has only the libraries which it asks for."""

import json
import subprocess
import sys
import sysconfig
import venv
import zipfile
from email import message_from_bytes
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.workflow.harness import copy_source


def needed(requirements):
    """The installed distributions that these need, and those that they need in turn."""
    found, waiting = {}, list(requirements)
    while waiting:
        requirement = Requirement(waiting.pop())
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            library = distribution(requirement.name)
            if found.setdefault(library.name.lower(), library) is library:
                waiting += library.requires or []
    return found


@pytest.fixture(scope="module")
def light(tmp_path_factory):
    """Links stand in for downloads, so that the test needs no network."""
    folder = tmp_path_factory.mktemp("light")
    copy_source(folder / "source", extra=["pyproject.toml", "light"])
    pip = [sys.executable, "-m", "pip", "--quiet"]
    build = ["wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, "./light"]
    subprocess.run([*pip, *build], cwd=folder / "source", check=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        (metadata,) = (archive.read(name) for name in archive.namelist() if name.endswith("/METADATA"))
    libraries = needed(message_from_bytes(metadata).get_all("Requires-Dist"))
    assert not {"torch", "snakemake", "scipy", "pyarrow", "chainladder"} & set(libraries)

    venv.create(folder / "env", symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder / "env")}))
    for library in libraries.values():
        for top in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
            (packages / top).symlink_to(library.locate_file(top))
    install = ["--python", folder / "env/bin/python", "install", "--no-index", wheel]
    subprocess.run([*pip, *install], env={}, check=True)

    def run(*arguments, program="rlcvar"):
        command = [folder / "env/bin" / program, *arguments]
        return subprocess.run(command, cwd=folder, env={"HOME": str(folder)}, capture_output=True, text=True)

    assert run("example").returncode == 0
    return run


BOOK = ["example.csv", "--lob", "wkcomp", "--unit", "thousands"]


@pytest.mark.parametrize(
    "command",
    [
        ["reserve", "example.csv", "--confidence", "0.75"],
        ["recommend", *BOOK],
        ["forecast", *BOOK, "--incurred-is", "booked"],
        ["review", *BOOK],
    ],
)
def test_the_actuarys_commands_work(light, command):
    for ending in ("html", "xlsx"):
        written = light(*command, "--output", f"{command[0]}.{ending}")
        assert written.returncode == 0, written.stderr
    assert json.loads(light(*command, "--format", "json").stdout)["answer"]


def test_the_python_functions_work(light):
    code = "import rlcvar; print(round(rlcvar.reserve('example.csv').loc['Total', 'reserve']))"
    assert light("-c", code, program="python").stdout == "51270\n"


@pytest.mark.parametrize("command", ["run", "init"])
def test_the_workflow_says_what_to_install(light, command):
    refused = light(command)
    assert refused.returncode == 2 and "light install has no research workflow" in refused.stderr
