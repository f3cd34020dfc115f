"""Every method that is back-tested on the CAS's books, by name, and the one loop that runs them.

A method of `rlcvar.reserving.methods` is here without more ado. To add another, write a function of a `Trial`
and list it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.bootstrap import simulate
from rlcvar.reserving.ranges import prediction_error, steadiest
from rlcvar.reserving.risk import quantile_rank, value_at_risk
from rlcvar.reserving.selection import Selection, default_selection
from rlcvar.studies.forecast.backtest.calibration import calibrated_multiples, conformal_multiples
from rlcvar.studies.forecast.backtest.textbook import (
    DEFAULT_RULE,
    mack_error,
    payments_by_lag,
    textbook_names,
    textbook_ultimates,
)
from rlcvar.studies.forecast.backtest.trial import Trial
from rlcvar.studies.forecast.forecaster import Forecaster, triangles_of
from rlcvar.studies.forecast.model import history
from rlcvar.studies.forecast.model.books import ANY_LINE, LAGS, Inputs
from rlcvar.studies.forecast.model.totals import MEAN_WEIGHTS, at_levels

LEVELS = np.arange(1, 1000) / 1000
NEXT_YEAR = np.add.outer(np.arange(LAGS), np.arange(LAGS)) == LAGS
"""The cells of a square that are paid in the year after its valuation. The oldest origin has none."""


@dataclass(frozen=True)
class Estimate:
    """Of what each triangle has still to pay."""

    centre: Floats
    """The figure that a user is shown first."""
    margins: Floats
    """Triangles by `LEVELS`: each bound less the centre. A single figure has one column, of zeros."""
    multiples: Floats | float = np.nan
    """Each level's margin in Mack's standard errors, for the methods that work in those."""
    errors: Floats | float = np.nan
    """The standard error that the review gives with it, for its default rule."""


Method = Callable[[Trial], Estimate | None]
"""It returns None where it does not apply."""


def run_methods(
    trial: Trial, chosen: Mapping[str, Sequence[Inputs]]
) -> Iterator[tuple[str, Inputs, Estimate]]:
    """Each `chosen` method with each of its kinds of input, where it applies."""
    table = every_method()
    for name, kinds in chosen.items():
        for inputs in kinds:
            if estimate := table[name](replace(trial, inputs=inputs)):
                yield name, inputs, estimate


def _single(figures: Floats) -> Estimate:
    return Estimate(figures, np.zeros((len(figures), 1)))


def _around_chain_ladder(trial: Trial, margins: Floats, multiples: Floats | float = np.nan) -> Estimate:
    if trial.horizon == "next_year":
        payments = [np.diff(case.projection.completed, prepend=0)[NEXT_YEAR].sum() for case in trial.cases]
        return Estimate(np.array(payments), margins, multiples)
    reserve = np.array([case.reserve for case in trial.cases])
    if trial.horizon == "lag10":
        return Estimate(reserve, margins, multiples)
    books = trial.books
    paid, tail = books.latest(books.paid).sum(axis=1), trial.critic.patterns.tails["paid"][books.line]
    return Estimate((paid + reserve) * tail - paid, margins * tail[:, None], multiples)


def _in_standard_errors(trial: Trial, multiples: Floats) -> Estimate:
    if trial.horizon == "next_year":
        errors = [mack_error(case.projection, 1.0 * NEXT_YEAR) for case in trial.cases]
    else:
        errors = [case.mack_se for case in trial.cases]
    return _around_chain_ladder(trial, np.outer(errors, multiples), multiples)


def paid_chain_ladder(trial: Trial) -> Estimate:
    return _around_chain_ladder(trial, np.zeros((len(trial.cases), 1)))


def mack(trial: Trial) -> Estimate:
    return _in_standard_errors(trial, np.array([NormalDist().inv_cdf(level) for level in LEVELS]))


def bootstrap(trial: Trial) -> Estimate | None:
    def margins() -> Floats:
        found = []
        for case in trial.cases:
            simulation = simulate(case.projection, trial.seed, trial.draws)
            assert simulation is not None  # positive cells always leave a step that was seen twice
            found.append(value_at_risk(simulation.reserves.sum(axis=1), LEVELS) - case.reserve)
        return np.array(found)

    return (
        None
        if trial.horizon == "next_year"
        else _around_chain_ladder(trial, trial.once("bootstrap", margins))
    )


def conformal(trial: Trial) -> Estimate | None:
    if not trial.past or trial.horizon == "next_year":
        return None
    return _in_standard_errors(trial, conformal_multiples(trial.past.full, LEVELS))


def calibrated(trial: Trial) -> Estimate | None:
    if not trial.past or trial.horizon == "next_year":
        return None
    return _in_standard_errors(trial, calibrated_multiples(trial.past, LEVELS))


def calibrated_older_only(trial: Trial) -> Estimate | None:
    """The calibrated bound without the early cells of the very triangles that it is scored on."""
    if not trial.past:
        return None
    older = {year: errors for year, errors in trial.past.short.items() if year <= trial.past.valuation}
    return calibrated(replace(trial, past=replace(trial.past, short=older)))


def _classical(name: str, average: history.Average, trial: Trial) -> Estimate | None:
    if trial.horizon == "next_year":
        return None
    found = history.classical_estimates(trial.books, trial.critic.patterns, trial.horizon, average)
    return _single(found[name].sum(axis=1))


def pooled_blend(trial: Trial) -> Estimate | None:
    if trial.horizon == "next_year":
        return None
    return _single(history.pooled_blend(trial.books, trial.critic.patterns, trial.horizon).sum(axis=1))


def booked(trial: Trial) -> Estimate | None:
    """The insurer's own reserve, which is meant to last past lag 10."""
    books = trial.books
    return (
        _single(books.latest(books.booked - books.paid).sum(axis=1)) if trial.horizon == "ultimate" else None
    )


