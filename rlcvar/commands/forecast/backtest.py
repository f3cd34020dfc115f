"""How the forecast and the textbook methods would have done on the user's own file."""

from collections.abc import Mapping, Sequence

import numpy as np

from rlcvar.commands.forecast.estimate import MixForecast
from rlcvar.commands.shared.result import Bars, Kind, Result, Span, Spans, Table, column
from rlcvar.studies.forecast.backtest.own_history import (
    ENOUGH_YEAR_ENDS,
    FEWEST_ORIGINS,
    MethodScore,
    Scope,
    Tested,
    back_test,
    scores,
)
from rlcvar.studies.forecast.backtest.textbook import CHAIN_LADDER, DEFAULT_RULE, FORECAST, heading

_SCOPES: dict[str, tuple[Scope, str]] = {
    "ultimate": ("later", "later payments"),
    "lag10": ("to_lag10", "later payments up to lag 10"),
    "next_year": ("next_year", "the next year's payments"),
}
_HOW = (
    "The file was cut back to each year-end that leaves five origins, and each method forecast the later "
    "payments that the file shows, at the lags for which it then had link ratios. So no tail is tested. An "
    "error is the sum of a method's misses over the sum of what was paid, and a positive bias means too much."
)
_OVERLAP = (
    "The year-ends share their later payments, so they are not separate tests, and a small lead means little."
)
_SHOWN: list[tuple[str, str, Kind]] = [
    ("error", "Error", "share"),
    ("bias", "Bias", "share"),
    ("against_chain_ladder", "Over chain ladder's", "ratio"),
    ("held_75", "75% bound held", "share"),
    ("held_95", "95% bound held", "share"),
]
_CLEAR_LEAD = 0.001
"""Errors that differ by less than this are printed alike, and count as a tie."""


def book_backtest(forecast: MixForecast) -> Result:
    """One sentence, and with `--backtest` the tables and pictures behind it."""
    scope, what = _SCOPES[forecast.options.to]
    (rows,) = back_test(forecast.model, [forecast.history], list(dict.fromkeys([scope, "next_year"])))
    found = scores(rows, scope)
    answer = Result(answer=(_verdict(found, what),))
    if not (forecast.options.backtest and found):
        return answer
    next_year = scores(rows, "next_year")
    columns = (
        column("method", "Method", "text", found),
        column("name", "Name", "text", map(heading, found)),
        column("year_ends", "Year-ends", "count", [each.year_ends for each in found.values()]),
        *(column(*shown, [getattr(each, shown[0]) for each in found.values()]) for shown in _SHOWN),
        column(
            "next_year_error",
            "Next year's error",
            "share",
            [getattr(next_year.get(name), "error", None) for name in found],
        ),
    )
    notes = (_HOW, f"Chain ladder's bounds are Mack's, and the default rule is the review's. {_OVERLAP}")
    table = Table("backtest", f"Back-test on this file: {what}", columns, notes)
    return (
        answer
        + Result(tables=(table,))
        + _by_year_end(forecast, [row for row in rows if row.scope == scope], found)
    )


