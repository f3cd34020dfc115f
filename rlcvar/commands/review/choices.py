"""The actuary's choices for a review, and the checks on each."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from rlcvar.commands.reserve.options import read_link_ratio, read_loss_ratio, read_option
from rlcvar.commands.shared.rates import read_rate
from rlcvar.commands.shared.result import money
from rlcvar.config.base import Settings
from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.names import spelling
from rlcvar.reader.sheet import listed, quoted
from rlcvar.reserving.methods import METHODS
from rlcvar.reserving.ranges import CORRELATION, DEFAULT_BASIS, RANGE_BASES
from rlcvar.reserving.selection import DECAY

EXTREMES = "high", "low"
"""The exclusions that name no origin."""
_LARGEST_ERROR = 1e18
_LEAST_ERROR_SHARE = 0.005
"""An amount under this share of the reserve is more likely to be a share that lacks its sign."""


class ChoiceError(RlcvarError):
    """A wrong choice. It ends the review, where a fault in the data would only drop a segment."""


def _rate(low: float, high: float, example: float) -> BeforeValidator:
    return BeforeValidator(partial(read_rate, name="this", low=low, high=high, example=example))


def _option(name: str) -> BeforeValidator:
    """With the limits of the option of `reserve` that has this name."""
    return BeforeValidator(partial(read_option, name, blame="this"))


def _named_link_ratios(entries: list[str]) -> list[str]:
    for entry in entries:
        if entry.lower() not in EXTREMES and not re.fullmatch(r".+:.+", entry):
            raise ValueError(f"this takes high, low or ORIGIN:AGE, not {entry!r}")
    return [entry.lower() if entry.lower() in EXTREMES else entry for entry in entries]


def _as_weights(value: Any) -> Any:
    if isinstance(value, str | list):
        value = dict.fromkeys(map(str, value.split(",") if isinstance(value, str) else value), 1)
    if not isinstance(value, dict):
        return value
    weights = {name.strip().lower(): weight for name, weight in value.items()}
    for name in weights:
        if name not in METHODS:
            raise ValueError(f"{name!r} is no method; the methods are {', '.join(METHODS)}")
    return weights


def _amount_or_share(value: Any) -> float | str:
    text = str(value).strip()
    with suppress(ValueError):
        if 0 <= (number := float(text.removesuffix("%"))) <= _LARGEST_ERROR:
            return f"{number!r}%" if text.endswith("%") else number
    raise ValueError(f"is an amount, or a share of the reserve such as 8%, not {value!r}")


def _by_origin(value: Any) -> Any:
    return value if isinstance(value, dict) else {"all": value}


LinkRatio = Annotated[float, BeforeValidator(partial(read_link_ratio, blame="this"))]
LossRatio = Annotated[float, BeforeValidator(partial(read_loss_ratio, blame="this"))]
Weights = Annotated[
    dict[str, Annotated[float, Field(gt=0)]], BeforeValidator(_as_weights), Field(min_length=1)
]


class Factors(Settings):
    """For one measure. These are options of `reserve`."""

    average: Annotated[str, _option("average")] = "volume"
    last: Annotated[int | None, _option("last")] = None
    exclude: Annotated[list[str], _option("exclude"), AfterValidator(_named_link_ratios)] = []
    link_ratios: dict[str, LinkRatio] = {}
    """By the age that the step starts from, so that they still apply when the triangle has grown."""
    tail: Annotated[float | str | None, _option("tail")] = None
    tail_se: Annotated[float | str | None, _option("tail_se")] = None
    tail_sigma: Annotated[float | str | None, _option("tail_sigma")] = None


class OriginChoice(Settings):
    method: Weights | None = None
    ultimate: float | None = None
    recoveries: bool = False
    """Whether the ultimate may be below paid."""
    reason: str = ""

    @model_validator(mode="after")
    def _one_with_a_reason(self) -> "OriginChoice":
        if (self.method is None) == (self.ultimate is None):
            raise ValueError("give a method or an ultimate, and not both")
        if not self.reason.strip():
            raise ValueError("an override needs a reason")
        return self


class OwnRange(Settings):
    """The actuary's own standard error: an amount, or a share of the reserve such as "8%"."""

    standard_error: Annotated[float | str, BeforeValidator(_amount_or_share)]
    reason: str = ""

    @model_validator(mode="after")
    def _with_a_reason(self) -> "OwnRange":
        if not self.reason.strip():
            raise ValueError("a standard error of your own needs a reason")
        return self

    def error(self, reserve: float) -> float:
        given = self.standard_error
        if isinstance(given, str):
            return abs(reserve) * float(given.removesuffix("%")) / 100
        if 0 < given < min(100, _LEAST_ERROR_SHARE * abs(reserve)):
            raise ChoiceError(
                f"range.standard_error is the amount {given:g}, and the reserve is {money(reserve)}. For a "
                f"share of the reserve, write {100 * given if given < 1 else given:g}%."
            )
        return given


