"""Settings for the agent that is given a limit on its tail."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from rlcvar.config.agent import Curriculum
from rlcvar.config.base import Listed, Name, Settings

Remedy = Literal["none", "pooled", "upper_bound"]
Check = Literal["lagrangian", "one_line", "direct_gradient"]
Limit = Annotated[float, Field(gt=0, lt=1)]


class ConstrainedTraining(Settings):
    steps_per_regime: PositiveInt
    ramp_episodes: NonNegativeInt
    replay: float = Field(ge=0, lt=1)
    input_noise: NonNegativeFloat
    layers: list[PositiveInt]
    environments: int = Field(ge=2, multiple_of=2)
    minibatches: PositiveInt
    epochs: PositiveInt
    learning_rate: PositiveFloat
    exploration: PositiveFloat

    @model_validator(mode="after")
    def _divides(self) -> Self:
        if self.environments % self.minibatches:
            raise ValueError(
                f"environments ({self.environments}) must be a multiple of minibatches ({self.minibatches})"
            )
        return self

    def curriculum(self) -> Curriculum:
        shared = self.model_dump(include={"steps_per_regime", "ramp_episodes", "replay"})
        return Curriculum(staged=True, size_blur=0, **shared)


class Pricing(Settings):
    """How a limit is turned into a price."""

    remedy: Remedy
    confidence: float = Field(ge=0.5, lt=1)
    draws: PositiveInt
    resamples: PositiveInt


class Constrained(Settings):
    lobs: Listed[Name] | None
    breach: NonNegativeFloat
    training: ConstrainedTraining
    pricing: Pricing
    check_limit: Limit
