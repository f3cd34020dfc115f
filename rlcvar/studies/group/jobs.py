"""Which fits each job of the group study makes. A fit takes seconds, so a job makes a batch of them."""

from pathlib import Path
from typing import Any

from rlcvar.config.group import GROUP_INPUTS, SCENARIOS
from rlcvar.pipeline.plan import Plan
from rlcvar.pipeline.settings import Study
from rlcvar.studies.forecast import critics
from rlcvar.studies.group.methods import AGENTS, ESTIMATES, RULES, UNTRAINED, Fit

FRONTIER_METHODS = ("classical_rule", "forecast_rule", "agent")


def has_groups(plan: Plan) -> bool:
    return len(plan.study.forecast.lobs) > 1


def resampling(study: Study) -> dict[str, Any]:
    """The settings of the paired bootstrap."""
    scoring = study.evaluation
    return {
        "weights": study.group.weights,
        "resamples": scoring.resamples,
        "seed": scoring.seed,
        "confidence": study.report.confidence,
    }


def fold_critics(study: Study) -> dict[str, Any]:
    job = {"lobs": critics.lines(study), "settings": study.forecast.critic, "validation": study.validation}
    return job | {"seed": min(study.seeds)}


def other_weights(study: Study) -> list[float]:
    """On shortfalls, for the frontier."""
    return sorted(set(study.group.frontier) - {study.group.weights.short})


def batches(study: Study) -> list[str]:
    return ["rules", *(f"seed{seed}" for seed in sorted(study.seeds))]


def score_files(names: list[str]) -> list[Path]:
    return [
        Path(f"results/group/{inputs}/{name}/scores.parquet") for inputs in GROUP_INPUTS for name in names
    ]


def fitting(study: Study, inputs: str, batch: str) -> dict[str, Any]:
    group = study.group
    job: dict[str, Any] = {"inputs": inputs, "weights": group.weights, "stress": group.stress}
    if batch == "frontier":
        others = other_weights(study)
        fits = [
            Fit(method=name, trial="frontier", short_weight=w) for w in others for name in FRONTIER_METHODS
        ]
        return job | {"fits": fits, "seed": min(study.seeds), "ppo": group.ppo, "search": group.search}
    methods = [*ESTIMATES, *RULES, UNTRAINED] if batch == "rules" else list(AGENTS)
    fits = [Fit(method=name, scenario=scenario) for scenario in SCENARIOS for name in methods]
    fits += [Fit(method=name, trial="held_out") for name in methods if name != "agent_alone"]
    if batch == "rules":
        return job | {"fits": fits, "search": group.search}
    return job | {"fits": fits, "seed": int(batch.removeprefix("seed")), "ppo": group.ppo}
