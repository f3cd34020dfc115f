"""What all settings share: unknown keys are refused, with the allowed ones named."""

from collections.abc import Hashable
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

_Item = TypeVar("_Item", bound=Hashable)


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                close = get_close_matches(str(key), cls.model_fields, n=1)
                hint = f" (did you mean {close[0]!r}?)" if close else ""
                raise ValueError(f"unknown setting {key!r}{hint}; allowed: {', '.join(cls.model_fields)}")
        return given


def _distinct(items: list[_Item]) -> list[_Item]:
    for index, item in enumerate(items):
        if item in items[:index]:
            raise ValueError(f"{item!r} is listed twice")
    return items


def _safe_name(name: str) -> str:
    if not (name.isascii() and name.isidentifier() and len(name) <= 60):
        raise ValueError(
            f"{name!r} cannot be a name: use up to 60 letters, digits and _, and start with a letter"
        )
    return name


Listed = Annotated[list[_Item], Field(min_length=1), AfterValidator(_distinct)]
# Names end up in paths. They hold no hyphen, which leaves that for the names the workflow derives.
Name = Annotated[str, AfterValidator(_safe_name)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
Share = Annotated[float, Field(ge=0, le=1)]
Probability = Annotated[float, Field(gt=0, lt=1)]
