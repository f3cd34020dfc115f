"""The actuary's choices for a review, and the YAML file that keeps them from one quarter to the next."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import BeforeValidator, Field, ValidationError, model_validator

from rlcvar.commands.shared.discount import curve_file
from rlcvar.commands.shared.rates import read_rate
from rlcvar.config.base import Settings
from rlcvar.errors import RlcvarError
from rlcvar.reserving.methods import METHODS
from rlcvar.reserving.ranges import CORRELATION
from rlcvar.reserving.selection import DECAY
from rlcvar.storage.files import check_format, user_path

VERSION = 1
MAX_BYTES = 2**20


def _rate(low: float, high: float, example: float) -> BeforeValidator:
    return BeforeValidator(partial(read_rate, name="this", low=low, high=high, example=example))


def _number_or_word(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _as_list(value: Any) -> Any:
    return [entry.strip() for entry in value.split(",")] if isinstance(value, str) else value


def _as_weights(value: Any) -> Any:
    weights = dict.fromkeys(_as_list(value), 1) if isinstance(value, str | list) else value
    for name in weights if isinstance(weights, dict) else ():
        if name not in METHODS:
            raise ValueError(f"{name!r} is no method; the methods are {', '.join(METHODS)}")
    return weights


def _by_origin(value: Any) -> Any:
    return value if isinstance(value, dict) else {"all": value}


NumberOrWord = Annotated[float | str | None, BeforeValidator(_number_or_word)]
Weights = Annotated[
    dict[str, Annotated[float, Field(gt=0)]], BeforeValidator(_as_weights), Field(min_length=1)
]


class Factors(Settings):
    """For one measure. These are the options of `reserve`, which checks their values."""

    average: str = "volume"
    last: int | None = None
    exclude: Annotated[list[str], BeforeValidator(_as_list)] = []
    link_ratios: dict[str, Annotated[float, Field(gt=0)]] = {}
    """By the age that the step starts from, so that they still apply when the triangle has grown."""
    tail: NumberOrWord = None
    tail_se: NumberOrWord = None
    tail_sigma: NumberOrWord = None


class OriginChoice(Settings):
    method: Weights | None = None
    ultimate: float | None = None
    reason: str = ""

    @model_validator(mode="after")
    def _one_with_a_reason(self) -> "OriginChoice":
        if (self.method is None) == (self.ultimate is None):
            raise ValueError("give a method or an ultimate, and not both")
        if not self.reason.strip():
            raise ValueError("an override needs a reason")
        return self


class SegmentChoices(Settings):
    lob: str | None = None
    paid: Factors = Factors()
    incurred: Factors = Factors()
    loss_ratio: Annotated[dict[str, Annotated[float, _rate(0, 5, 0.7)]], BeforeValidator(_by_origin)] = {}
    trend: Annotated[float, _rate(-0.5, 0.5, 0.03)] = 0
    decay: Annotated[float, _rate(0.01, 1, 0.75)] = DECAY
    method: Weights | None = None
    reason: str = ""
    origins: dict[str, OriginChoice] = {}


class RiskMargin(Settings):
    rate: Annotated[float, _rate(0, 0.5, 0.06)] = 0.06
    taper: Annotated[float, _rate(0, 1, 0.96)] = 1
    floor: Annotated[float, _rate(0, 1, 0.5)] = 0.5
    capital: Annotated[float, Field(ge=0)] | None = None


class Choices(Settings):
    version: Literal[1] = 1
    unit: str | float | None = None
    confidence: Annotated[float, _rate(0.5, 0.999, 0.75)] = 0.75
    discount: float | str | None = None
    curve: str | None = None
    curve_sheet: str | None = None
    inflation: Annotated[float, _rate(-0.2, 0.5, 0.02)] = 0.02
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
        return SegmentChoices.model_validate(shared | own | factors)


def load_choices(
    source: str | os.PathLike[str] | Mapping[str, Any] | None, flags: Mapping[str, Any]
) -> Choices:
    """From a file or a mapping like it. Those `flags` that are not None take the place of its keys."""
    name, content = "the choices", dict(_with_text_keys(source)) if isinstance(source, Mapping) else {}
    if source is not None and not isinstance(source, Mapping):
        name, content = os.fspath(source), _read(Path(source))
    _validated(name, content)
    given = {
        key: os.fspath(value) if isinstance(value, os.PathLike) else value
        for key, value in flags.items()
        if value is not None
    }
    if "discount" in given and not curve_file(given["discount"]):  # a rate leaves no curve to choose
        given = {"curve": None, "curve_sheet": None} | given
    if "lob" in given:
        given["defaults"] = content.get("defaults", {}) | {"lob": given.pop("lob")}
    return _validated("", content | given)


def _validated(name: str, content: dict[str, Any]) -> Choices:
    try:
        return Choices.model_validate(content)
    except ValidationError as error:
        fault = error.errors()[0]
        place, cause = ".".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
        where = f"{name}: {place}" if name and place else name or f"--{place}"
        raise RlcvarError(
            f"{where} {cause[5:]}" if cause.startswith("this ") else f"{where}: {cause}"
        ) from None


def _with_text_keys(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    return {str(key): _with_text_keys(each) for key, each in value.items() if each is not None}


def _read(path: Path) -> dict[str, Any]:
    try:
        with user_path(path).open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
        if len(raw) > MAX_BYTES:
            raise RlcvarError("a choices file is at most 1 MB")
        # Composed and not loaded, as YAML's own typing reads 2019:24 as a number and a segment NO as false.
        content = _plain(yaml.compose(raw, yaml.SafeLoader), set())
    except OSError as error:
        raise RlcvarError(f"cannot read {path}: {error.strerror}") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark and error.problem_mark.line + 1
        raise RlcvarError(f"{path}: line {line} is not valid YAML: {error.problem}") from error
    except yaml.YAMLError as error:
        raise RlcvarError(f"{path} is not plain text in UTF-8: save it so") from error
    except (RlcvarError, RecursionError) as error:
        raise RlcvarError(f"{path}: {error}") from error
    if not isinstance(content, dict) or not str(content.get("version")).isdecimal():
        raise RlcvarError(
            f"{path} needs a line 'version: {VERSION}'. --write-choices writes a file to start from."
        )
    content["version"] = int(content["version"][:9])
    check_format(path, content["version"], VERSION)
    if curve := curve_file(content.get("discount")):
        content["discount"] = str(path.parent / user_path(curve))
    return content


def _plain(node: yaml.Node | None, seen: set[int]) -> Any:
    """Every value as text, without the keys that have none."""
    if node is None or node.tag.endswith(":null"):
        return None
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if id(node) in seen:
        raise RlcvarError(f"line {node.start_mark.line + 1} is repeated by an alias: put it under 'defaults'")
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, seen) for item in node.value]
    content = {}
    for key, value in node.value:
        if not isinstance(key.value, str) or key.value in content:
            raise RlcvarError(f"the key on line {key.start_mark.line + 1} comes twice, or is not a name")
        content[key.value] = _plain(value, seen)
    return {key: value for key, value in content.items() if value is not None}


def as_keys(message: str, measure: str) -> str:
    """A message of `reserve`, with its flags turned into the keys of a choices file."""
    flags = "|".join(key.replace("_", "-") for key in sorted(Factors.model_fields, reverse=True))
    return re.sub(rf"--({flags})\b", lambda flag: f"{measure}.{flag[1].replace('-', '_')}", message)


@contextmanager
def naming_keys(measure: str) -> Iterator[None]:
    try:
        yield
    except RlcvarError as error:
        raise RlcvarError(as_keys(str(error), measure)) from error
