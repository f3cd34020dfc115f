"""What is measured on other link ratios than those that were averaged."""

import numpy as np
import pytest

from rlcvar.commands.reserve.diagnostics import run_tests
from rlcvar.reserving.actual_expected import actual_expected
from rlcvar.reserving.projection import project

NAN = np.nan


def test_the_latest_origin_alone_sets_what_is_expected_and_all_set_its_scatter():
    paid = np.array([[100, 200], [100, 160], [100, 190], [100, NAN]])
    found = actual_expected(project(paid, last=1))
    assert found.totals == pytest.approx((90, 60))
    # The two earlier link ratios lie 0.2 either side of their average, each on a volume of 100.
    assert found.sd == pytest.approx(np.sqrt(100 * 2 * 100 * 0.2**2))


def test_macks_tests_take_every_link_ratio():
    steps = np.random.default_rng(0).uniform(1, 1.5, (8, 8)).cumprod(axis=1)
    paid = np.where(np.add.outer(range(8), range(8)) < 8, steps, NAN)
    everything = run_tests(project(paid))
    assert len(everything) == 2
    assert (
        run_tests(project(paid, last=2)) == everything == run_tests(project(paid, excluded=np.eye(8, 7) > 0))
    )
