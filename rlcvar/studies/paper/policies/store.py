"""Fitted methods as JSON. A new kind of method is one dataclass, listed here."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from rlcvar.storage.files import read_record, reading, write_record
from rlcvar.studies.paper.policies.classical import FlatMargin, Ultimate
from rlcvar.studies.paper.policies.policy import Capped, Policy, Static
from rlcvar.studies.paper.policies.rules import Formula, RicherRule, Rule
from rlcvar.studies.paper.problem.best_estimate import BestEstimate

# Stored files hold these strings, so they stay as they are when a class is renamed.
_KINDS = {
    "BestEstimate": BestEstimate,
    "Capped": Capped,
    "FlatMargin": FlatMargin,
    "Formula": Formula,
    "RicherRule": RicherRule,
    "Rule": Rule,
    "Static": Static,
    "Ultimate": Ultimate,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}


def describe(value: Any) -> Any:
    if not is_dataclass(value):
        return value
    parts = {field.name: describe(getattr(value, field.name)) for field in fields(value)}
    return {"kind": _NAMES[type(value)], **parts}


def rebuild(description: Any) -> Any:
    if not isinstance(description, dict):
        return description
    parts = {name: rebuild(part) for name, part in description.items() if name != "kind"}
    return _KINDS[description["kind"]](**parts)


def write_methods(path: Path, methods: Mapping[str, Policy]) -> None:
    write_record(path, {"methods": {name: describe(policy) for name, policy in methods.items()}})


def read_methods(path: Path) -> dict[str, Policy]:
    with reading(path):
        return {name: rebuild(description) for name, description in read_record(path)["methods"].items()}
