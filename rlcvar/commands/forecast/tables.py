"""One book's forecast, as a result."""

from collections.abc import Iterator

import numpy as np

from rlcvar.commands.forecast.bridge import bridge
from rlcvar.commands.forecast.checks import book_warnings, file_warnings
from rlcvar.commands.forecast.estimate import BookForecast
from rlcvar.commands.forecast.fan import fan
from rlcvar.commands.forecast.figures import (
    amounts_note,
    answer,
    basis,
    booked_columns,
    distribution_columns,
    method_notes,
    summed,
)
from rlcvar.commands.forecast.holding import origins_holding
from rlcvar.commands.forecast.track_record import most_alike, percent, provenance, track_record
from rlcvar.commands.shared.result import WIDE_TABLES_WHOLE_FROM, Result, Table, column
from rlcvar.reserving.calibration import ALL_LINES

_INPUTS = {
    "paid": "paid and premium alone",
    "case": "paid, case incurred and premium",
    "booked": "paid, booked incurred and premium",
}


def book_result(forecast: BookForecast) -> Result:
    """A new part is one more term. Tables keyed "origins" are joined in the CSV and the DataFrame."""
    hold = Result(tables=(origins_holding(forecast),))
    return _reserves(forecast) + _against_booked(forecast) + hold + bridge(forecast) + track_record(forecast)


def _reserves(forecast: BookForecast) -> Result:
    options, triangle = forecast.options, forecast.triangle
    chain_ladder = forecast.chain_ladder(options.to)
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
    if len(sentences) < 3 and (alike := most_alike(forecast)):
        books = "US books" if alike.books == ALL_LINES else f"{alike.books} US books"
        sentences.append(
            f"In a back-test on {alike.count} {books} of ten years, the {percent(options.level)} figure was "
            f"enough for {alike.coverage:.0%}."
        )
    about = f" at {triangle.valuation}" if triangle.valuation else ""
    about += f": {', '.join(triangle.names)}" if triangle.names else ""
    return Result(
        f"Forecast of the run-off{about}",
        (Table("origins", "Still to pay", columns, tuple(_notes(forecast))),),
        triangle.reading,
        (*file_warnings(forecast), *book_warnings(forecast)),
        {"lob": forecast.lob, "inputs": forecast.book.inputs, **basis(forecast)},
        plots=(fan(forecast),),
        answer=tuple(sentences),
        whole_from=WIDE_TABLES_WHOLE_FROM,
    )


def _notes(forecast: BookForecast) -> Iterator[str]:
    line = f"the line {forecast.lob}" if forecast.lob else "no line (--lob gives one)"
    yield f"Forecast from {_INPUTS[forecast.book.inputs]}, with {line}. {amounts_note(forecast.options)}"
    yield (
        "The best estimate is the mean. CVaR is the mean of the worst "
        f"{percent(1 - forecast.options.level)} of outcomes. The total is diversified, with a correlation "
        f"of {forecast.critic.origin_correlation:.2f} between origins, so its median and bounds are not "
        "sums. Chain ladder is on paid, with no tail."
    )
    yield from method_notes(forecast.methods)
    if forecast.options.to == "lag10" and np.isfinite(forecast.book.booked).any():
        yield "A booked reserve also covers what is paid after lag 10. Use --to ultimate to compare with it."
    yield provenance(forecast.critic)


def _against_booked(forecast: BookForecast) -> Result:
    booked = forecast.booked_reserve
    if np.isnan(booked).all():
        return Result()
    notes = []
    if np.isnan(booked).any():
        notes.append(
            f"There is no booked figure for {forecast.book.named(np.isnan(booked))}, and so no total."
        )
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
