import numpy as np
import pytest
import torch

from rlcvar.config.data import Validation
from rlcvar.data.cells import AMOUNTS, SCHEMA, known_at
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.load import load_study
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast import critics
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.correlation import correlations
from rlcvar.studies.forecast.model.experience import experience
from rlcvar.studies.forecast.model.network import FEATURE_LIMIT
from rlcvar.studies.forecast.model.patterns import fit_patterns
from rlcvar.studies.forecast.model.store import read_critic, shipped_critic, write_critic
from rlcvar.studies.forecast.model.totals import MEDIAN, SCORES
from rlcvar.studies.forecast.steps import train as forecast_train
from rlcvar.studies.forecast.steps import train_mix
from rlcvar.studies.forecast.store import read_network
from rlcvar.studies.forecast.training.books import _own
from rlcvar.studies.forecast.training.critic import quantiles, train_critic
from tests.forecast.market import NOISE, PATTERN, TAIL, market, settings
from tests.forecast.test_mix import SETTINGS as MIX

CELLS = market()
BOOKS = books_from_cells(CELLS)


def stored(cells, path, **options):
    write_critic(path, train_critic(books_from_cells(cells), 1997, settings(), **{"seed": 0} | options))
    return {name: array.tobytes() for name, array in np.load(path).items()}


def scrambled(chosen):
    cells = CELLS.copy()
    cells.loc[chosen, AMOUNTS] = np.random.default_rng(1).normal(0, 1e5, (chosen.sum(), len(AMOUNTS)))
    return cells


def test_no_cell_after_the_valuation_year_reaches_the_critic(tmp_path):
    path, year = tmp_path / "critic.npz", CELLS["accident_year"] + CELLS["lag"] - 1
    honest = stored(CELLS, path)
    assert stored(scrambled(year > 1997), path) == honest
    assert stored(known_at(CELLS, 1997), path) == honest
    assert stored(scrambled(year == 1997), path) != honest
    assert stored(CELLS, path, seed=1) != honest


def test_no_cell_of_a_held_out_insurer_reaches_the_critic(tmp_path):
    path = tmp_path / "critic.npz"
    assert stored(scrambled(CELLS["company"] == "7"), path, without=["7"]) == stored(
        CELLS, path, without=["7"]
    )


def test_a_state_sees_nothing_after_its_own_date():
    patterns = fit_patterns(BOOKS)
    whole, early = (experience(books, patterns, "booked", True) for books in (BOOKS, BOOKS.known_at(1993)))
    same_dates = whole.origin + whole.age < 1993 - 1988
    np.testing.assert_allclose(whole.states.features[same_dates], early.states.features, atol=1e-6)


def test_unfinished_paths_teach_the_whole_distribution():
    """Only the oldest origin has run off, so the youngest's distribution comes by bootstrapping."""
    chosen = settings(steps=600, batch=256, widening=1, credibility=0)
    critic = train_critic(books_from_cells(market(150)), 1997, chosen, 0)
    expected = 0.7 * BOOKS.premium[:, -1:]
    lag10, ultimate = (
        (critic.quantiles(BOOKS.known_at(1997), "case", horizon)[:, -1] / expected).mean(axis=0)
        for horizon in ("lag10", "ultimate")
    )
    assert lag10[MEDIAN] == pytest.approx(PATTERN[1:].sum(), rel=0.04)
    assert ultimate[MEDIAN] == pytest.approx(PATTERN[1:].sum() + TAIL, rel=0.04)
    deviation = (lag10[SCORES == 1] - lag10[SCORES == -1])[0] / 2
    assert deviation == pytest.approx(NOISE * np.linalg.norm(PATTERN[1:]), rel=0.25)
    assert critic.origin_correlation < 0.1


