"""The first format of the constrained agent's policy, with made-up weights. Never regenerate it."""

from pathlib import Path

import pytest

from rlcvar import RlcvarError, load_policy
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.studies.paper.constrained.observed import state_at
from tests.made_up import STUDY, scenarios_of

STORED = Path(__file__).parent / "version1" / "constrained_policy.npz"


@pytest.mark.parametrize(
    ("limit", "price", "reserve"), [(0.2, 113.60437, 1.234134), (0.05, 527538.3, 2.029934)]
)
def test_it_books_what_it_did(limit, price, reserve):
    policy = load_policy(STORED)
    state = state_at(scenarios_of([[0.8, 0.9, 0.85] + [1] * 7], 0.3, 0.4, 1.2, 1), 2, STUDY.floor)
    assert policy.price(limit, "b") == pytest.approx(price, rel=1e-5)
    assert policy.at_limit(limit, "b").next_reserve(state) == pytest.approx(reserve, rel=1e-5)


def test_a_later_design_is_refused(tmp_path):
    arrays, description = read_archive(STORED, "policy")
    write_archive(tmp_path / "later.npz", "policy", arrays, description | {"design": 99})
    with pytest.raises(RlcvarError, match="Upgrade rlcvar"):
        load_policy(tmp_path / "later.npz")
