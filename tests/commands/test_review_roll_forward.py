"""Two year-ends of one insurer, closed one change at a time, against a chain ladder written out here.

The insurer is Grinnell Mutual's five lines in the CAS's files, at 2006 and 2007. The shipped made-up book,
moved to the same years, stands beside it, so that the tests also run without those files.
"""

import json

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.commands.review.run import run_review
from rlcvar.commands.review.writers.json import render
from rlcvar.reader.options import ReadOptions
from tests.commands.books import lines

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CAUSES = "restated_data", "experience", "new_assumptions", "new_methods", "new_overrides"
PLAIN = {"method": "paid_chain_ladder", "paid": {"tail": 1}, "incurred": {"tail": 1}}
GRINNELL = 5185
CAS_COLUMNS = {"AccidentYear": "accident_year", "DevelopmentLag": "lag", "CumPaidLoss": "paid"}
LINE = "comauto"
"""The one that the tests change."""


@pytest.fixture(scope="module", params=["made up", "CAS"])
def rows(request):
    if request.param == "made up":
        return (
            lines(["wkcomp", LINE, "othliab"]).drop(columns="ibnr").eval("accident_year = accident_year - 18")
        )
    find, books = request.getfixturevalue("reference"), []
    for line in "comauto", "othliab", "ppauto", "prodliab", "wkcomp":
        cells = pd.read_csv(find(f"cas/{line}_pos_98-07.csv")).query("GRCODE == @GRINNELL")
        case = cells["IncurredLosses"] - cells["BulkLoss"]
        book = cells[list(CAS_COLUMNS)].rename(columns=CAS_COLUMNS)
        books.append(book.assign(line=line, case_incurred=case, premium=cells["EarnedPremNet"]))
    return pd.concat(books, ignore_index=True)


def known_at(rows, year):
    return rows[rows["accident_year"] + rows["lag"] - 1 <= year]


def square(rows, year, measure="paid", line=LINE):
    known = known_at(rows[rows["line"] == line], year)
    return known.pivot(index="accident_year", columns="lag", values=measure).to_numpy(float)


def averages(cells):
    return [cells[: -1 - age, age + 1].sum() / cells[: -1 - age, age].sum() for age in range(len(cells) - 1)]


def diagonal(cells):
    return np.fliplr(cells).diagonal()


def to_ultimate(cells, ratios):
    return np.array([np.prod(ratios[len(cells) - 1 - row :]) for row in range(len(cells))])


def ladder(cells, ratios=None):
    return diagonal(cells) * to_ultimate(cells, averages(cells) if ratios is None else ratios)


def changed(rows, origin, lag, by):
    place = (rows["line"] == LINE) & (rows["accident_year"] == origin) & (rows["lag"] == lag)
    return rows.assign(paid=rows["paid"] + by * place)


@pytest.fixture
def close(tmp_path):
    """Reviews the rows at a year-end, with the last such review as its previous one."""
    path = tmp_path / "previous.json"

    def run(rows, year, own=None, defaults=PLAIN, **choices):
        choices |= {"defaults": defaults, "segments": {LINE: own or {}}}
        earlier = path if path.exists() else None
        path.write_bytes(render(run_review([known_at(rows, year)], ReadOptions(), choices, earlier)))
        found = json.loads(path.read_text())
        if earlier:
            check_sums(found)
        return found

    return run


def check_sums(found):
    figures = {"movement": "reserve", "discounted_movement": "discounted_reserve"}
    for table, figure in (figures | {"risk_adjustment_movement": "risk_adjustment"}).items():
        for row, today in zip(found.get(table, ()), found["segments"], strict=False):
            steps = [row[key] for key in row if key not in ("segment", figure, *CAUSES)]
            assert adds_up(steps, today.get(figure, today["reserve"]))
    for row in found["movement"]:
        assert adds_up([row[cause] for cause in CAUSES], row["change_in_ultimates"], row["previous_reserve"])


def adds_up(parts, whole, size=0):
    return abs(sum(parts) - whole) <= 1e-9 * max(1, *np.abs([*parts, size]))


def row_of(found, table="movement", line=LINE):
    return next(row for row in found[table] if row["segment"] == line)


def expect(found, line=LINE, **causes):
    """Each earlier origin moved by these causes, and by no other."""
    count = len(next(iter(causes.values()), range(9)))
    for cause in CAUSES:
        moves = [row[cause] for row in found["details"][line]["origins"][:count]]
        assert moves == (pytest.approx(causes[cause], abs=1e-6) if cause in causes else [0] * count), cause
        assert row_of(found, line=line)[cause] == pytest.approx(sum(moves), abs=1e-6)


def test_the_same_close_again_moves_nothing(rows, close):
    own = {"method": ["munich", "paid_benktander"], "paid": {"exclude": "high", "tail": 1.03, "last": 6}}
    close(rows, 2006, own, {}, discount=0.03)
    found = close(rows, 2006, own, {}, discount=0.03)
    for table in "movement", "discounted_movement", "risk_adjustment_movement":
        assert {amount for row in found[table] for amount in list(row.values())[2:]} - {0} == {
            list(row.values())[6 if table == "movement" else -1] for row in found[table]
        }
    assert found["answer"][-1].endswith("have not moved.") and not found["warnings"]


