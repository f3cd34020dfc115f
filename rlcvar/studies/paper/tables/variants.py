"""The tables of retrained variants: sensitivity, ablation and the paper's design claims."""

import pandas as pd

from rlcvar.config.agent import Agent
from rlcvar.config.names import HYBRID, PAPER_AGENT
from rlcvar.pipeline.declarations import declare_table
from rlcvar.pipeline.intervals import METRICS
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.paper.evaluation.scoring import MIX
from rlcvar.studies.paper.score_inputs import BRACKETS, METRIC_COLUMNS, SEEDS, ScoreInputs
from rlcvar.studies.paper.tables.comparisons import differences

# Each ingredient, and the metric that the paper credits it with lowering.
_CREDITED = {"tail": "cvar95", "floor": "rvr", "curriculum": "cost", "memory": "repeat_breach_rate"}
_VERDICTS = {"better": "holds", "worse": "fails", "unclear": "no clear effect"}


class VariantInputs(ScoreInputs):
    variants: dict[str, Agent]


def sensitivity_inputs(plan: Plan) -> VariantInputs:
    lobs, agents = plan.study.lines("sensitivity"), [PAPER_AGENT, *plan.definitions.sensitivity]
    files = plan.scores("stochastic", lobs, plan.seeded(agents))
    return VariantInputs.of(plan, lobs, agents, files, variants=plan.definitions.settings_of(agents))


@declare_table(
    sensitivity_inputs,
    title="Sensitivity",
    caption="The paper's agent retrained with other settings, and scored against its own floor. "
    f"reversal_rate is the share of decisions that move the reserve against its last move. {SEEDS}",
    columns=f"lob method {METRIC_COLUMNS} reversal_rate±",
)
def sensitivity(inputs: VariantInputs) -> pd.DataFrame:
    rows = [
        {
            "lob": lob,
            "method": name,
            **inputs.stochastic.get(lob, name, MIX).columns("reversal_rate"),
            "alpha": agent.reward.alpha,
            "alpha_slope": agent.reward.alpha_slope,
            "floor_base": agent.floor.base,
            "floor_slope": agent.floor.slope,
            "tail_weight": agent.reward.weights.tail,
            "inefficiency_weight": agent.reward.weights.inefficiency,
        }
        for lob in inputs.lobs
        for name in inputs.agents
        for agent in [inputs.variants[name]]
    ]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["lob", "method", *METRICS])


def _ablation_inputs(plan: Plan) -> ScoreInputs:
    lobs, agents = plan.study.lines("ablation"), [HYBRID, *plan.definitions.ablation]
    return ScoreInputs.of(plan, lobs, agents, plan.scores("stochastic", lobs, plan.seeded(agents)))


@declare_table(
    _ablation_inputs,
    title="Ablation of the hybrid",
    caption=f"The hybrid retrained without one ingredient. Differences are from the full hybrid. {BRACKETS}",
    columns="lob method cvar95 cost± capital cvar95_difference[] cost_difference[] cost_verdict",
    target="ablation",
)
def ablation(inputs: ScoreInputs) -> pd.DataFrame:
    rows = []
    for lob in inputs.lobs:
        full = inputs.stochastic.get(lob, HYBRID, MIX)
        for name in inputs.agents:
            result = inputs.stochastic.get(lob, name, MIX)
            change = differences(result, full)
            rows.append(
                {
                    "lob": lob,
                    "method": name,
                    **result.columns(),
                    **(dict.fromkeys(change) if name == HYBRID else change),
                }
            )
    return pd.DataFrame(rows)


class DesignInputs(ScoreInputs):
    without: dict[str, str]
    """The agent that lacks each ingredient."""


def _design_inputs(plan: Plan) -> DesignInputs:
    lobs, without = plan.study.lines("ablation"), plan.definitions.design
    files = plan.scores("stochastic", lobs, plan.seeded([PAPER_AGENT, *without.values()]))
    return DesignInputs.of(plan, lobs, [], files, without=without)


@declare_table(
    _design_inputs,
    title="The paper's design claims",
    caption="The paper's agent with and without each ingredient, on the metric that it is said to improve. "
    f"{BRACKETS}",
    columns="lob ingredient metric with without difference[] verdict",
    target="ablation",
)
def design_claims(inputs: DesignInputs) -> pd.DataFrame:
    rows = []
    for lob in inputs.lobs:
        full = inputs.stochastic.get(lob, PAPER_AGENT, MIX)
        for ingredient, metric in _CREDITED.items():
            without = inputs.stochastic.get(lob, inputs.without[ingredient], MIX)
            difference = full.minus(without, metric)
            rows.append(
                {
                    "lob": lob,
                    "ingredient": ingredient,
                    "metric": metric,
                    "with": full[metric],
                    "without": without[metric],
                }
                | difference.columns("difference")
                | {"verdict": _VERDICTS[difference.verdict(metric)]}
            )
    return pd.DataFrame(rows)
