"""Against published figures, and against `chainladder` as a second implementation."""

import chainladder as cl
import numpy as np
import pandas as pd
import pytest

from rlcvar.reserving.bootstrap import POISSON, fit_poisson, simulate
from rlcvar.reserving.chain_ladder import bornhuetter_ferguson, cape_cod_loss_ratio
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.projection import project


def amounts(triangle):
    return triangle.set_backend("numpy").values[0, 0]


# From the documentation of R's ChainLadder package.
@pytest.mark.parametrize(
    ("name", "reserve", "error", "precision"),
    [
        ("genins", 18_680_856, 2_447_095, 0.5),
        ("ukmotor", 28_655.77, 1_417.27, 0.005),
        ("mw2008", 2_237_826, 108_401, 0.5),
    ],
)
def test_standard_triangles(name, reserve, error, precision):
    projection = project(amounts(cl.load_sample(name)))
    assert projection.reserve.sum() == pytest.approx(reserve, abs=precision)
    assert standard_errors(projection)[1] == pytest.approx(error, abs=precision)


def test_poisson_bootstrap_of_taylor_and_ashe():
    projection = project(amounts(cl.load_sample("genins")))
    assert fit_poisson(projection).scale == pytest.approx(52_601, abs=0.5)
    simulation = simulate(projection)
    assert simulation.method == POISSON
    # The published prediction error is the analytic one, which bootstraps exceed by a few percent.
    assert simulation.reserves.sum(axis=1).std() == pytest.approx(2_945_661, rel=0.05)


@pytest.mark.parametrize(("name", "last"), [("raa", None), ("raa", 5), ("abc", 3)])
def test_every_origin_agrees_with_chainladder(name, last):
    triangle = cl.load_sample(name)
    developed = cl.Development(n_periods=last or -1, sigma_interpolation="mack").fit_transform(triangle)
    oracle = cl.MackChainladder().fit(developed)
    projection = project(amounts(triangle), last=last)
    errors, total = standard_errors(projection)
    assert projection.ultimate == pytest.approx(amounts(oracle.ultimate_)[:, 0])
    assert errors == pytest.approx(np.nan_to_num(amounts(oracle.mack_std_err_)[:, -1]))
    assert total == pytest.approx(oracle.total_mack_std_err_.iloc[0, 0])


def test_cape_cod_with_a_tail_agrees_with_chainladder():
    triangle = cl.load_sample("genins")
    exposure = triangle.latest_diagonal * 0 + 8e6
    developed = cl.TailConstant(1.05).fit_transform(cl.Development().fit_transform(triangle))
    oracle = cl.CapeCod().fit(developed, sample_weight=exposure)
    projection = project(amounts(triangle), tail=1.05)
    known = projection.latest, np.full(10, 8e6), projection.cdf
    ultimates = bornhuetter_ferguson(*known, cape_cod_loss_ratio(*known))
    assert ultimates == pytest.approx(amounts(oracle.ultimate_)[:, 0])


def test_meyers_table(reference):
    """Meyers (2019), CAS Monograph 8, appendix: Mack on paid, in whole thousands."""
    table = pd.read_csv(reference("published/meyers_mack_paid.csv"))
    not_positive = {("comauto", 13420), ("othliab", 11231), ("othliab", 30139)}
    checked = 0
    for lob, rows in table.groupby("lob"):
        cells = pd.read_csv(reference(f"cas/{lob}_pos.csv")).rename(columns=lambda name: name.split("_")[0])
        cells = cells[cells["DevelopmentYear"] <= 1997]
        paid = cells.pivot(index=["GRCODE", "AccidentYear"], columns="DevelopmentLag", values="CumPaidLoss")
        for row in rows.itertuples():
            if (lob, row.company) not in not_positive:
                projection = project(paid.loc[row.company].to_numpy(float))
                found = projection.ultimate.sum(), standard_errors(projection)[1]
                assert found == pytest.approx((row.ultimate, row.mack_se), abs=0.51), row
                checked += 1
    assert checked == 197
