"""Several segments' forecasts, with a diversified total and its allocation."""

from collections.abc import Iterator, Mapping

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.backtest import segments_backtest
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.bridge import bridge_result
from rlcvar.commands.forecast.by_year import payments_by_year, present_value
from rlcvar.commands.forecast.checks import book_warnings, file_warnings
from rlcvar.commands.forecast.estimate import MixForecast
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
from rlcvar.commands.forecast.holding import segments_holding
from rlcvar.commands.forecast.track_record import (
    most_alike,
    provenance,
    record_columns,
    record_notes,
)
from rlcvar.commands.shared.result import (
    WIDE_TABLES_WHOLE_FROM,
    Bars,
    Column,
    Histogram,
    Result,
    Table,
    column,
    money,
)
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.reserving.risk import value_at_risk
from rlcvar.studies.forecast.model.totals import allocate, at_levels, join_lines

_DOUBTFUL_SHARE = 0.25
"""Of the best estimate. When more is in doubt, a warning among many is too easily missed."""


def joined_draws(forecasts: Mapping[str, BookForecast]) -> Floats:
    """Segments by draws. A column is one outcome of the whole group."""
    correlation = next(iter(forecasts.values())).critic.line_correlation
    return join_lines(np.array([forecast.total for forecast in forecasts.values()]), correlation)


def segments_result(forecasts: Mapping[str, BookForecast]) -> Result:
    """The forecasts share their unit, horizon, confidence and model."""
    books, joined = list(forecasts.values()), joined_draws(forecasts)
    options, critic, total = books[0].options, books[0].critic, joined.sum(axis=0)
    names = column("segment", "Segment", "text", forecasts)
    chain_ladder = np.array([book.chain_ladder.sum() for book in books])
    booked = np.array([book.booked_reserve.sum() for book in books])
    reserve, alone = value_at_risk(total, options.level), value_at_risk(joined, options.level, axis=1)
    allocated = allocate(joined, options.level, reserve)

    columns = (
        names,
        summed("paid", "Paid", np.array([book.paid.sum() for book in books])),
        *distribution_columns(joined, total, options.level),
        summed("chain_ladder", "Chain ladder", chain_ladder),
    )
    sharing = (
        names,
        column("lob", "Line", "text", [book.lob for book in books]),
        column("inputs", "Inputs", "text", [book.book.inputs for book in books]),
        summed("standalone", "On its own", alone),
        summed("allocated", "Allocated", allocated),
        summed("diversification", "Diversification", alone - allocated),
    )
    notes = (
        f"The total is diversified, with a correlation of {critic.line_correlation:.2f} between segments: "
        "that between one insurer's lines in training. Parts of one line may move together more than this.",
        f"The best estimate is the mean. {amounts_note(options)} Chain ladder is on paid, with no tail.",
        *dict.fromkeys(note for book in books for note in book.book.notes),
        provenance(books[0]),
    )
    rule = "Each segment gets its best estimate, and the share of the margin that it has in worse outcomes."
    tables = [
        Table("segments", "Still to pay", columns, notes),
        Table("segments", f"Allocation of the reserve at {percent(options.level)}", sharing, (rule,)),
    ]
    if options.to == "ultimate" and any(np.isfinite(book.book.booked).all() for book in books):
        tables.append(
            Table("segments", "Against the booked reserve", (names, *booked_columns(booked, joined, total)))
        )
    tables.append(segments_holding(names, books))

    subject = f"These {len(books)} segments will" if len(books) > 1 else "This segment will"
    sentences = answer(subject, total, chain_ladder.sum(), booked.sum(), options)
    if len(sentences) < 3:
        sentences.append(
            f"Each on its own, they would need {money(alone.sum(), reserve)} in all for that confidence."
        )
    marks = {"Best estimate": total.mean(), f"At {percent(options.level)}": reserve, "Booked": booked.sum()}
    series = {"Chain ladder": chain_ladder, "Best estimate": joined.mean(axis=1), "Allocated": allocated}
    return (
        Result(
            "Forecast of the run-off, by segment",
            tuple(tables),
            tuple(
                dict.fromkeys(
                    line
                    for book in books
                    for line in book.triangle.reading
                    if not line.startswith("The segment is")
                )
            ),
            _warnings(forecasts),
            basis(books[0]) | {"line_correlation": critic.line_correlation},
            plots=(
                Histogram(
                    "What all segments will still cost",
                    total,
                    {name: at for name, at in marks.items() if np.isfinite(at)},
                ),
                Bars("By segment", tuple(forecasts), series),
            ),
            answer=(*sentences, *_share_in_doubt(forecasts)),
            whole_from=WIDE_TABLES_WHOLE_FROM,
        )
        + _by_year_and_backtest(names, forecasts)
        + _bridge(names, books, chain_ladder)
        + Result(tables=(_track_records(names, books), _by_origin(forecasts)))
    )


