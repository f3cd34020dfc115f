"""From a source to the forecast's result, for the command and the Python function alike."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.critic_only import check_options
from rlcvar.commands.forecast.estimate import forecast_triangles
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.segments import segments_result
from rlcvar.commands.forecast.tables import book_result
from rlcvar.commands.shared.result import Result
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import Portfolio, read_portfolio, read_triangle
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.triangle import Triangle

MOST_SEGMENTS = 500


def read_and_forecast(
    source: Any,
    reading: ReadOptions,
    options: ForecastOptions,
    all_segments: bool = False,
    lobs: Mapping[str, str] | None = None,
) -> Result:
    """`lobs` gives segments their lines by name, ahead of `options.lob`."""
    if reading.measure == "incurred":
        raise RlcvarError("the forecast needs paid claims, so --measure can only be paid")
    if reading.measure and options.inputs is None:
        options = replace(options, inputs="paid")
    if isinstance(model := options.read_model(), Critic):
        check_options(options)
    else:
        reading = replace(reading, part_year=True)
    if not all_segments:
        if lobs:
            raise RlcvarError("lines by segment need --all-segments. For one book, give --lob LINE.")
        (found,) = forecast_triangles([(_measured(read_triangle(source, reading), reading), options)], model)
        if isinstance(found, RlcvarError):
            raise found
        return book_result(found)
    portfolio = read_portfolio([source], reading)
    # With a basis or a currency, --segment picks out several.
    if reading.segment is not None and len(portfolio.segments) == 1:
        raise RlcvarError("give --segment or --all-segments, not both")
    return _every_segment(portfolio, reading, options, model, lobs or {})


def _measured(triangle: Triangle, reading: ReadOptions) -> Triangle:
    """Amounts with no heading are paid if the user says so."""
    if reading.measure and "amount" in triangle.amounts:
        return replace(triangle, amounts={"paid": triangle.amounts["amount"]})
    return triangle


def _every_segment(
    portfolio: Portfolio,
    reading: ReadOptions,
    options: ForecastOptions,
    model: Forecaster | Critic,
    lobs: Mapping[str, str],
) -> Result:
    segments = portfolio.segments
    if len(segments) > MOST_SEGMENTS:
        raise RlcvarError(f"--all-segments serves up to {MOST_SEGMENTS} segments, not {len(segments):,}")
    lines = {str(name).casefold(): replace(options, lob=lob) for name, lob in lobs.items()}
    known = {name.casefold() for name in (*segments, *portfolio.left_out)}
    if unknown := [name for name in lobs if str(name).casefold() not in known]:
        raise RlcvarError(f"--lob: there is no segment {unknown[0]!r}. There are: {listing(list(segments))}")
    asked = {
        name: (_measured(found, reading), lines.get(name.casefold(), options))
        for name, found in segments.items()
        if not isinstance(found, RlcvarError)
    }
    answers = {**segments, **dict(zip(asked, forecast_triangles(list(asked.values()), model), strict=True))}
    forecasts = {name or "All": each for name, each in answers.items() if isinstance(each, BookForecast)}
    refused = {name: each for name, each in answers.items() if isinstance(each, RlcvarError)}
    if not forecasts:
        name, cause = next(iter(refused.items()))
        raise RlcvarError(f"segment {name!r}: {cause}" if name else str(cause))
    result = Result(warnings=portfolio.warnings) + segments_result(forecasts)
    if not refused:
        return result
    # A total that lacks a segment must say so where it is read.
    gap = f"The total leaves out what could not be forecast: {listing(list(refused))}."
    causes = tuple(f"{name} is left out: {cause}" for name, cause in refused.items())
    return replace(result, answer=(*result.answer, gap), warnings=causes + result.warnings)
