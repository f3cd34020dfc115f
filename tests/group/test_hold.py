import subprocess
import sys
from statistics import NormalDist

import numpy as np
import pytest

from rlcvar.commands.forecast.hold import by_origin, what_to_hold
from rlcvar.studies.group.model.rules import BandRule
from rlcvar.studies.group.model.store import Policies, shipped_policies

NORMAL = np.array([NormalDist().inv_cdf((rank + 0.5) / 2000) for rank in range(2000)])
TOTALS = [1000 + 100 * NORMAL, 400 + 200 * NORMAL]


@pytest.fixture
def rules():
    named = {"case": BandRule({"median": 1}, 0, 2, 1), "booked": BandRule({"median": 1}, 0, 2, 2)}
    return Policies(named, shipped_policies().about)


def test_hold_is_the_opening_fund_and_release_is_booked_less_that(rules):
    held = what_to_hold(TOTALS, [1500, 500], ["booked", "booked"], rules)
    assert held.hold == pytest.approx([1200, 800], abs=1)
    assert held.release == pytest.approx([300, -300], abs=1)


def test_one_segment_without_a_booked_reserve_means_the_case_policy(rules):
    held = what_to_hold(TOTALS, [1500, None], ["booked", "paid"], rules)
    assert held.hold == pytest.approx([1100, 600], abs=1)
    assert np.isnan(held.release).tolist() == [False, True]
    assert "booked" not in held.answer
    assert "paid amounts alone" in held.notes[-1]


@pytest.mark.parametrize(("booked", "words"), [(1500, "release 400"), (900, "strengthen by 200")])
def test_the_answer(rules, booked, words):
    answer = what_to_hold(TOTALS[:1], [booked], ["case"], rules).answer
    assert answer.startswith("Hold 1,100, which covers 84% ")
    assert words in answer


@pytest.mark.parametrize("inputs", ["case", "booked"])
def test_the_shipped_policy_holds_a_margin_whatever_the_order_or_unit(inputs):
    hold = what_to_hold(TOTALS, [1100, 450], [inputs] * 2).hold
    assert (hold > [1000, 400]).all()
    assert (hold < [1300, 1000]).all()
    turned = what_to_hold([each / 1e6 for each in TOTALS[::-1]], [450e-6, 1100e-6], [inputs] * 2).hold
    assert 1e6 * turned[::-1] == pytest.approx(hold, rel=1e-5)


def test_a_closed_book_or_one_of_recoveries_holds_nothing():
    assert what_to_hold([0 * NORMAL], [0], ["booked"]).hold.tolist() == [0]
    assert what_to_hold([NORMAL - 50, 0 * NORMAL], [None, None], ["case"] * 2).hold.tolist() == [0, 0]


def test_origins_share_the_margin_by_their_spreads():
    assert by_origin(1700, np.array([*TOTALS, 0 * NORMAL])) == pytest.approx([1100, 600, 0], abs=0.5)
    assert by_origin(0, np.zeros((2, 10))).tolist() == [0, 0]


def test_it_loads_no_heavy_library():
    heavy = "{'torch', 'gymnasium', 'scipy', 'pyarrow', 'pandas', 'pydantic'}"
    subprocess.run(
        [
            sys.executable,
            "-c",
            f"import sys, rlcvar.commands.forecast.hold; assert not {heavy} & set(sys.modules)",
        ],
        check=True,
    )
