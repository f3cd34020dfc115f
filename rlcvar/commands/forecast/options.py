"""What the user chose, checked before any file is read."""

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

from rlcvar.commands.shared.discount import Discount
from rlcvar.commands.shared.rates import read_rate
from rlcvar.commands.shared.units import usd_per_unit
from rlcvar.data.cas import LINES
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import INCURRED_KINDS
from rlcvar.storage.files import user_path
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.model.books import INPUTS, Inputs
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.store import read_model, shipped_forecaster
from rlcvar.triangle import Triangle

Reach = Literal["lag10", "ultimate", "next_year"]
"""How far ahead the forecast looks."""
REACHES: tuple[Reach, ...] = get_args(Reach)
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
    to: Reach = "ultimate"
    confidence: float | str = 0.75
    inputs: Inputs | None = None
    """By default case where the file has it, else booked, else paid."""
    model: str | os.PathLike[str] | None = None
    discount: Discount | None = None
    backtest: bool = False
    hold: bool = False
    """Whether a page and a terminal show `hold` and `release`."""

    def __post_init__(self) -> None:
        if isinstance(self.lob, str):
            object.__setattr__(self, "lob", named_line(self.lob) or self.lob.lower())
        for flag, given, allowed in (
            ("--lob", self.lob, (None, *LINES, NO_LINE)),
            ("--incurred-is", self.incurred_is, (None, *INCURRED_KINDS)),
            ("--to", self.to, REACHES),
            ("--inputs", self.inputs, (None, *INPUTS)),
        ):
            if given not in allowed:
                raise RlcvarError(f"{flag} is one of {', '.join(filter(None, allowed))}, not {given!r}")
        _ = self.level, self.usd_per_unit

    @cached_property
    def level(self) -> float:
        return read_rate(self.confidence, "--confidence", 0.5, 0.995, 0.75)

    @cached_property
    def usd_per_unit(self) -> float | None:
        return None if self.unit is None else usd_per_unit(self.unit, "the forecast")

    def changed(self, **changes: Any) -> "ForecastOptions":
        return replace(self, **changes)

    def read_model(self) -> Forecaster | Critic:
        return shipped_forecaster() if self.model is None else read_model(user_path(self.model))

    def line(self, triangle: Triangle) -> str | None:
        if self.lob is not None:
            return None if self.lob == NO_LINE else self.lob
        return next(filter(None, map(named_line, (triangle.line, *triangle.names))), None)


def named_line(label: str) -> str | None:
    """The CAS line that a label names outright, such as "Workers' Compensation"."""
    words = " ".join(re.findall("[a-z0-9]+", label.lower()))
    return next((lob for lob, names in _LINE_NAMES.items() if re.fullmatch(f"{lob}|{names}", words)), None)
