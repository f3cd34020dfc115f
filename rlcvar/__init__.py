"""Loss reserving by CVaR-penalised reinforcement learning, measured against actuarial practice."""

from importlib import import_module
from typing import Any

# Loaded on first use, so that `rlcvar --help` is instant and `load_policy` needs NumPy alone.
_HOMES = {
    "RlcvarError": "rlcvar.errors",
    "evaluate": "rlcvar.own_policy",
    "forecast": "rlcvar.commands.forecast.api",
    "load_policy": "rlcvar.studies.paper.policies.load",
    "recommend": "rlcvar.commands.recommend.api",
    "reserve": "rlcvar.commands.reserve.api",
    "review": "rlcvar.commands.review.api",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("rlcvar")
    if name == "group":
        import_module("rlcvar.group.controls")
        return import_module("rlcvar.group")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'rlcvar' has no attribute {name!r}")
