"""The one error that users are meant to see."""

from collections.abc import Iterable
from typing import Any


class RlcvarError(ValueError):
    """Bad input or settings. The message names the cause and the place, and is shown without a traceback."""


def one_of(name: str, given: Any, allowed: Iterable[Any]) -> Any:
    if given not in (choices := list(allowed)):
        raise RlcvarError(f"unknown {name} {given!r}; allowed: {', '.join(map(str, choices))}")
    return given
