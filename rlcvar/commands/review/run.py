"""A review from start to finish: every segment of every source, whichever of them fail."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from rlcvar.commands.reserve.estimate import OVERFLOW
from rlcvar.commands.review.choices import ChoiceError, Choices, SegmentChoices
from rlcvar.commands.review.comparison import NotComparableError
from rlcvar.commands.review.cross_check import cross_checks
from rlcvar.commands.review.findings import Finding, findings
from rlcvar.commands.review.learned import LEFT_OUT, Learned, check_forecast_choices, learned_forecasts
from rlcvar.commands.review.load_choices import load_choices
from rlcvar.commands.review.movement import Movement, movement
from rlcvar.commands.review.previous import Previous, read_previous
from rlcvar.commands.review.risk import NO_DISCOUNT, Risk, total_risk
from rlcvar.commands.review.segment import Segment, review_segment
from rlcvar.commands.review.workbook.read import edited_workbook
from rlcvar.commands.shared.discount import Discount, curve_file, read_discount
from rlcvar.commands.shared.result import Table
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import Portfolio, read_portfolio
from rlcvar.reader.sheet import listed, quoted
from rlcvar.reserving.cash_flows import YieldCurve
from rlcvar.storage.files import user_path
from rlcvar.triangle import Triangle

ONLY_SEGMENT = "All"
"""The name of the one segment of a source that names none."""


class Input(NamedTuple):
    role: str
    name: str
    sha256: str | None


@dataclass(frozen=True)
class Review:
    segments: list[Segment]
    missing: dict[str, str]
    """The segments that could not be worked out, with the cause."""
    doubts: list[str]
    """About which segments belong in the total."""
    findings: dict[str, list[Finding]]
    by_default: dict[str, float]
    """For each segment with choices, its reserve without them; NaN if it then has none."""
    risk: Risk
    discount: Discount | None
    choices: Choices
    reading: dict[str, Any]
    """The reading options that were given."""
    inputs: list[Input]
    previous: Previous | None
    movement: Movement | None

    @property
    def curve(self) -> YieldCurve:
        return self.discount.curve if self.discount else NO_DISCOUNT

    @cached_property
    def cross_checks(self) -> tuple[Table, ...]:
        return tuple(cross_checks(self.segments))

    @property
    def valuations(self) -> list[str]:
        return sorted(
            {each.triangle.valuation.isoformat() for each in self.segments if each.triangle.valuation}
        )


def run_review(
    sources: Sequence[Any],
    reading: ReadOptions,
    choices_from: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    previous_from: str | os.PathLike[str] | None = None,
    strict: bool = False,
    forecast: bool = True,
    **flags: Any,
) -> Review:
    """`flags` take the place of keys in the choices. With `strict`, a missing segment is an error."""
    if reading.measure:
        raise RlcvarError("a review takes paid and incurred together, so it has no measure to choose")
    workbook = edited_workbook(choices_from)
    choices = load_choices(workbook.choices if workbook else choices_from, flags)
    check_forecast_choices(choices)
    discount = read_discount(choices.discount, choices.curve, choices.curve_sheet)
    previous = None if previous_from is None else read_previous(Path(previous_from), choices.unit)
    triangles, portfolio = _read_all(sources, reading)
    only_some = reading.segment is not None or reading.sheet is not None
    if workbook:
        workbook.check_data(triangles, only_some)
    choices = choices.named_as_in([*triangles, *portfolio.left_out], only_some)
    previous = previous and previous.named_as_in(triangles)
    doubts = list(portfolio.warnings)
    if unused := [name for name in choices.segments if name in portfolio.left_out]:
        doubts.append(f"The choices for {listed(map(quoted, unused))} are not used, as it is left out.")

    learned = _forecasts(triangles, choices) if forecast else {}
    segments, missing, found = [], {}, {}
    for name, triangle in tqdm(
        triangles.items(), "Reviewing", unit=" segments", delay=2, leave=False, disable=None
    ):
        try:
            if isinstance(triangle, RlcvarError):
                raise triangle
            with np.errstate(over="raise"):
                earlier = previous.segments.get(name) if previous else None
                segment = review_segment(
                    name, triangle, choices.for_segment(name), learned.get(name, LEFT_OUT), earlier
                )
                found[name] = findings(segment)
            segments.append(segment)
        except NotComparableError as error:
            raise RlcvarError(f"--previous {previous_from}: in segment {quoted(name)}, {error}") from error
        except (RlcvarError, FloatingPointError, OverflowError) as error:
            missing[name] = str(error) if isinstance(error, RlcvarError) else OVERFLOW
            if workbook:
                workbook.check_failure(name, missing[name])
            if isinstance(error, ChoiceError) or _fails_by_own_choices(name, triangle, choices):
                source = (
                    os.fspath(choices_from) if isinstance(choices_from, str | os.PathLike) else "the choices"
                )
                raise RlcvarError(f"{source}: in segment {quoted(name)}, {missing[name]}") from error
    if not segments:
        name, cause = next(iter(missing.items()))
        raise RlcvarError(
            f"no segment could be reviewed. {quoted(name)}: {cause}" if len(missing) > 1 else cause
        )
    if workbook:
        doubts += workbook.check_figures(segments)
    if missing and strict:
        name, cause = next(iter(missing.items()))
        raise RlcvarError(
            f"{len(missing)} of {len(triangles)} segments could not be reviewed, which --strict does not "
            f"allow. {quoted(name)}: {cause}"
        )

    files = {
        "choices": choices_from,
        "yield curve": curve_file(choices.discount),
        "previous review": previous_from,
    }
    inputs = [_input("data", source) for source in sources]
    inputs += [_input(role, path) for role, path in files.items() if isinstance(path, str | os.PathLike)]
    given = {each.name: value for each in fields(reading) if (value := getattr(reading, each.name))}
    curve = discount.curve if discount else NO_DISCOUNT
    risk = total_risk(segments, choices, curve)
    moved = movement(segments, previous, choices, curve, risk) if previous else None
    by_default = {
        each.name: _default_reserve(triangle)
        for each in segments
        if each.choices.made and isinstance(triangle := triangles[each.name], Triangle)
    }
    return Review(
        segments, missing, doubts, found, by_default, risk, discount, choices, given, inputs, previous, moved
    )


def _forecasts(triangles: Mapping[str, Triangle | RlcvarError], choices: Choices) -> dict[str, Learned | str]:
    read = {name: each for name, each in triangles.items() if isinstance(each, Triangle)}
    asked = [
        (each, (each.part_year or each).origins, choices.for_segment(name).lob) for name, each in read.items()
    ]
    with np.errstate(all="ignore"):  # amounts that overflow make their segment missing, further on
        return dict(zip(read, learned_forecasts(asked, choices.unit), strict=True))


def _fails_by_own_choices(name: str, triangle: Triangle | RlcvarError, choices: Choices) -> bool:
    """Of a segment that failed. One whose data cannot bear a choice that was made for all is only missing."""
    if name not in choices.segments or isinstance(triangle, RlcvarError):
        return False
    return not np.isnan(_default_reserve(triangle))


def _default_reserve(triangle: Triangle) -> float:
    """NaN if the segment cannot be worked out without choices."""
    try:
        with np.errstate(over="raise"):
            return float(review_segment("", triangle, SegmentChoices(), LEFT_OUT).reserve.sum())
    except (RlcvarError, FloatingPointError, OverflowError):
        return np.nan


def _read_all(
    sources: Sequence[Any], reading: ReadOptions
) -> tuple[dict[str, Triangle | RlcvarError], Portfolio]:
    if not sources:
        raise RlcvarError("there is nothing to review: give a file")
    portfolio = read_portfolio(sources, reading)
    stem = Path(sources[0]).stem if isinstance(sources[0], str | os.PathLike) else ""
    segments = {name or ONLY_SEGMENT: _with_line(each, stem) for name, each in portfolio.segments.items()}
    return segments, portfolio


def _with_line(read: Triangle | RlcvarError, stem: str) -> Triangle | RlcvarError:
    """The file's name stands for a line of business that the file does not give."""
    return read if isinstance(read, RlcvarError) else replace(read, line=read.line or stem)


def _input(role: str, source: Any) -> Input:
    if not isinstance(source, str | os.PathLike):
        text = source.to_csv() if hasattr(source, "iterrows") else source.to_json()
        return Input(role, type(source).__name__, hashlib.sha256(text.encode(errors="replace")).hexdigest())
    path = user_path(source)
    try:
        if not path.is_file():  # a pipe cannot be read twice
            return Input(role, path.name, None)
        with path.open("rb") as file:
            return Input(role, path.name, hashlib.file_digest(file, "sha256").hexdigest())
    except OSError:  # its segment is missing, with the cause
        return Input(role, path.name, None)
