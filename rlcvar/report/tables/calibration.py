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
    usual, stressed = brief.tolerance, brief.stress_tolerance
    assert usual is not None and stressed is not None
    for lob in brief.lobs:
        candidates = [_candidate(evidence, lob, name) for name in brief.agents]
        within = [row for row in candidates if row["cvar95"] <= usual.cvar95 and row["rvr"] <= usual.rvr]
        # The stress test checks the choice and has no say in it, as in the paper.
        chosen = min(within, key=lambda row: row["capital"], default=None)
        for row in candidates:
            robust = row["stress_cvar95"] <= stressed.cvar95 and row["stress_rvr"] <= stressed.rvr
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
    stresses = [evidence.fixed_shock.get(line, name, shock) for shock in evidence.fixed_shock.conditions()]
    return {
        "lob": lob,
        "method": name,
        "alpha": agent.reward.alpha,
        "floor_base": agent.floor.base,
        "floor_slope": agent.floor.slope,
        "capital": calm["capital"],
        **calm.interval("cvar95").columns("cvar95"),
        **calm.interval("rvr_common_floor").columns("rvr"),
        "stress_cvar95": max(result["cvar95"] for result in stresses),
        "stress_rvr": max(result["rvr_common_floor"] for result in stresses),
    }
