"""Which critic forecasts which group, and which groups are scored, with forecasts that are known exactly."""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from rlcvar.config.data import Validation
from rlcvar.data.cells import SCHEMA
from rlcvar.errors import RlcvarError
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.store import read_critic, shipped_critic
from rlcvar.studies.forecast.model.totals import SCORES
from rlcvar.studies.group.editions import build_editions
from rlcvar.studies.group.model.rules import HoldEstimate
from rlcvar.studies.group.scores import Resampling, run_offs, scored_groups
from rlcvar.studies.group.steps import critics as group_critics
from tests.forecast.market import market, settings
from tests.group.made_up import GROUP, WEIGHTS, groups_of

LOBS = ["wkcomp", "othliab"]
CELLS = pd.concat(
    market(4, seed=[later, number]).assign(lob=lob, accident_year=lambda c, by=later: c["accident_year"] + by)
    for later in (0, 10)
    for number, lob in enumerate(LOBS)
)
BOOKS = books_from_cells(CELLS)
SAMPLING = GROUP.sampling.model_copy(update={"folds": 2, "copies": 2})


@dataclass(frozen=True)
class Normal(Critic):
    """Says that every line's newest origin has a normal amount to pay, and that the others have none."""

    mean: float = 0
    sd: float = 0

    def quantiles(self, books, inputs, horizon, own_record=True):
        quantiles = np.zeros((*books.premium.shape, len(SCORES)))
        quantiles[:, -1] = self.mean + self.sd * SCORES
        return quantiles


def normal(mean, sd, held_out=""):
    changes = {"about": {"held_out": list(held_out)}, "line_correlation": 0.5, "valuation": 2007}
    return Normal(**vars(shipped_critic()) | changes, mean=mean, sd=sd)


MAIN, FOLDS = normal(20_000, 5000), [normal(15_000, 4000, held_out="03"), normal(25_000, 6000, held_out="12")]
RIGHT_CRITICS = {1997: [FOLDS[0], FOLDS[1], FOLDS[1], FOLDS[0]], 2007: [MAIN] * 4}


@pytest.fixture(scope="module")
def editions():
    return build_editions(BOOKS, MAIN, FOLDS, SAMPLING)


@pytest.mark.parametrize("inputs", ["case", "booked"])
@pytest.mark.parametrize("year", RIGHT_CRITICS)
def test_no_group_is_forecast_by_a_critic_that_saw_its_outcome(editions, year, inputs):
    groups = editions.groups[year, inputs]
    views = groups[groups.real].views
    for view, figure in ("median", "mean"), ("spread", "sd"):
        expected = [[getattr(critic, figure)] * len(LOBS) for critic in RIGHT_CRITICS[year]]
        np.testing.assert_allclose(views[view][..., 0], expected, rtol=0.01)


@pytest.mark.parametrize("year", RIGHT_CRITICS)
def test_a_groups_rank_is_where_its_outcome_fell_in_its_own_forecast(editions, year):
    cells = CELLS[CELLS["accident_year"].between(year - 8, year)]
    paid = cells[cells["accident_year"] + cells["lag"] - 1 == year].groupby("company")["paid"].sum()
    outcomes = cells[cells["lag"] == 10].groupby("company")["incurred"].sum() - paid
    # Two lines with a correlation of a half have three times the variance of one.
    expected = [
        NormalDist(2 * critic.mean, np.sqrt(3) * critic.sd).cdf(outcome)
        for critic, outcome in zip(RIGHT_CRITICS[year], outcomes, strict=True)
    ]
    assert editions.ranks[year, "case"] == pytest.approx(expected, abs=0.02)


def test_a_critic_that_has_seen_the_newer_groups_outcomes_is_refused():
    with pytest.raises(RlcvarError, match="has seen 2008"):
        build_editions(BOOKS, replace(MAIN, valuation=2008), FOLDS, SAMPLING)


def test_a_groups_copies_share_its_fold_and_are_never_scored(editions):
    groups = editions.groups[1997, "case"]
    assert len(groups) == 12 and len(set(zip(groups.company, groups.fold, strict=True))) == 4
    assert scored_groups(groups, "history", GROUP.stress).company.tolist() == list("0123")
    assert len(scored_groups(groups, "stress", GROUP.stress)) == 4 * GROUP.stress.draws


def test_the_fold_critics_leave_out_every_insurer_once(tmp_path):
    lines, files = [tmp_path / f"{lob}.parquet" for lob in LOBS], [tmp_path / "0.npz", tmp_path / "1.npz"]
    for lob, line in zip(LOBS, lines, strict=True):
        write_parquet(line, CELLS[CELLS["lob"] == lob], SCHEMA)
    group_critics.run(LOBS, settings(), Validation(folds=2, seed=0), 0, lines, files)
    first, second = (read_critic(file).about["held_out"] for file in files)
    assert sorted(first + second) == list("0123")


def test_scores_worked_by_hand():
    """Two lines owe 100 each. The first group holds 130 and 80 against that, and the second 100 and 90."""
    groups = groups_of(np.full((2, 2, 1), 100), median=[[[130], [80]], [[100], [90]]])
    rows = run_offs(HoldEstimate("median"), groups)
    assert rows["opening_covered"].tolist() == [True, False]

    weights = WEIGHTS.model_copy(update={"idle": 1, "short": 3, "calls": 5, "tail": 0})
    result = Resampling(weights=weights, resamples=5, seed=0, confidence=0.9).result(rows.assign(seed=0))
    # Shared, the first group's surplus meets its other line's 20, and only the second's 10 is called.
    assert result["cost"] == pytest.approx((30 + 3 * 30 + 5 * 10) / 400)
    assert result["cost_alone"] == pytest.approx((30 + 3 * 30 + 5 * 30) / 400)
