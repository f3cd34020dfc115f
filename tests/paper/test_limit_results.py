"""The limit study's tables, verdict and governance record."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.config.report import Tolerance
from rlcvar.studies.paper.constrained.governance import _loosest_limit, govern
from rlcvar.studies.paper.constrained.observed import deal_folds
from rlcvar.studies.paper.constrained.results import LimitInputs
from rlcvar.studies.paper.constrained.scores import Scored, write_scored
from rlcvar.studies.paper.pages.calibration_record import record_page
from rlcvar.studies.paper.pages.limit_verdict import limit_verdict
from rlcvar.studies.paper.tables.limit import limit, limit_summary
from tests.paper.toy_study import SMALL

POLICY = "results/constrained/seed0/policy.npz"


def figures(tail, capital, rvr=0.0):
    """The sample, then two resamples whose tails are a tenth smaller and a tenth larger."""
    return np.array([[tail * np.array([1, 0.9, 1.1]), [rvr] * 3, [capital] * 3]])


@pytest.fixture
def handmade(tmp_path):
    """The rule needs 0.2 for a tail of 0.4, and 0.1 more for each halving."""
    write_scored(
        tmp_path / "curve.npz", [Scored("a", "rule", figures(0.4 / 2**n, 0.2 + 0.1 * n)) for n in range(6)]
    )
    cases = [
        Scored("a", "constrained", figures(0.1, 0.3, 0.002), 0.2),
        Scored("a", "constrained", figures(0.1, 0.34, 0.002), 0.2),
        Scored("a", "constrained", figures(0.1, 0.36), 0.1),
        Scored("a", "constrained", figures(0.1, 0.4), 0.05, tightest=0.07),
        Scored("a", "untrained", figures(0.1, 0.44), 0.1),
        Scored("a", "rule", figures(0.5, 0.1), 0.1),
    ]
    write_scored(tmp_path / "scores.npz", cases)
    files = {"score_files": [tmp_path / "scores.npz"], "curve_files": [tmp_path / "curve.npz"]}
    return LimitInputs(lobs=["a"], breach=10, confidence=0.95, shocks=[], **files)


def test_the_table(handmade):
    table = limit(handmade)
    assert table["capital_ratio"].tolist() == pytest.approx([0.8, 0.9, 1, 1.1, np.nan], nan_ok=True)
    assert table.loc[0, "ratio_with_breaches"] == pytest.approx(0.85)
    assert table["held"].tolist() == ["yes", "unclear", "no", "unclear", "no"]
    assert table["in_reach"].tolist() == ["yes", "yes", "no", "yes", "yes"]
    assert re.match(r"For constrained, a limit of 0.05 is out of reach on a: .* 0.07\.", table.attrs["note"])


def test_the_ratio_is_to_the_better_tuning_and_the_richer_rule_has_its_own(handmade):
    def curve(method, first, slope, rvr=0.0):
        return [Scored("a", method, figures(0.4 / 2**n, first + slope * n, rvr)) for n in range(6)]

    rules = (
        curve("rule", 0.2, 0.1)
        + curve("rule_more_breaches", 0.08, 0.14, 0.01)
        + curve("richer_rule", 0.1, 0.1)
    )
    write_scored(handmade.curve_files[0], rules)
    agent = [Scored("a", "constrained", figures(tail, 0.27), tail) for tail in (0.1, 0.025)]
    write_scored(handmade.score_files[0], [*agent, Scored("a", "untrained", figures(0.1, 0.4), 0.1)])
    table = limit(handmade)[:2]
    # At a tail of 0.1 the two tunings hold 0.4 and 0.36, and at 0.025 they hold 0.6 and 0.64.
    assert table["capital_ratio"].tolist() == pytest.approx([0.27 / 0.36, 0.27 / 0.6])
    assert table["ratio_with_breaches"].tolist() == pytest.approx([0.27 / 0.4, 0.27 / 0.6])
    assert table["ratio_to_richer_rule"].tolist() == pytest.approx([0.9, 0.54])
    summary = limit_summary(handmade)
    summary = pd.concat([summary, summary[:1].assign(method="rule")])
    assert "also sees volatility and size, it holds 28% less" in limit_verdict(table, summary).summary[0]


def test_the_verdict_says_where_the_limit_failed(handmade):
    verdict = limit_verdict(limit(handmade), limit_summary(handmade))
    saving, holding = verdict.summary
    assert "holds 10% less capital" in saving and "0.90 times" in saving
    assert "met the limit in 1 of 3 cases, and clearly exceeded it in 1" in holding
    assert "on a, where the tail was 2.0 times the limit" in holding
    assert "were 1.10 and 1.10" in verdict.details[0] and "out of reach" in verdict.details[-1]


@pytest.mark.parametrize(
    ("table", "condition"), [("limit", {}), ("limit_regimes", {"regime": 2}), ("limit_shocks", {"shock": 2})]
)
def test_evaluate_gives_the_tables_figures(toy, table, condition):
    rows = pd.read_csv(toy.build(f"results/tables/{table}.csv"))
    wanted = {"method": "constrained", "limit": 0.1, **condition}
    (row,) = rows[(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)].to_dict("records")
    toy.build("results/data/wkcomp/completed.parquet")
    own = rlcvar.evaluate(
        POLICY, "wkcomp", limit=0.1, data="results/data/wkcomp", settings=SMALL, **condition
    )
    for name in ("limit", "cvar95", "cvar95_low", "cvar95_high", "rvr", "capital", "capital_high"):
        assert own.loc[0, name] == pytest.approx(row[name], rel=1e-5), name


def test_a_limit_goes_with_the_constrained_agent_alone(toy):
    for policy, given in ((toy.build(POLICY), {}), (lambda state: state.loss, {"limit": 0.1})):
        with pytest.raises(rlcvar.RlcvarError, match="give a limit"):
            rlcvar.evaluate(policy, **given)


def test_the_report_and_the_results_page_have_the_verdict_and_the_figure(toy):
    verdict = toy.build("results/report.html").read_text().partition("</section>")[0]
    assert 'id="figure-limit_and_tail"' in verdict and "The limit is no guarantee" in verdict
    page = toy.docs().read_text()
    for part in ("figures/limit_and_tail.png", "no guarantee", "| lagrangian", "| one_line", "| upper_bound"):
        assert part in page


@pytest.fixture
def governed(toy):
    policy, paths = rlcvar.load_policy(toy.build(POLICY)), toy.paths
    record = json.loads(toy.build("results/calibration/wkcomp.md").with_suffix(".json").read_bytes())

    def run(calm, stressed=1, rvr=1, slope=0.2):
        policy.about["floor"]["slope"] = slope
        tolerances = Tolerance(cvar95=calm, rvr=rvr), Tolerance(cvar95=stressed, rvr=1)
        folds = deal_folds([paths], toy.plan.study.validation)
        found = govern(policy, "wkcomp", [paths], folds, *tolerances, [1, 2], 0.95)
        return found, " ".join(
            record_page(record | {"constrained": record["constrained"] | found}, 3).split()
        )

    return run


def test_the_record_turns_a_tolerance_into_a_limit(governed):
    (loose, page), (tight, _) = governed(0.1), governed(0.03)
    assert tight["limit"] < loose["limit"] and tight["price"] > loose["price"]
    for found, tolerance in ((loose, 0.1), (tight, 0.03)):
        calm = found["evidence"][0]
        assert calm["regime"] == "calm" and tolerance / 2 < calm["cvar95"] <= tolerance
    assert loose["outcome"] == "meets both"
    assert f"**The choice is the constrained agent at a limit of {loose['limit']}.**" in page
    assert f"--lob wkcomp --limit {loose['limit']} --policy {POLICY}" in page
    assert Path(POLICY).exists() and "no guarantee" in page


def test_stress_checks_the_limit_and_does_not_move_it(governed):
    (passed, _), (failed, page) = governed(0.1), governed(0.1, stressed=0.02)
    assert (failed["limit"], failed["outcome"]) == (passed["limit"], "fails under stress")
    assert failed["limit_for_stress"] < failed["limit"]
    assert "should not be approved" in page and f"a limit of about {failed['limit_for_stress']}" in page


def test_the_breach_rate_tightens_the_limit_too(governed):
    (free, _), (strict, _) = governed(0.9, slope=1), governed(0.9, rvr=0, slope=1)
    assert free["evidence"][0]["rvr"] > 0 == strict["evidence"][0]["rvr"]


@pytest.mark.parametrize(
    ("first_without_breaches", "expected"), [(1, 0.1999), (2, 0.1999), (3, 0.1), (4, None), (5, None)]
)
def test_a_limit_is_signed_only_if_its_own_price_meets_the_tolerance(first_without_breaches, expected):
    """Prices that meet the same limit cannot be told apart by one."""
    policy = SimpleNamespace(tails={"a": [0.2, 0.2, 0.2, 0.1, 0.1, 0.1]})
    breach = (np.arange(6) < first_without_breaches)[:, None]
    outcomes = SimpleNamespace(breach=breach, lag=np.zeros(1, int))
    found = _loosest_limit(policy, "a", [([0.01] * 6, outcomes)], Tolerance(cvar95=0.05, rvr=0))
    assert found == expected


def test_a_tolerance_out_of_reach(governed):
    found, page = governed(1e-7)
    assert found["limit"] is None and "**The tolerance is out of reach" in page and "--limit" not in page
