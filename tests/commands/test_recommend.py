import json

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.cli import main
from rlcvar.commands.recommend.policy_info import SHIPPED
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.resources import PACKAGE
from rlcvar.studies.paper.evaluation.track_record import track_record
from rlcvar.studies.paper.paths.completion import complete
from rlcvar.studies.paper.paths.split import split_by_year
from rlcvar.studies.paper.policies.network import Network
from rlcvar.studies.paper.policies.rollout import roll_out
from rlcvar.studies.paper.policies.rules import Formula
from rlcvar.studies.paper.policies.store import describe
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.controls import Controls
from rlcvar.studies.paper.problem.scenarios import fixed_shock
from tests.made_up import DEFINITIONS, REGIMES, STUDY, paths_of

EXAMPLE = PACKAGE / "shipped" / "example.csv"
ESTIMATE = BestEstimate([1.1, 1.0] + [1.0] * 8, [0.5] * 10)
BOOK = pd.DataFrame(
    [(2024, 1, 50, 100, 1000), (2024, 2, 80, 150, 1000), (2025, 1, 400, 1600, 2000)],
    columns=["accident_year", "lag", "paid", "incurred", "premium"],
)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def always_a_fifth(tmp_path):
    """Save a policy whose one action is +20%."""

    def save(anchor="estimate"):
        about = {
            "name": "mine",
            "lob": "motor",
            "seed": 0,
            "data_sha256": "0",
            "agent": DEFINITIONS.agents["hybrid"].model_dump(),
            "losses": STUDY.losses.model_dump(),
            "regimes": [regime.model_dump() for regime in REGIMES],
            "trained_ranges": {
                "premium": [[1500, 9000]] * 10,
                "incurred_ratio": [[0, 0.7]] * 10,
                "unpaid_ratio": [[0, 1]] * 10,
            },
            "formula": describe(Formula(ESTIMATE, [0.1] * 9, 0, 0, 0)),
        }
        controls = Controls(["loss"], anchor, [0, 0.2], ESTIMATE)
        Network(controls, [np.array([[0, 0], [0, 1.0]])], "tanh", None, about).save(tmp_path / "policy.npz")
        return tmp_path / "policy.npz"

    return save


def test_a_recommendation_worked_by_hand(always_a_fifth):
    frame = rlcvar.recommend(BOOK, policy=always_a_fifth(), unit="thousands", regime="volatile")
    # 2024 moved by 5% of premium, so its volatility is 0.2 and its floor 44%. 2025 opens at 0.5.
    expected = {
        "chain_ladder_ultimate": [150, 2400],
        "expected_incurred": [150 + 0.25 * 70, 1760 + 0.25 * 1200],
        "floor": [440, 1000],
        "margin": [88, 412],
        "ultimate_to_book": [528, 2472],
        "reserve_to_hold": [448, 2072],
        "booked": [150, 1600],  # with no booked column, the incurred
        "change": [378, 872],
        "formula_reserve": [404, 1866],
        "reserve_calm": [448, 1712],
        "reserve_recession": [448, 2288],
    }
    for name, amounts in expected.items():
        assert frame[name].tolist() == pytest.approx([*amounts, sum(amounts)]), name
    assert frame["decided_by"].tolist()[:2] == ["floor", "margin"]


def test_booked_replaces_the_replayed_reserve(always_a_fifth):
    policy = always_a_fifth(anchor="reserve")
    replayed = rlcvar.recommend(BOOK, policy=policy, unit=1000)
    booked = rlcvar.recommend(BOOK.assign(booked=[700, 700, None]), policy=policy, unit=1000)
    assert replayed["ultimate_to_book"].tolist()[:2] == pytest.approx([500 * 1.2**2, 1920])
    assert booked["ultimate_to_book"].tolist()[:2] == pytest.approx([840, 1920])
    assert booked["change"].tolist()[:2] == pytest.approx([140, 320])


def test_a_book_outside_the_training_range_is_flagged(always_a_fifth):
    warnings = " ".join(
        rlcvar.recommend(BOOK, policy=always_a_fifth(), unit=1000, lob="wkcomp").attrs["warnings"]
    )
    assert "Premium is below the range of 99% of the policy's training paths (2024)" in warnings
    assert "loss ratio is above the range of 99% of the policy's training paths (2025)" in warnings
    assert "trained on motor, not on wkcomp" in warnings
    assert "unpaid" not in warnings


