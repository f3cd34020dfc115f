"""What a critic must not have seen: later years, the decade that tests it, and the insurers it scores."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rlcvar.data.cells import AMOUNTS, SCHEMA
from rlcvar.pipeline.load import load_study
from rlcvar.resources import PACKAGE
from rlcvar.storage.parquet import read_parquet, write_parquet
from rlcvar.studies.forecast import critics
from rlcvar.studies.forecast.model.cells import books_from_cells, company_folds
from rlcvar.studies.forecast.model.critic import combine
from rlcvar.studies.forecast.model.features import describe
from rlcvar.studies.forecast.model.history import History
from rlcvar.studies.forecast.model.patterns import fit_patterns
from rlcvar.studies.forecast.model.store import read_critic, write_critic
from rlcvar.studies.forecast.model.totals import MEDIAN
from rlcvar.studies.forecast.steps import train as forecast_train
from rlcvar.studies.forecast.steps import variants as forecast_variants
from tests.forecast.market import market, settings

CELLS = market(8)
BOOKS = books_from_cells(CELLS)
PATTERNS = fit_patterns(BOOKS)
SAMPLE = PACKAGE.parent / "tests/formats/version1/forecast.npz"


@pytest.mark.parametrize("date", [0, 4, 9, 12])
def test_a_state_is_the_same_without_any_later_diagonal(date):
    def states(books):
        record = History(books, PATTERNS, np.array([[date]]))
        return describe(record, record.exists)

    with_later, without = states(BOOKS), states(BOOKS.known_at(1988 + date))
    for part in ("features", "estimates", "scale"):
        np.testing.assert_array_equal(getattr(with_later, part), getattr(without, part))


def test_a_books_history_is_its_last_ten_diagonals():
    """The step from lag 1 to lag 2 of origin o falls on date o + 1."""
    by_step = np.zeros((1, 10, 9))
    by_step[0, :, 0] = 10.0 ** np.arange(10)
    history = History(BOOKS[:1], PATTERNS, np.array([[0, 3, 10, 12]])).summed(by_step, 1.0)
    assert history[0, :, 0].tolist() == [0, 111, 1111111111, 1111111100]


def test_the_critic_of_the_unseen_decade_learns_nothing_from_it(tmp_path):
    study, _ = load_study({"forecast": {"lobs": ["wkcomp"], "critic": settings().model_dump()}})
    (name,) = (name for name, shown in critics.variants(study, 2007).items() if shown == "unseen_decade")

    def trained(older, newer):
        cells = pd.concat([older, newer.assign(accident_year=newer["accident_year"] + 10)])
        write_parquet(line := tmp_path / "cells.parquet", cells, SCHEMA)
        forecast_train.run(**critics.training(study, name, 0), cells=[line], critic=tmp_path / "critic.npz")
        return read_critic(tmp_path / "critic.npz")

    def forecasts(critic):
        return critic.quantiles(BOOKS.known_at(1997), "case", "ultimate").tolist()

    doubled = CELLS.assign(**{name: 2 * CELLS[name] for name in AMOUNTS if name != "premium"})
    critic = trained(CELLS, CELLS)
    assert critic.about["years"] == [1988, 1997]
    assert forecasts(trained(CELLS, doubled)) == forecasts(critic) != forecasts(trained(doubled, CELLS))


def test_every_insurer_is_in_one_fold():
    folds = company_folds(BOOKS, 3, seed=0)
    assert sorted(map(len, folds)) == [2, 3, 3]
    assert sorted(company for fold in folds for company in fold) == list("01234567")


def test_each_variant_is_scored_as_adjusted_and_on_the_insurers_that_it_has_not_seen(tmp_path):
    line, scores = tmp_path / "cells.parquet", tmp_path / "scores.parquet"
    write_parquet(line, CELLS.assign(accident_year=CELLS["accident_year"] + 10), SCHEMA)
    sample, files = replace(read_critic(SAMPLE), widening=1), []
    for number, held_out in enumerate([[], [], ["1", "4"], ["6"]]):
        files.append(tmp_path / f"{number}.npz")
        write_critic(files[-1], replace(sample, about=sample.about | {"held_out": held_out}))
    names = ["seed0", "certain", "unseen_insurers", "unseen_insurers"]
    forecast_variants.run(["wkcomp"], 2007, names, {"certain": {"widening": 0}}, [line], files, scores)

    rows = read_parquet(scores).query("horizon == 'lag10'")
    scored = rows.groupby("method")["company"].agg(sorted)
    assert scored["unseen_insurers"] == ["1", "4", "6"] and scored["seed0"] == list("01234567")
    widths = (rows["bound_95"] - rows["low"]).groupby(rows["method"])
    assert widths.max()["certain"] == pytest.approx(0, abs=1e-6) and widths.min()["seed0"] > 100


def test_seeds_are_averaged_and_widening_stretches_about_the_median():
    first = replace(read_critic(SAMPLE), credibility=0, widening=1)
    network = first.networks[0]
    first = replace(first, networks=(network,))
    second = replace(first, networks=(replace(network, biases=tuple(each + 0.3 for each in network.biases)),))
    one, other, both, wide = (
        critic.quantiles(BOOKS.known_at(1997), "case", "lag10")
        for critic in (first, second, combine([first, second]), replace(first, widening=1.5))
    )
    assert not np.allclose(one, other, rtol=0.01)
    np.testing.assert_allclose(both, (one + other) / 2, atol=1e-6)
    median = one[..., MEDIAN, None]
    np.testing.assert_allclose(wide, median + 1.5 * (one - median), atol=1e-6)
