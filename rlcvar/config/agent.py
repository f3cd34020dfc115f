"""The one definition of an agent. The paper's, the hybrid and every variant differ only in these values."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from rlcvar.config.base import Listed, Probability, Settings, Share
from rlcvar.config.economy import Floor, Weights

# What an agent may see. `studies.paper.problem.controls` works each out.
OBSERVATION_NAMES = (
    *("reserve", "loss", "volatility", "efficiency", "breach_memory", "shock", "regime"),
    *("lag", "unpaid", "size", "above_estimate", "above_floor"),
)
Anchor = Literal["reserve", "rolled", "estimate"]
Actions = Annotated[Listed[Annotated[float, Field(gt=-1)]], Field(min_length=2)]


class Reward(Settings):
    weights: Weights
    tail_form: Literal["buffer", "per_step"]
    alpha: Probability
    alpha_slope: NonNegativeFloat
    buffer: PositiveInt

    @model_validator(mode="after")
    def _alpha_under_one(self) -> Self:
        if self.alpha + self.alpha_slope >= 1:
            raise ValueError("alpha + alpha_slope must be under 1; for a fixed alpha, set alpha_slope to 0")
        return self


class Curriculum(Settings):
    staged: bool
    steps_per_regime: PositiveInt
    ramp_episodes: NonNegativeInt
    replay: float = Field(ge=0, lt=1)
    size_blur: float = Field(ge=0, le=10)


class Ppo(Settings):
    environments: PositiveInt
    rollout: PositiveInt
    minibatch: int = Field(ge=2)
    epochs: PositiveInt
    learning_rate: PositiveFloat
    anneal: bool
    gamma: Share
    gae_lambda: Share
    clip_range: PositiveFloat
    entropy: NonNegativeFloat
    value_weight: NonNegativeFloat
    max_gradient_norm: PositiveFloat
    layers: list[PositiveInt]
    activation: Literal["tanh", "relu"]
    normalise_observations: bool
    normalise_rewards: bool
    reward_clip: PositiveFloat | None

    @model_validator(mode="after")
    def _divides(self) -> Self:
        for name in ("environments", "minibatch"):
            if self.rollout % getattr(self, name):
                raise ValueError(
                    f"rollout ({self.rollout}) must be a multiple of {name} ({getattr(self, name)})"
                )
        return self


class Agent(Settings):
    observations: Listed[str]
    anchor: Anchor
    actions: Actions
    floor: Floor
    reward: Reward
    curriculum: Curriculum
    ppo: Ppo
