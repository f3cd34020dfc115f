"""Settings for the forecast of a book's run-off."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from rlcvar.config.base import Name, Settings, Share
from rlcvar.config.overlay import checking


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
    widening: PositiveFloat


class OwnModel(Settings):
    """What results/forecast/model.npz is trained on."""

    valuation_year: int = Field(ge=1997, le=9999)
    books: dict[Name, Name | None]
    """Names under `books`, each with the CAS line that it is like, if any."""


class Forecast(Settings):
    critic: CriticSettings
    model: OwnModel
    variants: dict[Name, dict[str, Any]]

    @model_validator(mode="after")
    def _variants_are_critics(self) -> Self:
        for name in self.variants:
            if re.fullmatch(r"older|(fold|seed)\d+|forecast|unseen_\w+", name):
                raise ValueError(f"variants: the study uses the name {name!r} itself; choose another")
            with checking(f"forecast.variants.{name}"):
                self.variant(name)
        return self

    def variant(self, name: str) -> CriticSettings:
        return CriticSettings.model_validate(self.critic.model_dump() | self.variants[name])
