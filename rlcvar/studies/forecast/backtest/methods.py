"""Every method that is back-tested, by name. To add one, write a function of a `Trial` and list it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.bootstrap import simulate
from rlcvar.reserving.risk import quantile_rank, value_at_risk
from rlcvar.studies.forecast.backtest.calibration import calibrated_multiples, conformal_multiples
from rlcvar.studies.forecast.backtest.trial import Trial
from rlcvar.studies.forecast.model import history

LEVELS = np.arange(1, 1000) / 1000


@dataclass(frozen=True)
class Estimate:
    """Of what each triangle has still to pay."""

    centre: Floats
    margins: Floats
    """Triangles by `LEVELS`: each bound less the centre. A single figure has one column, of zeros."""
    multiples: Floats | float = np.nan
    """Each level's margin in Mack's standard errors, for the methods that work in those."""


def _single(figures: Floats) -> Estimate:
    return Estimate(figures, np.zeros((len(figures), 1)))


def _around_chain_ladder(trial: Trial, margins: Floats, multiples: Floats | float = np.nan) -> Estimate:
    reserve = np.array([case.reserve for case in trial.cases])
    if trial.horizon == "lag10":
        return Estimate(reserve, margins, multiples)
    books, critic = trial.learned()
    paid, tail = books.latest(books.paid).sum(axis=1), critic.patterns.tails["paid"][books.line]
    return Estimate((paid + reserve) * tail - paid, margins * tail[:, None], multiples)


def _in_standard_errors(trial: Trial, multiples: Floats) -> Estimate:
    return _around_chain_ladder(trial, np.outer([case.mack_se for case in trial.cases], multiples), multiples)


def paid_chain_ladder(trial: Trial) -> Estimate:
    return _around_chain_ladder(trial, np.zeros((len(trial.cases), 1)))


def mack(trial: Trial) -> Estimate:
    return _in_standard_errors(trial, np.array([NormalDist().inv_cdf(level) for level in LEVELS]))


def bootstrap(trial: Trial) -> Estimate:
    margins = []
    for case in trial.cases:
        simulation = simulate(case.projection, trial.seed, trial.draws)
        assert simulation is not None  # positive cells always leave a step that was seen twice
        margins.append(value_at_risk(simulation.reserves.sum(axis=1), LEVELS) - case.reserve)
    return _around_chain_ladder(trial, np.array(margins))


def conformal(trial: Trial) -> Estimate | None:
    return _in_standard_errors(trial, conformal_multiples(trial.past.full, LEVELS)) if trial.past else None


def calibrated(trial: Trial) -> Estimate | None:
    return _in_standard_errors(trial, calibrated_multiples(trial.past, LEVELS)) if trial.past else None


def calibrated_older_only(trial: Trial) -> Estimate | None:
    """The calibrated bound without the early cells of the very triangles that it is scored on."""
    if not trial.past:
        return None
    older = {year: errors for year, errors in trial.past.short.items() if year <= trial.past.valuation}
    return calibrated(replace(trial, past=replace(trial.past, short=older)))


def _classical(name: str, average: history.Average, trial: Trial) -> Estimate:
    books, critic = trial.learned()
    return _single(
        history.classical_estimates(books, critic.patterns, trial.horizon, average)[name].sum(axis=1)
    )


def pooled_blend(trial: Trial) -> Estimate:
    books, critic = trial.learned()
    return _single(history.pooled_blend(books, critic.patterns, trial.horizon).sum(axis=1))


def booked(trial: Trial) -> Estimate | None:
    """The insurer's own reserve, which is meant to last past lag 10."""
    books, _ = trial.learned()
    return (
        _single(books.latest(books.booked - books.paid).sum(axis=1)) if trial.horizon == "ultimate" else None
    )


def forecast(trial: Trial) -> Estimate:
    books, critic = trial.learned()
    draws = np.sort(critic.total(critic.quantiles(books, trial.inputs, trial.horizon)), axis=1)
    mean = draws.mean(axis=1)
    return Estimate(mean, draws[:, quantile_rank(LEVELS, draws.shape[1])] - mean[:, None])


def forecast_any_line(trial: Trial) -> Estimate:
    """The forecast when it is not told the line."""
    assert trial.known is not None
    return forecast(replace(trial, known=trial.known.without_line()))


METHODS: dict[str, Callable[[Trial], Estimate | None]] = {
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
    "forecast": forecast,
    "forecast_any_line": forecast_any_line,
}
"""A method returns None where it does not apply."""
