import subprocess
import sys

import pytest

from rlcvar.config.names import CLASSICAL
from rlcvar.pipeline.load import load_study
from rlcvar.studies.paper.claims.claim_tests import ClaimInputs
from rlcvar.studies.paper.claims.claims import claims
from tests.paper.handmade import scored, with_scores

LIMITS = {"material": 0.1, "comparable": 0.02, "bounded_rvr": 0.05, "sharp": 1.5}
VERDICTS = ["verdict_static", "verdict_capped", "verdict_yearly"]


def tried(changes, variants=(), by_shock=None):
    """The claims table when all methods score alike, but for `changes` by (method, regime, checkpoint)."""
    study, definitions = load_study({"sensitivity": {"variants": list(variants)}, "claims": LIMITS})
    agents = ["rl_cvar", *definitions.sensitivity]
    keys = [(method, regime, 3) for method in (*CLASSICAL, *agents) for regime in (-1, 0, 3)]
    keys += [("rl_cvar", 0, 0), ("rl_cvar", 3, 1)]
    stochastic = [scored(*key, **changes.get(key, {})) for key in keys]
    fixed = [
        scored(method, shock, **metrics)
        for shock, metrics in (by_shock or {1.0: {}}).items()
        for method in (*CLASSICAL, "rl_cvar")
    ]
    inputs = with_scores(
        ClaimInputs,
        stochastic,
        fixed,
        agents=agents,
        variants={name: definitions.agents[name] for name in agents},
        variant_lobs=["wkcomp"],
        claims=study.claims,
        cold_regime={"trained_through": 1, "scored_on": 3},
    )
    return claims(inputs).set_index("name")


def on_mix(**methods):
    return {(method, -1, 3): metrics for method, metrics in methods.items()}


def test_a_new_classical_method_does_not_join_the_papers_three():
    """In a process of its own, since the names are read as the modules load."""
    code = """
from rlcvar.config import names
names.ESTIMATORS += ("benktander",)
from rlcvar.studies.paper.claims.claims import Claim
print(*Claim("", "", "").estimators)
"""
    opponents = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert opponents == ["chain_ladder", "bornhuetter_ferguson", "bootstrap"]


def test_a_claim_must_hold_against_the_hardest_estimator():
    table = tried(
        on_mix(
            rl_cvar={"cvar95": 0.5},
            bootstrap_static={"cvar95": 0.6},  # 0.5 ≤ 0.9 × 0.6
            chain_ladder_capped={"cvar95": [0.7, 0.45, 0.9]},  # lower, but not in one resample
            bornhuetter_ferguson={"cvar95": 0.55},  # lower, but by under 10%
        )
    )
    assert table.loc["tail", VERDICTS].tolist() == ["holds", "unclear", "fails"]
    figures = ["ours", "against_static", "against_capped", "against_yearly"]
    assert table.loc["tail", figures].tolist() == [0.5, 0.6, 0.7, 0.55]


@pytest.mark.parametrize(
    ("ces", "verdict"), [(0.79, "holds"), ([0.79, 0.77, 0.81], "unclear"), (0.77, "fails"), (0.9, "holds")]
)
def test_efficiency_may_be_a_little_lower(ces, verdict):
    assert tried(on_mix(rl_cvar={"ces": ces})).loc["efficiency", "verdict_yearly"] == verdict


def test_the_largest_gains():
    # The tail gains 50% and breaches 30%. Adequacy gains 10%, which leaves a lead of 20%.
    table = tried(
        on_mix(
            rl_cvar={"cvar95": 0.5, "rvr": 0.07, "rar": 1.1},
            chain_ladder_static={"ces": -0.8},  # from here, 0.8 is a gain of 200%
        )
    )
    assert table.loc["largest_gains", VERDICTS].tolist() == ["fails", "holds", "holds"]
    assert table.loc["largest_gains", ["against_static", "against_yearly"]].tolist() == pytest.approx(
        [-1.7, 0.2]
    )


def test_where_nothing_differs_no_gain_or_decline_holds():
    table = tried({}, by_shock={1.0: {}, 2.0: {}})
    names = ["tail", "breaches", "largest_gains", "shock_adequacy", "classical_shock", "classical_cold"]
    assert "holds" not in table.loc[names, VERDICTS].to_numpy()


def test_claims_about_shocks():
    table = tried(
        {},
        by_shock={
            0.8: {"rar": 1.2, "cvar95": 0.2, "rvr": 0.02},
            1.0: {"rar": 1.1, "cvar95": 0.3, "rvr": 0.06},
            2.0: {"rar": 0.8, "cvar95": 0.5, "rvr": 0.04},
        },
    )
    names = ["shock_adequacy", "shock_tail", "shock_breaches", "classical_shock"]
    assert table.loc[names, "verdict_yearly"].tolist() == ["holds", "fails", "fails", "holds"]
    assert table.loc[names[:3], "ours"].tolist() == pytest.approx([-0.1, 2.5, 0.06])


def test_the_cold_and_forgetting_claims_read_the_earlier_checkpoints():
    table = tried({("rl_cvar", 3, 1): {"cvar95": 1.4, "rvr": 0.06}, ("rl_cvar", 0, 0): {"cvar95": 0.9}})
    names = ["cold_tail", "cold_breaches", "no_forgetting"]  # 1.4 < 1.5 × 1; 0.06 > 0.05; 1 > 1.1 × 0.9
    assert table.loc[names, "verdict_yearly"].tolist() == ["holds", "fails", "fails"]


def test_what_was_not_run_is_not_tested():
    names = [
        "shock_tail",
        "alpha_tail",
        "floor_efficiency",
        "stable_gains",
        "cvar_term",
        "caution",
        "oscillation",
    ]
    assert set(tried({}).loc[names, VERDICTS].to_numpy().ravel()) == {"not tested"}


def test_variants_are_found_by_their_settings_and_not_their_names():
    variants = [
        {"name": "a", "reward": {"alpha": 0.95, "alpha_slope": 0}},
        {"name": "b", "reward": {"alpha": 0.9, "alpha_slope": 0}},
        {"name": "c", "reward": {"alpha": 0.9, "alpha_slope": 0}, "floor": {"base": 0.6}},
        {"name": "d", "reward": {"weights": {"tail": 0}}},
        {"name": "e", "reward": {"weights": {"inefficiency": 9}}},
    ]
    changes = on_mix(
        a={"cvar95": 0.4, "rvr": 0.2},
        b={"cvar95": 0.6},
        c={"cvar95": 0.7, "ces": 0.7},
        d={"cvar95": 0.9},
        e={"reversal_rate": 0.3},
    )
    expected = {
        "alpha_tail": [0.4, 0.6, "holds"],
        "alpha_breaches": [0.2, 0.1, "fails"],
        "floor_efficiency": [0.7, 0.8, "holds"],
        "stable_gains": [0.7, 1, "holds"],
        "cvar_term": [1, 0.9, "fails"],
        "oscillation": [0.3, 0.1, "holds"],
    }
    table = tried(changes, variants)[["ours", "against_yearly", "verdict_yearly"]]
    assert {name: table.loc[name].tolist() for name in expected} == expected
