"""Put the workflow inside the wheel, where `rlcvar.resources` looks for it."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

WORKFLOW = ["Snakefile", "config.yaml", "workflow", "profiles"]


class ShipWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install runs the checkout's own files; a copy would go stale.
        if version != "editable":
            build_data["force_include"] |= {name: f"rlcvar/_workflow/{name}" for name in WORKFLOW}
