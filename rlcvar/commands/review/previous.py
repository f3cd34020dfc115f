"""An earlier review's JSON, and the movement from its reserve to today's."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.choices import matching_names
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.shared.units import usd_per_unit
from rlcvar.errors import RlcvarError
from rlcvar.storage.files import check_format, user_path

FORMAT = 1
KIND = "rlcvar review"
STEPS = {
    "paid_since": "Paid since",
    "new_origins": "New origins",
    "change_in_ultimates": "Change in earlier origins",
    "newly_reviewed": "Newly reviewed",
    "no_longer_reviewed": "No longer reviewed",
}


@dataclass(frozen=True)
class Previous:
    valuation: str | None
    segments: dict[str, dict[str, tuple[float, float]]]
    """By segment and origin: paid, and the selected ultimate."""
    unfinished: dict[str, str | None]
    """By segment, the origin that had not ended. Its growth since is new claims, and no change of view."""
    missing: tuple[str, ...]
    """The segments that its total lacked."""

    def named_as_in(self, names: Iterable[str]) -> "Previous":
        """With each segment spelt as today's `names` have it."""
        today = {name: found or name for name, found in matching_names(self.segments, names).items()}
        if len(set(today.values())) < len(today):
            return self
        segments = {today[name]: each for name, each in self.segments.items()}
        unfinished = {today[name]: each for name, each in self.unfinished.items()}
        return replace(self, segments=segments, unfinished=unfinished)

    def reserve(self, name: str) -> float:
        return sum(ultimate - paid for paid, ultimate in self.segments.get(name, {}).values())

    def ultimates(self, segment: Segment) -> Floats:
        """For the segment's origins today; NaN for one that is new, or was unfinished."""
        earlier = dict(self.segments.get(segment.name, {}))
        earlier.pop(str(self.unfinished.get(segment.name)), None)
        return np.array([earlier.get(origin, (0, np.nan))[1] for origin in segment.triangle.origins])

    def steps(self, segment: Segment) -> dict[str, float]:
        """The `STEPS`, which add up to the change in the reserve."""
        earlier, origins = self.segments.get(segment.name, {}), segment.triangle.origins
        ultimates = self.ultimates(segment)
        paid = sum(earlier[origin][0] for origin in origins if origin in earlier)
        dropped = sum(then[1] - then[0] for origin, then in earlier.items() if origin not in origins)
        unfinished = self.unfinished.get(segment.name)
        begun = sum(earlier[origin][1] for origin in origins if origin == unfinished and origin in earlier)
        if not earlier:
            return dict.fromkeys(STEPS, 0.0) | {"newly_reviewed": float(segment.reserve.sum())}
        amounts = (
            paid - segment.paid.sum(),
            segment.ultimate[np.isnan(ultimates)].sum() - begun,
            np.nansum(segment.ultimate - ultimates),
            0,
            -dropped,
        )
        return dict(zip(STEPS, map(float, amounts), strict=True))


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
        segments = {
            str(name): {
                str(row["origin"]): (float(row["paid"]), float(row["ultimate"])) for row in detail["origins"]
            }
            for name, detail in content["details"].items()
        }
        if not all(np.isfinite(list(origins.values())).all() for origins in segments.values()):
            raise ValueError("an amount is not finite")
        valuation = content["valuation"]
        unfinished = {name: detail["unfinished_origin"] for name, detail in content["details"].items()}
        return Previous(
            valuation and date.fromisoformat(valuation).isoformat(),
            segments,
            unfinished,
            tuple(map(str, content["missing"])),
        )
    except RlcvarError:
        raise
    except OSError as error:
        raise RlcvarError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise RlcvarError(
            f"--previous {path} is not a whole review in JSON. Write one with: rlcvar review FILE "
            "--output review.json"
        ) from error
