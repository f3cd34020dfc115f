"""Named group policies as one versioned `.npz` file that holds no pickle."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from rlcvar.resources import PACKAGE
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import check_format, reading
from rlcvar.studies.group.model.agent import GroupAgent
from rlcvar.studies.group.model.rules import BandRule, HoldEstimate

SHIPPED = PACKAGE / "shipped" / "group.npz"
Storable = GroupAgent | BandRule | HoldEstimate
_KIND = "group policy"
_DESIGN = 1
"""An agent's weights mean something only with the observations and the arithmetic that they were trained
with. A change to either needs a new number here, with the old arithmetic kept for the old one."""
_RULES: dict[str, Any] = {"band": BandRule, "estimate": HoldEstimate}


@dataclass(frozen=True)
class Policies:
    named: dict[str, Storable]
    about: dict[str, Any]


def write_policies(path: Path, policies: Policies) -> None:
    arrays: dict[str, Any] = {}
    described = {}
    for name, policy in policies.named.items():
        if isinstance(policy, GroupAgent):
            described[name] = {"form": "agent", "layers": len(policy.weights)}
            for part in "weights", "biases":
                arrays |= {f"{name}.{part}{layer}": each for layer, each in enumerate(getattr(policy, part))}
        else:
            form = next(form for form, kind in _RULES.items() if isinstance(policy, kind))
            described[name] = {"form": form, **asdict(policy)}
    write_archive(path, _KIND, arrays, {"design": _DESIGN, "policies": described, "about": policies.about})


def read_policies(path: Path) -> Policies:
    arrays, description = read_archive(path, _KIND)

    def rebuild(name: str, form: str, **numbers: Any) -> Storable:
        if form != "agent":
            return _RULES[form](**numbers)
        layers = range(numbers["layers"])
        return GroupAgent(
            *(tuple(arrays[f"{name}.{part}{layer}"] for layer in layers) for part in ("weights", "biases"))
        )

    with reading(path):
        check_format(path, description["design"], _DESIGN)
        named = {name: rebuild(name, **each) for name, each in description["policies"].items()}
        return Policies(named, description["about"])


@cache
def shipped_policies() -> Policies:
    """One for each kind of input, with their track records."""
    return read_policies(SHIPPED)