def segments_backtest(forecasts: Mapping[str, MixForecast]) -> Result:
    """Without `--backtest` the forecast meets chain ladder alone, which is much quicker."""
    books = list(forecasts.values())
    options = books[0].options
    scope, what = _SCOPES[options.to]
    tested = back_test(books[0].model, [book.history for book in books], [scope], options.backtest)
    found = {name: scores(rows, scope) for name, rows in zip(forecasts, tested, strict=True)}
    enough = {
        name: each for name, each in found.items() if each and each[FORECAST].year_ends >= ENOUGH_YEAR_ENDS
    }
    if enough:
        lost = sum(_better(each[CHAIN_LADDER], each[FORECAST]) for each in enough.values())
        won = sum(_better(each[FORECAST], each[CHAIN_LADDER]) for each in enough.values())
        sentence = (
            f"On their own history, the forecast did better than chain ladder for {won} of the {len(enough)} "
            f"segments that can be tested, and worse for {lost}."
        )
    else:
        sentence = "No segment has enough history to tell how the forecast would have done."
    if not options.backtest:
        return Result(answer=(sentence,))
    if enough:
        beaten = sum(_better(each[_best_textbook(each)], each[FORECAST]) for each in enough.values())
        sentence += f" Some textbook method did better for {beaten}."
    rows = [(name, method, score) for name, each in found.items() for method, score in each.items()]
    columns = (
        column("segment", "Segment", "text", [name for name, _, _ in rows]),
        column("method", "Method", "text", [method for _, method, _ in rows]),
        column("year_ends", "Year-ends", "count", [score.year_ends for _, _, score in rows]),
        *(column(*shown, [getattr(score, shown[0]) for _, _, score in rows]) for shown in _SHOWN),
    )
    notes = (_HOW, f"Fewer than {ENOUGH_YEAR_ENDS} year-ends are too little history to tell. {_OVERLAP}")
    errors = {
        heading(name): [100 * each[name].error for each in enough.values()]
        for name in (CHAIN_LADDER, FORECAST)
    }
    plots = (
        (Bars("Error on each segment's own history, in percent", tuple(enough), errors),) if enough else ()
    )
    return Result(
        tables=(Table("backtest", f"Back-test on this file: {what}", columns, notes),),
        plots=plots,
        answer=(sentence,),
    )


def _better(one: MethodScore, other: MethodScore) -> bool:
    return bool(one.error < other.error - _CLEAR_LEAD)


def _best_textbook(found: Mapping[str, MethodScore]) -> str:
    return min((name for name in found if name != FORECAST), key=lambda name: found[name].error)


def _verdict(found: Mapping[str, MethodScore], what: str) -> str:
    count = found[FORECAST].year_ends if found and np.isfinite(found[FORECAST].error) else 0
    if count < ENOUGH_YEAR_ENDS:
        return (
            f"This file has too little history to tell how the forecast would have done: that takes "
            f"{ENOUGH_YEAR_ENDS} earlier year-ends with {FEWEST_ORIGINS} origins and later payments, and it "
            f"has {count or 'none'}."
        )
    ours, best = found[FORECAST], _best_textbook(found)
    sentence = (
        f"On this file's own history ({count} year-ends), the forecast missed {what} by {ours.error:.1%}, "
        f"and chain ladder by {found[CHAIN_LADDER].error:.1%}"
    )
    if not _better(found[best], ours):
        return f"{sentence}; no textbook method did better."
    if best == CHAIN_LADDER:
        return f"{sentence}, so chain ladder did better."
    return f"{sentence}. {heading(best)} did better than the forecast, with {found[best].error:.1%}."


def _by_year_end(forecast: MixForecast, rows: Sequence[Tested], found: Mapping[str, MethodScore]) -> Result:
    by_method = {name: [row for row in rows if row.method == name] for name in found}
    ours = by_method.pop(FORECAST)
    labels = [forecast.book.written.year_label(row.date) for row in ours]
    columns = (
        column("year_end", "Year-end", "text", labels),
        column("outcome", "Then paid", "money", [row.outcome for row in ours]),
        column("best_estimate", "Forecast", "money", [row.estimate for row in ours]),
        column("low", "Low (5%)", "money", [row.low for row in ours]),
        column("high", "High (95%)", "money", [row.bound_95 for row in ours]),
    )
    others = {
        name: column(name, heading(name), "money", [row.estimate for row in each])
        for name, each in by_method.items()
    }
    shown = (others.pop(CHAIN_LADDER), others.pop(DEFAULT_RULE))
    tables = (
        Table("backtest_year_ends", "Back-test by year-end", (*columns, *shown)),
        Table("backtest_year_ends", "The other methods", (columns[0], *others.values()), shown=False),
    )
    spans = {
        label: Span(row.estimate, row.low, row.bound_95, row.outcome)
        for label, row in zip(labels, ours, strict=True)
    }
    errors = {
        heading(name): Span(100 * each.error)
        for name, each in sorted(found.items(), key=lambda item: item[1].error)
    }
    plots = (
        Spans(
            "Back-test: the forecast and its 90% range at each year-end", spans, "Then paid", labelled=False
        ),
        Spans("Back-test: each method's error on this file, in percent", errors),
    )
    return Result(tables=tables, plots=plots)