def test_a_new_diagonal_on_the_same_factors_is_only_experience(rows, close):
    old, new = square(rows, 2006), square(rows, 2007)
    close(rows, 2006)
    found = close(rows, 2007, {"paid": {"link_ratios": dict(enumerate([*averages(old), 1], start=1))}})
    expect(found, experience=ladder(new, averages(old))[:9] - ladder(old))
    steps = row_of(found)
    assert steps["paid_since"] == diagonal(old).sum() - diagonal(new).sum() and not steps["restated_payments"]
    assert steps["new_origins"] == pytest.approx(ladder(new, averages(old))[9])


def test_new_averages_are_new_assumptions_in_every_line(rows, close):
    close(rows, 2006)
    found = close(rows, 2007)
    for line in rows["line"].unique():
        old, new = square(rows, 2006, line=line), square(rows, 2007, line=line)
        rolled = ladder(new, averages(old))[:9]
        expect(found, line, experience=rolled - ladder(old), new_assumptions=ladder(new)[:9] - rolled)
    for cause in "experience", "new_assumptions":
        assert (
            f"{sum(row[cause] for row in found['movement']):+,.0f} from {cause.replace('_', ' ')}"
            in found["answer"][-1]
        )


@pytest.mark.parametrize(("origin", "lag", "on_the_diagonal"), [(2002, 2, 0), (2004, 3, 1)])
def test_a_restated_cell_is_only_restated_data(rows, close, origin, lag, on_the_diagonal):
    close(rows, 2006)
    found = close(restated := changed(rows, origin, lag, 90), 2006)
    expect(found, restated_data=ladder(square(restated, 2006)) - ladder(square(rows, 2006)))
    expect(found, "wkcomp")
    assert (row_of(found)["restated_payments"], row_of(found)["paid_since"]) == (-90 * on_the_diagonal, 0)
    assert (
        f"{LINE}: The data is restated since the previous review, in the paid of {origin} at age {lag}"
        in found["warnings"][0]
    )


def test_restated_premium_is_restated_data(rows, close):
    own, old = {"method": "paid_bf", "loss_ratio": 0.7}, square(rows, 2006)
    close(rows, 2006, own)
    found = close(rows.assign(premium=rows["premium"] + 100 * (rows["accident_year"] == 2005)), 2006, own)
    expect(found, restated_data=70 * (np.arange(9) == 7) * (1 - 1 / to_ultimate(old, averages(old))))


def test_a_factor_a_tail_or_a_loss_ratio_is_only_a_new_assumption(rows, close):
    old = square(rows, 2006)
    close(rows, 2006)
    own, ratios = {"link_ratios": {2: 1.6}}, [averages(old)[0], 1.6, *averages(old)[2:]]
    expect(close(rows, 2006, {"paid": own}), new_assumptions=ladder(old, ratios) - ladder(old))
    expect(close(rows, 2006, {"paid": own | {"tail": 1.05}}), new_assumptions=0.05 * ladder(old, ratios))
    close(rows, 2006, {"method": "paid_bf", "loss_ratio": 0.7})
    to_come = square(rows, 2006, "premium")[:, 0] * (1 - 1 / to_ultimate(old, averages(old)))
    expect(close(rows, 2006, {"method": "paid_bf", "loss_ratio": 0.8}), new_assumptions=0.1 * to_come)


def test_a_weight_is_only_a_new_method_and_an_override_only_that(rows, close):
    paid, incurred = ladder(square(rows, 2006)), ladder(square(rows, 2006, "case_incurred"))
    close(rows, 2006)
    own = {"method": {"paid_chain_ladder": 3, "incurred_chain_ladder": 1}}
    expect(close(rows, 2006, own), new_methods=(incurred - paid) / 4)
    effect = (np.arange(9) == 5) * (50_000 - (3 * paid + incurred) / 4)
    expect(
        close(rows, 2006, own | {"origins": {2003: {"ultimate": 50_000, "reason": "x"}}}),
        new_overrides=effect,
    )
    expect(close(rows, 2006, own), new_overrides=-effect)


