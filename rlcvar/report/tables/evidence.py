"""What a table is built from."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from rlcvar.config.agent import Agent
from rlcvar.config.base import Settings
from rlcvar.config.evidence import Claims, ColdRegime, Tolerance
from rlcvar.evaluation.intervals import Scores
from rlcvar.policies.names import CLASSICAL, FORMULA, HINDSIGHT, RULES


class Brief(Settings):
    """A table's own settings. It is given only those that it uses, so that no other change reruns it."""

    lobs: list[str]
    agents: list[str] = []
    variants: dict[str, Agent] = {}
    variant_lobs: list[str] = []
    roles: dict[str, str] = {}
    """Agents by the part that they play: an ingredient that they lack, or an appetite."""
    folds: int = 0
    cold_regime: ColdRegime | None = None
    claims: Claims | None = None
    tolerance: Tolerance | None = None
    stress_tolerance: Tolerance | None = None


@dataclass(frozen=True)
class Evidence:
    brief: Brief
    stochastic: Scores
    fixed_shock: Scores
    files: list[Path]
    """For the tables that do not come from scores."""

    @classmethod
    def read(
        cls,
        brief: Brief,
        confidence: float,
        stochastic: list[Path],
        fixed_shock: list[Path],
        files: Iterable[Path] = (),
    ) -> Self:
        return cls(brief, Scores(stochastic, confidence), Scores(fixed_shock, confidence), list(files))

    def methods(self, scores: Scores, lob: str) -> list[str]:
        """Those that were scored, in the order of the tables."""
        scored = scores.methods(lob)
        return [
            name for name in (*CLASSICAL, *RULES, *self.brief.agents, FORMULA, HINDSIGHT) if name in scored
        ]
