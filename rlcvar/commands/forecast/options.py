"""What the user chose, checked before any file is read."""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from rlcvar.commands.shared.rates import read_rate
from rlcvar.commands.shared.units import usd_per_unit
from rlcvar.data.cas import LINES
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import INCURRED_KINDS
from rlcvar.studies.forecast.model.books import HORIZONS, INPUTS, Horizon, Inputs
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.store import read_critic, shipped_critic
from rlcvar.triangle import Triangle

NO_LINE = "none"
_LINE_NAMES = {
    "wkcomp": r"work(er|men)s? ?s? comp(ensation)?|wc",
    "othliab": r"(other|general) liab(ility)?",
    "comauto": r"comm(ercial)? (auto|motor)( liability)?",
    "ppauto": r"(private( passenger)?|personal) (auto|motor)( liability)?",
    "medmal": r"med(ical)? (mal(practice)?|professional liability)",
    "prodliab": r"products? liab(ility)?",
}


@dataclass(frozen=True)
class ForecastOptions:
    lob: str | None = None
    """A CAS line; "none" for any other; or None to take it from the file's own words."""
    unit: str | float | None = None
    incurred_is: str | None = None
    to: Horizon = "ultimate"
    confidence: float | str = 0.75
    inputs: Inputs | None = None
    """By default case where the file has it, else booked, else paid."""
    model: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        if isinstance(self.lob, str):
            object.__setattr__(self, "lob", named_line(self.lob) or self.lob.lower())
        for flag, given, allowed in (
            ("--lob", self.lob, (None, *LINES, NO_LINE)),
            ("--incurred-is", self.incurred_is, (None, *INCURRED_KINDS)),
            ("--to", self.to, HORIZONS),
            ("--inputs", self.inputs, (None, *INPUTS)),
        ):
            if given not in allowed:
                raise RlcvarError(f"{flag} is one of {', '.join(filter(None, allowed))}, not {given!r}")
        _ = self.level, self.usd_per_unit

    @cached_property
    def level(self) -> float:
        return read_rate(self.confidence, "--confidence", 0.5, 0.995, 0.75)

    @cached_property
    def usd_per_unit(self) -> float:
        return usd_per_unit(self.unit, "the forecast")

    @property
    def critic(self) -> Critic:
        return shipped_critic() if self.model is None else read_critic(Path(self.model))

    def line(self, triangle: Triangle) -> str | None:
        if self.lob is not None:
            return None if self.lob == NO_LINE else self.lob
        return next(filter(None, map(named_line, (triangle.line, *triangle.names))), None)


def named_line(label: str) -> str | None:
    """The CAS line that a label names outright, such as "Workers' Compensation"."""
    words = " ".join(re.findall("[a-z0-9]+", label.lower()))
    return next((lob for lob, names in _LINE_NAMES.items() if re.fullmatch(f"{lob}|{names}", words)), None)