def test_correlations_are_recovered():
    books = books_from_cells(
        market(600).assign(
            lob=lambda c: np.where(c["company"].astype(int) % 2, "wkcomp", "medmal"),
            company=lambda c: (c["company"].astype(int) // 2).astype(str),
        )
    )
    seen, random = experience(books, fit_patterns(books), "paid", False), np.random.default_rng(0)
    date, insurer = seen.origin + seen.age, books.company.astype(int)[seen.book]
    forecasts = seen.cost[:, :1] + SCORES
    of_book, of_insurer = random.normal(size=(2, 600, 20))
    alone = np.sqrt(0.4) * of_book[seen.book, date] + np.sqrt(0.6) * random.normal(size=len(date))
    assert correlations(books, seen, forecasts, alone) == pytest.approx((0.4, 0), abs=0.04)
    shared = np.sqrt(0.3) * of_insurer[insurer, date] + np.sqrt(0.7) * of_book[seen.book, date]
    assert correlations(books, seen, forecasts, shared)[1] == pytest.approx(0.3, abs=0.04)


def test_numpy_and_torch_agree():
    critic = shipped_critic()
    network, states = critic.networks[0], experience(BOOKS[:3], critic.patterns, "case", True).states
    signal = np.clip((states.features - network.mean) / network.deviation, -FEATURE_LIMIT, FEATURE_LIMIT)
    layers = [[torch.tensor(each) for each in group] for group in (network.weights, network.biases)]
    found = quantiles(*layers, torch.tensor(signal).float(), torch.tensor(states.estimates)).numpy()
    np.testing.assert_allclose(found, network.quantiles(states) / states.scale[:, None, None], atol=1e-4)


def test_a_variant_that_only_adjusts_the_quantiles_is_not_trained():
    variants = [{"name": "wider", "widening": 2}, {"name": "both", "widening": 2, "steps": 40}]
    study, _ = load_study({"forecast": {"variants": variants}})
    assert {name: each["widening"] for name, each in critics.adjusted(study).items()} == {"wider": 2}
    files = dict(critics.compared(study, 1997))
    assert files["wider"] == files["seed0"] != files["both"]


def test_a_users_case_incurred_is_not_learned_as_booked(tmp_path):
    write_parquet(path := tmp_path / "own.parquet", market(5).drop(columns="lob").assign(bulk=0.0), SCHEMA)
    books = _own("motor", None, path, 2007)
    assert books.has("case").all() and not books.has("booked").any()


def test_training_needs_one_finished_year():
    with pytest.raises(RlcvarError, match="no accident year had reached lag 10 by 1996"):
        train_critic(BOOKS, 1996, settings(), 0)


def test_the_step_adds_a_book_without_bulk_and_holds_out_a_fold(tmp_path, capsys):
    line, own, critic = tmp_path / "line.parquet", tmp_path / "own.parquet", tmp_path / "critic.npz"
    write_parquet(line, known_at(CELLS, 1997), SCHEMA)
    first_format = known_at(market(5), 1997).drop(columns=["bulk", "lob"])
    write_parquet(own, first_format.assign(accident_year=first_format["accident_year"] + 27))
    job = {"lobs": ["wkcomp"], "settings": settings(), "seed": 0, "critic": critic}

    forecast_train.run(**job, valuation=2024, cells=[line, own], own_books={"motor": "ppauto"})
    about = read_critic(critic).about
    assert (about["books"], about["years"], about["own_books"]) == (45, [1988, 2024], ["motor"])
    assert "upper triangles only" in capsys.readouterr().err
    train_mix.run(["wkcomp"], 2024, MIX, 0, [line, own], tmp_path / "mix.npz", {"motor": "ppauto"})
    assert read_network(tmp_path / "mix.npz")[1] == 2024
    with pytest.raises(RlcvarError, match="motor has no figures up to 2007"):
        forecast_train.run(**job, valuation=2007, cells=[line, own], own_books={"motor": None})

    forecast_train.run(**job, valuation=1997, cells=[line], held_out=(1, Validation(folds=4, seed=0)))
    about = read_critic(critic).about
    assert (about["books"], len(about["held_out"])) == (30, 10)
