"""Take the light install's metadata from the full one's, less the libraries that only research needs."""

import tomllib
from pathlib import Path
from typing import Any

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


class WithoutResearch(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        full = tomllib.loads(Path(self.root, "..", "pyproject.toml").read_text("utf-8"))["project"]
        full["dependencies"] = [
            each for each in full["dependencies"] if Requirement(each).name not in RESEARCH_ONLY
        ]
        metadata.update({name: full[name] for name in metadata["dynamic"]})
