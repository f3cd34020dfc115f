"""Fit a user's own method and score it. One job does both, since what it returns cannot be stored."""

import random
from pathlib import Path

import numpy as np

from rlcvar.config.agent import Agent
from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.config.evaluation import Scoring
from rlcvar.config.own_method import OwnMethod
from rlcvar.errors import RlcvarError
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.paper.evaluation.scoring import Method, Scorer
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.own import as_policy
from rlcvar.studies.paper.problem.episodes import controls_of
from rlcvar.studies.paper.research.own_method import Training, fit_own_method


def run(
    name: str,
    lob: str,
    seed: int,
    method: OwnMethod,
    agent: Agent,
    regimes: list[Regime],
    losses: Losses,
    floor: Floor,
    draws: int,
    shocks: list[float],
    scoring: Scoring,
    observed: Path,
    completed: Path,
    test: Path,
    stochastic: Path,
    fixed_shock: Path,
) -> None:
    known, paths = read_paths(observed), read_paths(completed)
    training = Training(lob, seed, known.incurred, known.paid, known.premium, paths, agent, losses, regimes)
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002  (so that code which uses the global generators repeats too)
    try:
        policy = as_policy(fit_own_method(method, training), controls_of(agent, paths))
        scorer = Scorer(
            lob, read_paths(test), [Method.of(name, policy, agent.floor, seed)], losses, floor, scoring
        )
        by_regime = scorer.stochastic(regimes, draws)
        by_shock = scorer.fixed_shock(shocks, [regime.mean for regime in regimes])
    except RlcvarError as error:
        raise RlcvarError(f"methods.{name}: {error}") from error
    write_parquet(stochastic, by_regime)
    write_parquet(fixed_shock, by_shock)
