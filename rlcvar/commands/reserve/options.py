"""The choices that `reserve` leaves to the actuary."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from rlcvar.commands.shared.rates import read_rate
from rlcvar.errors import RlcvarError
from rlcvar.reserving.averages import AVERAGES
from rlcvar.reserving.tail import CURVES

EXTRAPOLATED = "auto"


@dataclass(frozen=True)
class ReserveOptions:
    """Each field is a flag of the command and a keyword of the Python function.

    Rates may be given as text, such as "70%", and are held as fractions.
    """

    link_ratios: Sequence[float | None] | None = None
    last: int | None = None
    tail: float | str | None = None
    loss_ratio: Any = None
    """One rate, or one for each origin; held as a tuple."""
    confidence: Any = None
    lob: str | None = None
    seed: int = 0
    average: str = "volume"
    exclude: Sequence[str] = ()
    tail_se: float | str | None = None
    tail_sigma: float | str | None = None
    trend: Any = None
    decay: Any = None
    benktander: bool = False
    munich: bool = False
    munich_sigma: float | None = None
    diagnostics: bool = False
    one_year: bool = False
    cash_flows: bool = False
    discount: float | str | os.PathLike[str] | None = None
    inflation: Any = None

    def __post_init__(self) -> None:
        self._check_factors()
        self._check_tail()
        self._read_rates()
        if self.lob is not None and self.confidence is None:
            raise RlcvarError("--lob calibrates the reserve at a level of confidence: add --confidence 0.95")
        if not _whole(self.seed, 0):
            raise RlcvarError(f"--seed is a whole number, 0 or more, not {self.seed!r}")
        if self.munich_sigma is not None and not (self.munich and _between(self.munich_sigma, 0, 1e12)):
            raise RlcvarError("--munich-sigma is a number, 0 or more, and needs --munich")

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _check_factors(self) -> None:
        if self.link_ratios is not None:
            if not _is_list(self.link_ratios):
                raise RlcvarError("link_ratios is a list with one number, or None, for each step")
            self._set("link_ratios", tuple(self.link_ratios))
            for place, ratio in enumerate(self.link_ratios, start=1):
                if ratio is not None and not _between(ratio, 1e-9, 1e9):
                    raise RlcvarError(
                        f"ratio {place} of --link-ratios must be a positive number, not {ratio}"
                    )
        if self.last is not None and not _whole(self.last, 1):
            raise RlcvarError(f"--last is a whole number of origins, 1 or more, not {self.last!r}")
        if self.average not in tuple(AVERAGES):
            raise RlcvarError(f"--average is {' or '.join(AVERAGES)}, not {self.average!r}")
        entries = self.exclude if _is_list(self.exclude) else str(self.exclude or "").split(",")
        named = (":".join(map(str, entry)) if _is_list(entry) else str(entry).strip() for entry in entries)
        self._set("exclude", tuple(filter(None, named)))

    def _check_tail(self) -> None:
        if not (self.tail is None or _between(self.tail, 0.5, 100) or self.tail in tuple(CURVES)):
            raise RlcvarError(
                f"--tail is a factor from 0.5 to 100, such as 1.05, or {' or '.join(CURVES)}, "
                f"not {self.tail!r}"
            )
        for flag, value, most in ("--tail-se", self.tail_se, 100), ("--tail-sigma", self.tail_sigma, 1e12):
            if value is not None and self.tail is None:
                raise RlcvarError(f"{flag} is the uncertainty of a tail: add --tail")
            if not (value in (None, EXTRAPOLATED) or _between(value, 0, most)):
                raise RlcvarError(f"{flag} is a number from 0 to {most:g}, or {EXTRAPOLATED}, not {value!r}")

    def _read_rates(self) -> None:
        if (given := self.loss_ratio) is not None:
            entries = given if _is_list(given) else given.split(",") if isinstance(given, str) else [given]
            self._set("loss_ratio", tuple(read_rate(entry, "--loss-ratio", 0, 5, 0.7) for entry in entries))
            if self.trend is not None or self.decay is not None:
                raise RlcvarError("--trend and --decay are for Cape Cod, which --loss-ratio replaces")
        limits = {
            "confidence": (0.5, 0.999, 0.75),
            "trend": (-0.5, 0.5, 0.03),
            "decay": (0, 1, 0.75),
            "inflation": (-0.2, 0.5, 0.02),
        }
        for name, limit in limits.items():
            if (value := getattr(self, name)) is not None:
                self._set(name, read_rate(value, f"--{name}", *limit))

    @property
    def selects_factors(self) -> bool:
        plain = self.link_ratios is None and self.last is None and self.tail in (None, 1)
        return not plain or self.average != "volume" or bool(self.exclude)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _between(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high


def _whole(value: object, low: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= low
