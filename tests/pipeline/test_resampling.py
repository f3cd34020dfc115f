import numpy as np
import pytest

from rlcvar.pipeline.resampling import members, resample


@pytest.mark.parametrize("one_by_one", [False, True])
def test_each_resample_draws_as_many_as_there_are_with_replacement(one_by_one):
    counts = resample(5, 20_000, 3, one_by_one=one_by_one)
    assert counts[0].tolist() == [1] * 5 and (counts.sum(axis=1) == 5).all()
    # A member's count is binomial, with five trials and a chance of a fifth.
    assert counts[1:].mean(axis=0) == pytest.approx(1, abs=0.02)
    assert (counts[1:] == 0).mean() == pytest.approx(0.8**5, abs=0.01)


def test_the_random_numbers_are_those_behind_the_published_intervals():
    at_once = np.random.default_rng([7, 1]).multinomial(6, [1 / 6] * 6, 4)
    in_turn = np.random.default_rng(7).integers(6, size=(4, 6))
    assert (resample(6, 4, [7, 1])[1:] == at_once).all()
    assert (members(resample(6, 4, 7, one_by_one=True))[1:] == np.sort(in_turn)).all()