def test_a_year_without_premium_holds_its_incurred(always_a_fifth):
    frame = rlcvar.recommend(BOOK.assign(premium=[0, 0, 2000]), policy=always_a_fifth(), unit=1000)
    assert frame.loc["2024", ["reserve_to_hold", "decided_by"]].tolist() == [70, "no premium"]


def test_the_shipped_policy_decides_as_it_does_in_evaluation():
    frame, rows = rlcvar.recommend(EXAMPLE, lob="wkcomp", unit="thousands"), pd.read_csv(EXAMPLE)
    assert frame.loc["2016", ["reserve_to_hold", "decided_by"]].tolist() == [18294 - 16976, "untrained lag"]
    for year, cells in rows[rows["accident_year"] > 2016].groupby("accident_year"):
        premium = cells["premium"].iloc[0]
        incurred, paid = (
            np.pad(cells[name] / premium, (0, 10 - len(cells))) for name in ("incurred", "paid")
        )
        history = fixed_shock(paths_of(incurred, paid, premium), 1, [1], STUDY.losses)
        reserves = roll_out(rlcvar.load_policy(SHIPPED / "wkcomp.npz"), history, STUDY.floor)
        assert frame.loc[str(year), "ultimate_to_book"] == pytest.approx(reserves[len(cells), 0] * premium)


def test_the_same_book_in_dollars_gives_the_same_figures():
    rows = pd.read_csv(EXAMPLE)
    thousands = rlcvar.recommend(rows, lob="wkcomp", unit="thousands")["reserve_to_hold"]
    rows[["paid", "incurred", "premium", "booked"]] *= 1000
    dollars = rlcvar.recommend(rows, lob="WKCOMP", unit="Dollars")["reserve_to_hold"]
    assert dollars.tolist() == pytest.approx((thousands * 1000).tolist())
    assert "Check --unit" in " ".join(
        rlcvar.recommend(rows, lob="wkcomp", unit="thousands").attrs["warnings"]
    )


@pytest.mark.parametrize("lob", cas.LINES)
def test_a_shipped_policy_matches_the_default_settings_its_data_and_its_record(lob):
    network = rlcvar.load_policy(SHIPPED / f"{lob}.npz")
    cells = pd.concat(parse_cas(packaged_copy(lob, edition)[0]) for edition in cas.EDITIONS)
    samples = split_by_year(cells, lob, STUDY.split, STUDY.selection)
    assert network.about["agent"] == DEFINITIONS.agents["hybrid"].model_dump()
    refitted = BestEstimate.fit(complete(samples.train, STUDY.completion))
    assert network.controls.estimate.growth == pytest.approx(refitted.growth)
    again = track_record({"hybrid": network}, samples.test, network.about, STUDY.evaluation.scoring())
    assert again["methods"]["hybrid"] == pytest.approx(
        network.about["track_record"]["methods"]["hybrid"], rel=1e-3
    )


@pytest.mark.parametrize("ending", ["txt", "csv", "xlsx", "html"])
def test_every_format_is_written(ending, tmp_path):
    output = tmp_path / f"advice.{ending}"
    assert (
        main(["recommend", str(EXAMPLE), "--lob", "wkcomp", "--unit", "1000", "--output", str(output)]) == 0
    )
    content = str(pd.read_excel(output).to_numpy()) if ending == "xlsx" else output.read_text()
    assert "untrained lag" in content


