"""Which files and which settings each job of the limit study gets."""

from functools import cache
from pathlib import Path
from typing import Any

from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.load import read_settings
from rlcvar.pipeline.plan import Plan
from rlcvar.pipeline.settings import Study
from rlcvar.resources import workflow_home

FOLDER = "results/constrained"


def lines(study: Study) -> list[str]:
    """Years or a selection that suit one book may leave another line with no paths, so none is then added."""
    if study.constrained.lobs is not None:
        return study.constrained.lobs
    chosen = study.model_dump(mode="json", include={"split", "selection"})
    if chosen == _default_sample():
        return [lob for lob in cas.LINES if lob in study.lobs or _can_be_had(lob, study.download.source)]
    return [lob for lob in cas.LINES if lob in study.lobs]


def _can_be_had(lob: str, source: str) -> bool:
    """A folder of the CAS's files may hold only the lines that its owner asked for."""
    files = (cas.in_folder(Path(source).expanduser(), cas.file_name(lob, each)) for each in cas.EDITIONS)
    return cas.is_address(source) or all(file.exists() for file in files)


@cache
def _default_sample() -> dict[str, Any]:
    defaults = read_settings(workflow_home() / "config.yaml")
    return {name: defaults[name] for name in ("split", "selection")}


def has_lines(plan: Plan) -> bool:
    return bool(lines(plan.study))


def serves_lobs(study: Study) -> bool:
    """Whether its policy is one for a line that the user asked for."""
    return bool(set(lines(study)) & set(study.lobs))


def required_lines(study: Study) -> list[str]:
    if not (lobs := lines(study)):
        raise RlcvarError(
            "the limit study has no line under these settings; name its lines in constrained.lobs"
        )
    return lobs


def samples(study: Study, sample: str) -> list[str]:
    return [f"results/data/{lob}/{sample}.parquet" for lob in required_lines(study)]


def scores(*who: str) -> list[Path]:
    return [Path(FOLDER, each, "scores.npz") for each in who]


def seeded(plan: Plan, folder: str = "") -> list[str]:
    return [f"{folder}seed{seed}" for seed in plan.seeds]


def economy(study: Study, last_level: int = -1) -> dict[str, Any]:
    regimes = study.regimes.by_level()
    return {"regimes": regimes[: last_level + 1 or None], "losses": study.losses, "floor": study.floor}


def pool(study: Study) -> dict[str, Any]:
    return {"lobs": lines(study), "validation": study.validation}


def training(study: Study, seed: int) -> dict[str, Any]:
    own = study.constrained
    return {"pool": pool(study), "training": own.training, "breach": own.breach, "seed": seed}


def pricing(study: Study) -> dict[str, Any]:
    return {"pool": pool(study), "economy": economy(study), "pricing": study.constrained.pricing}


def opponents(study: Study) -> dict[str, Any]:
    return {"lobs": lines(study), "breach": study.constrained.breach, "evaluations": study.tuning.evaluations}


def tuning(study: Study) -> dict[str, Any]:
    """The opponents' scenarios follow the folds' seed, so that a run with other seeds tunes them afresh."""
    own = {"economy": economy(study), "pricing": study.constrained.pricing, "seed": study.validation.seed}
    return opponents(study) | own


def examination(study: Study, shocks: list[float] | None = None) -> dict[str, Any]:
    """By default under every condition of the tables; otherwise on the regime mix and under `shocks`."""
    evaluation = study.evaluation
    return evaluation.model_dump(include={"draws", "seed", "resamples"}) | {
        "economy": economy(study),
        "shocks": sorted(evaluation.shocks) if shocks is None else shocks,
        "by_regime": shocks is None,
    }
