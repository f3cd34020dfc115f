"""The options of `reserve`, each declared once: its default, its flag and the values that it takes.

The flags, the Python function and a review's choices all read this declaration.
"""

# ruff: noqa: RUF009 (`_option` returns a dataclass field)

import argparse
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from numbers import Integral, Real
from typing import Any

from rlcvar.commands.shared.rates import read_rate
from rlcvar.data.cas import LINES
from rlcvar.errors import RlcvarError
from rlcvar.reserving.averages import AVERAGES
from rlcvar.reserving.tail import CURVES

EXTRAPOLATED = "auto"
FACTORS, METHODS, CASH_FLOWS, CONFIDENCE = "selecting factors", "other methods", "cash flows", "confidence"
"""The headings in `--help`."""
_LARGEST_SIGMA = 1e12
_LARGEST_LINK_RATIO = 1e9

Check = Callable[[Any, str], Any]
"""Takes a value and the flag or key to blame for it. Returns the value as it is held, or raises."""


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _is_between(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high


def _rate(low: float, high: float, example: float) -> Check:
    return partial(read_rate, low=low, high=high, example=example)


def _number(low: float, high: float, *words: str, kind: str = "a number", example: str = "") -> Check:
    def check(value: Any, blame: str) -> Any:
        if not (value in words if isinstance(value, str) else _is_between(value, low, high)):
            allowed = [f"{kind} from {low:g} to {high:g}"]
            if example:
                allowed.append(f"such as {example}")
            if words:
                allowed.append(f"or {' or '.join(words)}")
            raise RlcvarError(f"{blame} is {', '.join(allowed)}, not {value!r}")
        return value

    return check


def _whole(low: int) -> Check:
    def check(value: Any, blame: str) -> int:
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if not whole or isinstance(value, bool) or int(value) < low:
            raise RlcvarError(f"{blame} is a whole number, {low} or more, not {value!r}")
        return int(value)

    return check


def _average(value: Any, blame: str) -> Any:
    if value not in tuple(AVERAGES):
        raise RlcvarError(f"{blame} is {' or '.join(AVERAGES)}, not {value!r}")
    return value


def _exclusions(value: Any, _: str) -> tuple[str, ...]:
    """Whether they name link ratios is known only once the triangle is read."""
    entries = value if _is_list(value) else str(value or "").split(",")
    named = (":".join(map(str, entry)) if _is_list(entry) else str(entry).strip() for entry in entries)
    return tuple(filter(None, named))


def _link_ratio(value: Any, blame: str) -> Any:
    if not _is_between(value, 1 / _LARGEST_LINK_RATIO, _LARGEST_LINK_RATIO):
        raise RlcvarError(f"{blame} must be a positive number, not {value!r}")
    return value


def _link_ratios(value: Any, blame: str) -> tuple[float | None, ...]:
    if not _is_list(value):
        raise RlcvarError("link_ratios is a list with one number, or None, for each step")
    return tuple(
        None if ratio is None else _link_ratio(ratio, f"ratio {place} of {blame}")
        for place, ratio in enumerate(value, start=1)
    )


def read_link_ratio(value: Any, blame: str) -> float:
    """One entry of `link_ratios`, which may be text."""
    return float(_link_ratio(_number_or_word(value) if isinstance(value, str) else value, blame))


def read_loss_ratio(value: Any, blame: str) -> float:
    """One entry of `loss_ratio`, which may be text."""
    return read_rate(value, blame, 0, 5, 0.7)


def _loss_ratios(value: Any, blame: str) -> tuple[float, ...]:
    entries = value if _is_list(value) else value.split(",") if isinstance(value, str) else [value]
    return tuple(read_loss_ratio(entry, blame) for entry in entries)


def _word(text: str) -> str:
    return text.strip().lower()


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return _word(text)


def _whole_or_word(text: str) -> int | str:
    try:
        return int(text)
    except ValueError:
        return text


def _numbers(text: str) -> list[float | str | None]:
    return [_number_or_word(entry) if entry.strip() else None for entry in text.split(",")]


@dataclass(frozen=True)
class _Declaration:
    heading: str
    metavar: str | None
    """None for a switch."""
    help: str
    check: Check = lambda value, _: value
    from_text: Callable[[str], Any] = str
    """Makes a flag's or a choices file's text into a value, and leaves its faults to `check`."""


def _option(*declared: Any, default: Any = None) -> Any:
    return field(default=default, metadata={"declaration": _Declaration(*declared)})


def _switch(heading: str, help: str) -> Any:
    return _option(heading, None, help, default=False)


@dataclass(frozen=True)
class ReserveOptions:
    """Each field is a flag of the command and a keyword of the Python function.

    Rates may be given as text, such as "70%", and are held as fractions.
    """

    link_ratios: Sequence[float | None] | None = _option(
        FACTORS,
        "F,F,...",
        "your own, one for each step; an empty entry keeps the average",
        _link_ratios,
        _numbers,
    )
    last: int | None = _option(
        FACTORS, "N", "average over only the last N origins", _whole(1), _whole_or_word
    )
    average: str = _option(
        FACTORS, "|".join(AVERAGES), "of the link ratios", _average, _word, default="volume"
    )
    exclude: Sequence[str] = _option(
        FACTORS,
        "RATIOS",
        "leave out link ratios: high, low or ORIGIN:AGE, as in high,low,2019:24",
        _exclusions,
        partial(str.split, sep=","),
        default=(),
    )
    tail: float | str | None = _option(
        FACTORS,
        "F",
        f"from the last age to ultimate: a factor, {' or '.join(CURVES)}",
        _number(0.5, 100, *CURVES, kind="a factor", example="1.05"),
        _number_or_word,
    )
    tail_se: float | str | None = _option(
        FACTORS, "S", "the tail's standard error, or auto", _number(0, 100, EXTRAPOLATED), _number_or_word
    )
    tail_sigma: float | str | None = _option(
        FACTORS,
        "S",
        "Mack's sigma for the tail, or auto",
        _number(0, _LARGEST_SIGMA, EXTRAPOLATED),
        _number_or_word,
    )
    diagnostics: bool = _switch(FACTORS, "add each origin's link ratios and Mack's tests")

    loss_ratio: Any = _option(
        METHODS,
        "R",
        "for Bornhuetter-Ferguson, such as 0.7 or 70%, or R,R,... by origin (default: Cape Cod)",
        _loss_ratios,
    )
    """One rate, or one for each origin; held as a tuple."""
    trend: Any = _option(METHODS, "R", "Cape Cod's yearly rise in the loss ratio", _rate(-0.5, 0.5, 0.03))
    decay: Any = _option(METHODS, "R", "Cape Cod's weight for an origin one period away", _rate(0, 1, 0.75))
    benktander: bool = _switch(METHODS, "add Benktander's method")
    munich: bool = _switch(METHODS, "add the Munich chain ladder")
    munich_sigma: float | None = _option(
        METHODS, "S", "its last sigma (default: Mack's rule)", _number(0, _LARGEST_SIGMA), _number_or_word
    )

    cash_flows: bool = _switch(CASH_FLOWS, "add the payments by future period")
    inflation: Any = _option(
        CASH_FLOWS, "R", "stress yearly claims inflation by this much", _rate(-0.2, 0.5, 0.02)
    )
    # Every command that discounts has these three, so `shared.discount` declares and checks them.
    discount: float | str | os.PathLike[str] | None = None
    curve: str | None = None
    curve_sheet: str | None = None

    one_year: bool = _switch(CONFIDENCE, "add Merz and Wuthrich's one-year error")
    confidence: Any = _option(
        CONFIDENCE, "P", "add the reserve at a level, such as 0.75", _rate(0.5, 0.999, 0.75)
    )
    lob: str | None = _option(
        CONFIDENCE, "LINE", f"add the calibrated total, with the track record of one of: {', '.join(LINES)}"
    )
    seed: int = _option(CONFIDENCE, "N", "the bootstrap's seed", _whole(0), _whole_or_word, default=0)

    def __post_init__(self) -> None:
        for name, declared in _DECLARED.items():
            if (value := getattr(self, name)) is not None or _DEFAULTS[name] is not None:
                object.__setattr__(self, name, declared.check(value, _flag(name)))
        for name in ("tail_se", "tail_sigma"):
            if getattr(self, name) is not None and self.tail is None:
                raise RlcvarError(f"{_flag(name)} is the uncertainty of a tail: add --tail")
        if self.loss_ratio is not None and (self.trend is not None or self.decay is not None):
            raise RlcvarError("--trend and --decay are for Cape Cod, which --loss-ratio replaces")
        if self.lob is not None and self.confidence is None:
            raise RlcvarError("--lob calibrates the reserve at a level of confidence: add --confidence 0.95")
        if self.munich_sigma is not None and not self.munich:
            raise RlcvarError("--munich-sigma needs --munich")

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> "ReserveOptions":
        """From parsed flags or a function's arguments, which hold other names too."""
        return cls(**{name: values[name] for name in _DEFAULTS})

    @property
    def selects_factors(self) -> bool:
        plain = self.link_ratios is None and self.last is None and self.tail in (None, 1)
        return not plain or self.average != "volume" or bool(self.exclude)


_DEFAULTS = {each.name: each.default for each in fields(ReserveOptions)}
_DECLARED: dict[str, _Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(ReserveOptions) if each.metadata
}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def read_option(name: str, value: Any, blame: str) -> Any:
    """One option's value, which may be text, as it is held. An error names `blame`, a flag or key."""
    declared = _DECLARED[name]
    return declared.check(declared.from_text(value) if isinstance(value, str) else value, blame)


def add_option_flags(parser: argparse.ArgumentParser) -> dict[str, argparse._ArgumentGroup]:
    """Add a flag for each option, and return the groups by their headings."""
    groups = {name: parser.add_argument_group(name) for name in (FACTORS, METHODS, CASH_FLOWS, CONFIDENCE)}
    for name, declared in _DECLARED.items():
        default, text = _DEFAULTS[name], declared.help.replace("%", "%%")
        how: dict[str, Any] = {"metavar": declared.metavar, "type": declared.from_text, "default": default}
        if declared.metavar is None:
            how = {"action": "store_true"}
        elif isinstance(default, tuple):  # the flag may be repeated
            how |= {"action": "extend", "default": list(default)}
        elif default is not None:
            text += f" (default: {default})"
        groups[declared.heading].add_argument(_flag(name), help=text, **how)
    return groups
