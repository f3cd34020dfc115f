"""Payments whose periods do not end with the years, as after a part-year valuation."""

import numpy as np
import pytest

from rlcvar.reserving.cash_flows import CashFlows, YieldCurve

FLOWS = CashFlows(np.array([[100.0, 200.0]]), np.array([0.5, 1.5]))
TEN_PERCENT = YieldCurve((1,), (0.1,))


def test_what_is_left_of_a_period_is_paid_in_the_middle_of_what_is_left():
    # After a year, half of the second period's 200 is left, and falls over the next six months.
    by_hand = [100 / 1.1**0.25 + 200 / 1.1, 100 / 1.1**0.25]
    assert FLOWS.run_off(TEN_PERCENT, np.array([0.0, 1.0])) == pytest.approx(by_hand)


def test_the_payments_after_a_year_are_timed_from_then():
    left = FLOWS.after(1)
    assert left.payments.tolist() == [[100]] and left.ends.tolist() == [0.5]
