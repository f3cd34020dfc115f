import numpy as np
import pytest

from rlcvar.studies.paper.tables.frontier import FrontierInputs, equal_capital, tail_at
from tests.paper.handmade import scored, scores, with_scores


def test_the_tail_is_read_geometrically_and_within_each_resample():
    found = scores(
        [
            scored("high", capital=[0.6, 0.6, 0.8], cvar95=[0.01, 0.04, 0.01]),
            scored("low", capital=[0.2, 0.2, 0.4], cvar95=[0.16, 0.16, 0.16]),
        ]
    )
    curve = [found.get("wkcomp", name, -1) for name in ("high", "low")]
    # Half way: √(0.16 × 0.01), then √(0.16 × 0.04). A quarter of the way: 0.16 / 16^¼.
    assert tail_at(np.array([0.4, 0.4, 0.5]), curve) == pytest.approx([0.04, 0.08, 0.08])


def test_equal_capital_compares_only_within_the_opponents_frontier():
    rows = [
        scored("rule@0.1", capital=0.2, cvar95=0.16),
        scored("rule@1", capital=0.6, cvar95=0.01),
        scored("bold", capital=0.3, cvar95=[0.07, 0.06, 0.09]),  # the rule has 0.08 here
        scored("hybrid", capital=0.4, cvar95=[0.03, 0.02, 0.035]),  # and 0.04 here
        scored("timid", capital=0.9, cvar95=0.001),
    ]
    hybrids = {"0.1": "bold", "1": "hybrid", "3": "timid"}
    table = equal_capital(with_scores(FrontierInputs, rows, by_risk_aversion=hybrids))
    assert table["appetite"].tolist() == [0.1, 1]
    assert table["cvar95_difference"].tolist() == pytest.approx([-0.01, -0.01])
    assert table["cvar95_difference_high"].tolist() == pytest.approx([0.01, -0.005])
    assert table["cvar95_verdict"].tolist() == ["unclear", "better"]
