"""The first formats of groups and their policies, from made-up groups. Never regenerate them."""

from pathlib import Path

import numpy as np
import pytest

from rlcvar.errors import RlcvarError
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.studies.group.editions import read_editions
from rlcvar.studies.group.model.groups import inflate
from rlcvar.studies.group.model.replay import replay
from rlcvar.studies.group.model.store import read_policies
from tests.group.made_up import WEIGHTS

STORED = Path(__file__).parent / "version1"


def test_each_form_of_policy_costs_what_it_did():
    editions, policies = read_editions(STORED / "groups.npz"), read_policies(STORED / "group_policy.npz")
    assert editions.lines["0"] == ["wkcomp", "othliab"]
    groups = inflate(editions.groups[2007, "booked"], np.full((4, 3), 0.05))
    costs = {name: replay(policy, groups).cost(WEIGHTS).mean() for name, policy in policies.named.items()}
    assert costs == pytest.approx({"case": 1.060971, "booked": 2.122713, "estimate": 2.149272}, rel=1e-5)


def test_a_later_design_or_another_kind_of_file_is_refused(tmp_path):
    arrays, description = read_archive(STORED / "group_policy.npz", "group policy")
    write_archive(tmp_path / "later.npz", "group policy", arrays, description | {"design": 99})
    with pytest.raises(RlcvarError, match="Upgrade rlcvar"):
        read_policies(tmp_path / "later.npz")
    with pytest.raises(RlcvarError, match="not an rlcvar group policy"):
        read_policies(STORED / "groups.npz")
