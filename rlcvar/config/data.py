"""Settings for getting the data and turning it into paths."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from rlcvar.config.base import Seed, Settings


def _ordered(bounds: tuple[Any, Any]) -> tuple[Any, Any]:
    if bounds[0] > bounds[1]:
        raise ValueError(f"give the lower bound first, not {list(bounds)}")
    return bounds


Years = Annotated[tuple[int, int], AfterValidator(_ordered)]


class Download(Settings):
    source: str = Field(min_length=1)
    timeout_seconds: PositiveFloat
    attempts: int = Field(ge=1, le=10)


class Book(Settings):
    """A user's own file of many segments."""

    file: str = Field(description="the path of a CSV file or workbook")
    usd_per_unit: PositiveFloat = Field(default=1000, description="what one unit of its amounts is worth")
    test: Literal["years", "segments"] = Field(
        default="years", description="`years` follows `split`; `segments` holds out the first validation fold"
    )
    read: dict[str, Any] = {}


class Split(Settings):
    train_years: Years
    valuation_year: int
    test_years: Years

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.valuation_year < self.train_years[1]:
            raise ValueError(
                f"valuation_year must be {self.train_years[1]}, the last training year, or later"
            )
        if self.test_years[0] <= self.train_years[1]:
            raise ValueError(f"test_years must start after {self.train_years[1]}, the last training year")
        return self


class PathSelection(Settings):
    min_premium: PositiveFloat
    first_loss_ratio: Annotated[tuple[PositiveFloat, PositiveFloat], AfterValidator(_ordered)]
    min_paths: PositiveInt


class Completion(Settings):
    copies: PositiveInt
    donors: PositiveInt
    min_incurred: NonNegativeFloat
    seed: Seed


class Validation(Settings):
    folds: int = Field(ge=2, le=20)
    seed: Seed
