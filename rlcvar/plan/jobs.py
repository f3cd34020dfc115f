"""Which files and which settings each job of the workflow gets. Rules only wire these together.

A job is rerun when its settings change, so each is given no more of them than it uses.
"""

import re
from collections.abc import Iterable
from typing import Any

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.config.roster import Roster
from rlcvar.config.study import Study
from rlcvar.data import cas
from rlcvar.policies.names import FORMULA, HYBRID

LEVELS = range(len(REGIME_NAMES))
_FITTED = ["classical", "rules", "frontier"]
_SEED = "0|[1-9][0-9]*"


def _any_of(names: Iterable[object]) -> str:
    return "|".join(re.escape(str(name)) for name in names) or "(?!)"


class Plan:
    """An entrant is what one evaluation scores: fitted methods, `hindsight`, or `{agent}/seed{n}`."""

    def __init__(self, study: Study, roster: Roster) -> None:
        self.study = study
        self.roster = roster
        self.regimes = study.regimes.by_level()
        self.seeds = sorted(study.seeds)

    def wildcard_patterns(self) -> dict[str, str]:
        lines, folds = _any_of([*cas.LINES, *self.study.books]), _any_of(range(self.study.validation.folds))
        seeded = _any_of([*self.roster.agents, FORMULA])
        return {
            "cas_lob": _any_of(cas.LINES),
            "book": _any_of(self.study.books),
            "edition": _any_of(cas.EDITIONS),
            "lob": f"(?:{lines})(?:-fold(?:{folds}))?",
            "agent": _any_of(self.roster.agents),
            "seed": _SEED,
            "level": _any_of(LEVELS),
            "entrant": f"{_any_of([*_FITTED, 'hindsight'])}|(?:{seeded})/seed(?:{_SEED})",
        }

    # Data

    def cells(self, lob: str) -> str:
        return f"results/data/{lob.partition('-fold')[0]}/cells.parquet"

    def sources(self, lobs: Iterable[str]) -> list[str]:
        """The records of where the lines' data came from."""
        editions = {lob: cas.EDITIONS if lob in cas.LINES else ["own"] for lob in lobs}
        return [f"results/raw/{lob}/{edition}.json" for lob in editions for edition in editions[lob]]

    def paths(self, lob: str) -> dict[str, Any]:
        study = self.study
        line, _, fold = lob.partition("-fold")
        by_segment = line in study.books and study.books[line].test == "segments"
        folds = [0] * by_segment + ([int(fold)] if fold else [])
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

    def previous_checkpoint(self, agent: str, lob: str, seed: int, level: int) -> list[str]:
        return [f"{self.model(agent, lob, seed, level - 1)}/checkpoint.npz"] if level else []

    def training(self, name: str, lob: str, seed: int, level: int) -> dict[str, Any]:
        agent = self.roster.agents[name]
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

    def ground(self, agent: str | None = None) -> dict[str, Any]:
        floor = self.roster.agents[agent].floor if agent else self.study.floor
        return {
            "regimes": self.regimes,
            "losses": self.study.losses,
            "floor": floor,
            "tuning": self.study.tuning,
        }

    # Evaluation

    def policies(self, lob: str, entrant: str, levels: Iterable[int]) -> list[str]:
        name, _, seed = entrant.partition("/seed")
        if seed and name != FORMULA:
            return [self.policy(name, lob, seed, level) for level in levels]
        return [] if entrant == "hindsight" else [f"results/fitted/{lob}/{entrant}.json"]

    def stochastic(self, lob: str, entrant: str) -> dict[str, Any]:
        return self._judging(lob, entrant) | {"regimes": self.regimes, "draws": self.study.evaluation.draws}

    def fixed_shock(self, lob: str, entrant: str) -> dict[str, Any]:
        shocks, means = sorted(self.study.evaluation.shocks), [regime.mean for regime in self.regimes]
        return self._judging(lob, entrant) | {"shocks": shocks, "mean_shocks": means}

    def _judging(self, lob: str, entrant: str) -> dict[str, Any]:
        study = self.study
        name, _, seed = entrant.partition("/seed")
        who: dict[str, Any] = {"floor": study.floor}
        if entrant == "hindsight":
            who["hindsight_actions"] = study.baselines.capped_actions
        elif seed and name == FORMULA:
            who = {"floor": self.roster.agents[HYBRID].floor, "seed": int(seed)}
        elif seed:
            who = {"floor": self.roster.agents[name].floor, "seed": int(seed), "agent": name}
        return {
            "lob": lob,
            "entrant": who,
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

    def field(self) -> list[str]:
        """The entrants of the main comparison."""
        compared = self.roster.compared
        return ["classical", "rules", "hindsight", *self.seeded(compared + [FORMULA] * (HYBRID in compared))]

    def scores(self, kind: str, lobs: Iterable[str], entrants: list[str]) -> list[str]:
        return [
            f"results/scores/{lob}/{entrant}/{kind}.parquet"
            for lob in lobs
            for entrant in dict.fromkeys(entrants)
        ]