def _range_basis(value: Any) -> Any:
    if isinstance(value, dict):
        try:
            return OwnRange.model_validate(value)
        except ValidationError as error:
            fault = error.errors()[0]
            raise ValueError(
                " ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])
            ) from None
    if str(value).strip().lower() not in RANGE_BASES:
        raise ValueError(
            f"this is {', '.join(RANGE_BASES)}, or a standard_error with a reason, not {value!r}"
        )
    return value.strip().lower()


class SegmentChoices(Settings):
    lob: str | None = None
    paid: Factors = Factors()
    incurred: Factors = Factors()
    loss_ratio: Annotated[dict[str, LossRatio], BeforeValidator(_by_origin)] = {}
    trend: Annotated[float, _option("trend")] = 0
    decay: Annotated[float, _option("decay")] = DECAY
    method: Weights | None = None
    reason: str = ""
    origins: dict[str, OriginChoice] = {}
    range: Annotated[str | OwnRange, BeforeValidator(_range_basis)] = DEFAULT_BASIS

    @property
    def made(self) -> bool:
        """Whether any of them bears on the reserve."""
        return bool(self.model_fields_set - {"lob", "range"})


class RiskMargin(Settings):
    rate: Annotated[float, _rate(0, 0.5, 0.06)] = 0.06
    taper: Annotated[float, _rate(0, 1, 0.96)] = 1
    floor: Annotated[float, _rate(0, 1, 0.5)] = 0.5
    capital: Annotated[float, Field(ge=0)] | None = None


class Choices(Settings):
    version: Literal[1] = 1
    unit: str | float | None = None
    confidence: Annotated[float, _option("confidence")] = 0.75
    discount: float | str | None = None
    curve: str | None = None
    curve_sheet: str | None = None
    inflation: Annotated[float, _option("inflation")] = 0.02
    correlation: Annotated[float, _rate(0, 1, 0.25)] = CORRELATION
    risk_margin: RiskMargin = RiskMargin()
    defaults: SegmentChoices = SegmentChoices()
    segments: dict[str, SegmentChoices] = {}

    def for_segment(self, name: str) -> SegmentChoices:
        """Its own choices over the defaults, key by key within `paid` and `incurred`."""
        if name not in self.segments:
            return self.defaults
        shared, own = (each.model_dump(exclude_unset=True) for each in (self.defaults, self.segments[name]))
        factors = {key: shared.get(key, {}) | own.get(key, {}) for key in ("paid", "incurred")}
        merged = shared | own | {key: each for key, each in factors.items() if each}
        return SegmentChoices.model_validate(merged)

    def named_as_in(self, names: Iterable[str], only_some: bool) -> "Choices":
        """With each segment spelt as the data's `names` have it.

        A name that the data lacks is refused, as its choices would be lost in silence, unless the data is
        `only_some` of the segments.
        """
        names = list(names)
        segments = {}
        for name, found in matching_names(self.segments, names).items():
            if found is None and not only_some:
                nearest = listed(map(quoted, get_close_matches(name, names) or names))
                raise RlcvarError(
                    f"the choices name a segment {quoted(name)} that is not in the data. Is it {nearest}?"
                )
            if found in segments:
                raise RlcvarError(f"the choices name the segment {quoted(name)} twice, in two spellings")
            segments[found or name] = self.segments[name]
        return self.model_copy(update={"segments": segments}) if segments else self


def matching_names(given: Iterable[str], names: Iterable[str]) -> dict[str, str | None]:
    """For each name `given`, the one of `names` that is the same but for its case, accents or spaces."""
    known = dict.fromkeys(names)
    spelt: dict[str, str | None] = {}
    for name in known:
        spelt[spelling(name)] = None if spelling(name) in spelt else name
    return {name: name if name in known else spelt.get(spelling(name)) for name in given}


def as_keys(message: str, measure: str) -> str:
    """A message of `reserve`, with its flags turned into the keys of a choices file."""
    flags = "|".join(key.replace("_", "-") for key in sorted(Factors.model_fields, reverse=True))
    return re.sub(rf"--({flags})\b", lambda flag: f"{measure}.{flag[1].replace('-', '_')}", message)


@contextmanager
def naming_keys(measure: str, kind: type[RlcvarError] = RlcvarError) -> Iterator[None]:
    try:
        yield
    except RlcvarError as error:
        raise kind(as_keys(str(error), measure)) from error
