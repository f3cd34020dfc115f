import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar import RlcvarError
from rlcvar.config.data import Split
from rlcvar.data import cas
from rlcvar.data.cells import SCHEMA, parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.paper.evaluation.resemblance import resemblance
from rlcvar.studies.paper.evaluation.tuning import Tuner, TuningSettings
from rlcvar.studies.paper.paths.completion import complete
from rlcvar.studies.paper.paths.eligible import select_paths
from rlcvar.studies.paper.paths.files import read_paths, write_paths
from rlcvar.studies.paper.paths.split import hold_out, split_by_year
from rlcvar.studies.paper.policies.classical import fit_classical
from rlcvar.studies.paper.steps import build_paths
from tests.made_up import REGIMES, STUDY, agent, learner, paths_of, random_paths

NAN = np.nan


def packaged(lob):
    return pd.concat(parse_cas(packaged_copy(lob, edition)[0]) for edition in cas.EDITIONS)


@pytest.mark.parametrize(("lob", "counts"), [("wkcomp", (646, 634)), ("othliab", (708, 813))])
def test_paths_kept(lob, counts):
    samples = split_by_year(packaged(lob), lob, STUDY.split, STUDY.selection)
    assert (len(samples.train), len(samples.test)) == counts


def test_selection_worked_by_hand():
    years = [
        ("a", 2000, 1000, -50),
        ("b", -5, 10, 10),
        ("c", 500, 300, 300),
        ("d", 1500, 15, 900),
        ("e", 1000, 4000, 1),
    ]
    cells = pd.DataFrame(
        {
            "company": name,
            "accident_year": 1990,
            "lag": lag,
            "incurred": amount,
            "paid": 100,
            "premium": premium,
        }
        for name, premium, *amounts in years
        for lag, amount in enumerate(amounts, 1)
    )
    paths, account = select_paths(cells, STUDY.selection)
    np.testing.assert_array_equal(paths.incurred, [[0.5, 0] + [NAN] * 8])
    assert paths.paid[0, 0] == 0.05
    assert account["paths"].tolist() == [1] * 5
    assert account["premium_share"].tolist() == pytest.approx([0.4, 0, 0.1, 0.3, 0.2])


def test_completion_adds_the_nearest_donors_change_and_pays_its_share():
    observed = paths_of(
        [[0.4] + [0.6] * 9, [0.4] + [0.1] * 9, [0.01] + [5] * 9, [0.8] + [NAN] * 9, [0.7] + [NAN] * 9],
        [[0.1] + [0.3] * 9, [0.36] + [0.1] * 9, [0] + [1] * 9, [0.2] + [NAN] * 9, [0.69] + [NAN] * 9],
    )
    completed = complete(observed, STUDY.completion.model_copy(update={"copies": 1, "donors": 1}))
    # The first path is nearest in unpaid. It rose by 0.2, and paid 0.2 of the 0.5 that was then open.
    assert completed.incurred[3, :3] == pytest.approx([0.8, 1.0, 1.0])
    assert completed.paid[3, :3] == pytest.approx([0.2, 0.52, 0.52])
    # The third is nearest, but starts too low to lend. The second fell by more than is unpaid here.
    assert completed.incurred[4, 1] == pytest.approx(0.69)


@pytest.mark.parametrize("lob", cas.LINES)
def test_completed_paths_resemble_observed_ones_in_every_draw(lob):
    observed = split_by_year(packaged(lob), lob, STUDY.split, STUDY.selection).train
    draws = [complete(observed, STUDY.completion, draw) for draw in range(5)]
    assert len({paths.sha256() for paths in draws}) == 5
    for paths in draws:
        found = resemblance(observed, paths)
        assert found["peak_completed"] < 1.6 * found["peak_observed"]
        assert 0.7 < found["rise_completed"] / found["rise_observed"] < 1.3
        assert np.mean(paths.paid[:, -1] > paths.incurred[:, -1] + 0.01) < 0.02


