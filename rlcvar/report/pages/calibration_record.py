"""The record of one line's calibration: what was tried, chosen and checked, ready to be signed."""

import hashlib
from pathlib import Path
from typing import Any

import pandas as pd

from rlcvar.config.economy import Floor
from rlcvar.data.path_files import read_paths
from rlcvar.files import reading
from rlcvar.policies.network import load_policy
from rlcvar.report.formats import Layout
from rlcvar.report.layouts import LAYOUTS
from rlcvar.report.pages.exhibits import render
from rlcvar.report.tables.calibration import CHOSEN, CHOSEN_BUT_FAILS, calibration, stresses
from rlcvar.report.tables.evidence import Evidence

NO_CANDIDATE = "no candidate meets the tolerance"
_ROLES = ("Prepared by", "Reviewed by", "Approved by")


def calibration_record(
    evidence: Evidence, floor: Floor, confidence: float, policies: list[Path], held_out: Path
) -> dict[str, Any]:
    """For the brief's one line. `policies` are its candidates', in order."""
    brief = evidence.brief
    assert brief.tolerance is not None and brief.stress_tolerance is not None
    (lob,) = brief.lobs
    candidates = calibration(evidence).drop(columns="lob").to_dict("records")
    choice = None
    for row, policy in zip(candidates, policies, strict=True):
        if row["outcome"] in (CHOSEN, CHOSEN_BUT_FAILS):
            choice = row | {"stress": stresses(evidence, lob, row["method"])} | _identity(policy)
    return {
        "lob": lob,
        "outcome": choice["outcome"] if choice else NO_CANDIDATE,
        "tolerance": brief.tolerance.model_dump(),
        "stress_tolerance": brief.stress_tolerance.model_dump(),
        "breaches_measured_against": {"base": floor.base, "slope": floor.slope},
        "confidence": confidence,
        "validation_data_sha256": read_paths(held_out).sha256(),
        "candidates": candidates,
        "choice": choice,
        "sign_off": [{"role": role, "name": None, "date": None} for role in _ROLES],
    }


def _identity(policy: Path) -> dict[str, Any]:
    about = load_policy(policy).about
    with reading(policy):
        return {
            "policy": policy.as_posix(),
            "policy_sha256": hashlib.sha256(policy.read_bytes()).hexdigest(),
            "training_data_sha256": about["data_sha256"],
            "seed": about["seed"],
        }


def record_page(record: dict[str, Any], decimals: int) -> str:
    choice, limit = record["choice"], record["tolerance"]
    columns = LAYOUTS["calibration"].columns.removeprefix("lob ")
    stress = pd.DataFrame(choice["stress"] if choice else [])
    return render(
        "calibration.md",
        record=record,
        choice=choice,
        passed=record["outcome"] == CHOSEN,
        failed_shocks=[f"{row['shock']:g}" for row in stress.to_dict("records") if not row["within"]],
        doubtful=[metric for metric in limit if choice and choice[f"{metric}_high"] > limit[metric]],
        candidates=Layout("", "", columns).show(pd.DataFrame(record["candidates"]), decimals),
        stress=Layout("", "", "shock capital cvar95[] rvr[] within").show(
            stress.replace({"within": {True: "yes", False: "no"}}), decimals
        ),
    )