def test_json_has_the_totals_and_the_track_record(capsys):
    assert main(["recommend", str(EXAMPLE), "--lob", "othliab", "--unit", "1000", "--format", "json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["total"]["reserve_to_hold"] == pytest.approx(
        sum(row["reserve_to_hold"] for row in answer["origins"])
    )
    assert [row["method"] for row in answer["track_record"]] == [
        "hybrid",
        "hybrid_formula",
        "rule",
        "chain_ladder",
    ]


@pytest.mark.parametrize(
    ("book", "flags", "message"),
    [
        (BOOK, "--lob wkcomp", "state the unit"),
        (BOOK, "--lob wkcomp --unit euros", "not 'euros'"),
        (BOOK, "--lob wkcomp --unit nan", "not 'nan'"),
        (BOOK, "--unit 1", "give --lob"),
        (BOOK, "--lob motor --unit 1", "no policy for 'motor'"),
        (BOOK, "--lob wkcomp --unit 1 --regime boom", "it knows calm, moderate, volatile, recession"),
        (BOOK, "--policy absent.npz --unit 1", "cannot read absent.npz"),
        (BOOK.drop(columns=["incurred", "premium"]), "--lob wkcomp --unit 1", "has no incurred or premium"),
        (BOOK.assign(premium=0), "--lob wkcomp --unit 1", "no origin year has both a positive premium"),
        (BOOK.assign(premium=1e-3), "--lob wkcomp --unit 1", "use one unit for both"),
        (BOOK.assign(lag=[9, 21, 9]), "--lob wkcomp --unit 1", "not at age 9"),
        (BOOK.assign(accident_year=["2025Q1", "2025Q1", "2025Q2"]), "--lob wkcomp --unit 1", "yearly"),
    ],
)
def test_bad_input_is_named(book, flags, message, tmp_path, capsys):
    book.to_csv(tmp_path / "book.csv", index=False)
    assert main(["recommend", str(tmp_path / "book.csv"), *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("book", "warning"),
    [
        (BOOK.rename(columns={"incurred": "case reserve"}), "may leave out IBNR, since it is paid plus case"),
        (BOOK.assign(paid=[50, 80, 1700]), "not swapped (2025)"),
    ],
)
def test_doubtful_amounts_are_warned_of(book, warning):
    assert warning in " ".join(rlcvar.recommend(book, lob="wkcomp", unit=1000).attrs["warnings"])


def test_a_worse_regime_never_holds_less(always_a_fifth):
    path = always_a_fifth()
    network = rlcvar.load_policy(path)
    network.controls.observations, network.layers[0][0, 0] = ("regime",), 2  # no margin from level 1 on
    network.save(path)
    frame = rlcvar.recommend(BOOK, policy=path, unit=1000, regime="moderate")
    # 2025 books 1.2 × 1760 when calm. Its bare estimate passes that only in recession: 1760 + 0.8 × 600.
    by_regime = frame.loc[
        "2025", [f"reserve_{name}" for name in ("calm", "moderate", "volatile", "recession")]
    ]
    assert by_regime.tolist() == pytest.approx([1712, 1712, 1712, 1840])
    assert frame.loc["2025", ["reserve_to_hold", "margin"]].tolist() == pytest.approx([1712, 2112 - 1880])


@pytest.mark.parametrize("paid", [150, 155])
def test_a_year_with_nothing_unpaid_holds_nothing(always_a_fifth, paid):
    book = BOOK.assign(paid=[50, paid, 400])
    frame = rlcvar.recommend(book, policy=always_a_fifth(), unit=1000)
    held = ["reserve_to_hold", "margin", "formula_reserve", "reserve_recession", "decided_by"]
    assert frame.loc["2024", held].tolist() == [0, 0, 0, 0, "nothing unpaid"]
    assert "Nothing is unpaid in a recent year" in " ".join(frame.attrs["warnings"])
    still_booked = rlcvar.recommend(book.assign(booked=[200, 200, None]), policy=always_a_fifth(), unit=1000)
    assert still_booked.loc["2024", "reserve_to_hold"] == pytest.approx(528 - paid)


def test_nobody_is_told_to_delete_a_file_that_is_no_policy(tmp_path):
    BOOK.to_excel(tmp_path / "book.xlsx")
    for path in (EXAMPLE, tmp_path / "book.xlsx"):
        with pytest.raises(rlcvar.RlcvarError, match=r"is not an rlcvar policy$"):
            rlcvar.recommend(BOOK, policy=path, unit=1000)


def test_a_missing_premium_is_named():
    with pytest.raises(rlcvar.RlcvarError, match="there is none for 2024"):
        rlcvar.recommend(BOOK.assign(premium=[None, None, 2000]), lob="wkcomp", unit=1000)


def test_a_track_record_counts_a_completed_path_once():
    network, test = rlcvar.load_policy(SHIPPED / "wkcomp.npz"), paths_of([[0.7] * 10] * 3)
    assert track_record({}, test[np.arange(24) % 3], network.about, STUDY.evaluation.scoring())["paths"] == 3


def test_incurred_that_is_said_to_lack_ibnr_is_warned_of():
    frame = rlcvar.recommend(BOOK, lob="wkcomp", unit=1000, incurred_is="case")
    assert "would hold too little" in " ".join(frame.attrs["warnings"])
