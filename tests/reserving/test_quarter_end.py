"""The quarter-end methods against published figures.

R is the documentation and tests of R's ChainLadder, PY those of chainladder-python, and EVW is England,
Verrall and Wüthrich (2019), Insurance: Mathematics and Economics 85.
"""

from functools import cache

import chainladder as cl
import numpy as np
import pytest

from rlcvar.reserving.averages import extremes, origin_ratios
from rlcvar.reserving.bootstrap import simulate
from rlcvar.reserving.cash_flows import YieldCurve, cash_flows
from rlcvar.reserving.chain_ladder import calendar_periods, development_pairs
from rlcvar.reserving.diagnostics import calendar_test, correlation_test
from rlcvar.reserving.expected_loss import cape_cod_loss_ratios, expected_loss_ultimates
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.munich import munich
from rlcvar.reserving.one_year import one_year_errors
from rlcvar.reserving.projection import project
from rlcvar.reserving.risk_margin import risk_margin
from rlcvar.reserving.tail import curve_ratios, tail_uncertainty

THREE_PERCENT = YieldCurve((1,), (0.03,))
load = cache(cl.load_sample)


def sample(name, column=0):
    return load(name).set_backend("numpy").values[0, column]


@pytest.mark.parametrize(
    ("name", "total", "youngest", "precision"),
    [("mw2008", 81_080.55, 53_320.82, 0.005), ("genins", 1_778_968, 1_029_925, 0.5)],
    ids=["R", "EVW"],
)
def test_one_year_error(name, total, youngest, precision):
    errors, found = one_year_errors(project(sample(name)))
    assert (found, errors[-1]) == pytest.approx((total, youngest), abs=precision)


def test_mack_with_an_uncertain_tail():
    """R, after Mack (1999)."""
    projection = project(sample("mortgage")).with_tail(1.05, 0.02, 71)
    errors, total = standard_errors(projection)
    assert (projection.reserve.sum(), total) == pytest.approx((16_875_554.55, 4_053_667.67), abs=0.005)
    assert errors[0] == pytest.approx(106_544, abs=0.5)


def test_mack_with_the_tails_uncertainty_extrapolated():
    """R."""
    projection = project(sample("raa"))
    with_tail = projection.with_tail(1.05, *tail_uncertainty(projection, 1.05))
    assert standard_errors(with_tail)[1] == pytest.approx(28_669.91, abs=0.005)


@pytest.mark.parametrize(("curve", "tail"), [("loglinear", 1.029499), ("inverse-power", 1.29243)])
def test_tail_curves(curve, tail):
    """PY."""
    assert curve_ratios(project(sample("genins")).ratios, curve).prod() == pytest.approx(tail, abs=5e-7)


def test_macks_two_tests():
    """R."""
    ratios = origin_ratios(*development_pairs(sample("raa")))
    calendar = calendar_test(ratios, calendar_periods(sample("raa"))[:, 1:])
    assert (calendar.statistic, calendar.mean, calendar.variance) == pytest.approx((14, 12.875, 3.978516))
    correlation = correlation_test(ratios)
    assert (correlation.statistic, correlation.variance) == pytest.approx((0.06955782, 1 / 28))


def test_cape_cod_with_trend_and_decay():
    """PY."""
    projection = project(sample("cc_sample"), tail=1 / 0.85)
    known = projection.latest, sample("cc_sample", 1)[:, 0], projection.cdf
    ultimates, _ = expected_loss_ultimates(*known, cape_cod_loss_ratios(*known, 0.07, 0.75))
    assert (ultimates - projection.latest).sum() == pytest.approx(17_052, abs=0.5)


def test_munich_chain_ladder():
    """R."""
    found = munich(project(sample("mcl", 1)), project(sample("mcl", 0)), last_sigma=0.1)
    assert (found.paid_slope, found.incurred_slope) == pytest.approx((0.636, 0.4362), abs=5e-5)
    assert (found.paid.sum(), found.incurred.sum()) == pytest.approx((32_371, 32_688), abs=0.5)


def test_discounting_and_the_risk_margin():
    """EVW."""
    flows = cash_flows(project(sample("genins")), np.ones(1))
    assert flows.discounted(THREE_PERCENT).sum() == pytest.approx(17_381_602, abs=0.5)
    assert risk_margin(4_826_390, flows, THREE_PERCENT, 0.06) == pytest.approx(811_153, abs=0.5)


def test_benktander_agrees_with_chainladder():
    triangle = load("genins")
    oracle = cl.Benktander(apriori=0.7, n_iters=2).fit(
        triangle, sample_weight=triangle.latest_diagonal * 0 + 8e6
    )
    projection = project(sample("genins"))
    _, ultimates = expected_loss_ultimates(
        projection.latest, np.full(10, 8e6), projection.cdf, np.full(10, 0.7)
    )
    assert ultimates == pytest.approx(oracle.ultimate_.values[0, 0, :, 0])


def test_averages_and_exclusions_agree_with_chainladder():
    raa = sample("raa")
    simple = cl.Development(average="simple").fit(load("raa")).ldf_.values.ravel()
    assert project(raa, average="simple").ratios == pytest.approx(simple)

    excluded = np.zeros((10, 9), dtype=bool)
    excluded[1, 0] = True
    developed = cl.Development(drop=("1982", 12), sigma_interpolation="mack").fit_transform(load("raa"))
    error = cl.MackChainladder().fit(developed).total_mack_std_err_.iloc[0, 0]
    assert standard_errors(project(raa, excluded=excluded))[1] == pytest.approx(error)

    with pytest.warns(UserWarning, match="exclusions"):
        trimmed = cl.Development(drop_high=True, drop_low=True).fit(load("raa")).ldf_.values.ravel()
    excluded = extremes(origin_ratios(*development_pairs(raa)), high=True, low=True)
    assert project(raa, excluded=excluded).ratios == pytest.approx(trimmed)


@pytest.mark.parametrize("name", ["genins", "raa"], ids=["poisson", "link-ratio"])
def test_the_bootstrap_carries_the_tails_variance(name):
    certain = project(sample(name), tail=1.1)
    uncertain = certain.with_tail(1.1, 0.1, 0.02 * np.sqrt(certain.ultimate.sum()))
    before, after = (simulate(each).reserves.sum(axis=1).var() for each in (certain, uncertain))
    by_mack = standard_errors(uncertain)[1] ** 2 - standard_errors(certain)[1] ** 2
    assert after - before == pytest.approx(by_mack, rel=0.15)
