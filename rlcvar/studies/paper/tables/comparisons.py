"""The tables that put methods side by side."""

from typing import Any

import pandas as pd

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.config.names import FORMULA, HINDSIGHT, HYBRID
from rlcvar.config.report import ColdRegime
from rlcvar.pipeline.declarations import declare_table
from rlcvar.pipeline.intervals import MethodScores
from rlcvar.pipeline.plan import LEVELS, Plan
from rlcvar.studies.paper.evaluation.scoring import MIX
from rlcvar.studies.paper.score_inputs import (
    BRACKETS,
    METRIC_COLUMNS,
    SEEDS,
    ScoreInputs,
    every_method,
    every_method_by_shock,
)


def differences(ours: MethodScores, theirs: MethodScores) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for metric in ("cvar95", "ces", "rvr", "cost"):
        difference = ours.minus(theirs, metric)
        row |= difference.columns(f"{metric}_difference") | {f"{metric}_verdict": difference.verdict(metric)}
    return row | ours.minus(theirs, "capital").columns("capital_difference")


@declare_table(
    every_method,
    title="Comparison",
    caption=f"Every method on the test paths, in an equal mix of the four regimes. {SEEDS}",
    columns=f"lob method {METRIC_COLUMNS} capital±",
)
def comparison(inputs: ScoreInputs) -> pd.DataFrame:
    scores = inputs.stochastic
    return pd.DataFrame(
        {"lob": lob, "method": method, **scores.get(lob, method, MIX).columns("shortfall_rate")}
        for lob in inputs.lobs
        for method in inputs.methods(scores, lob)
    )


@declare_table(
    every_method,
    title="Paired differences",
    caption=f"Each agent less each opponent, on the regime mix. {BRACKETS} A verdict is better or worse only "
    "where the interval leaves out 0 and every seed agrees.",
    columns="lob method against cvar95_difference[] cvar95_verdict cost_difference[] cost_verdict "
    "capital_difference[]",
)
def intervals(inputs: ScoreInputs) -> pd.DataFrame:
    scores, rows = inputs.stochastic, []
    for lob in inputs.lobs:
        results = {method: scores.get(lob, method, MIX) for method in inputs.methods(scores, lob)}
        pairs = [
            (method, against)
            for place, method in enumerate(results)
            if method in (*inputs.agents, "rule")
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
    inputs: ScoreInputs, lob: str, method: str, level: int, checkpoint: int | None = None
) -> dict[str, Any]:
    result = inputs.stochastic.get(lob, method, level, checkpoint)
    return {
        "lob": lob,
        "method": method,
        "regime": level,
        **result.columns(),
        "regime_name": REGIME_NAMES[level],
    }


@declare_table(
    every_method,
    title="By regime",
    caption=f"Every method in each regime. {SEEDS}",
    columns=f"lob method regime_name {METRIC_COLUMNS}",
)
def regimes(inputs: ScoreInputs) -> pd.DataFrame:
    return pd.DataFrame(
        _in_regime(inputs, lob, method, level)
        for lob in inputs.lobs
        for method in inputs.methods(inputs.stochastic, lob)
        for level in LEVELS
    )


@declare_table(
    every_method_by_shock,
    title="Fixed shocks",
    caption=f"The shock held at one level, without noise. A shock of 1 is real history. {SEEDS}",
    columns=f"lob method shock {METRIC_COLUMNS}",
)
def fixed_shock(inputs: ScoreInputs) -> pd.DataFrame:
    scores = inputs.fixed_shock
    return pd.DataFrame(
        {"lob": lob, "method": method, "shock": shock, **scores.get(lob, method, shock).columns()}
        for lob in inputs.lobs
        for method in inputs.methods(scores, lob)
        for shock in scores.conditions()
    )


class ColdRegimeInputs(ScoreInputs):
    cold_regime: ColdRegime
    with_checkpoints: list[str]


