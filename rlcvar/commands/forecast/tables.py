"""One book's forecast, as a result."""

from collections.abc import Iterator

import numpy as np

from rlcvar.commands.forecast.backtest import book_backtest
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.bridge import bridge
from rlcvar.commands.forecast.by_year import payments_by_year, present_value
from rlcvar.commands.forecast.checks import book_warnings, file_warnings
from rlcvar.commands.forecast.estimate import MixForecast
from rlcvar.commands.forecast.fan import fan
from rlcvar.commands.forecast.figures import (
    amounts_note,
    answer,
    basis,
    booked_columns,
    distribution_columns,
    method_notes,
    percent,
    summed,
)
from rlcvar.commands.forecast.holding import origins_holding
from rlcvar.commands.forecast.track_record import provenance, track_record
from rlcvar.commands.shared.result import WIDE_TABLES_WHOLE_FROM, Histogram, Result, Table, column
from rlcvar.commands.shared.triangle_checks import listing

_INPUTS = {"paid": ["paid"], "case": ["paid", "case incurred"], "booked": ["paid", "booked incurred"]}


def book_result(forecast: BookForecast) -> Result:
    """A new part is one more term. Tables keyed "origins" are joined in the CSV and the DataFrame."""
    result = _reserves(forecast) + _against_booked(forecast) + Result(tables=(origins_holding(forecast),))
    if not isinstance(forecast, MixForecast):
        marks = {"Best estimate": forecast.total.mean(), "Chain ladder": forecast.chain_ladder.sum()}
        spread = Result(plots=(Histogram("What the book will still cost", forecast.total, marks),))
        return result + spread + bridge(forecast) + track_record(forecast)
    origins = column("origin", "Origin", "text", forecast.origins)
    result += present_value(origins, "origins", [forecast], by_segment=False)
    parts = [
        Result(plots=(fan(forecast),)),
        payments_by_year({"": forecast}, by_segment=False),
        bridge(forecast),
    ]
    # What was asked for comes first.
    parts.insert(0 if forecast.options.backtest else len(parts), book_backtest(forecast))
    return sum(parts, result) + track_record(forecast)


def _reserves(forecast: BookForecast) -> Result:
    options, triangle = forecast.options, forecast.triangle
    chain_ladder = forecast.chain_ladder
    columns = (
        column("origin", "Origin", "text", forecast.origins),
        summed("paid", "Paid", forecast.paid),
        *distribution_columns(forecast.draws, forecast.total, options.level),
        summed("chain_ladder", "Chain ladder", chain_ladder),
        column("method", "Method", "text", forecast.methods),
    )
    sentences = answer(
        "This book will", forecast.total, chain_ladder.sum(), forecast.booked_reserve.sum(), options
    )
    valuation = (triangle.part_year if forecast.book.part < 1 and triangle.part_year else triangle).valuation
    about = f" at {valuation}" if valuation else ""
    about += f": {', '.join(triangle.names)}" if triangle.names else ""
    return Result(
        f"Forecast of the run-off{about}",
        (Table("origins", "Still to pay", columns, tuple(_notes(forecast))),),
        triangle.reading,
        (*file_warnings(forecast), *book_warnings(forecast)),
        {"lob": forecast.lob, "inputs": forecast.book.inputs, **basis(forecast)},
        answer=tuple(sentences),
        whole_from=WIDE_TABLES_WHOLE_FROM,
    )


def _notes(forecast: BookForecast) -> Iterator[str]:
    used = [*_INPUTS[forecast.book.inputs], *(["premium"] if (forecast.book.premium > 0).any() else [])]
    inputs = f"{', '.join(used[:-1])} and {used[-1]}" if len(used) > 1 else "paid alone"
    line = f", with the line {forecast.lob}" if forecast.lob else ""
    yield f"Forecast from {inputs}{line}. {amounts_note(forecast.options)}"
    if lacking := forecast.triangle.without_premium:
        yield f"Premium is not used, since there is none for {listing(lacking)}."
    if isinstance(forecast, MixForecast) and "premium" in used and forecast.options.unit is None:
        yield "For a small book of a US liability line, --unit and --lob bring in the industry's experience."
    yield from forecast.book.notes
    yield (
        "The best estimate is the mean. CVaR is the mean of the worst "
        f"{percent(1 - forecast.options.level)} of outcomes. The total is diversified, with a correlation "
        f"of {forecast.origin_correlation:.2f} between origins, so its median and bounds are not "
        "sums. Chain ladder is on paid, with no tail."
    )
    yield from method_notes(forecast.methods)
    if forecast.options.to != "ultimate" and np.isfinite(forecast.book.booked).any():
        yield "A booked reserve covers the whole run-off. Use --to ultimate to compare with it."
    yield provenance(forecast)


def _against_booked(forecast: BookForecast) -> Result:
    booked, missing = forecast.booked_reserve, np.isnan(forecast.book.booked)
    if missing.all() or forecast.options.to != "ultimate":
        return Result()
    notes = []
    if missing.any():
        notes.append(f"There is no booked figure for {forecast.book.named(missing)}, and so no total.")
    if forecast.book.inputs == "booked":
        notes.append(
            "The forecast reads the booked incurred, so it is not an independent check. Case incurred "
            "gives one."
        )
    columns = (
        column("origin", "Origin", "text", forecast.origins),
        *booked_columns(booked, forecast.draws, forecast.total),
    )
    return Result(tables=(Table("origins", "Against the booked reserve", columns, tuple(notes)),))
