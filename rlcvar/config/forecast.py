"""Settings for the forecast of a book's run-off."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from rlcvar.config.base import Settings, Share


class CriticSettings(Settings):
    layers: Annotated[list[PositiveInt], Field(min_length=1)]
    steps: int = Field(ge=20)
    batch: PositiveInt
    learning_rate: PositiveFloat
    weight_decay: NonNegativeFloat
    size_weight: Share
    feature_noise: NonNegativeFloat
    targets: Literal["td", "finished"]
    own_record: bool
    credibility: Share
    credible_reserve: PositiveFloat


class Forecast(Settings):
    critic: CriticSettings
