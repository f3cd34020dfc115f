"""From a year-end to the next quarters: choices that go by age, stale choices, and the stored basis."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rlcvar
from rlcvar.commands.review.run import run_review
from rlcvar.commands.review.writers.json import render
from rlcvar.reader.options import ReadOptions
from rlcvar.reserving.pattern import DevelopmentPattern
from rlcvar.reserving.projection import project
from tests.commands.test_review_roll_forward import check_sums

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
YEARS = range(2020, 2026)
CHOICES = {"method": "paid_chain_ladder", "paid": {"tail": 1, "link_ratios": {1: 2.5}, "exclude": ["2021:2"]}}


def paid(origin, months):
    """The origins follow one pattern, except that 2021 leaps in its third year."""
    leap = 1 + 0.5 * np.clip((months - 24) / 12, 0, 1) * (origin == 2021)
    return round(1000 * (origin - 2010) * (1 - 0.6 ** (months / 12)) * leap)


def at_year_end():
    cells = [(year, lag, paid(year, 12 * lag)) for year in YEARS[:-1] for lag in range(1, 2026 - year)]
    return pd.DataFrame(cells, columns=["accident_year", "lag", "paid"])


def in_2025(month, ages):
    """With a cell at each of the `ages` that an origin has reached, and one at the valuation."""
    cells = [
        (year, age, paid(year, age))
        for year in YEARS
        for now in [12 * (2025 - year) + month]
        for age in (*(age for age in ages if age < now), now)
    ]
    return pd.DataFrame(cells, columns=["accident_year", "age_months", "paid"])


@pytest.fixture
def close(tmp_path, command):
    """Reviews the rows, with the last such review as its previous one."""
    book, chosen, result = (tmp_path / name for name in ("book.csv", "choices.yaml", "0.json"))

    def run(rows, choices=CHOICES, *flags):
        nonlocal result
        rows.to_csv(book, index=False)
        chosen.write_text(json.dumps({"version": 1, "discount": "4%", "defaults": choices}))
        earlier = ("--previous", result) if result.exists() else ()
        result = result.with_stem(f"{result.stem}0")
        status, _, err = command("review", book, "--choices", chosen, *earlier, *flags, "--output", result)
        assert status == 0, err
        return json.loads(result.read_text())

    return run


def stored(rows, folder):
    (path := folder / "previous.json").write_bytes(render(run_review([rows], ReadOptions(), forecast=False)))
    return path


def ratios(found):
    return np.array([step["link_ratio"] for step in found["details"]["All"]["paid"]["link_ratios"]])


def test_a_part_year_rolls_on_interpolated_factors(close):
    before = close(at_year_end())
    found = close(in_2025(3, range(12, 72, 12)), CHOICES, "--part-year")
    assert ratios(found)[:4] == pytest.approx(ratios(before)[:4]) and ratios(found)[0] == 2.5
    # From 12 to 15 months the average claim ages from 6 to 9 months, of the way from 6 to 18.
    grown = 2.5 ** (np.log(9 / 6) / np.log(18 / 6))
    then, now = before["details"]["All"]["origins"][-1], found["details"]["All"]["origins"][-2]
    assert now["paid_expected"] == pytest.approx(then["paid"] * (grown - 1))
    assert now["experience"] == pytest.approx(then["ultimate"] * (now["paid"] / then["paid"] / grown - 1))
    paid_out = before["cash_flows"][0]["payments"] / 4  # on average, in the middle of the quarter
    interest = before["total"]["discounted_reserve"] * (1.04**0.25 - 1) - paid_out * (1.04**0.125 - 1)
    assert found["discounted_movement"][0]["unwinding"] == pytest.approx(interest, rel=0.005)
    later = close(in_2025(6, range(12, 72, 12)), CHOICES, "--part-year")
    (steps,) = later["movement"]
    assert steps["restated_data"] == steps["new_methods"] == 0 and steps["experience"]
    assert steps["paid_since"] == found["total"]["paid"] - later["total"]["paid"]


def test_yearly_choices_hold_in_a_quarterly_triangle_and_the_one_after(close):
    before = close(at_year_end())
    for month in 3, 6:
        found = close(in_2025(month, range(3, 72, 3)))
        assert ratios(found)[3:7].prod() == pytest.approx(2.5)
        assert ratios(found)[7:11].prod() == pytest.approx(ratios(before)[1], rel=1e-3)  # without the leap
        assert "1 as 12-24 months" in " ".join(found["warnings"])
        assert found["movement"][0]["restated_data"] == 0


def test_an_age_in_months_keeps_its_year_though_the_new_triangle_has_that_label(close):
    choices = CHOICES | {"paid": {"tail": 1, "link_ratios": {12: 2.5}}}
    close(at_year_end().eval("age_months = 12 * lag").drop(columns="lag"), choices)
    assert ratios(close(in_2025(3, range(3, 72, 3)), choices))[3:7].prod() == pytest.approx(2.5)


def test_yearly_choices_hold_in_a_triangle_of_marches(close):
    plain, rows = CHOICES | {"paid": {"tail": 1}}, in_2025(3, range(3, 72, 12))
    close(at_year_end(), choices := CHOICES | {"paid": {"tail": 1, "link_ratios": {1: 2.5}}})
    chosen, average = ratios(close(rows, choices)), ratios(close(rows, plain))
    assert (chosen[:2] > average[:2]).all() and chosen[2:] == pytest.approx(average[2:])
    # The average claim is 1.5, 9 and 21 months old at these ages, and 6 and 18 at the two year-ends.
    implied = average[0] ** (np.log(9 / 6) / np.log(9 / 1.5)) * average[1] ** (
        np.log(18 / 9) / np.log(21 / 9)
    )
    assert chosen.prod() / average.prod() == pytest.approx(2.5 / implied)


def test_a_step_in_months_needs_no_previous_review():
    own = {"tail": 1, "link_ratios": {"12-24": 2.5}, "exclude": "2021:24-36"}
    same, stated = (
        rlcvar.review(at_year_end(), choices={"defaults": CHOICES | each}) for each in ({}, {"paid": own})
    )
    assert stated.equals(same) and stated.attrs["warnings"] == same.attrs["warnings"]
    with pytest.raises(rlcvar.RlcvarError, match=r"names age 1, .* in months, as 12-24"):
        rlcvar.review(in_2025(3, range(3, 72, 3)), choices={"defaults": CHOICES})


def test_choices_that_need_the_previous_review_are_written_back_in_months(close, tmp_path):
    close(at_year_end())
    found = close(rows := in_2025(3, range(3, 72, 3)), CHOICES, "--write-choices", tmp_path / "written.yaml")
    own = found["choices"]["defaults"]["paid"]
    assert (own["link_ratios"], own["exclude"]) == ({"12-24": 2.5}, ["2021:24-36"])
    alone = rlcvar.review(rows, choices=tmp_path / "written.yaml")
    assert alone.loc["Total", "reserve"] == pytest.approx(found["total"]["reserve"])


def test_steps_in_months_that_do_not_fit_the_triangle():
    def review(ratios):
        return rlcvar.review(at_year_end(), choices={"defaults": CHOICES | {"paid": {"link_ratios": ratios}}})

    plain, early, halves = review({}), review({"3-6": 3}), review({"12-18": 1.5, "18-24": 1.2})
    assert early.equals(plain) and "for 3-6 months are not used" in early.attrs["warnings"][-1]
    assert halves.attrs["warnings"][-1].endswith("By interpolation it gives 1.8000 for 12-24.")
    for step in "0-24", "24-12", "48-72":
        with pytest.raises(rlcvar.RlcvarError, match=r"must start above 0, .* the last age, which is 60"):
            review({step: 1.1})


def earning(month):
    """Accident years by quarters, with the premium earned so far."""
    rows = in_2025(month, range(3, 72, 3))
    return rows.assign(premium=np.where(rows["accident_year"] < 2025, 12, month) * 1500)


def test_a_year_that_is_still_earning_is_neither_restated_nor_an_earlier_origin(close):
    before, found = close(earning(3), {}), close(earning(6), {})
    (steps,), newest = found["movement"], found["details"]["All"]["origins"][-1]
    assert steps["restated_data"] == 0 and newest["change_in_ultimate"] is None
    grown = newest["ultimate"] - before["details"]["All"]["origins"][-1]["ultimate"]
    assert steps["new_origins"] == pytest.approx(grown) and grown > 0
    (warning,) = found["warnings"]
    assert "its premium seems to be only that earned so far" in warning
    assert "is projected whole" in " ".join(rlcvar.review(earning(6).assign(premium=18000)).attrs["warnings"])


def test_a_reserve_booked_for_the_claims_so_far_is_not_set_against_a_whole_year():
    rows = earning(3).eval("booked_ultimate = 1000 * (accident_year - 2010) * premium / 18000")
    whole, so_far = (
        rlcvar.review(rows, **options).attrs for options in ({}, {"period": "year", "part_year": True})
    )
    assert "cannot be set against it" in whole["answer"][2] and "booked" not in str(whole["look_into"])
    assert "The chance that it is enough" in so_far["answer"][2]


def test_an_override_of_a_part_year_is_stale_once_that_year_has_grown(close):
    choices, years = {"origins": {2025: {"ultimate": 4000, "reason": "Plan."}}}, range(12, 72, 12)
    close(in_2025(3, years), choices, "--part-year")
    assert not close(in_2025(3, years), choices, "--part-year")["warnings"]
    (warning,) = close(in_2025(6, years), choices, "--part-year")["warnings"]
    assert warning == "The override for 2025 was set for its first 3 months of claims, and now stands for 6."


def test_what_has_gone_since_the_previous_review_is_named(close):
    today, choices = in_2025(12, range(12, 72, 12)), {"paid": {"tail": 1.1}}
    close(at_year_end(), choices)
    gone, without = close(today.query("accident_year > 2020"), {})["warnings"]
    assert f"no longer has 2020, for which the previous review held {0.1 * paid(2020, 60):,.0f}." in gone
    assert "had choices, and this one has none" in without


def test_experience_is_on_last_times_premium_if_todays_data_has_none(tmp_path):
    previous = stored(at_year_end().assign(premium=2e4), tmp_path)
    today = in_2025(12, range(12, 72, 12)).eval(
        "paid = paid * (1 + (age_months == 24 & accident_year == 2024))"
    )
    whole, lacking = (
        rlcvar.review(each, previous=previous).attrs for each in (today.assign(premium=2e4), today)
    )
    assert lacking["movement"][0]["experience"] == pytest.approx(whole["movement"][0]["experience"])
    assert whole["movement"][0]["new_methods"] == 0 != lacking["movement"][0]["new_methods"]
    assert "has lost its premium" in lacking["warnings"][-1] and not whole["warnings"]


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        (lambda rows: rows.assign(paid=rows["paid"] * 1000), "are 1,000 times its own for the same cells"),
        (lambda rows: rows.assign(paid=rows["paid"] / 1000), "are 0.001 times its own"),
        (
            lambda rows: rows.assign(
                accident_year=[f"{2024 + (y - 2020) // 4}Q{y % 4 + 1}" for y in rows["accident_year"]]
            ),
            "origins 2020 to 2024, and this review has 2024Q1 to 2025Q1, so none can be compared",
        ),
    ],
)
def test_a_previous_review_of_other_data_is_refused(tmp_path, changed, cause):
    previous = stored(at_year_end(), tmp_path)
    with pytest.raises(rlcvar.RlcvarError, match=f"--previous .*previous.json: in segment 'All', .*{cause}"):
        rlcvar.review(changed(at_year_end()), previous=previous)


def test_a_tail_that_now_starts_later_is_stale_and_runs_off_in_experience(close):
    choices, rows = CHOICES | {"paid": {"tail": 1.08}}, in_2025(12, range(12, 72, 12))
    close(at_year_end(), choices)
    found = close(rows, choices)
    assert (
        "tail of 1.08 started at 60 months in the previous review, and now starts at 72"
        in found["warnings"][0]
    )
    oldest = found["details"]["All"]["origins"][0]
    assert 0 < oldest["paid_expected"] < 0.08 * paid(2020, 60)
    left = 1.08 / (1 + oldest["paid_expected"] / paid(2020, 60))
    assert oldest["new_assumptions"] == pytest.approx(paid(2020, 72) * (1.08 - left))
    assert not close(rows, choices)["warnings"]


def test_an_override_that_payments_have_overtaken_is_held_at_paid(close):
    choices = CHOICES | {"origins": {2023: {"ultimate": 9000, "reason": "Few claims."}}}
    close(at_year_end(), choices)
    found = close(in_2025(12, range(12, 72, 12)), choices)
    row = found["details"]["All"]["origins"][3]
    assert (row["ultimate"], row["basis"]) == (paid(2023, 36), "Override, held at paid")
    assert (row["experience"], row["new_overrides"]) == (paid(2023, 36) - 9000, 0)
    assert "Claims have overtaken the override of 9,000 for 2023" in found["warnings"][-1]


def test_an_override_below_incurred_is_warned_of(book):
    own = {"origins": {2024: {"ultimate": 185, "reason": "Savings."}}}
    (warning,) = rlcvar.review(book, incurred_is="case", choices={"defaults": own}).attrs["warnings"]
    assert warning == "Claims have overtaken the override of 185.00 for 2024: 190.00 is incurred."


@pytest.mark.parametrize(
    "damage",
    [
        {"weights": {}},
        {"step_months": 0},
        {"cumulative": {"paid": [[1]]}},
        {"overrides": [1]},
        {"choices": []},
    ],
)
def test_a_damaged_basis_is_refused(book, command, review_json, tmp_path, damage):
    old = review_json(book)
    old["details"]["All"]["basis"] |= damage
    (tmp_path / "old.json").write_text(json.dumps(old))
    status, _, err = command("review", book, "--previous", tmp_path / "old.json")
    assert status == 2 and "old.json is not a whole review" in err


@given(st.lists(st.floats(0.5, 4), min_size=3, max_size=3), st.integers(1, 12), st.floats(0.8, 2))
def test_a_pattern_agrees_with_the_part_year_projection_and_keeps_its_tail(own, month, tail):
    cells = np.where(np.add.outer(range(4), range(4)) < 4, 100.0, np.nan)
    pattern = DevelopmentPattern(np.array(own), 12, 12, 12).with_tail(tail, np.array([0.5, 0.3, 0.2]))
    found = pattern.growth(month + 12.0 * np.arange(4)[::-1], np.array([np.inf]))
    assert found == pytest.approx(project(cells, np.array(own), tail=tail, part=month / 12).cdf)


@settings(max_examples=25)
@given(size=st.integers(2, 5), data=st.data())
def test_any_amounts_roll_forward_in_steps_that_add_up(tmp_path_factory, size, data):
    amounts = st.sampled_from([0, 0, 1, 7, 100, 130, 900, -20, 10**9])
    cells = [(2020 + row, lag) for row in range(size) for lag in range(1, size - row + 1)]
    rows = pd.DataFrame(cells, columns=["accident_year", "lag"])
    for key in "paid", "case_incurred", "restated":
        rows[key] = data.draw(st.lists(amounts, min_size=len(cells), max_size=len(cells)))
    rows["premium"] = rows["accident_year"].map({2020 + row: data.draw(amounts) for row in range(size)})
    before = rows[rows["accident_year"] + rows["lag"] < 2020 + size].drop(columns="restated")
    today = rows.assign(paid=rows["paid"].mask(rows["restated"] == 7, 8)).drop(columns="restated")
    path, options = tmp_path_factory.mktemp("any") / "previous.json", ReadOptions(cumulative=True)
    try:
        path.write_bytes(render(run_review([before], options, discount=0.05)))
        run_review([today], options)
    except rlcvar.RlcvarError:
        return
    check_sums(json.loads(render(run_review([today], options, None, path, discount=0.02))))
