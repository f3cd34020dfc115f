"""The rules and chain ladder, each at a range of settings from loose to cautious, to be held to a limit."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.storage.files import read_record, reading, write_record
from rlcvar.studies.paper.policies.classical import FlatMargin
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.policies.rules import Rule
from rlcvar.studies.paper.policies.store import describe, rebuild
from rlcvar.studies.paper.problem.state import State

RULE, MORE_BREACHES, RICHER_RULE = "rule", "rule_more_breaches", "richer_rule"
FLAT_MARGIN = "chain_ladder_margin"
BREACH_SHARES = {RULE: 1.0, MORE_BREACHES: 0.3}
"""The rule's tunings, each with its share of the cost of a breach.

At the full cost the rule breaches the floor far less often than the agent, and holds capital for that.
"""


@dataclass(frozen=True)
class AtLeastPaid:
    """A reserve under what has been paid would count as negative capital, and no insurer may book one."""

    target: Policy

    def next_reserve(self, state: State) -> Floats:
        return np.maximum(self.target.next_reserve(state), state.paid)


@dataclass(frozen=True)
class Opponent:
    template: Rule | FlatMargin
    settings: dict[str, list[float]]
    """Some of the template's fields, at each setting."""
    tails: list[float]
    """The limit that each setting meets on the training years."""

    def __len__(self) -> int:
        return len(next(iter(self.settings.values())))

    def at(self, place: float) -> Policy:
        """`place` is the index of a setting, and may lie between two."""
        numbers: dict[str, Any] = {
            name: np.interp(place, range(len(self)), each) for name, each in self.settings.items()
        }
        return AtLeastPaid(type(self.template)(**vars(self.template) | numbers))

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Self:
        return cls(rebuild(record["template"]), record["settings"], record["tails"])


Opponents = dict[str, dict[str, Opponent]]  # by method, then by line


def write_opponents(path: Path, opponents: Opponents) -> None:
    methods = {
        method: {lob: vars(each) | {"template": describe(each.template)} for lob, each in lines.items()}
        for method, lines in opponents.items()
    }
    write_record(path, {"methods": methods})


def read_opponents(path: Path) -> Opponents:
    with reading(path):
        return {
            method: {lob: Opponent.from_record(record) for lob, record in lines.items()}
            for method, lines in read_record(path)["methods"].items()
        }
