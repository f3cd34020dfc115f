"""Small made-up inputs for tests."""

import numpy as np

from rlcvar.pipeline.load import load_study
from rlcvar.studies.paper.paths.path import LAGS, Paths
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.episodes import Episodes
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.training.learner import Learner

STUDY, DEFINITIONS = load_study()
REGIMES = STUDY.regimes.by_level()


def agent(like, **changes):
    return load_study({"agents": {"changed": {"like": like, **changes}}})[1].agents["changed"]


def paths_of(incurred, paid=None, premium=10_000.0):
    incurred = np.atleast_2d(np.array(incurred, dtype=float))
    paid = np.zeros_like(incurred) if paid is None else np.atleast_2d(np.array(paid, dtype=float))
    count = len(incurred)
    return Paths(np.arange(count).astype(str), np.full(count, 2000), np.ones(count) * premium, incurred, paid)


def random_paths(count=60, seed=0):
    rng = np.random.default_rng(seed)
    incurred = rng.uniform(0.3, 1, (count, 1)) * rng.lognormal(0, 0.08, (count, LAGS)).cumprod(axis=1)
    paid = incurred * np.sort(rng.uniform(0.1, 1, (count, LAGS)), axis=1)
    return paths_of(incurred, paid, rng.lognormal(9, 1, count))


def scenarios_of(loss, volatility=0.0, paid=0.0, shock=1.0, regime=0):
    """`loss` has a row per episode."""
    loss = np.atleast_2d(np.array(loss, dtype=float)).T
    paid, volatility, shock = (
        np.zeros_like(loss) + np.reshape(each, (-1, 1)) for each in (paid, volatility, shock)
    )
    return Scenarios(
        loss, paid, volatility, shock, np.full(loss.shape[1], regime), np.full(loss.shape[1], 1e4)
    )


def episodes(settings, level=0):
    return Episodes(random_paths(), settings, STUDY.losses, Stage(level, REGIMES, settings.curriculum))


def learner(settings, paths=None, level=0, seed=0, losses=STUDY.losses):
    return Learner(random_paths() if paths is None else paths, settings, losses, REGIMES, level, seed)
