"""Settings for the world that every method meets: regimes, losses and the solvency floor."""

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from rlcvar.config.base import Settings, Share


class Regime(Settings):
    mean: NonNegativeFloat
    variance: NonNegativeFloat


class Regimes(Settings):
    calm: Regime
    moderate: Regime
    volatile: Regime
    recession: Regime

    def by_level(self) -> list[Regime]:
        return [regime for _, regime in self]


REGIME_NAMES = tuple(Regimes.model_fields)


class Losses(Settings):
    noise: NonNegativeFloat
    opening_volatility: Share
    volatility_window: PositiveInt
    volatility_scale: PositiveFloat


class Floor(Settings):
    base: NonNegativeFloat
    slope: NonNegativeFloat
    memory: Share


class Weights(Settings):
    """λ₁ to λ₄, in a reward or in `cost`."""

    shortfall: NonNegativeFloat
    tail: NonNegativeFloat
    inefficiency: NonNegativeFloat
    breach: NonNegativeFloat

    def scaled(self, risk_aversion: float) -> "Weights":
        """The same weights, with shortfalls counting `risk_aversion` times as much."""
        return self.model_copy(
            update={"shortfall": self.shortfall * risk_aversion, "tail": self.tail * risk_aversion}
        )
