"""The tables of retrained variants: sensitivity, ablation and the paper's design claims."""

import pandas as pd

from rlcvar.evaluation.intervals import METRICS
from rlcvar.evaluation.judge import MIX
from rlcvar.policies.names import HYBRID, PAPER_AGENT
from rlcvar.report.tables.comparisons import differences
from rlcvar.report.tables.evidence import Evidence

# Each ingredient, and the metric that the paper credits it with lowering.
_CREDITED = {"tail": "cvar95", "floor": "rvr", "curriculum": "cost", "memory": "repeat_breach_rate"}
_VERDICTS = {"better": "holds", "worse": "fails", "unclear": "no clear effect"}


def sensitivity(evidence: Evidence) -> pd.DataFrame:
    rows = [
        {
            "lob": lob,
            "method": name,
            **evidence.stochastic.get(lob, name, MIX).columns("reversal_rate"),
            "alpha": agent.reward.alpha,
            "alpha_slope": agent.reward.alpha_slope,
            "floor_base": agent.floor.base,
            "floor_slope": agent.floor.slope,
            "tail_weight": agent.reward.weights.tail,
            "inefficiency_weight": agent.reward.weights.inefficiency,
        }
        for lob in evidence.brief.variant_lobs
        for name in evidence.brief.agents
        for agent in [evidence.brief.variants[name]]
    ]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["lob", "method", *METRICS])


def ablation(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for lob in evidence.brief.lobs:
        full = evidence.stochastic.get(lob, HYBRID, MIX)
        for name in evidence.brief.agents:
            result = evidence.stochastic.get(lob, name, MIX)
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


def design_claims(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for lob in evidence.brief.lobs:
        full = evidence.stochastic.get(lob, PAPER_AGENT, MIX)
        for ingredient, metric in _CREDITED.items():
            without = evidence.stochastic.get(lob, evidence.brief.roles[ingredient], MIX)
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