@given(st.integers(0, 1000))
def test_completion_fills_every_gap_and_keeps_what_was_observed(seed):
    paths = random_paths(30, seed)
    unknown = np.arange(10) > np.arange(30)[:, None] % 10
    paths.incurred[unknown] = paths.paid[unknown] = NAN
    completed = complete(paths, STUDY.completion)
    assert np.isfinite(completed.paid).all() and (completed.incurred >= 0).all()
    for copy in range(8):
        np.testing.assert_array_equal(completed.incurred[copy::8][~unknown], paths.incurred[~unknown])


def test_no_cell_after_the_valuation_year_reaches_a_factor_a_donor_or_a_weight(tmp_path):
    # The newer edition has whole squares, so the training years themselves have later cells.
    split, cells = (
        Split(train_years=(1998, 2004), valuation_year=2007, test_years=(2005, 2007)),
        packaged("wkcomp"),
    )
    calendar = cells["accident_year"] + cells["lag"] - 1
    tuning = TuningSettings(
        regimes=REGIMES, losses=STUDY.losses, floor=STUDY.floor, search={"evaluations": 8, "seed": 0}
    )

    def learned(changed):
        altered = cells.copy()
        for column in ("incurred", "paid", "premium"):
            altered.loc[changed, column] *= np.random.default_rng(0).uniform(0.5, 2, changed.sum())
        files = [tmp_path / name for name in ("cells", "observed", "completed", "test", "account")]
        write_parquet(files[0], altered, SCHEMA)
        build_paths.run("wkcomp", split, [], None, STUDY.selection, STUDY.completion, *files)
        observed, completed = read_paths(files[1]), read_paths(files[2])
        model = learner(agent("hybrid", curriculum={"steps_per_regime": 10_000}), completed)
        model.learn()
        return [
            fit_classical(observed, STUDY.baselines.bootstrap, [0, 0.1]),
            completed.sha256(),
            Tuner(completed, tuning).rule(STUDY.evaluation.cost),
            model.ppo.adam.parameters.tolist(),
        ]

    unchanged = learned(calendar < 0)
    assert learned(calendar > 2007) == unchanged
    assert all(now != before for now, before in zip(learned(calendar == 2007), unchanged, strict=True))


@pytest.mark.parametrize(
    ("split", "selection", "message"),
    [
        (
            {"train_years": (1988, 1994), "test_years": (1995, 1997)},
            {},
            "packaged copy .* stops at the end of 1997",
        ),
        ({"valuation_year": 1999}, {}, "needs cells that the data for prodliab lacks"),
        ({"test_years": (1998, 2010)}, {}, "has accident years 1988 to 2007"),
        ({}, {"min_paths": 124}, "has 123 training paths, and needs at least 124"),
    ],
)
def test_a_split_that_the_data_cannot_give_is_refused(split, selection, message):
    split, selection = STUDY.split.model_copy(update=split), STUDY.selection.model_copy(update=selection)
    with pytest.raises(RlcvarError, match=message):
        split_by_year(packaged("prodliab"), "prodliab", split, selection)


def test_folds_divide_the_training_insurers():
    samples = split_by_year(packaged("wkcomp"), "wkcomp", STUDY.split, STUDY.selection)
    folds = [hold_out(samples, fold, STUDY.validation) for fold in range(3)]
    assert sorted(name for fold in folds for name in fold.test.company) == sorted(samples.train.company)
    assert not any(set(fold.train.company) & set(fold.test.company) for fold in folds)
    assert max(fold.test.accident_year.max() for fold in folds) == 1997


def test_a_paths_file_reads_back_and_damage_is_caught(tmp_path):
    file, paths = tmp_path / "paths.parquet", random_paths()
    paths.incurred[0, 5:] = NAN
    write_paths(file, paths)
    np.testing.assert_equal(vars(read_paths(file)), vars(paths))
    content = file.read_bytes()
    for damaged in (content[:-50], content[:4000] + bytes(8) + content[4008:]):
        file.write_bytes(damaged)
        with pytest.raises(RlcvarError, match=r"paths.parquet is damaged.*--force"):
            read_paths(file)
