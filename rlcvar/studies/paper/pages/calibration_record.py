"""The record of one line's calibration: what was tried, chosen and checked, ready to be signed."""

import hashlib
from pathlib import Path
from typing import Any

import pandas as pd

from rlcvar.config.economy import Floor
from rlcvar.pipeline.declarations import TABLES
from rlcvar.pipeline.formats import Layout
from rlcvar.storage.files import reading
from rlcvar.studies.paper.pages.exhibits import render
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.network import load_policy
from rlcvar.studies.paper.tables.calibration import (
    CHOSEN,
    CHOSEN_BUT_FAILS,
    CalibrationInputs,
    calibration,
    stresses,
)

NO_CANDIDATE = "no candidate meets the tolerance"
_ROLES = ("Prepared by", "Reviewed by", "Approved by")


def calibration_record(
    inputs: CalibrationInputs, floor: Floor, policies: list[Path], held_out: Path
) -> dict[str, Any]:
    """For the inputs' one line. `policies` are its candidates', in order."""
    (lob,) = inputs.lobs
    candidates = calibration(inputs).drop(columns="lob").to_dict("records")
    choice = None
    for row, policy in zip(candidates, policies, strict=True):
        if row["outcome"] in (CHOSEN, CHOSEN_BUT_FAILS):
            choice = row | {"stress": stresses(inputs, lob, row["method"])} | _identity(policy)
    return {
        "lob": lob,
        "outcome": choice["outcome"] if choice else NO_CANDIDATE,
        "tolerance": inputs.tolerance.model_dump(),
        "stress_tolerance": inputs.stress_tolerance.model_dump(),
        "breaches_measured_against": {"base": floor.base, "slope": floor.slope},
        "confidence": inputs.confidence,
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
    columns = TABLES["calibration"].layout.columns.removeprefix("lob ")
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
