"""Build the light install from the full one's files, less the libraries that only research needs."""

import tomllib
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.requirements import Requirement

RESEARCH_ONLY = {
    "chainladder",
    "gymnasium",
    "pyarrow",
    "requests",
    "scipy",
    "snakemake",
    "snakemake-executor-plugin-slurm",
    "stable-baselines3",
    "tabulate",
    "torch",
}
COPY = "full"
"""The folder in which a source archive carries those files, since it cannot reach outside itself."""


def full_project(root: str) -> Path:
    copy = Path(root, COPY)
    return copy if copy.is_dir() else Path(root).resolve().parent


class WithoutResearch(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        full = tomllib.loads((full_project(self.root) / "pyproject.toml").read_text("utf-8"))["project"]
        full["dependencies"] = [
            each for each in full["dependencies"] if Requirement(each).name not in RESEARCH_ONLY
        ]
        metadata.update({name: full[name] for name in metadata["dynamic"]})


class ShipPackage(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        full = full_project(self.root)
        if self.target_name == "sdist":
            places = {name: f"{COPY}/{name}" for name in ("rlcvar", "pyproject.toml", "LICENSE")}
        else:
            places = {"rlcvar": "rlcvar"}
            build_data["extra_metadata"][str(full / "LICENSE")] = "LICENSE"
        build_data["force_include"] |= {str(full / name): place for name, place in places.items()}
