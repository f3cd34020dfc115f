"""The inputs of the tables and figures that are made from scores on the paper's problem."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from rlcvar.config.names import CLASSICAL, FORMULA, HINDSIGHT, RULES
from rlcvar.pipeline.declarations import Inputs
from rlcvar.pipeline.intervals import Scores
from rlcvar.pipeline.plan import Plan

SEEDS = "± is the standard deviation over seeds."
BRACKETS = "Brackets hold the interval from a paired bootstrap over insurers and seeds."
METRIC_COLUMNS = "rar± cvar95± ces± rvr± cost±"


class ScoreInputs(Inputs):
    lobs: list[str]
    agents: list[str]
    confidence: float
    stochastic_files: list[Path]
    fixed_shock_files: list[Path]

    @classmethod
    def of(
        cls,
        plan: Plan,
        lobs: list[str],
        agents: list[str],
        stochastic: Iterable[str] = (),
        fixed_shock: Iterable[str] = (),
        **more: Any,
    ) -> Self:
        """`stochastic` and `fixed_shock` are files of scores; `more` are a subclass's fields."""
        return cls(
            lobs=lobs,
            agents=agents,
            confidence=plan.study.report.confidence,
            stochastic_files=[Path(file) for file in dict.fromkeys(stochastic)],
            fixed_shock_files=[Path(file) for file in fixed_shock],
            **more,
        )

    @cached_property
    def stochastic(self) -> Scores:
        return Scores(self.stochastic_files, self.confidence)

    @cached_property
    def fixed_shock(self) -> Scores:
        return Scores(self.fixed_shock_files, self.confidence)

    def methods(self, scores: Scores, lob: str) -> list[str]:
        """Those that were scored, in the order of the tables."""
        scored = scores.methods(lob)
        return [name for name in (*CLASSICAL, *RULES, *self.agents, FORMULA, HINDSIGHT) if name in scored]


def every_method(plan: Plan) -> ScoreInputs:
    """On random shocks, by regime and on their mix."""
    lobs = plan.study.lobs
    return ScoreInputs.of(plan, lobs, plan.compared, plan.scores("stochastic", lobs, plan.every_group()))


def every_method_by_shock(plan: Plan) -> ScoreInputs:
    lobs = plan.study.lobs
    files = plan.scores("fixed_shock", lobs, plan.every_group())
    return ScoreInputs.of(plan, lobs, plan.compared, fixed_shock=files)
