"""The paper's governance protocol: choose α and the floor against a tolerance, then stress them."""

from typing import Any

import pandas as pd

from rlcvar.config.agent import Agent
from rlcvar.config.report import Tolerance
from rlcvar.pipeline.declarations import declare_table
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.paper.score_inputs import (
    BRACKETS,
    ScoreInputs,
)

CHOSEN = "chosen"
CHOSEN_BUT_FAILS = "chosen, but fails under stress"
MEETS = "meets both"
FAILS_STRESS = "fails under stress"
FAILS = "outside the tolerance"
_CALM = 0


class CalibrationInputs(ScoreInputs):
    variants: dict[str, Agent]
    tolerance: Tolerance
    stress_tolerance: Tolerance


def calibration_inputs(plan: Plan, lobs: list[str] | None = None) -> CalibrationInputs:
    lobs, candidates = lobs or plan.study.lines("calibration"), plan.definitions.calibration
    held_out, groups = [f"{lob}-fold0" for lob in lobs], plan.seeded(candidates, first_only=True)
    return CalibrationInputs.of(
        plan,
        lobs,
        candidates,
        plan.scores("stochastic", held_out, groups),
        plan.scores("fixed_shock", held_out, groups),
        variants=plan.definitions.settings_of(candidates),
        tolerance=plan.study.calibration.tolerance,
        stress_tolerance=plan.study.calibration.stress_tolerance,
    )


@declare_table(
    calibration_inputs,
    title="Calibration",
    caption="Each candidate on held-out training insurers: in the calm regime, and at its worst fixed shock. "
    f"Breaches are of the study's floor, whichever floor the candidate trained with. {BRACKETS}",
    columns="lob alpha floor_base floor_slope capital cvar95[] rvr stress_cvar95 stress_rvr outcome",
    target="calibration",
)
def calibration(inputs: CalibrationInputs) -> pd.DataFrame:
    usual, rows = inputs.tolerance, []
    for lob in inputs.lobs:
        candidates = [_candidate(inputs, lob, name) for name in inputs.agents]
        within = [row for row in candidates if row["cvar95"] <= usual.cvar95 and row["rvr"] <= usual.rvr]
        # The stress test checks the choice and has no say in it, as in the paper.
        chosen = min(within, key=lambda row: row["capital"], default=None)
        for row in candidates:
            robust = all(stress["within"] for stress in stresses(inputs, lob, row["method"]))
            if row is chosen:
                outcome = CHOSEN if robust else CHOSEN_BUT_FAILS
            elif row in within:
                outcome = MEETS if robust else FAILS_STRESS
            else:
                outcome = FAILS
            rows.append(row | {"outcome": outcome})
    return pd.DataFrame(rows)


def _candidate(inputs: CalibrationInputs, lob: str, name: str) -> dict[str, Any]:
    line, agent = f"{lob}-fold0", inputs.variants[name]
    calm = inputs.stochastic.get(line, name, _CALM)
    stressed = stresses(inputs, lob, name)
    return {
        "lob": lob,
        "method": name,
        "alpha": agent.reward.alpha,
        "floor_base": agent.floor.base,
        "floor_slope": agent.floor.slope,
        "capital": calm["capital"],
        **calm.interval("cvar95").columns("cvar95"),
        **calm.interval("rvr_common_floor").columns("rvr"),
        "stress_cvar95": max(stress["cvar95"] for stress in stressed),
        "stress_rvr": max(stress["rvr"] for stress in stressed),
    }


def stresses(inputs: CalibrationInputs, lob: str, name: str) -> list[dict[str, Any]]:
    """A candidate under each fixed shock, and whether it is within the stress tolerance there."""
    scores, limit = inputs.fixed_shock, inputs.stress_tolerance
    return [
        {
            "shock": float(shock),
            "capital": result["capital"],
            **result.interval("cvar95").columns("cvar95"),
            **result.interval("rvr_common_floor").columns("rvr"),
            "within": result["cvar95"] <= limit.cvar95 and result["rvr_common_floor"] <= limit.rvr,
        }
        for shock in scores.conditions()
        for result in [scores.get(f"{lob}-fold0", name, shock)]
    ]
