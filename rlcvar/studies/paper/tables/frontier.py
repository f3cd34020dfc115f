"""Capital against tail shortfall, and methods compared at equal capital."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.config.names import HYBRID
from rlcvar.pipeline.declarations import declare_table
from rlcvar.pipeline.intervals import Interval, MethodScores
from rlcvar.pipeline.plan import TUNED_FRONTIER, Plan
from rlcvar.studies.paper.evaluation.scoring import MIX
from rlcvar.studies.paper.score_inputs import BRACKETS, ScoreInputs

Curves = dict[str, dict[float, MethodScores]]  # by method, then by risk aversion or margin
_EQUAL_CAPITAL = ["lob", "method", "scenarios", "appetite", "capital", "against", "cvar95", "cvar95_against"]


class FrontierInputs(ScoreInputs):
    by_risk_aversion: dict[str, str]
    """The hybrid that was trained at each."""


def frontier_inputs(plan: Plan) -> FrontierInputs:
    lobs, hybrids = plan.study.lines("frontier"), plan.definitions.frontier
    groups = plan.seeded([TUNED_FRONTIER, *hybrids])
    return FrontierInputs.of(
        plan,
        lobs,
        [],
        plan.scores("stochastic", lobs, groups),
        plan.scores("fixed_shock", lobs, groups),
        by_risk_aversion=dict(zip(map(str, plan.study.frontier.appetites), hybrids, strict=True)),
    )


def _curves(inputs: FrontierInputs) -> Iterator[tuple[str, str, Curves]]:
    for lob in inputs.lobs:
        for scenarios, scores, condition in (
            ("mix", inputs.stochastic, MIX),
            ("history", inputs.fixed_shock, 1),
        ):
            if condition not in scores.conditions():  # evaluation.shocks leaves out real history
                continue
            names = {f"{HYBRID}@{aversion}": name for aversion, name in inputs.by_risk_aversion.items()}
            names |= {name: name for name in scores.methods(lob) if "@" in name}
            curves: Curves = {}
            for point, name in names.items():
                method, setting = point.split("@")
                curves.setdefault(method, {})[float(setting)] = scores.get(lob, name, condition)
            yield lob, scenarios, curves


@declare_table(
    frontier_inputs,
    title="Frontier",
    caption="Capital against tail shortfall. The setting multiplies λ₁ and λ₂ for the hybrid and the rule, "
    "and is the flat margin for chain ladder, which chain_ladder_floored also lifts to the floor. "
    f"{BRACKETS}",
    columns="lob scenarios method setting capital cvar95[] rvr shortfall_rate",
    target="frontier",
)
def frontier(inputs: FrontierInputs) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "lob": lob,
            "method": method,
            **curve[setting].columns("shortfall_rate"),
            "scenarios": scenarios,
            "setting": setting,
        }
        for lob, scenarios, curves in _curves(inputs)
        for method, curve in curves.items()
        for setting in sorted(curve)
    )


@declare_table(
    frontier_inputs,
    title="At equal capital",
    caption="The hybrid's tail at each risk aversion (appetite), less each opponent's at the same capital, "
    "read off the opponent's frontier by interpolation. Points beyond that frontier are left out. "
    f"{BRACKETS}",
    columns="lob scenarios appetite capital against cvar95 cvar95_against cvar95_difference[] cvar95_verdict",
    target="frontier",
)
def equal_capital(inputs: FrontierInputs) -> pd.DataFrame:
    rows = []
    for lob, scenarios, curves in _curves(inputs):
        for aversion, ours in sorted(curves.pop(HYBRID).items()):
            for against, curve in curves.items():
                capitals = [result["capital"] for result in curve.values()]
                if not min(capitals) <= ours["capital"] <= max(capitals):
                    continue
                theirs = tail_at(ours.draws("capital"), list(curve.values()))
                difference = Interval.of(ours.draws("cvar95") - theirs, ours.confidence)
                figures = (
                    lob,
                    HYBRID,
                    scenarios,
                    aversion,
                    ours["capital"],
                    against,
                    ours["cvar95"],
                    theirs[0],
                )
                rows.append(
                    dict(zip(_EQUAL_CAPITAL, figures, strict=True))
                    | difference.columns("cvar95_difference")
                    | {"cvar95_verdict": difference.verdict("cvar95")}
                )
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=_EQUAL_CAPITAL)


def tail_at(capital: Floats, curve: list[MethodScores]) -> Floats:
    """The curve's tail at `capital`, resample by resample.

    Tails fall about geometrically with capital. A straight line between two points would lie above
    the curve, and flatter the hybrid.
    """
    capitals = np.column_stack([result.draws("capital") for result in curve])
    log_tails = np.log(np.column_stack([result.draws("cvar95") for result in curve]).clip(1e-9))
    order = capitals.argsort(axis=1)
    points = zip(
        capital, np.take_along_axis(capitals, order, 1), np.take_along_axis(log_tails, order, 1), strict=True
    )
    return np.exp([np.interp(*point) for point in points])
