"""Settings for the study of several lines under shared capital."""

from typing import Annotated, Literal, get_args

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from rlcvar.config.base import Probability, Seed, Settings, Share

Scenario = Literal["history", "stress"]
GroupInputs = Literal["case", "booked"]
SCENARIOS: tuple[Scenario, ...] = get_args(Scenario)
GROUP_INPUTS: tuple[GroupInputs, ...] = get_args(GroupInputs)


class GroupWeights(Settings):
    """The cost is idle·idle + short·short + calls·calls + tail·CVaR of the group's shortfall at `alpha`."""

    idle: PositiveFloat
    short: PositiveFloat
    calls: NonNegativeFloat
    tail: NonNegativeFloat
    alpha: Probability


class Stress(Settings):
    inflation: Annotated[list[Annotated[float, Field(gt=-0.5, le=1)]], Field(min_length=2)]
    stay: Share
    draws: int = Field(ge=1, le=1000)
    seed: Seed


class Sampling(Settings):
    folds: int = Field(ge=2, le=10)
    copies: int = Field(ge=0, le=200)
    seed: Seed


class GroupPpo(Settings):
    layers: list[PositiveInt]
    episodes: PositiveInt
    updates: PositiveInt
    epochs: PositiveInt
    learning_rate: PositiveFloat
    weight_decay: NonNegativeFloat
    clip_range: PositiveFloat
    noise: PositiveFloat
    swap_lines: Share
    held_out: float = Field(gt=0, le=0.5)


class RuleSearch(Settings):
    evaluations: PositiveInt
    restarts: NonNegativeInt


class GroupStudy(Settings):
    weights: GroupWeights
    stress: Stress
    sampling: Sampling
    ppo: GroupPpo
    search: RuleSearch
    frontier: list[PositiveFloat]
