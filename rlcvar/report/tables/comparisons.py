"""The tables that put methods side by side."""

from typing import Any

import pandas as pd

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.evaluation.intervals import Result
from rlcvar.evaluation.judge import MIX
from rlcvar.policies.names import FORMULA, HINDSIGHT, HYBRID
from rlcvar.report.tables.evidence import Evidence

LEVELS = range(len(REGIME_NAMES))


def differences(ours: Result, theirs: Result) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for metric in ("cvar95", "ces", "rvr", "cost"):
        difference = ours.minus(theirs, metric)
        row |= difference.columns(f"{metric}_difference") | {f"{metric}_verdict": difference.verdict(metric)}
    return row | ours.minus(theirs, "capital").columns("capital_difference")


def comparison(evidence: Evidence) -> pd.DataFrame:
    scores = evidence.stochastic
    return pd.DataFrame(
        {"lob": lob, "method": method, **scores.get(lob, method, MIX).columns("shortfall_rate")}
        for lob in evidence.brief.lobs
        for method in evidence.methods(scores, lob)
    )


def intervals(evidence: Evidence) -> pd.DataFrame:
    scores, rows = evidence.stochastic, []
    for lob in evidence.brief.lobs:
        results = {method: scores.get(lob, method, MIX) for method in evidence.methods(scores, lob)}
        pairs = [
            (method, against)
            for place, method in enumerate(results)
            if method in (*evidence.brief.agents, "rule")
            for against in list(results)[:place]
        ]
        pairs += [
            pair
            for pair in [(FORMULA, "rule"), (FORMULA, HYBRID), (HINDSIGHT, "chain_ladder")]
            if pair[0] in results
        ]
        rows += [
            {
                "lob": lob,
                "method": method,
                "against": against,
                **differences(results[method], results[against]),
            }
            for method, against in pairs
        ]
    return pd.DataFrame(rows)


def _in_regime(
    evidence: Evidence, lob: str, method: str, level: int, checkpoint: int | None = None
) -> dict[str, Any]:
    result = evidence.stochastic.get(lob, method, level, checkpoint)
    return {
        "lob": lob,
        "method": method,
        "regime": level,
        **result.columns(),
        "regime_name": REGIME_NAMES[level],
    }


def regimes(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame(
        _in_regime(evidence, lob, method, level)
        for lob in evidence.brief.lobs
        for method in evidence.methods(evidence.stochastic, lob)
        for level in LEVELS
    )


def fixed_shock(evidence: Evidence) -> pd.DataFrame:
    scores = evidence.fixed_shock
    return pd.DataFrame(
        {"lob": lob, "method": method, "shock": shock, **scores.get(lob, method, shock).columns()}
        for lob in evidence.brief.lobs
        for method in evidence.methods(scores, lob)
        for shock in scores.conditions()
    )


def cold_regime(evidence: Evidence) -> pd.DataFrame:
    test, rows = evidence.brief.cold_regime, []
    assert test is not None
    for lob in evidence.brief.lobs:
        for method in evidence.methods(evidence.stochastic, lob):
            if method in evidence.brief.agents:
                cold = _in_regime(evidence, lob, method, test.scored_on, test.trained_through)
                rows.append(cold | {"method": f"{method}_cold"})
            rows.append(_in_regime(evidence, lob, method, test.scored_on))
    return pd.DataFrame(rows)


def forgetting(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame(
        _in_regime(evidence, lob, agent, level, checkpoint) | {"checkpoint": checkpoint}
        for lob in evidence.brief.lobs
        for agent in evidence.brief.agents
        for checkpoint in LEVELS
        for level in LEVELS
    )


def validation(evidence: Evidence) -> pd.DataFrame:
    scores, frames = evidence.stochastic, []
    for lob in evidence.brief.lobs:
        rows = pd.DataFrame(
            {"lob": lob, "method": method}
            | {
                metric: scores.get(line, method, MIX)[metric]
                for metric in ("rar", "cvar95", "ces", "rvr", "cost")
            }
            | {"fold": str(fold)}
            for fold in range(evidence.brief.folds)
            for line in [f"{lob}-fold{fold}"]
            for method in evidence.methods(scores, line)
            if method in ("chain_ladder", "rule", *evidence.brief.agents)
        )
        means = rows.groupby(["lob", "method"], sort=False, as_index=False).mean(numeric_only=True)
        rows = pd.concat([rows, means.assign(fold="mean")], ignore_index=True)
        rule = rows[rows["method"] == "rule"].set_index("fold")["cost"]
        frames.append(rows.assign(cost_over_rule=rows["cost"] / rows["fold"].map(rule)))
    return pd.concat(frames)
