"""The columns and sentences that a book by origin and a group by segment have in common."""

from collections.abc import Callable, Collection

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.shared.result import Cell, Column, column, money
from rlcvar.commands.shared.units import unit_in_words
from rlcvar.reserving.risk import cvar, value_at_risk

_HORIZONS = {
    "ultimate": ("", " with no tail"),
    "lag10": (" up to lag 10", ""),
    "next_year": (" in the next twelve months", ""),
}
"""What the answer says after the best estimate, and after "chain ladder"."""
_METHODS = {
    "tail": "these origins are at or past lag 10, where the US data end. Their figures rest on the book's "
    "own late payments and reserves.",
    "past lag 10": "these origins are beyond the horizon, but not closed. --to ultimate values them.",
    "closed": "the forecast sees no reserve, and payments have stopped, so nothing is held.",
}


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def method_notes(methods: Collection[str]) -> list[str]:
    return [f"{method}: {meaning}" for method, meaning in _METHODS.items() if method in methods]


def amounts_note(options: ForecastOptions) -> str:
    unit = "the file's unit" if options.usd_per_unit is None else unit_in_words(options.usd_per_unit)
    return f"Amounts are in {unit}, and are not discounted{' in this table' if options.discount else ''}."


def summed(key: str, heading: str, amounts: Floats) -> Column:
    return column(key, heading, "money", amounts, amounts.sum())


def distribution_columns(draws: Floats, total: Floats, level: float) -> list[Column]:
    """`draws` has a row for each part. The total's figures are its own, and only the mean is a sum."""
    measures: list[tuple[str, str, Callable[[Floats], float]]] = [
        ("best_estimate", "Best estimate", lambda sample: float(sample.mean())),
        ("median", "Median", lambda sample: value_at_risk(sample, 0.5)),
        ("reserve_at_confidence", f"At {percent(level)}", lambda sample: value_at_risk(sample, level)),
        ("cvar", "CVaR", lambda sample: cvar(sample, level)),
        ("low", "Low (5%)", lambda sample: value_at_risk(sample, 0.05)),
        ("high", "High (95%)", lambda sample: value_at_risk(sample, 0.95)),
    ]
    return [column(key, heading, "money", map(of, draws), of(total)) for key, heading, of in measures]


def confidence_of(reserve: float, draws: Floats) -> float:
    """How often the reserve is enough."""
    return float(np.mean(draws <= reserve)) if np.isfinite(reserve) else np.nan


def booked_columns(booked: Floats, draws: Floats, total: Floats) -> list[Column]:
    levels = map(confidence_of, booked, draws)
    return [
        summed("booked_reserve", "Booked reserve", booked),
        summed("surplus", "Surplus over best estimate", booked - draws.mean(axis=1)),
        column("booked_confidence", "Its confidence", "share", levels, confidence_of(booked.sum(), total)),
    ]


def answer(
    subject: str, total: Floats, chain_ladder: float, booked: float, options: ForecastOptions
) -> list[str]:
    """What is still to pay, and what is enough; then, if there is a booked reserve, where it stands."""
    mean = float(total.mean())
    low, high, enough = (
        money(each, mean) for each in value_at_risk(total, np.array([0.05, 0.95, options.level]))
    )
    horizon, tail = _HORIZONS[options.to]
    sentences = [
        f"{subject} {'pay' if options.to == 'next_year' else 'still cost'} {money(mean)}{horizon} (best "
        f"estimate). Chain ladder{tail} says {money(chain_ladder, mean)}.",
        f"{enough} is enough with {percent(options.level)} confidence. The 90% range is {low} to {high}.",
    ]
    if np.isfinite(booked):
        level = confidence_of(booked, total)
        stands = "over 99%" if level > 0.99 else "under 1%" if level < 0.01 else f"{level:.0%}"
        sentences.append(
            f"The booked reserve of {money(booked, mean)} is {money(abs(booked - mean), mean)} "
            f"{'above' if booked >= mean else 'below'} the best estimate, and is enough with {stands} "
            "confidence."
        )
    return sentences


def basis(forecast: BookForecast) -> dict[str, Cell]:
    options = forecast.options
    return {
        "to": options.to,
        "confidence": options.level,
        "usd_per_unit": options.usd_per_unit,
        "model": "shipped" if options.model is None else str(options.model),
        "model_valuation": forecast.critic.valuation,
        "origin_correlation": forecast.origin_correlation,
    }