def _share_in_doubt(forecasts: Mapping[str, BookForecast]) -> Iterator[str]:
    # By size, so that a negative best estimate cannot cancel another.
    sizes = {name: abs(book.best_estimate.sum()) for name, book in forecasts.items()}
    doubtful = sorted((name for name in sizes if forecasts[name].in_doubt), key=lambda name: -sizes[name])
    part, whole = sum(sizes[name] for name in doubtful), sum(sizes.values())
    if part > _DOUBTFUL_SHARE * whole:
        named = listing([f"{name} ({sizes[name] / whole:.0%})" for name in doubtful])
        yield f"Segments whose forecast is in doubt make up {part / whole:.0%} of the best estimate: {named}."


def _by_year_and_backtest(names: Column, forecasts: Mapping[str, BookForecast]) -> Result:
    """A model of the first design gives neither."""
    if not (mixed := {name: book for name, book in forecasts.items() if isinstance(book, MixForecast)}):
        return Result()
    discounted = present_value(names, "segments", list(mixed.values()), by_segment=True)
    return discounted + payments_by_year(mixed, by_segment=True) + segments_backtest(mixed)


def _warnings(forecasts: Mapping[str, BookForecast]) -> tuple[str, ...]:
    """What holds for every segment is said once."""
    each = {name: [*file_warnings(book), *book_warnings(book)] for name, book in forecasts.items()}
    shared = [text for text in next(iter(each.values())) if all(text in own for own in each.values())]
    dates = sorted({str(book.triangle.valuation) for book in forecasts.values() if book.triangle.valuation})
    if len(dates) > 1:
        shared.append(f"The segments' latest figures have different dates, from {dates[0]} to {dates[-1]}.")
    return (*shared, *(f"{name}: {text}" for name, own in each.items() for text in own if text not in shared))


def _bridge(names: Column, books: list[BookForecast], chain_ladder: Floats) -> Result:
    steps = [book.bridge_steps() for book in books]
    causes = {cause for own in steps for cause in own}
    return bridge_result(
        names,
        chain_ladder,
        {cause: np.array([np.sum(own.get(cause, 0)) for own in steps]) for cause in causes},
    )


def _track_records(names: Column, books: list[BookForecast]) -> Table:
    alike = [most_alike(book) for book in books]
    columns = (names, *record_columns(alike, books[0].options.level))
    return Table("track_record", "Track record on US books like each", columns, record_notes(books[0]))


def _by_origin(forecasts: Mapping[str, BookForecast]) -> Table:
    books = list(forecasts.values())
    level = books[0].options.level
    median, enough = at_levels(np.concatenate([book.quantiles for book in books]), [0.5, level]).T
    methods = [method for book in books for method in book.methods]
    columns = [
        column(
            "segment", "Segment", "text", [name for name, book in forecasts.items() for _ in book.origins]
        ),
        column("origin", "Origin", "text", [origin for book in books for origin in book.origins]),
        column("paid", "Paid", "money", np.concatenate([book.paid for book in books])),
        column(
            "best_estimate", "Best estimate", "money", np.concatenate([book.best_estimate for book in books])
        ),
        column("median", "Median", "money", median),
        column("reserve_at_confidence", f"At {percent(level)}", "money", enough),
        column("method", "Method", "text", methods),
    ]
    notes = (*method_notes(methods), "--segment NAME gives one segment in full.")
    return Table("origins", "By origin", tuple(columns), notes)
