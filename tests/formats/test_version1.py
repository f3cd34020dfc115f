"""Files in the first formats, from made-up paths. Never regenerate them: they must keep opening."""

from pathlib import Path

import numpy as np
import pytest

from rlcvar import load_policy
from rlcvar.config.agent import Agent
from rlcvar.pipeline.load import load_study, read_settings
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.rollout import roll_out
from rlcvar.studies.paper.policies.store import read_methods
from rlcvar.studies.paper.training.checkpoint import resume
from tests.made_up import STUDY, learner, scenarios_of

STORED = Path(__file__).parent / "version1"


def test_a_policy_and_its_paths():
    policy = load_policy(STORED)
    assert policy.predict(3 * np.eye(9)).tolist() == [2, 7, 3, 2, 2, 8, 2, 3, 2]
    assert policy.about["data_sha256"] == read_paths(STORED / "paths.parquet").sha256()


def test_a_checkpoint_resumes_to_its_policy():
    policy = load_policy(STORED)
    model = learner(Agent(**policy.about["agent"]))
    resume(model, STORED / "checkpoint.npz")
    np.testing.assert_equal(model.network({}).layers, policy.layers)
    assert (model.network({}).normaliser, model.ppo.adam.steps) == (policy.normaliser, 20)


def test_fitted_methods():
    scenarios = scenarios_of([1] * 10, paid=1)
    booked = [
        roll_out(method, scenarios, STUDY.floor)[1, 0]
        for method in read_methods(STORED / "methods.json").values()
    ]
    assert booked == pytest.approx([1.8, 1.1, 1.21])


def test_a_config_file():
    study, definitions = load_study(read_settings(STORED / "config.yaml"))
    assert (study.lobs, definitions.agents["first_design"].anchor) == (["wkcomp", "othliab"], "rolled")
