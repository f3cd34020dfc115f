"""The forecast's payments by year, from the valuation date, and their present value."""

import numpy as np
import pandas as pd
import pytest

import rlcvar
from tests.commands.test_forecast import LINES, forecast, made_up, warned

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def by_year(result):
    rows = pd.DataFrame(result.attrs["payments"])
    return rows.pivot(index="origin", columns="year", values="best_estimate").fillna(0)


def unpaid(age):
    return 7000 * 0.7**age


@pytest.mark.parametrize("to", ["ultimate", "lag10", "next_year"])
def test_payments_add_up_to_each_origins_best_estimate(to):
    result = forecast(made_up(12), to=to)
    payments = by_year(result)
    np.testing.assert_allclose(payments.sum(axis=1), result["best_estimate"].drop("Total"), atol=1e-6)
    assert (payments.columns.max() == {"lag10": 9, "next_year": 1}.get(to)) or payments.columns.max() > 12
    shown = [row["best_estimate"] for row in result.attrs["yearly_payments"]]
    assert shown[0] == pytest.approx(payments[1].sum())
    assert sum(shown) == pytest.approx(result.loc["Total", "best_estimate"])


def test_each_years_payment_follows_the_books_pattern():
    payments = by_year(forecast(made_up(12), unit=None))
    expected = [unpaid(year) - unpaid(year + 1) for year in range(1, 7)]
    assert payments.loc["2011", 1:6].tolist() == pytest.approx(expected, rel=0.08)


def test_next_year_is_the_first_year_with_a_narrower_range():
    whole, coming = forecast(made_up()), forecast(made_up(), to="next_year")
    np.testing.assert_allclose(coming["best_estimate"].drop("Total"), by_year(whole)[1])
    assert coming.loc["Total", "chain_ladder"] == pytest.approx(unpaid(1) - unpaid(10))
    low, high = coming.loc["Total", ["low", "high"]]
    assert low < unpaid(1) - unpaid(11) < high < low + whole.loc["Total", "high"] - whole.loc["Total", "low"]
    assert "in the next twelve months" in coming.attrs["answer"][0]


@pytest.mark.parametrize("scope", [{"all_segments": True}, {"segment": "Commercial auto"}])
def test_discounting_takes_each_year_at_its_middle(scope):
    result = rlcvar.forecast(LINES, discount="4%", **scope)
    rows, total = pd.DataFrame(result.attrs["payments"]), result.loc["Total"]
    expected = (rows["best_estimate"] * 1.04 ** (0.5 - rows["year"])).sum()
    assert [total["discounted_best_estimate"], rows["discounted"].sum()] == pytest.approx([expected] * 2)
    assert expected < total["discounted_at_confidence"] < total["reserve_at_confidence"]
    plain = rlcvar.forecast(LINES, discount=0, **scope)
    np.testing.assert_allclose(plain["discounted_at_confidence"], plain["reserve_at_confidence"])


@pytest.mark.parametrize("months", [3, 9])
def test_quarterly_ages_are_forecast_from_a_valuation_within_the_year(months):
    book = made_up(11, steps=4)
    result = forecast(book[12 * book["accident_year"] + book["age_months"] <= 12 * 2010 + months])
    ages = np.arange(11) + months / 12
    assert result.loc["Total", "paid"] == pytest.approx((7000 - unpaid(ages)).sum())
    assert result.loc["Total", "best_estimate"] == pytest.approx(unpaid(ages).sum(), rel=0.06)
    assert by_year(result)[1].sum() == pytest.approx(0.3 * unpaid(ages).sum(), rel=0.06)
    assert not warned(result)


@pytest.mark.parametrize("earned_so_far", [False, True])
def test_one_part_year_diagonal_is_forecast_from_its_date(earned_so_far):
    """Claims occur evenly through each year, and 30% of what is unpaid on them is paid a year."""
    rate = -np.log(0.7)

    def to_pay(age):
        return 7000 * (np.exp(-rate * np.maximum(age - 1, 0)) - np.exp(-rate * age)) / rate

    cells = [(origin, age) for origin in range(11) for age in (*range(1, 11 - origin), 10.5 - origin)]
    origin, age = np.array(cells).T
    book = pd.DataFrame({"accident_year": 2000 + origin.astype(int), "age_months": (12 * age).astype(int)})
    book["paid"] = 7000 * np.minimum(age, 1) - to_pay(age)
    book["premium"] = np.where(earned_so_far & (origin == 10), 5000, 10_000)
    result, now = forecast(book, unit=None), np.arange(10.5, 0, -1)
    np.testing.assert_allclose(result["paid"].drop("Total"), 7000 * np.minimum(now, 1) - to_pay(now))
    np.testing.assert_allclose(result["best_estimate"].iloc[5:-1], to_pay(now[5:]), rtol=0.12)
    assert by_year(result)[1].sum() == pytest.approx(0.3 * to_pay(now).sum(), rel=0.1)
    reserve = rlcvar.reserve(book, part_year=True)["reserve"]
    np.testing.assert_allclose(result["chain_ladder"], reserve, atol=1e-6)


def test_what_fell_due_after_an_origins_figures_stop_is_not_next_years():
    payments = by_year(forecast(made_up(10, lags=6), unit=None))
    assert (payments[0] > 0).tolist() == [True] * 4 + [False] * 6
    assert payments.loc["2000", [0, 1]].tolist() == pytest.approx(
        [unpaid(6) - unpaid(10), 0.3 * unpaid(10)], rel=0.3
    )
