"""Settings for the tables."""

from pydantic import Field, NonNegativeFloat

from rlcvar.config.base import Probability, Settings, Share


class ColdRegime(Settings):
    trained_through: int = Field(ge=0, le=3)
    scored_on: int = Field(ge=0, le=3)


class Claims(Settings):
    material: Share
    comparable: NonNegativeFloat
    bounded_rvr: Share
    sharp: float = Field(gt=1)


class Tolerance(Settings):
    cvar95: NonNegativeFloat
    rvr: Share


class Report(Settings):
    decimals: int = Field(ge=0, le=12)
    confidence: Probability
