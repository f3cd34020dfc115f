"""Laying settings over others, and wording what is wrong with the result."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from rlcvar.errors import RlcvarError


def overlay(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key; anything else, lists too, replaces what was there."""
    merged = dict(below)
    for key, value in above.items():
        if isinstance(value, Mapping):
            under = below.get(key)
            merged[key] = overlay(under if isinstance(under, Mapping) else {}, value)
        elif value is not None or not isinstance(below.get(key), Mapping):  # an empty section changes nothing
            # Snakemake hands over the values inside a --config mapping as text. Pydantic converts
            # numbers and truth values, but not this one.
            merged[key] = None if value == "null" else value
    return merged


@contextmanager
def checking(place: str = "") -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise RlcvarError("\n".join(_word(place, fault) for fault in error.errors())) from None


def _word(place: str, fault: Mapping[str, Any]) -> str:
    where = ".".join(str(part) for part in (place, *fault["loc"]) if part not in ("", "[key]"))
    if fault["type"] == "value_error":
        what = fault["msg"].removeprefix("Value error, ")
    elif fault["type"] == "missing":
        what = "this setting is missing"
    elif fault["type"] == "model_type":
        what = f"should be a section of settings, not {fault['input']!r}"
    else:
        what = f"{fault['msg'].removeprefix('Input ')}, not {fault['input']!r}"
    return f"{where}: {what}" if where else what
