"""The choices that `reserve` leaves to the actuary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from rlcvar.advice.rates import read_rate
from rlcvar.errors import RlcvarError


@dataclass(frozen=True)
class ReserveOptions:
    """Each field is a flag of the command and a keyword of the Python function."""

    link_ratios: Sequence[float | None] | None = None
    last: int | None = None
    tail: float = 1.0
    loss_ratio: float | None = None
    confidence: float | None = None
    lob: str | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.link_ratios is not None:
            if isinstance(self.link_ratios, str | Mapping) or not isinstance(self.link_ratios, Iterable):
                raise RlcvarError("link_ratios is a list with one number, or None, for each step")
            object.__setattr__(self, "link_ratios", tuple(self.link_ratios))
            for place, ratio in enumerate(self.link_ratios, start=1):
                if ratio is not None and not _between(ratio, 1e-9, 1e9):
                    raise RlcvarError(
                        f"ratio {place} of --link-ratios must be a positive number, not {ratio}"
                    )
        if self.last is not None and not _whole(self.last, 1):
            raise RlcvarError(f"--last is a whole number of origins, 1 or more, not {self.last!r}")
        if not _between(self.tail, 0.5, 100):
            raise RlcvarError(f"--tail is a factor from 0.5 to 100, such as 1.05, not {self.tail!r}")
        if self.loss_ratio is not None:
            object.__setattr__(self, "loss_ratio", read_rate(self.loss_ratio, "--loss-ratio", 0, 5, 0.7))
        if self.confidence is not None:
            level = read_rate(self.confidence, "--confidence", 0.5, 0.999, 0.75)
            object.__setattr__(self, "confidence", level)
        if self.lob is not None and self.confidence is None:
            raise RlcvarError("--lob calibrates the reserve at a level of confidence: add --confidence 0.95")
        if not _whole(self.seed, 0):
            raise RlcvarError(f"--seed is a whole number, 0 or more, not {self.seed!r}")

    @property
    def selects_factors(self) -> bool:
        return self.link_ratios is not None or self.last is not None or self.tail != 1


def _between(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high


def _whole(value: object, low: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= low
