import chainladder
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.studies.paper.evaluation.metrics import Cost
from rlcvar.studies.paper.evaluation.tuning import Tuner, TuningSettings
from rlcvar.studies.paper.paths.eligible import select_paths
from rlcvar.studies.paper.policies.classical import FlatMargin, Ultimate, fit_chain_ladder, fit_classical
from rlcvar.studies.paper.policies.policy import Capped
from rlcvar.studies.paper.policies.rollout import hindsight, roll_out
from rlcvar.studies.paper.policies.rules import Formula, Rule
from rlcvar.studies.paper.policies.store import read_methods, write_methods
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.scenarios import regime_mix
from tests.made_up import REGIMES, STUDY, paths_of, random_paths, scenarios_of

ACTIONS, WEIGHTS = STUDY.baselines.capped_actions, STUDY.evaluation.cost
ESTIMATE = BestEstimate([1.1] * 10, [0.5] * 10)


def booked(policy, scenarios):
    return roll_out(policy, scenarios, STUDY.floor)[1:, 0]


@pytest.mark.filterwarnings("ignore")
def test_chain_ladder_factors_match_the_chainladder_package():
    cells = parse_cas(packaged_copy("wkcomp", "1988-1997")[0])
    paths, _ = select_paths(cells, STUDY.selection)
    kept = cells.merge(pd.DataFrame({"company": paths.company, "accident_year": paths.accident_year}))
    kept = kept.assign(incurred=kept["incurred"].clip(lower=0), year=kept["accident_year"] + kept["lag"] - 1)
    pooled = kept.groupby(["accident_year", "year"], as_index=False)["incurred"].sum()
    triangle = chainladder.Triangle(
        pooled, origin="accident_year", development="year", columns="incurred", cumulative=True
    )
    expected = chainladder.Development().fit(triangle).cdf_.values.ravel()
    assert fit_chain_ladder(paths).factor == pytest.approx([*expected, 1], rel=1e-9)


@pytest.fixture
def classical():
    # In money: 500 → 750 and 1,500 → 1,650, so the one link ratio is 1.2. The last year is at its first lag.
    observed = paths_of(
        [[0.5] + [0.75] * 9, [0.5] + [0.55] * 9, [0.3] + [np.nan] * 9], premium=np.array([1000, 3000, 2400])
    )
    return fit_classical(observed, STUDY.baselines.bootstrap, ACTIONS)


def test_the_nine_classical_methods_worked_by_hand(classical):
    scenarios = scenarios_of([0.6, 0.7, 0.67] + [0.2] * 7)
    first = {name: booked(policy, scenarios)[:4] for name, policy in classical.items()}
    assert len(first) == 9
    assert first["chain_ladder"] == pytest.approx([0.72, 0.7, 0.67, 0.2])
    assert first["chain_ladder_static"] == pytest.approx([0.72] * 4)
    assert first["chain_ladder_capped"] == pytest.approx(0.6 * np.cumprod([1.1, 1.066, 0.967, 0.9]))
    loss_ratio = (750 + 1650 + 720) / (1000 + 3000 + 2400 / 1.2)
    assert first["bornhuetter_ferguson"][:2] == pytest.approx([0.6 + loss_ratio * (1 - 1 / 1.2), 0.7])
    assert first["bootstrap"][:2] == pytest.approx(
        [0.6 * 1.5, 0.7]
    )  # the higher of two equally likely ratios


def test_rules_worked_by_hand():
    scenarios = scenarios_of([0.8] + [0.1] * 9, paid=[0.4] + [0.1] * 9, shock=1.4, regime=2, volatility=0.5)
    # The estimate is 0.8·1.1 + 0.4·0.4·0.5 = 0.96. A year later it is far under the floor of 0.5.
    rule = Rule(ESTIMATE, [1, 1.2, 1.5, 1.8], 0.1, 0.2, 0.6, 0.03)
    assert booked(rule, scenarios)[:2] == pytest.approx([0.96 + 0.08 + 0.5 * 0.4, 0.53])
    formula = Formula(ESTIMATE, [0.1] * 9, 0.2, 0.5, -0.3)
    assert booked(formula, scenarios)[:2] == pytest.approx([0.96 * 1.2 + 0.2, 0.6])
    assert booked(FlatMargin(Ultimate([1] * 10, [0] * 10), 0.25, 0), scenarios)[:2] == pytest.approx([1, 0.5])


def test_fitted_methods_read_back(classical, tmp_path):
    methods = classical | {"rule": Capped(Rule(ESTIMATE, [1.0], 0.1, 0.2, 0.6, 0.03), ACTIONS)}
    write_methods(tmp_path / "methods.json", methods)
    assert read_methods(tmp_path / "methods.json") == methods


@given(st.integers(0, 1000), st.floats(0, 1))
def test_no_capped_policy_beats_hindsight(seed, margin):
    scenarios, _ = regime_mix(random_paths(10, seed), REGIMES, STUDY.losses, 1, seed)
    bound = hindsight(scenarios, STUDY.floor, ACTIONS, WEIGHTS)
    reserve = roll_out(
        Capped(Rule(ESTIMATE, [1] * 4, margin - 0.2, 0, 0, 0.05), ACTIONS), scenarios, STUDY.floor
    )
    assert (np.maximum(scenarios.loss - bound, 0) <= np.maximum(scenarios.loss - reserve, 0) + 1e-12).all()
    cost = Cost(scenarios, STUDY.floor, WEIGHTS)
    assert cost(bound[1:]) <= cost(reserve[1:])


def test_hindsight_worked_by_hand():
    bound = hindsight(scenarios_of([0.5, 1, 0.55, 0.1] + [0.5] * 6), STUDY.floor, ACTIONS, WEIGHTS)
    assert bound[:4, 0] == pytest.approx([0.5, 0.55, 0.55, 0.4])


@pytest.fixture(scope="module")
def tuner():
    return Tuner(
        random_paths(),
        TuningSettings(regimes=REGIMES, losses=STUDY.losses, floor=STUDY.floor, search=STUDY.tuning),
    )


@pytest.mark.parametrize("cap", [None, ACTIONS])
def test_the_tuned_rule_beats_a_random_search(tuner, cap):
    def cost_of(policy):
        policy = Capped(policy, cap) if cap and isinstance(policy, Rule) else policy
        return Cost(tuner.scenarios, STUDY.floor, WEIGHTS)(roll_out(policy, tuner.scenarios, STUDY.floor)[1:])

    tried = np.random.default_rng(0).uniform(0, 0.5, (300, 4))
    best = min(cost_of(Rule(tuner.estimate, [1, 1.2, 1.5, 1.8], *numbers)) for numbers in tried)
    assert cost_of(tuner.rule(WEIGHTS, cap)) < best


def test_distilling_a_formula_gives_it_back(tuner):
    formula = Formula(tuner.estimate, [0.3, 0.25, 0.2, 0.15, 0.1, 0.08, 0.06, 0.04, 0.02], 0.15, 0.4, -0.2)
    assert tuner.formula(formula) == formula
