"""Settings for the back-test of bounds on the reserve."""

from typing import Annotated

from pydantic import Field

from rlcvar.config.base import Listed, Seed, Settings


class Backtest(Settings):
    levels: Listed[Annotated[float, Field(ge=0.5, le=0.999)]]
    draws: int = Field(ge=100, le=100_000)
    seed: Seed