def _selections(trial: Trial, with_premium: bool) -> list[Selection]:
    books = trial.books
    return [
        default_selection(paid, case if np.isfinite(case).any() else None, premium if with_premium else None)
        for paid, case, premium in zip(books.paid, books.case, books.premium, strict=True)
    ]


def _of_review(name: str, trial: Trial, with_premium: bool = True) -> Estimate | None:
    """As `rlcvar review` works it out when it is given no choices."""
    key = trial.inputs, with_premium
    selections = trial.once(("selections", key), partial(_selections, trial, with_premium))
    methods = trial.once(("ultimates", key), lambda: [dict(textbook_ultimates(each)) for each in selections])
    if not all(name in each for each in methods):
        return None
    reserves = []
    for selection, ultimates in zip(selections, methods, strict=True):
        paid = selection.projections["paid"]
        if trial.horizon == "ultimate":
            reserves.append((ultimates[name] - paid.latest).sum())
        else:
            reserves.append(
                payments_by_lag(ultimates[name], paid).sum(where=NEXT_YEAR | (trial.horizon == "lag10"))
            )
    estimate = _single(np.array(reserves))
    if name != DEFAULT_RULE or trial.horizon != "ultimate":
        return estimate
    steadiest_errors = (steadiest(each.projections.values())[1] for each in selections)
    return replace(estimate, errors=np.array(list(map(prediction_error, reserves, steadiest_errors))))


def critic(trial: Trial) -> Estimate | None:
    """The network for US lines, on its own."""
    if trial.horizon == "next_year":
        return None
    quantiles = trial.critic.quantiles(trial.books, trial.inputs, trial.horizon)
    draws = np.sort(trial.critic.total(quantiles), axis=1)
    mean = draws.mean(axis=1)
    return Estimate(mean, draws[:, quantile_rank(LEVELS, draws.shape[1])] - mean[:, None])


def forecast(trial: Trial, **withheld: float) -> Estimate:
    """What `rlcvar forecast` gives. `withheld` has a blank for each fact that it is not told."""
    model, books = trial.model, triangles_of(trial.books, trial.inputs)
    assert isinstance(model, Forecaster), "this method needs a whole forecaster"
    books = replace(
        books, **{name: np.full_like(getattr(books, name), blank) for name, blank in withheld.items()}
    )
    payments = trial.once(("forecast", trial.inputs, *withheld), partial(model.payments, books))
    until: Any = {"ultimate": np.inf, "lag10": LAGS, "next_year": np.minimum(books.age + 2, LAGS)}[
        trial.horizon
    ]
    quantiles = payments.total(payments.share_by(until))
    mean = quantiles @ MEAN_WEIGHTS
    return Estimate(mean, at_levels(quantiles, LEVELS.tolist()) - mean[:, None])


_METHODS: dict[str, Method] = {
    "paid_chain_ladder": paid_chain_ladder,
    "case_chain_ladder": partial(_classical, "case", "own"),
    "cape_cod": partial(_classical, "cape_cod", "own"),
    "blended_paid_chain_ladder": partial(_classical, "paid", "blended"),
    "blended_case_chain_ladder": partial(_classical, "case", "blended"),
    "blended_cape_cod": partial(_classical, "cape_cod", "blended"),
    "pooled_blend": pooled_blend,
    "mack": mack,
    "bootstrap": bootstrap,
    "conformal": conformal,
    "calibrated": calibrated,
    "calibrated_older_only": calibrated_older_only,
    "booked": booked,
    "selected_paid_only": partial(_of_review, DEFAULT_RULE, with_premium=False),
    "critic": critic,
    "forecast": forecast,
    "forecast_any_line": partial(forecast, line=ANY_LINE),
    "forecast_no_unit": partial(forecast, usd_per_unit=np.nan),
    "forecast_no_premium": partial(forecast, premium=0.0),
}


def review_methods() -> dict[str, str]:
    """The review's name for each of its methods, by the name here. They differ where that one is taken."""
    return {f"review_{name}" if name in _METHODS else name: name for name in textbook_names()}


def every_method() -> dict[str, Method]:
    return _METHODS | {here: partial(_of_review, name) for here, name in review_methods().items()}
