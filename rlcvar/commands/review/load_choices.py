"""The choices from a file, a mapping or flags, with the place of any fault."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from rlcvar.commands.review.choices import (
    Choices,
    Factors,
    OriginChoice,
    OwnRange,
    RiskMargin,
    SegmentChoices,
)
from rlcvar.commands.review.choices_file import Place, read_choices_file
from rlcvar.commands.shared.discount import curve_file
from rlcvar.errors import RlcvarError
from rlcvar.storage.files import user_path

_BY_NAME = "segments", "origins", "link_ratios", "loss_ratio", "method"
"""The keys under which the actuary writes names, and not settings."""
_SETTINGS = {
    key
    for each in (Choices, RiskMargin, SegmentChoices, Factors, OriginChoice, OwnRange)
    for key in each.model_fields
}


def load_choices(
    source: str | os.PathLike[str] | Mapping[str, Any] | None, flags: Mapping[str, Any]
) -> Choices:
    """From a file or a mapping like it. Those `flags` that are not None take the place of its keys."""
    content: dict[str, Any] = {}
    if isinstance(source, Mapping):
        content = _without_nulls(source)
        _validated(content, "the choices")
    elif source is not None:
        content, lines = read_choices_file(Path(source))
        content = _without_nulls(content)
        _validated(content, os.fspath(source), lines)
        if curve := curve_file(content.get("discount")):
            content["discount"] = str(Path(source).parent / user_path(curve))
    given = {
        key: os.fspath(value) if isinstance(value, os.PathLike) else value
        for key, value in flags.items()
        if value is not None
    }
    if "discount" in given and not curve_file(given["discount"]):  # a rate leaves no curve to choose
        given = {"curve": None, "curve_sheet": None} | given
    if "lob" in given:
        given["defaults"] = content.get("defaults", {}) | {"lob": given.pop("lob")}
    return _validated(content | given)


def _validated(content: dict[str, Any], name: str = "", lines: Mapping[Place, int] | None = None) -> Choices:
    """`name` is the source to blame, and without one the flags are blamed."""
    try:
        return Choices.model_validate(content)
    except ValidationError as error:
        fault = error.errors()[0]
        place, cause = tuple(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
        if line := _line_of(place, cause, lines or {}):
            name += f", line {line}"
        where = ": ".join(filter(None, [name, ".".join(place)])) if name else f"--{'.'.join(place)}"
        raise RlcvarError(
            f"{where} {cause[5:]}" if cause.startswith("this ") else f"{where}: {cause}"
        ) from None


def _line_of(place: Place, cause: str, lines: Mapping[Place, int]) -> int | None:
    """Of the key at fault, or else of the nearest key above it."""
    if unknown := re.match("unknown setting '(.*?)'", cause):
        place = (*place, unknown[1])
    return next((lines[place[:end]] for end in range(len(place), 0, -1) if place[:end] in lines), None)


def _without_nulls(content: Mapping[Any, Any], by_name: bool = False) -> dict[str, Any]:
    """With text keys. A null leaves a setting at its default, but stays on an unknown key, to be refused."""
    return {
        str(key): _without_nulls(value, not by_name and key in _BY_NAME)
        if isinstance(value, Mapping)
        else value
        for key, value in content.items()
        if value is not None or not (by_name or key in _SETTINGS)
    }
