"""`pip install ./light`, in an environment that has only the libraries which it asks for."""

import json
import re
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

from rlcvar.cli import COMMANDS
from tests.workflow.harness import as_git_url, copy_source

PIP = [sys.executable, "-m", "pip", "--quiet"]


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


def wheel_of(requirement, folder):
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--wheel-dir", folder]
    subprocess.run([*PIP, "wheel", *options, requirement], check=True)
    (wheel,) = folder.glob("*.whl")
    return wheel


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {file.filename: file.CRC for file in archive.infolist()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    source = tmp_path_factory.mktemp("light") / "source"
    copy_source(source, extra=["pyproject.toml", "LICENSE", "light"])
    return source


@pytest.fixture(scope="module")
def wheel(source):
    return wheel_of(source / "light", source.parent / "wheel")


def as_source_archive(source):
    build = [sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", "..", "light"]
    subprocess.run(build, cwd=source, check=True)
    return next(source.parent.glob("*.tar.gz"))


def as_folder_of_git_url(source):
    return f"{as_git_url(source)}#subdirectory=light"


@pytest.mark.parametrize("packaged", [as_source_archive, as_folder_of_git_url])
def test_every_way_of_installing_gives_the_same_files(packaged, source, wheel, tmp_path):
    found, expected = contents(wheel_of(packaged(source), tmp_path)), contents(wheel)
    assert found == expected
    assert {name.partition("/")[0] for name in found if ".dist-info/" not in name} == {"rlcvar"}


@pytest.fixture(scope="module")
def light(wheel, tmp_path_factory):
    """Links stand in for downloads, so that the test needs no network."""
    folder = tmp_path_factory.mktemp("installed")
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
    subprocess.run([*PIP, *install], env={}, check=True)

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


def test_a_reviews_workbook_is_read_back(light):
    assert light("review", "example.csv", "--output", "to_edit.xlsx").returncode == 0
    read_back = light("review", "example.csv", "--choices", "to_edit.xlsx")
    assert read_back.returncode == 0, read_back.stderr
    figures, inputs = read_back.stdout.split("\nInput ")
    assert figures == light("review", "example.csv").stdout.split("\nInput ")[0] and "to_edit.xlsx" in inputs


def test_the_python_functions_work(light):
    code = "import rlcvar; print(round(rlcvar.reserve('example.csv').loc['Total', 'reserve']))"
    assert light("-c", code, program="python").stdout == "51270\n"


def test_the_help_offers_only_what_works(light):
    text = light("--help").stdout
    assert set(re.findall(r"^  (\w+) ", text, re.MULTILINE)) == set(COMMANDS) - {"run", "init"}
    assert "pip install ." in text


@pytest.mark.parametrize("command", ["run", "init", "run --help", "init --help"])
def test_the_workflow_says_what_to_install(light, command):
    refused = light(*command.split())
    assert refused.returncode == 2 and "light install has no research workflow" in refused.stderr
