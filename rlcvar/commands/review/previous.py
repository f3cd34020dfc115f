"""An earlier review, as its JSON holds it."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.choices import Choices, matching_names
from rlcvar.commands.review.first_format import rebuilt_basis
from rlcvar.commands.review.stored_basis import StoredBasis, read_basis
from rlcvar.commands.shared.units import usd_per_unit
from rlcvar.errors import RlcvarError
from rlcvar.reserving.cash_flows import YieldCurve
from rlcvar.storage.files import check_format, user_path
from rlcvar.triangle import Triangle

FORMAT = 2
KIND = "rlcvar review"
_MALFORMED = ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError


@dataclass(frozen=True)
class PreviousSegment:
    origins: tuple[str, ...]
    paid: Floats
    ultimate: Floats
    unfinished: str | None
    """The origin that had not ended. Its growth since is new claims, and no change of view."""
    discounted: float
    risk_adjustment: float
    basis: Callable[[Triangle], StoredBasis | None]
    """It takes today's triangle, from which the first format's has to be rebuilt. None if that fails."""

    @property
    def reserve(self) -> float:
        return float((self.ultimate - self.paid).sum())


@dataclass(frozen=True)
class Previous:
    format: int
    valuation: date | None
    segments: dict[str, PreviousSegment]
    missing: tuple[str, ...]
    """The segments that its total lacked."""
    curve: YieldCurve
    confidence: float
    correlation: float

    @property
    def reserve(self) -> float:
        return sum(each.reserve for each in self.segments.values())

    def named_as_in(self, names: Iterable[str]) -> "Previous":
        """With each segment spelt as today's `names` have it."""
        today = matching_names(self.segments, names)
        segments = {today[name] or name: each for name, each in self.segments.items()}
        return replace(self, segments=segments) if len(segments) == len(self.segments) else self


def read_previous(path: Path, unit: str | float | None) -> Previous:
    """`unit` is today's, if it was given."""
    try:
        content = json.loads(user_path(path).read_bytes())
        if content["kind"] != KIND:
            raise KeyError("kind")
        check_format(path, content["format"], FORMAT)
        units = content["choices"].get("unit"), unit
        if None not in units and len({usd_per_unit(each, "a review") for each in units}) > 1:
            raise RlcvarError(f"--previous {path} has the unit {units[0]}, and this review has {unit}")
        return _previous(content)
    except RlcvarError:
        raise
    except OSError as error:
        raise RlcvarError(f"cannot read {path}: {error.strerror}") from error
    except _MALFORMED as error:
        raise RlcvarError(
            f"--previous {path} is not a whole review in JSON. Write one with: rlcvar review FILE "
            "--output review.json"
        ) from error


def _previous(content: Mapping[str, Any]) -> Previous:
    valuation = date.fromisoformat(content["valuation"]) if content["valuation"] else None
    totals = {row["segment"]: row for row in content["segments"]}
    segments = {}
    for name, detail in content["details"].items():
        rows, total = detail["origins"], totals[name]
        paid, ultimate = np.array([(row["paid"], row["ultimate"]) for row in rows], dtype=float).T
        values = float(total.get("discounted_reserve", total["reserve"])), float(total["risk_adjustment"])
        if not np.isfinite([*paid, *ultimate, *values]).all():
            raise ValueError("an amount is not finite")
        if content["format"] == 1:
            basis = partial(_first_format, detail, content["choices"], name, valuation)
        else:
            basis = partial(_as_stored, read_basis(detail, detail["basis"]))
        origins = tuple(str(row["origin"]) for row in rows)
        segments[name] = PreviousSegment(origins, paid, ultimate, detail["unfinished_origin"], *values, basis)

    terms, rates = np.array([content["yield_curve"][key] for key in ("terms", "rates")], dtype=float)
    if not (terms.size and np.isfinite([terms, rates]).all() and rates.min() > -1):
        raise ValueError("the yield curve is not whole")
    risk = Choices.model_validate({key: content["choices"][key] for key in ("confidence", "correlation")})
    missing = tuple(map(str, content["missing"]))
    curve = YieldCurve(tuple(terms), tuple(rates))
    return Previous(content["format"], valuation, segments, missing, curve, risk.confidence, risk.correlation)


def _as_stored(basis: StoredBasis, _: Triangle) -> StoredBasis | None:
    return basis


def _first_format(
    detail: Mapping[str, Any], choices: Mapping[str, Any], name: str, then: date | None, today: Triangle
) -> StoredBasis | None:
    now = today.valuation
    months = 12 * (now.year - then.year) + now.month - then.month if now and then else None
    try:
        # Only this segment's choices, as a wrong one for another segment was stored too.
        own = {key: each for key, each in choices.get("segments", {}).items() if key == name}
        chosen = Choices.model_validate({"defaults": choices.get("defaults", {}), "segments": own})
        return rebuilt_basis(detail, chosen.for_segment(name), today, months)
    except _MALFORMED:
        return None
