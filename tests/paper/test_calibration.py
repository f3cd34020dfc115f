import hashlib
import json

import pytest

from rlcvar.pipeline.load import load_study
from rlcvar.studies.paper.pages.calibration_record import calibration_record, record_page
from rlcvar.studies.paper.tables.calibration import CalibrationInputs
from tests.paper.handmade import scored, with_scores

SETTINGS = {
    "alphas": [0.8, 0.9, 0.99],
    "floors": [{"base": 0.5, "slope": 0.3}],
    "tolerance": {"cvar95": 0.05, "rvr": 0.005},
    "stress_tolerance": {"cvar95": 0.1, "rvr": 0.01},
}
LINE = "wkcomp-fold0"


@pytest.fixture
def calibrate(toy):
    """Each argument has a figure per candidate. Their capitals rise with α."""
    study, definitions = load_study({"calibration": SETTINGS})
    names = definitions.calibration
    settings = {
        "lobs": ["wkcomp"],
        "agents": names,
        "variants": {name: definitions.agents[name] for name in names},
        "tolerance": study.calibration.tolerance,
        "stress_tolerance": study.calibration.stress_tolerance,
    }
    policies = [toy.build(toy.plan.policy("hybrid", LINE, 0, level)) for level in range(3)]
    held_out = toy.build(f"results/data/{LINE}/test.parquet")

    def run(tails, stressed_tails=(0, 0, 0), breaches=(0, 0, 0)):
        calm, fixed = [], []
        for place, name in enumerate(names):
            figures = {"capital": 0.3 + 0.1 * place, "cvar95": tails[place]}
            calm.append(scored(name, 0, lob=LINE, **figures, rvr_common_floor=breaches[place]))
            fixed.append(scored(name, 1.0, lob=LINE, cvar95=0.02))
            fixed.append(scored(name, 2.0, lob=LINE, cvar95=stressed_tails[place]))
        inputs = with_scores(CalibrationInputs, calm, fixed, **settings)
        record = calibration_record(inputs, study.floor, policies, held_out)
        return record, " ".join(record_page(record, 3).split())

    return run


def outcomes(record):
    return [candidate["outcome"] for candidate in record["candidates"]]


def test_the_least_capital_within_the_tolerance_is_chosen(calibrate, toy):
    record, page = calibrate(tails=(0.06, 0.05, 0.01), stressed_tails=(0.2, 0.1, 0.05))
    assert outcomes(record) == ["outside the tolerance", "chosen", "meets both"]
    assert "**The choice is α = 0.9 with a floor of 0.5 + 0.3 × volatility.**" in page
    assert "beyond the tolerance" not in page
    assert [(row["shock"], row["cvar95"]) for row in record["choice"]["stress"]] == [(1, 0.02), (2, 0.1)]
    policy = toy.build(toy.plan.policy("hybrid", LINE, 0, 1))
    assert hashlib.sha256(policy.read_bytes()).hexdigest() in page
    assert record["choice"]["training_data_sha256"] == toy.paths.sha256()
    assert "| Approved by | | | |" in page


def test_breaches_alone_rule_a_candidate_out(calibrate):
    record, _ = calibrate(tails=(0.01, 0.01, 0.01), breaches=(0.006, 0.005, 0), stressed_tails=(0, 0, 0.2))
    assert outcomes(record) == ["outside the tolerance", "chosen", "fails under stress"]


def test_a_choice_that_fails_under_stress_is_not_replaced(calibrate):
    record, page = calibrate(tails=(0.04, 0.03, 0.01), stressed_tails=(0.11, 0.05, 0.05))
    assert outcomes(record) == ["chosen, but fails under stress", "meets both", "meets both"]
    assert (
        "fails under stress.** It meets the tolerance in the calm regime, but not with the shock at 2."
        in page
    )


def test_a_tolerance_within_the_interval_is_pointed_out(calibrate):
    _, page = calibrate(tails=([0.04, 0.02, 0.07], 0.03, 0.01))
    assert "the interval of cvar95 reaches beyond the tolerance" in page


def test_no_candidate(calibrate):
    record, page = calibrate(tails=(0.3, 0.2, 0.051))
    assert (record["outcome"], record["choice"]) == ("no candidate meets the tolerance", None)
    assert "**No candidate meets the tolerance" in page and "The choice" not in page
    assert page.count("outside the tolerance") == 3


def test_the_saved_record_is_versioned_and_agrees_with_the_table(toy):
    record = json.loads(toy.build("results/calibration/wkcomp.md").with_suffix(".json").read_bytes())
    assert record["format"] == 1
    (candidate,) = record["candidates"]
    assert repr(candidate["cvar95"]) in toy.build("results/tables/calibration.csv").read_text()
