"""The review's figures, mostly on the book of conftest.py, which is small enough to work by hand."""

import csv
import hashlib
import io
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from tqdm import tqdm

import rlcvar
from rlcvar.commands.review import run
from rlcvar.reserving.selection import default_selection
from tests.commands.books import LINES, at_mid_year, lines

PAID, INCURRED, PREMIUM = np.array([242, 180, 50]), np.array([243, 190, 100]), np.array([400, 330, 220])
PAID_CDF = np.array([1, 1.1, 2.2]) * 243 / 242  # the tail brings the oldest origin up to its incurred
INCURRED_CDF = np.array([1, 0.9, 0.9 * 0.92])


def bornhuetter_ferguson(latest, cdf):
    weights = [[1, 0.75, 0.75**2], [0.75, 1, 0.75], [0.75**2, 0.75, 1]]
    return latest + PREMIUM * (weights @ latest) / (weights @ (PREMIUM / cdf)) * (1 - 1 / cdf)


def by_origin(review, key, segment="All"):
    return [row[key] for row in review["details"][segment]["origins"]]


def lognormal(mean, sd):
    return stats.lognorm(np.sqrt(np.log1p((sd / mean) ** 2)), scale=mean**2 / np.hypot(mean, sd))


def test_the_default_rule(book, review_json):
    found = review_json(book, "--incurred-is", "case")
    paid_bf, incurred_bf = bornhuetter_ferguson(PAID, PAID_CDF), bornhuetter_ferguson(INCURRED, INCURRED_CDF)
    ultimates = np.maximum((INCURRED * INCURRED_CDF + incurred_bf + paid_bf) / 3, PAID)
    assert by_origin(found, "paid_chain_ladder") == pytest.approx(PAID * PAID_CDF)
    assert by_origin(found, "ultimate") == pytest.approx(ultimates)
    parts = [found["total"][key] for key in ("reserve", "case_reserve", "ibnr")]
    assert parts == pytest.approx([ultimates.sum() - 472, 61, ultimates.sum() - 533])


def test_the_default_is_never_below_paid(book, review_json):
    book.write_text(book.read_text().replace("2023,2,220,270", "2023,2,220,700"))  # so incurred falls by 65%
    found = review_json(book)
    assert by_origin(found, "ultimate")[1] == 180 and "held at paid" in by_origin(found, "basis")[1]


def test_the_rule_that_is_back_tested_is_the_reviews(review_json):
    found = review_json(LINES)
    for name, rows in lines().groupby("line"):
        paid, incurred, premium = (
            rows.pivot(index="accident_year", columns="lag", values=key).to_numpy(float)
            for key in ("paid", "case_incurred", "premium")
        )
        tested = default_selection(paid, incurred, premium[:, 0]).ultimate
        assert by_origin(found, "ultimate", name) == pytest.approx(tested)


def test_incurred_is_projected_only_without_ibnr(book, review_json):
    assert "Confirm that with --incurred-is" in review_json(book)["warnings"][0]
    total = review_json(book, "--incurred-is", "booked")["total"]
    assert total["booked"] == 61 and "incurred_chain_ladder" not in total and "ibnr" not in total


def test_actual_against_expected(book, review_json):
    found = review_json(book)
    assert by_origin(found, "paid_actual") == [None, 80, None]
    assert by_origin(found, "paid_expected") == [None, pytest.approx(120), None]  # 2023 grew by 120%
    assert (found["total"]["paid_excess"], found["total"]["incurred_excess"]) == pytest.approx((-40, 10))


def test_the_range_rests_on_the_smaller_of_macks_errors(review_json, reserve_json):
    first = review_json(LINES)["segments"][0]
    factors = review_json(LINES)["details"][first["segment"]]
    errors = [
        reserve_json(LINES, "--segment", first["segment"], "--measure", measure, "--tail", tail)["total"]
        for measure in ("paid", "incurred")
        for tail in [factors[measure]["link_ratios"][-1]["link_ratio"]]
    ]
    error = 1.5 * np.hypot(min(each["mack_se"] for each in errors), 0.1 * first["reserve"])
    assert first["standard_error"] == pytest.approx(error)
    assert (first["low"], first["high"]) == pytest.approx(lognormal(first["reserve"], error).interval(0.9))


