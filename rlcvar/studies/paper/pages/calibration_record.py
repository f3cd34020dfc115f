"""The record of one line's calibration: what was tried, chosen and checked, ready to be signed."""

import hashlib
from pathlib import Path
from typing import Any

import pandas as pd

from rlcvar.arrays import Ints
from rlcvar.config.economy import Floor
from rlcvar.pipeline.declarations import TABLES
from rlcvar.pipeline.formats import Layout
from rlcvar.storage.files import reading
from rlcvar.studies.paper.constrained.governance import govern
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.pages.exhibits import render
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.network import load_network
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
            identity = _identity(policy, load_network(policy).about)
            choice = row | {"stress": stresses(inputs, lob, row["method"])} | identity
    return {
        "lob": lob,
        "outcome": choice["outcome"] if choice else NO_CANDIDATE,
        "tolerance": inputs.tolerance.model_dump(),
        "stress_tolerance": inputs.stress_tolerance.model_dump(),
        "breaches_measured_against": {"base": floor.base, "slope": floor.slope},
        "confidence": inputs.confidence,
        "validation_data_sha256": read_paths(held_out).sha256(),
        "constrained": None,
        "candidates": candidates,
        "choice": choice,
        "sign_off": [{"role": role, "name": None, "date": None} for role in _ROLES],
    }


def constrained_record(
    inputs: CalibrationInputs, file: Path, lines: list[Paths], folds: list[Ints], shocks: list[float]
) -> dict[str, Any]:
    """`file` is the constrained agent's policy, and `lines` all those that it learned from."""
    policy, (lob,) = ConstrainedPolicy.load(file), inputs.lobs
    found = govern(
        policy, lob, lines, folds, inputs.tolerance, inputs.stress_tolerance, shocks, inputs.confidence
    )
    return found | _identity(file, policy.about | {"data_sha256": policy.about["data_sha256"][lob]})


def _identity(policy: Path, about: dict[str, Any]) -> dict[str, Any]:
    with reading(policy):
        return {
            "policy": policy.as_posix(),
            "policy_sha256": hashlib.sha256(policy.read_bytes()).hexdigest(),
            "training_data_sha256": about["data_sha256"],
            "seed": about["seed"],
        }


def record_page(record: dict[str, Any], decimals: int) -> str:
    choice, limit, agent = record["choice"], record["tolerance"], record["constrained"]

    def shown(columns: str, rows: list[dict[str, Any]]) -> pd.DataFrame:
        frame = pd.DataFrame(rows).replace({"within": {True: "yes", False: "no"}})
        return Layout("", "", columns).show(frame, decimals)

    def failed_shocks(part: dict[str, Any]) -> list[str]:
        return [f"{row['shock']:g}" for row in part["stress"] if not row["within"]]

    def doubtful(calm: dict[str, Any]) -> list[str]:
        return [metric for metric in limit if calm[f"{metric}_high"] > limit[metric]]

    return render(
        "calibration.md",
        record=record,
        agent=agent,
        choice=choice,
        shown=shown,
        failed_shocks=failed_shocks,
        doubtful=doubtful,
        candidate_columns=TABLES["calibration"].layout.columns.removeprefix("lob "),
    )
