"""The settings and the input files of each figure. None reads a table, so rounding redraws nothing."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from rlcvar.plan.jobs import LEVELS, Plan
from rlcvar.plan.tables import TablePlan


@dataclass(frozen=True)
class FigurePlan:
    brief: dict[str, Any]
    inputs: dict[str, list[str]]
    default: bool = True
    """Whether a run with no target builds it."""


def figure_plans(plan: Plan, tables: dict[str, TablePlan]) -> dict[str, FigurePlan]:
    study, lobs, agents = plan.study, plan.study.lobs, plan.roster.compared
    brief: dict[str, Any] = {"lobs": lobs, "agents": agents}
    confidence = {"confidence": study.report.confidence}
    entrants = ["classical", "rules", *plan.seeded(agents)]
    simulation = {
        "regimes": plan.regimes,
        "losses": study.losses,
        "floor": study.floor,
        "draws": study.evaluation.draws,
        "seed": study.evaluation.seed,
    }

    def replayed(seeds: Iterable[int], *fitted: str) -> FigurePlan:
        inputs = {
            "test": [f"results/data/{lob}/test.parquet" for lob in lobs],
            "policies": [plan.policy(agent, lob, seed) for seed in seeds for agent in agents for lob in lobs],
        }
        inputs |= {name: [f"results/fitted/{lob}/{name}.json" for lob in lobs] for name in fitted}
        return FigurePlan(brief | {"simulation": simulation}, inputs)

    curves = [
        f"{plan.model(agent, lob, seed, level)}/curve.csv"
        for agent in agents
        for lob in lobs
        for seed in plan.seeds
        for level in LEVELS
    ]
    unstaged = [agent for agent in agents if not plan.roster.agents[agent].curriculum.staged]
    frontier = tables["frontier"]
    return {
        "shortfall_tail": replayed(plan.seeds, "classical", "rules"),
        "sample_paths": replayed(plan.seeds[:1], "classical", "rules"),
        "regimes": FigurePlan(brief | confidence, {"stochastic": plan.scores("stochastic", lobs, entrants)}),
        "fixed_shock": FigurePlan(
            brief | confidence, {"fixed_shock": plan.scores("fixed_shock", lobs, entrants)}
        ),
        "policy_actions": replayed(plan.seeds[:1]),
        "learning_curves": FigurePlan(brief | {"unstaged": unstaged}, {"curves": curves}),
        "frontier": FigurePlan(
            frontier.brief | confidence,
            {"stochastic": frontier.stochastic, "fixed_shock": frontier.fixed_shock},
            default=False,
        ),
    }