@pytest.mark.parametrize("correlation", [0, 0.25, 1])
def test_the_total_is_diversified(correlation):
    frame = rlcvar.review(LINES, choices={"correlation": correlation}, confidence="90%")
    total, errors = frame.loc["Total"], frame["standard_error"].to_numpy()[:-1]
    matrix = np.where(np.eye(3), 1, correlation)
    assert total["standard_error"] == pytest.approx(np.sqrt(errors @ matrix @ errors))
    for error, level, key in ("standard_error", 0.9, "risk_adjustment"), ("one_year_error", 0.995, "capital"):
        assert total[key] == pytest.approx(
            lognormal(total["reserve"], total[error]).ppf(level) - total["reserve"]
        )
        assert total[key] == pytest.approx(frame[key].iloc[:-1].sum())
    assert total["surplus"] == pytest.approx(total["booked"] - total["reserve"])


@pytest.mark.parametrize(("terms", "weight"), [({}, 0.06), ({"rate": "4.75%", "taper": 0.96}, 0.0475 * 0.96)])
def test_discounting_and_the_risk_margin(book, terms, weight):
    plain = {"method": "paid_chain_ladder", "paid": {"tail": 1}}
    choices = {"defaults": plain, "risk_margin": {"capital": 100, **terms}}
    frame = rlcvar.review(book, choices=choices, discount=0.03, inflation=0.1)
    assert [row["payments"] for row in frame.attrs["cash_flows"]] == pytest.approx([68, 10])
    total, today, in_a_year = frame.loc["Total"], 68 / 1.03**0.5 + 10 / 1.03**1.5, 10 / 1.03**0.5
    assert total["discounted_reserve"] == pytest.approx(today)
    assert total["stressed_reserve"] == pytest.approx(68 * 1.1**0.5 + 10 * 1.1**1.5)
    first = 4.75 if terms else 6
    assert total["risk_margin"] == pytest.approx(first / 1.03 + weight * 100 * in_a_year / today / 1.03**2)


def test_the_movement_since_an_earlier_review(book, command, review_json, tmp_path):
    earlier, choices = tmp_path / "2024.json", tmp_path / "choices.yaml"
    choices.write_text("version: 1\ndefaults: {method: paid_chain_ladder, paid: {tail: 1}}")
    assert command("review", book, "--as-of", 2024, "--choices", choices, "--output", earlier)[0] == 0
    found = review_json(book, "--choices", choices, "--previous", earlier)
    # The ultimates were 220 and 220 on paid of 320, and are now 242, 198 and 110.
    steps = {"previous_reserve": 120, "paid_since": -152, "new_origins": 110, "change_in_ultimates": 0}
    steps |= {"restated_payments": 0, "restated_data": 0, "new_methods": 0, "new_overrides": 0}
    steps |= {"experience": 22 - 40, "new_assumptions": 18}
    assert found["movement"] == [pytest.approx({"segment": "All", **steps, "reserve": 78})]
    assert by_origin(found, "change_in_ultimate") == pytest.approx([22, -22, None])


def test_segments_that_came_or_went_are_no_change_in_ultimates(command, review_json, tmp_path):
    earlier, today = tmp_path / "earlier.json", tmp_path / "today.csv"
    assert command("review", LINES, "--output", earlier)[0] == 0
    names = lines()["line"].unique()
    lines([*names[:2], "Renamed"]).to_csv(today, index=False)
    found = review_json(today, "--previous", earlier)
    moves = pd.DataFrame(found["movement"]).set_index("segment")
    assert moves.loc["Renamed", "newly_reviewed"] == pytest.approx(-moves.loc[names[2], "no_longer_reviewed"])
    assert not moves["change_in_ultimates"].any() and not moves["new_origins"].any()
    assert found["warnings"] == [f"In the previous review, and not in this one: {names[2]}."]


@pytest.mark.parametrize("content", ["", "[]", '{"kind": "rlcvar review", "format": 1}', '{"total": {}}'])
def test_a_previous_review_must_be_whole(book, command, tmp_path, content):
    (tmp_path / "old.json").write_text(content)
    status, _, err = command("review", book, "--previous", tmp_path / "old.json")
    assert status == 2 and "old.json is not a whole review" in err


def test_a_previous_review_in_another_unit_is_refused(book, command, tmp_path):
    old = tmp_path / "old.json"
    assert command("review", book, "--unit", "thousands", "--output", old)[0] == 0
    assert command("review", book, "--unit", "1000", "--previous", old)[0] == 0
    status, _, err = command("review", book, "--unit", "dollars", "--previous", old)
    assert status == 2 and "has the unit thousands" in err