def test_every_change_at_once_is_taken_in_order(rows, close):
    restated = changed(changed(rows, 2002, 2, 90), 2004, 3, 40)
    old, redone, new = square(rows, 2006), square(restated, 2006), square(restated, 2007)
    premium, kept = square(rows, 2007, "premium")[:9, 0], np.arange(9) != 3

    def bf(cells, ratios, loss_ratio):
        return diagonal(cells)[:9] + loss_ratio * premium * (1 - 1 / to_ultimate(cells, ratios)[:9])

    close(
        rows,
        2006,
        {"method": "paid_bf", "loss_ratio": 0.7, "origins": {2001: {"ultimate": 4e4, "reason": "x"}}},
    )
    found = close(restated, 2007, {"loss_ratio": 0.8, "origins": {2005: {"ultimate": 5e4, "reason": "x"}}})
    before, assumed, chosen = bf(old, averages(old), 0.7), bf(new, averages(new), 0.8), ladder(new)[:9]
    restatement = bf(redone, averages(redone), 0.7) - before
    experience = bf(new, averages(old), 0.7) - bf(redone, averages(old), 0.7)
    expect(
        found,
        restated_data=kept * restatement,
        experience=kept * experience,
        new_assumptions=kept * (assumed - before - restatement - experience),
        new_methods=kept * (chosen - assumed),
        new_overrides=~kept * (chosen - 4e4) + (np.arange(9) == 7) * (5e4 - chosen),
    )
    assert row_of(found)["restated_payments"] == -40


def test_expected_is_by_last_times_selected_factors(rows, close):
    old, new = square(rows, 2006), square(rows, 2007)
    close(rows, 2006, {"paid": {"link_ratios": {1: 2.5}}})
    found = row_of(close(rows, 2007), "segments")
    expected = diagonal(old) * (np.array([2.5, *averages(old)[1:], 1])[::-1] - 1)
    assert found["paid_expected"] == pytest.approx(expected.sum())
    assert found["paid_actual"] == (diagonal(new)[:9] - diagonal(old)).sum()


def value(cash_flows, rate, after=0):
    return sum(row["payments"] / (1 + rate) ** (year + 0.5) for year, row in enumerate(cash_flows[after:]))


def test_the_discount_unwinds_on_the_old_curve_and_then_takes_the_new(rows, close):
    rows = rows[rows["line"] == LINE]
    before, found = close(rows, 2006, discount=0.04), close(rows, 2007, discount=0.01)
    old, new, steps = before["cash_flows"], found["cash_flows"], row_of(found, "discounted_movement")
    unwinding = old[0]["payments"] + value(old, 0.04, after=1) - value(old, 0.04)
    assert steps["unwinding"] == pytest.approx(unwinding)
    assert steps["change_of_curve"] == pytest.approx(value(new, 0.01) - value(new, 0.04))
    reached = np.cumprod([1, *np.maximum(averages(square(rows, 2007)), 1)])
    newest = found["details"][LINE]["origins"][-1]
    to_pay = [{"payments": newest["reserve"] * share} for share in np.diff(reached) / (reached[-1] - 1)]
    assert steps["new_origins"] == pytest.approx(newest["paid"] + value(to_pay, 0.04))

    steps, share = (
        row_of(found, "risk_adjustment_movement"),
        before["total"]["risk_adjustment"] / value(old, 0.04),
    )
    assert (steps["released"], steps["unwinding"]) == pytest.approx(
        (-share * old[0]["payments"], share * unwinding)
    )
    on_old_curve = rlcvar.review(known_at(rows, 2007), choices={"defaults": PLAIN}, discount=0.04).loc[
        "Total"
    ]
    assert steps["change_of_curve"] == pytest.approx(
        steps["risk_adjustment"] - on_old_curve["risk_adjustment"]
    )
    assert steps["new_origins"] == pytest.approx(
        on_old_curve["risk_adjustment"] * value(to_pay, 0.04) / value(new, 0.04)
    )


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ({"discount": 0.05}, "change_of_curve"),
        ({"discount": 0.03, "confidence": 0.9}, "change_of_confidence"),
    ],
)
def test_a_new_curve_or_level_moves_only_its_own_column(rows, close, change, moved):
    before, found = close(rows, 2006, discount=0.03), close(rows, 2006, **change)
    expect(found)
    for table, figure in (
        ("discounted_movement", "discounted_reserve"),
        ("risk_adjustment_movement", "risk_adjustment"),
    ):
        _, _, *steps, _ = row_of(found, table).items()
        difference = row_of(found, "segments")[figure] - row_of(before, "segments")[figure]
        assert dict(steps) == {key: pytest.approx(difference) if key == moved else 0 for key, _ in steps}


def test_an_origin_that_leaves_the_triangle_is_no_change_in_ultimates(rows, close):
    close(rows, 2006, {"paid": {"tail": 1.1}}, discount=0.03)
    found = close(rows[rows["accident_year"] > 1998], 2007, discount=0.03)
    assert row_of(found)["no_longer_reviewed"] == pytest.approx(-0.1 * square(rows, 2006)[0, -1])


def test_a_measure_that_the_default_rule_gives_up_is_no_new_method(rows, close):
    before = close(rows, 2006, defaults={})
    found = close(changed(rows, 2003, 5, -1e7), 2007, defaults={})  # so a link ratio turns negative
    weights = [
        each["details"][LINE]["basis"]["weights"].get("paid_bf", [0] * 9)[8] for each in (before, found)
    ]
    assert weights == [1, 0] and row_of(found)["new_methods"] == 0
