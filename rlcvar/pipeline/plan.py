"""Which files and which settings each job of the workflow gets. Rules only wire these together.

A job is rerun when its settings change, so each is given no more of them than it uses.
"""

import re
from collections.abc import Iterable
from typing import Any

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.config.names import FORMULA, HYBRID
from rlcvar.data import cas
from rlcvar.pipeline.agents import AgentDefinitions
from rlcvar.pipeline.settings import Study

LEVELS = range(len(REGIME_NAMES))
# With a hyphen, which no agent's name has.
TUNED_RULES, TUNED_FRONTIER = "tuned-rules", "tuned-frontier"
_SEED = "0|[1-9][0-9]*"


def _any_of(names: Iterable[object]) -> str:
    return "|".join(re.escape(str(name)) for name in names) or "(?!)"


class Plan:
    """A method group is what one evaluation scores: `classical`, `hindsight`, or `{name}/seed{n}`."""

    def __init__(self, study: Study, definitions: AgentDefinitions) -> None:
        self.study = study
        self.definitions = definitions
        self.regimes = study.regimes.by_level()
        self.seeds = sorted(study.seeds)
        self.compared = [*definitions.compared, *sorted(study.methods)]
        """The agents that the tables compare, then the user's own methods."""

    def wildcard_patterns(self) -> dict[str, str]:
        lines, folds = _any_of([*cas.LINES, *self.study.books]), _any_of(range(self.study.validation.folds))
        seeded = _any_of([*self.definitions.agents, FORMULA, TUNED_RULES, TUNED_FRONTIER])
        return {
            "cas_lob": _any_of(cas.LINES),
            "book": _any_of(self.study.books),
            "edition": _any_of(cas.EDITIONS),
            "lob": f"(?:{lines})(?:-fold(?:{folds}))?",
            "agent": _any_of(self.definitions.agents),
            "own_method": _any_of(self.study.methods),
            "seed": _SEED,
            "level": _any_of(LEVELS),
            "method_group": f"classical|hindsight|(?:{seeded})/seed(?:{_SEED})",
        }

    # Data

    def sources(self, lobs: Iterable[str]) -> list[str]:
        """The records of where the lines' data came from."""
        editions = {lob: cas.EDITIONS if lob in cas.LINES else ["own"] for lob in lobs}
        return [f"results/raw/{lob}/{edition}.json" for lob in editions for edition in editions[lob]]

    def paths(self, lob: str) -> dict[str, Any]:
        study = self.study
        line, _, fold = lob.partition("-fold")
        by_segment = line in study.books and study.books[line].test == "segments"
        folds = [0] if by_segment else []
        if fold:
            folds.append(int(fold))
        return {
            "lob": line,
            "split": None if by_segment else study.split,
            "folds": folds,
            "validation": study.validation if folds else None,
            "selection": study.selection,
            "completion": study.completion,
        }

    # Training and fitting

    def model(self, agent: str, lob: str, seed: int | str, level: int = LEVELS[-1]) -> str:
        return f"results/models/{agent}/{lob}/seed{seed}/regime{level}"

    def policy(self, agent: str, lob: str, seed: int | str, level: int = LEVELS[-1]) -> str:
        return f"{self.model(agent, lob, seed, level)}/policy.npz"

    def training(self, name: str, lob: str, seed: int, level: int) -> dict[str, Any]:
        agent = self.definitions.agents[name]
        met = self.regimes[: level + 1] if agent.curriculum.staged else self.regimes
        return {
            "name": name,
            "lob": lob,
            "seed": seed,
            "level": level,
            "agent": agent,
            "losses": self.study.losses,
            "regimes": met,
        }

    def tuning(self, agent: str | None = None) -> dict[str, Any]:
        floor = self.definitions.agents[agent].floor if agent else self.study.floor
        return {
            "regimes": self.regimes,
            "losses": self.study.losses,
            "floor": floor,
            "search": self.study.tuning,
        }

    # Evaluation

    def stochastic(self, lob: str, method_group: str) -> dict[str, Any]:
        return self._scoring(lob, method_group) | {
            "regimes": self.regimes,
            "draws": self.study.evaluation.draws,
        }

    def fixed_shock(self, lob: str, method_group: str) -> dict[str, Any]:
        shocks, means = sorted(self.study.evaluation.shocks), [regime.mean for regime in self.regimes]
        return self._scoring(lob, method_group) | {"shocks": shocks, "mean_shocks": means}

    def own_method(self, name: str, lob: str, seed: int) -> dict[str, Any]:
        study, method = self.study, self.study.methods[name]
        return {
            "name": name,
            "lob": lob,
            "seed": seed,
            "method": method,
            "agent": self.definitions.agents[method.agent],
            "regimes": self.regimes,
            "losses": study.losses,
            "floor": study.floor,
            "draws": study.evaluation.draws,
            "shocks": sorted(study.evaluation.shocks),
            "scoring": study.evaluation.scoring(),
        }

    def _scoring(self, lob: str, method_group: str) -> dict[str, Any]:
        study = self.study
        name, _, seed = method_group.partition("/seed")
        who: dict[str, Any] = {"floor": study.floor} | ({"seed": int(seed)} if seed else {})
        if method_group == "hindsight":
            who["hindsight_actions"] = study.baselines.capped_actions
        elif name == FORMULA:
            who["floor"] = self.definitions.agents[HYBRID].floor
        elif seed and name in self.definitions.agents:
            who |= {"floor": self.definitions.agents[name].floor, "agent": name}
        return {
            "lob": lob,
            "method_group": who,
            "losses": study.losses,
            "floor": study.floor,
            "scoring": study.evaluation.scoring(),
        }

    def seeded(self, agents: Iterable[str], first_only: bool = False) -> list[str]:
        return [
            f"{agent}/seed{seed}"
            for agent in agents
            for seed in (self.seeds[:1] if first_only else self.seeds)
        ]

    def opponents(self, first_only: bool = False) -> list[str]:
        """The method groups that do not learn."""
        return ["classical", *self.seeded([TUNED_RULES], first_only)]

    def every_group(self) -> list[str]:
        """The method groups of the main comparison."""
        learned = [*self.compared, FORMULA] if HYBRID in self.compared else self.compared
        return [*self.opponents(), "hindsight", *self.seeded(learned)]

    def scores(self, kind: str, lobs: Iterable[str], method_groups: list[str]) -> list[str]:
        return [
            f"results/scores/{lob}/{method_group}/{kind}.parquet"
            for lob in lobs
            for method_group in dict.fromkeys(method_groups)
        ]