def test_a_faulty_segment_is_named_and_the_rest_run(command, review_json, tmp_path):
    rows, path = lines(["A", "B", "C"]).astype({"paid": str}), tmp_path / "lines.csv"
    rows.loc[(rows["line"] == "B") & (rows["lag"] == 2), "paid"] = "about 9"
    rows.to_csv(path, index=False)
    found, whole = review_json(path), review_json(LINES)["segments"]
    assert list(found["missing"]) == ["B"] and "about 9" in found["missing"]["B"]
    assert found["total"]["reserve"] == pytest.approx(whole[0]["reserve"] + whole[2]["reserve"])
    assert "This total is incomplete: it lacks 1 of 3 segments" in found["answer"][0]
    table = {
        row["segment"]: row
        for row in csv.DictReader(io.StringIO(command("review", path, "--format", "csv")[1]))
    }
    assert (table["B"]["reserve"], table["Total"]["missing"]) == ("", "lacks 1 of 3 segments")
    with pytest.warns(UserWarning, match="Missing from the total: B"):
        assert list(rlcvar.review(path).index) == ["A", "C", "Total"]


def with_sum(name, rows, parts=3):
    chosen = rows[rows["line"].isin(rows["line"].unique()[-parts:])]
    total = chosen.groupby(["accident_year", "lag"], as_index=False).sum(numeric_only=True)
    return pd.concat([rows, total.assign(line=name)])


@pytest.mark.parametrize(("name", "parts"), [("Total", 3), ("Group", 3), ("Liability subtotal", 2)])
def test_a_segment_that_adds_up_others_is_not_counted_twice(name, parts):
    with pytest.warns(UserWarning, match=f"Left out, as a total of other segments: {name}"):
        assert rlcvar.review(with_sum(name, lines(), parts)).equals(rlcvar.review(LINES))


def test_a_real_segment_may_be_named_like_a_total():
    with pytest.warns(UserWarning, match="Counted, though named like a total"):
        assert "Total loss" in rlcvar.review(lines(["Theft", "Total loss", "Glass"])).index


def test_the_rest_of_a_part_year_is_no_change_in_ultimates(command, review_json, tmp_path):
    at_mid_year().to_csv(june := tmp_path / "june.csv", index=False)
    earlier = tmp_path / "june.json"
    assert command("review", june, "--part-year", "--output", earlier)[0] == 0
    name = lines()["line"][0]
    found = review_json(LINES, "--segment", name, "--previous", earlier)
    growth = np.subtract(
        *(by_origin(each, "ultimate", name) for each in (found, review_json(june, "--part-year")))
    )
    (move,) = found["movement"]
    assert (move["new_origins"], move["change_in_ultimates"]) == pytest.approx(
        (growth[-1], growth[:-1].sum())
    )
    assert move["reserve"] == pytest.approx(found["total"]["reserve"])


def test_claims_yet_to_occur_are_warned_of():
    with pytest.warns(UserWarning, match="claims that have yet to occur"):
        rlcvar.review(lines().assign(months=lambda rows: 12 * rows["lag"] - 6).drop(columns="lag"))


def test_a_segment_without_incurred_leaves_the_others_split(book, review_json, tmp_path):
    other = pd.read_csv(book).drop(columns="incurred")
    other.assign(paid=2 * other["paid"]).to_csv(paid := tmp_path / "paid.csv", index=False)
    found = review_json(book, paid)
    total, (both, alone) = found["total"], found["segments"]
    assert (both["segment"], alone["segment"], total["case_reserve"]) == ("book", "paid", 61)
    assert total["not_split"] == alone["reserve"] == pytest.approx(total["reserve"] - 61 - total["ibnr"])
    assert "61.00 of case reserves" in found["answer"][0]


@pytest.mark.parametrize("with_ibnr", [False, True])
def test_a_part_year_keeps_its_case_and_booked_reserves(with_ibnr):
    rows = at_mid_year()
    last = rows[rows["valuation"] == "2025-06-30"][["paid", "case_incurred", "ibnr"]].sum()
    if with_ibnr:
        rows = rows.assign(incurred=rows["case_incurred"] + rows["ibnr"]).drop(columns="case_incurred")
    frame = rlcvar.review(rows, part_year=True, incurred_is="booked" if with_ibnr else "case")
    total, case = frame.loc["Total"], last["case_incurred"] - last["paid"]
    assert (total["paid"], total["case_reserve"], total["booked"]) == (
        last["paid"],
        case,
        case + last["ibnr"],
    )
    assert frame.attrs["valuation"] == "2025-06-30" and frame.attrs["cash_flows"][0]["months"] == "0 to 6"


