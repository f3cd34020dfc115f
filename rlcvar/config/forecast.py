"""Settings for the forecast of a book's run-off."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, TypeAdapter, model_validator

from rlcvar.config.base import Listed, Name, Settings, Share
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

    def adjustments(self) -> dict[str, float]:
        """The settings that act on a trained network's quantiles, and play no part in its training."""
        return self.model_dump(include={"credibility", "credible_reserve", "widening"})


class MixSettings(Settings):
    """The network that mixes a book's own estimates."""

    books: int = Field(ge=300)
    simulated: Share
    layers: Annotated[list[PositiveInt], Field(min_length=1)]
    steps: int = Field(ge=20)
    batch: PositiveInt
    learning_rate: PositiveFloat
    weight_decay: NonNegativeFloat
    feature_noise: NonNegativeFloat


class Blend(Settings):
    """What acts on the trained networks' figures, and plays no part in their training."""

    critic_weight: Share
    chain_ladder_weight: Share
    uplift: float = Field(ge=0.5, le=2)
    widening: float = Field(ge=0.01, le=100)


class OwnModel(Settings):
    """What results/forecast/model.npz is trained on."""

    valuation_year: int = Field(ge=1997, le=9999)
    books: dict[Name, Name | None]
    """Names under `books`, each with the CAS line that it is like, if any."""


class Forecast(Settings):
    lobs: Listed[Name]
    valuations: Listed[int]
    mix: MixSettings
    blend: Blend
    outside: str | None
    critic: CriticSettings
    model: OwnModel
    variants: list[dict[str, Any]]
    """Each has a `name`, and changes to `critic`."""

    @model_validator(mode="after")
    def _variants_are_critics(self) -> Self:
        self.variant_settings()
        return self

    def variant_settings(self) -> dict[str, CriticSettings]:
        named: dict[str, CriticSettings] = {}
        for variant in self.variants:
            changes = dict(variant)
            with checking("variants.name"):
                name = TypeAdapter(Name).validate_python(changes.pop("name", None))
            if name in named or re.fullmatch(r"older|(fold|seed)\w*|forecast|unseen_\w+", name):
                raise ValueError(f"variants: the name {name!r} is taken; choose another")
            with checking(f"variants.{name}"):
                named[name] = CriticSettings.model_validate(self.critic.model_dump() | changes)
        return named