def _cold_regime_inputs(plan: Plan) -> ColdRegimeInputs:
    lobs, agents = plan.study.lobs, plan.compared
    files = plan.scores("stochastic", lobs, [*plan.opponents(), *plan.seeded(agents)])
    return ColdRegimeInputs.of(
        plan,
        lobs,
        agents,
        files,
        cold_regime=plan.study.cold_regime,
        with_checkpoints=plan.definitions.compared,
    )


@declare_table(
    _cold_regime_inputs,
    title="Cold regime",
    caption=f"A method ending in _cold is scored on a regime that it has not yet been trained on. {SEEDS}",
    columns=f"lob method regime_name {METRIC_COLUMNS}",
)
def cold_regime(inputs: ColdRegimeInputs) -> pd.DataFrame:
    test, rows = inputs.cold_regime, []
    for lob in inputs.lobs:
        for method in inputs.methods(inputs.stochastic, lob):
            if method in inputs.with_checkpoints:
                cold = _in_regime(inputs, lob, method, test.scored_on, test.trained_through)
                rows.append(cold | {"method": f"{method}_cold"})
            rows.append(_in_regime(inputs, lob, method, test.scored_on))
    return pd.DataFrame(rows)


def _agents_alone(plan: Plan) -> ScoreInputs:
    lobs, agents = plan.study.lobs, plan.definitions.compared
    return ScoreInputs.of(plan, lobs, agents, plan.scores("stochastic", lobs, plan.seeded(agents)))


@declare_table(
    _agents_alone,
    title="Forgetting",
    caption=f"Each checkpoint, named by the last regime level that it trained on, in each regime. {SEEDS}",
    columns=f"lob method checkpoint regime_name {METRIC_COLUMNS}",
)
def forgetting(inputs: ScoreInputs) -> pd.DataFrame:
    return pd.DataFrame(
        _in_regime(inputs, lob, agent, level, checkpoint) | {"checkpoint": checkpoint}
        for lob in inputs.lobs
        for agent in inputs.agents
        for checkpoint in LEVELS
        for level in LEVELS
    )


class ValidationInputs(ScoreInputs):
    folds: int


def _validation_inputs(plan: Plan) -> ValidationInputs:
    # Validation and calibration both retrain on folds of the training insurers, so they share their lines.
    lobs, agents, folds = plan.study.lines("calibration"), plan.compared, plan.study.validation.folds
    held_out = [f"{lob}-fold{fold}" for lob in lobs for fold in range(folds)]
    groups = [*plan.opponents(first_only=True), *plan.seeded(agents, first_only=True)]
    return ValidationInputs.of(plan, lobs, agents, plan.scores("stochastic", held_out, groups), folds=folds)


@declare_table(
    _validation_inputs,
    title="Validation",
    caption="Each fold of the training insurers held out in turn, with the first seed. Fold `mean` averages "
    "them. No test year is read.",
    columns="lob fold method cvar95 ces rvr cost cost_over_rule",
    target="validation",
)
def validation(inputs: ValidationInputs) -> pd.DataFrame:
    scores, frames = inputs.stochastic, []
    for lob in inputs.lobs:
        rows = pd.DataFrame(
            {"lob": lob, "method": method}
            | {
                metric: scores.get(line, method, MIX)[metric]
                for metric in ("rar", "cvar95", "ces", "rvr", "cost")
            }
            | {"fold": str(fold)}
            for fold in range(inputs.folds)
            for line in [f"{lob}-fold{fold}"]
            for method in inputs.methods(scores, line)
            if method in ("chain_ladder", "rule", *inputs.agents)
        )
        means = rows.groupby(["lob", "method"], sort=False, as_index=False).mean(numeric_only=True)
        rows = pd.concat([rows, means.assign(fold="mean")], ignore_index=True)
        rule = rows[rows["method"] == "rule"].set_index("fold")["cost"]
        frames.append(rows.assign(cost_over_rule=rows["cost"] / rows["fold"].map(rule)))
    return pd.concat(frames)
