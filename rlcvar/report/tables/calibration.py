"""The paper's governance protocol: choose α and the floor against a tolerance, then stress them."""

from typing import Any

import pandas as pd

from rlcvar.report.tables.evidence import Evidence

CHOSEN = "chosen"
CHOSEN_BUT_FAILS = "chosen, but fails under stress"
MEETS = "meets both"
FAILS_STRESS = "fails under stress"
FAILS = "outside the tolerance"
_CALM = 0


def calibration(evidence: Evidence) -> pd.DataFrame:
    brief, rows = evidence.brief, []
    usual = brief.tolerance
    assert usual is not None
    for lob in brief.lobs:
        candidates = [_candidate(evidence, lob, name) for name in brief.agents]
        within = [row for row in candidates if row["cvar95"] <= usual.cvar95 and row["rvr"] <= usual.rvr]
        # The stress test checks the choice and has no say in it, as in the paper.
        chosen = min(within, key=lambda row: row["capital"], default=None)
        for row in candidates:
            robust = all(stress["within"] for stress in stresses(evidence, lob, row["method"]))
            if row is chosen:
                outcome = CHOSEN if robust else CHOSEN_BUT_FAILS
            elif row in within:
                outcome = MEETS if robust else FAILS_STRESS
            else:
                outcome = FAILS
            rows.append(row | {"outcome": outcome})
    return pd.DataFrame(rows)


def _candidate(evidence: Evidence, lob: str, name: str) -> dict[str, Any]:
    line, agent = f"{lob}-fold0", evidence.brief.variants[name]
    calm = evidence.stochastic.get(line, name, _CALM)
    stressed = stresses(evidence, lob, name)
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


def stresses(evidence: Evidence, lob: str, name: str) -> list[dict[str, Any]]:
    """A candidate under each fixed shock, and whether it is within the stress tolerance there."""
    scores, limit = evidence.fixed_shock, evidence.brief.stress_tolerance
    assert limit is not None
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