def test_the_unit_reaches_the_learned_forecast(review_json):
    first = review_json(LINES, "--unit", "thousands")["segments"][0]
    own = rlcvar.forecast(LINES, segment=first["segment"], unit="thousands").loc["Total", "best_estimate"]
    assert first["forecast"] == pytest.approx(own)


def test_one_kind_of_finding_does_not_crowd_out_the_others():
    rows = pd.concat(lines([f"{name}{copy}" for name in "ABC"]) for copy in range(3))
    rows.loc[rows["line"] == "B1", "ibnr"] = 0
    rows.loc[rows["line"] != "B1", "ibnr"] *= 20
    first, second, *_ = rlcvar.review(rows).attrs["look_into"]
    assert "above the selected one" in first and first.endswith("Likewise in 7 more segments.")
    assert second.startswith("B1: The booked reserve is") and "below the selected one" in second


def test_the_output_records_its_inputs(book, review_json):
    found = review_json(book, "--as-of", 2025, "--discount", "3%")
    digest = hashlib.sha256(book.read_bytes()).hexdigest()
    assert found["inputs"] == [{"role": "data", "name": "book.csv", "sha256": digest}]
    assert (found["version"], found["choices"]["discount"]) == (rlcvar.__version__, "3%")
    assert found["reading_options"] == {"as_of": "2025"}


def test_the_terminal_has_the_answer_first(command):
    out = command("review", LINES)[1]
    parts = (
        "The selected reserve is",
        "Reserve by segment",
        "To look into",
        "Reserve by each method",
        "SHA-256",
    )
    assert (places := [out.index(part) for part in parts]) == sorted(places) and places[0] < 50


def test_a_terminal_is_shown_progress(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(run, "tqdm", lambda *given, **named: partial(tqdm, *given, **named)(delay=0))
    rlcvar.review(LINES)
    assert "Reviewing" in sys.stderr.getvalue() and "/3" in sys.stderr.getvalue()


@pytest.mark.parametrize("flag", ["--choices", "--discount"])
def test_no_input_is_overwritten(book, command, tmp_path, flag):
    (path := tmp_path / "given.txt").write_text(text := "version: 1" if flag == "--choices" else "1,0.03")
    status, _, err = command("review", book, flag, path, "--output", path)
    assert status == 2 and "never overwritten" in err and path.read_text() == text


@settings(max_examples=30)
@given(size=st.integers(1, 5), data=st.data())
def test_any_amounts_give_a_review_that_adds_up_or_say_why_not(size, data):
    amounts = st.sampled_from([0, 0, 1, 7, 100, 130, 900, -20, 10**9])
    cells = [(2020 + row, lag) for row in range(size) for lag in range(1, size - row + 1)]
    rows = pd.DataFrame(cells, columns=["accident_year", "lag"])
    for key in "paid", "case_incurred":
        rows[key] = data.draw(st.lists(amounts, min_size=len(cells), max_size=len(cells)))
    rows["premium"] = rows["accident_year"].map({2020 + row: data.draw(amounts) for row in range(size)})
    try:
        frame = rlcvar.review(rows, cumulative=True, discount=0.03)
    except rlcvar.RlcvarError:
        return
    total = frame.loc["Total"]
    assert np.isfinite(total[["low", "high", "discounted_reserve", "risk_adjustment", "risk_margin"]]).all()
    assert total["low"] <= total["reserve"] <= total["high"] and total["reserve"] >= 0
    assert sum(row["payments"] for row in frame.attrs["cash_flows"]) == pytest.approx(total["reserve"])


def test_a_previous_review_that_lacked_a_segment_says_so(command, review_json, tmp_path):
    rows, earlier = lines().astype({"paid": str}), tmp_path / "earlier.json"
    rows.loc[(rows["line"] == "Commercial auto") & (rows["lag"] == 2), "paid"] = "about 9"
    rows.to_csv(tmp_path / "faulty.csv", index=False)
    assert command("review", tmp_path / "faulty.csv", "--output", earlier)[0] == 0
    found = review_json(LINES, "--previous", earlier)
    assert "an incomplete total that lacked 1 of 3 segments" in " ".join(found["answer"])
    assert found["warnings"][0].startswith("Missing from the previous review: Commercial auto.")
