"""The group's problem for researchers: its environment, and the score of their own policy on it."""

import os
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.config.group import GROUP_INPUTS, SCENARIOS, Sampling
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.errors import RlcvarError, one_of
from rlcvar.pipeline.load import load_study
from rlcvar.pipeline.predictor import Predictor
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.store import shipped_critic
from rlcvar.studies.group.editions import NEWER, OLDER, read_editions
from rlcvar.studies.group.environment import GroupReservingEnv
from rlcvar.studies.group.episodes import GroupEpisodes
from rlcvar.studies.group.jobs import resampling
from rlcvar.studies.group.model.controls import OBSERVATIONS, funds, observe
from rlcvar.studies.group.model.groups import Groups
from rlcvar.studies.group.model.members import group_lines
from rlcvar.studies.group.model.replay import GroupPolicy, Position
from rlcvar.studies.group.model.store import SHIPPED, read_policies
from rlcvar.studies.group.model.views import build_groups
from rlcvar.studies.group.scores import METRICS, Resampling, run_offs, scored_groups

Folder = str | os.PathLike[str]


def group_environment(
    inputs: str = "case",
    scenario: str = "history",
    fold: int | None = None,
    lines: int | None = None,
    resample: bool = False,
    settings: Mapping[str, Any] | None = None,
    data: Folder | None = None,
) -> GroupReservingEnv:
    """`GroupReserving-v0`. docs/group-study.md explains the keywords."""
    group = load_study(settings or {})[0].group
    stress = group.stress if one_of("scenario", scenario, SCENARIOS) == "stress" else None
    sampling = group.sampling.model_copy(update={} if resample else {"copies": 0})
    groups = _groups(inputs, sampling, data, training=True)
    groups = groups[(groups.real | resample) & ~_in_fold(groups, fold)]
    if lines is not None:
        fewest = groups.present.sum(axis=1).min()
        if not isinstance(lines, int) or not fewest <= lines <= 1000:
            raise RlcvarError(f"lines must be a whole number from {fewest} to 1000, not {lines!r}")
        groups = groups.with_places(lines)
    return GroupReservingEnv(GroupEpisodes(groups, group.weights, stress, group.ppo.swap_lines * resample))


def evaluate_group(
    policy: Any,
    inputs: str,
    scenario: str,
    fold: int | None,
    settings: Mapping[str, Any] | None,
    data: Folder | None,
    name: str | None,
) -> pd.DataFrame:
    study = load_study(settings or {})[0]
    group, scenario_name = study.group, one_of("scenario", scenario, SCENARIOS)
    groups = _groups(inputs, group.sampling.model_copy(update={"copies": 0}), data, training=False)
    if shape := getattr(getattr(policy, "action_space", None), "shape", None):
        groups = groups.with_places(shape[0])  # as its environment's `lines` did
    scored = scored_groups(groups, scenario_name, group.stress)
    scored = scored if fold is None else scored[_in_fold(scored, fold)]
    if not len(scored):
        raise RlcvarError("the model has too few actions for any group. Train it on GroupReserving-v0.")
    if isinstance(policy, str | os.PathLike):
        policy, method = _stored(policy, inputs)
        name = name or method
    rows = run_offs(_as_policy(policy), scored).assign(seed=0)
    name = name or getattr(policy, "__name__", type(policy).__name__)
    labels = {"scenario": scenario, "inputs": inputs, "method": name, "groups": rows["company"].nunique()}
    return pd.DataFrame([labels | Resampling(**resampling(study)).result(rows).columns_of(METRICS)])


def _groups(inputs: str, sampling: Sampling, data: Folder | None, training: bool) -> Groups:
    one_of("inputs", inputs, GROUP_INPUTS)
    if data is None:
        return _packaged(inputs, sampling)
    editions = read_editions(Path(data, "groups.npz"))
    return editions.groups[OLDER if training and editions.has_older else NEWER, inputs]


@cache
def _packaged(inputs: Any, sampling: Sampling) -> Groups:
    edition = list(cas.EDITIONS)[-1]
    cells = pd.concat(parse_cas(packaged_copy(lob, edition)[0]).assign(lob=lob) for lob in cas.LINES)
    return build_groups(group_lines(books_from_cells(cells), NEWER), [shipped_critic()], inputs, sampling)


def _in_fold(groups: Groups, fold: int | None) -> np.ndarray:
    if fold is not None:
        one_of("fold", fold, np.unique(groups.fold).tolist())
    return groups.fold == fold


def _stored(given: Folder, inputs: str) -> tuple[GroupPolicy, str]:
    stored = read_policies(SHIPPED if given == "shipped" else Path(given))
    if inputs not in stored.named:
        raise RlcvarError(f"{given} is a batch of fits. Give a run's results/group/policy.npz.")
    return stored.named[inputs], stored.about["records"][inputs]["method"]


def _as_policy(given: Any) -> GroupPolicy:
    if not isinstance(given, type) and hasattr(given, "predict"):
        return _PicksFunds(Predictor(given))
    if not isinstance(given, type) and callable(given):
        return partial(_set_funds, given)
    raise RlcvarError(
        f"{given!r:.60} is no policy. Give an object with predict(observations), a function of the position, "
        'the path of a policy.npz, or "shipped".'
    )


def _set_funds(policy: GroupPolicy, position: Position) -> Floats:
    try:
        # A copy, since the position's arrays are parts of the groups that later calls are scored on.
        return _checked(policy(deepcopy(position)), position, "fund")
    except KeyError as error:
        if error.args == ("booked",) and "booked" not in position.views:
            raise RlcvarError('the policy reads the booked reserve, so give inputs="booked"') from error
        raise


@dataclass(frozen=True)
class _PicksFunds:
    predict: Predictor

    def __call__(self, position: Position) -> Floats:
        seen = observe(position).reshape(len(position.present), -1)
        shape = getattr(getattr(self.predict.model, "observation_space", None), "shape", seen.shape[1:])
        if shape != seen.shape[1:]:
            raise RlcvarError(
                f"the model's observations are not {len(OBSERVATIONS)} for each line. "
                "Train it on GroupReserving-v0."
            )
        return funds(position, _checked(self.predict(seen, first=not position.year), position, "action"))


def _checked(answer: Any, position: Position, what: str) -> Floats:
    answer, shape = np.asarray(answer), position.present.shape
    if answer.shape not in ((), shape) or answer.dtype.kind not in "iuf":
        raise RlcvarError(
            f"the policy must return one {what} for each group and line, of shape {shape}, "
            f"not {answer.dtype} of shape {answer.shape}"
        )
    answer = np.where(position.present, answer, 0.0)
    if not np.isfinite(answer).all():
        raise RlcvarError(f"the policy's {what} is not finite, in year {position.year}")
    return answer
