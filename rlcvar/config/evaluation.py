"""Settings for fitting the opponents and scoring every method."""

from pydantic import PositiveFloat, PositiveInt

from rlcvar.config.base import Probability, Seed, Settings
from rlcvar.config.economy import Weights


class Bootstrap(Settings):
    percentile: Probability
    simulations: PositiveInt
    seed: Seed


class Tuning(Settings):
    evaluations: PositiveInt
    seed: Seed


class Scoring(Settings):
    """What both kinds of evaluation need."""

    seed: Seed
    resamples: PositiveInt
    min_loss: PositiveFloat
    cost: Weights
