"""The back-test of the bases of the review's range."""

from pathlib import Path

import pandas as pd
import pytest

import rlcvar
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.studies.forecast.backtest.forecasts import Outcomes
from rlcvar.studies.forecast.backtest.ranges import range_record, scored_books
from rlcvar.studies.forecast.store import shipped_forecaster
from tests.forecast.market import market

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_it_scores_the_very_figures_that_a_review_gives_then_and_a_year_later():
    cells = market(6).eval("accident_year = accident_year + 10")
    outcomes = Outcomes(cells, 2007)
    first = pd.DataFrame(scored_books(outcomes, shipped_forecaster())).groupby(["horizon", "basis"]).first()
    case = outcomes.trial.cases[0]
    own = cells[(cells["lob"] == case.lob) & (cells["company"] == case.company)]
    own = own[own["accident_year"].between(1998, 2007)].eval("case_incurred = incurred - bulk")

    def review(year, basis="widened"):
        known = own[own["accident_year"] + own["lag"] - 1 <= year]
        rows = known[["accident_year", "lag", "paid", "case_incurred", "premium"]]
        return rlcvar.review(rows, choices={"defaults": {"range": basis}}).loc["Total"]

    for basis in "widened", "mack", "bootstrap", "forecast":
        then = review(2007, basis)
        assert first.loc[("ultimate", basis), "error"] == pytest.approx(then["standard_error"], rel=1e-3)
        assert first.loc[("one_year", basis), "error"] == pytest.approx(then["one_year_error"], rel=1e-3)
    later = review(2008)
    moved = later["paid"] + later["reserve"] - then["paid"] - then["reserve"]
    assert first.loc[("one_year", "widened"), "outcome"] == pytest.approx(then["reserve"] + moved)


def test_the_manual_quotes_what_the_code_gives(reference):
    cells = pd.concat(
        parse_cas(reference(f"cas/{cas.file_name(lob, edition)}").read_bytes()).assign(lob=lob)
        for lob in cas.LINES
        for edition in cas.EDITIONS
    )
    found = range_record(cells, shipped_forecaster()).groupby(["valuation", "horizon", "basis"], sort=False)
    manual = (Path(__file__).parents[2] / "docs" / "review.md").read_text("utf-8")
    for (valuation, horizon, basis), rows in found:
        if horizon == "ultimate" or basis == "widened":
            last = rows["coverage_75"].iloc[0] if horizon == "ultimate" else rows["coverage_995"].iloc[0]
            held = " | ".join(f"{share:.0%}" for share in rows["interval_coverage"])
            assert f"| {valuation} | {held} | {last:.1%} | {rows['error_share'].iloc[-1]:.0%} |" in manual, (
                basis
            )
