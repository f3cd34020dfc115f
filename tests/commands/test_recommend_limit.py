"""`rlcvar recommend --limit`"""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.cli import main
from rlcvar.commands.recommend.policy_info import SHIPPED
from rlcvar.data import cas
from rlcvar.studies.paper.constrained.controls import INPUTS, PRICES, Observer
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, FoldNetwork
from rlcvar.studies.paper.research.line import packaged_samples
from tests.commands.test_recommend import BOOK, ESTIMATE, EXAMPLE
from tests.made_up import REGIMES, STUDY

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
WORLD = {
    "losses": STUDY.losses.model_dump(),
    "floor": STUDY.floor.model_dump(),
    "regimes": [regime.model_dump() for regime in REGIMES],
}


@pytest.fixture
def untrained(tmp_path):
    """Every action is 0, and the limit that a price meets is 2 over that price."""
    network = FoldNetwork(Observer(1, 3, 0.25), [ESTIMATE], [np.zeros((3, len(INPUTS) + 2))])
    about = {"name": "constrained", "seed": 0, "data_sha256": {"Motor": "0"}, **WORLD}
    ConstrainedPolicy(["Motor"], [network], about, {"Motor": (2 / PRICES).tolist()}).save(
        tmp_path / "policy.npz"
    )
    return tmp_path / "policy.npz"


def test_a_recommendation_worked_by_hand(untrained):
    frame = rlcvar.recommend(BOOK, policy=untrained, lob="motor", unit="thousands", limit="2%")
    # At a price of 100, 2025 adds sinh(ln(50)/8) × (unpaid + premium/10) to the expected 1,760.
    # 2024 sits a tenth of premium above its floor of 440.
    assert frame["ultimate_to_book"].tolist()[:2] == pytest.approx(
        [540, 1760 + 1400 * np.sinh(np.log(50) / 8)]
    )
    assert frame["limit_amount"].tolist() == pytest.approx([20, 40, 60])
    assert frame.attrs["basis"]["price"] == pytest.approx(100)
    assert "at most 2% of the origin year's premium on average, which is 30" in " ".join(
        frame.attrs["answer"]
    )
    assert "no track record" in " ".join(frame.attrs["warnings"])


def test_a_loose_limit_that_books_under_the_expected_loss_is_warned_of(untrained):
    def warnings(limit):
        return " ".join(
            rlcvar.recommend(BOOK, policy=untrained, lob="motor", unit=1000, limit=limit).attrs["warnings"]
        )

    assert "shortfall is likely. A tighter limit holds more (2025)" in warnings(0.4)
    assert "shortfall is likely" not in warnings(0.05)
    assert "loosest limit that the policy knows on Motor is 40.0%" in warnings(0.5)
    assert "loosest" not in warnings(0.39)


def test_a_year_with_nothing_unpaid_holds_what_the_scored_policy_would(untrained):
    book = pd.DataFrame({"origin": [2024, 2024, 2025], "lag": [1, 2, 1], "premium": 1000})
    book = book.assign(paid=[200, 300, 100], incurred=[300, 300, 600])
    frame = rlcvar.recommend(book, policy=untrained, lob="motor", unit=1000, limit=0.02)
    closed = frame.loc["2024"]
    assert closed["ultimate_to_book"] == pytest.approx(closed["floor"] + 100) and closed["floor"] >= 400
    assert (closed["decided_by"], closed["limit_amount"]) == ("floor", 20)
    assert "Nothing is unpaid in a recent year. Check" in " ".join(frame.attrs["warnings"])


def test_a_loose_limit_that_holds_nothing_says_that_paid_decided():
    frame = rlcvar.recommend(EXAMPLE, lob="wkcomp", unit=1000, limit=0.2).drop("Total")
    nothing = frame["reserve_to_hold"].abs() < 1e-6
    assert nothing.any() and not nothing.all()
    assert (frame["decided_by"] == "paid").tolist() == (nothing & (frame["lag"] < 10)).tolist()
    assert "cover" not in frame.attrs["answer"][0]


def test_the_shipped_policy_is_found_by_its_name(capsys):
    flags = ["--policy", "constrained", "--lob", "wkcomp", "--unit", "thousands", "--limit", "0.05"]
    assert main(["recommend", str(EXAMPLE), *flags]) == 0
    assert "wkcomp insurers" in capsys.readouterr().out


@pytest.mark.parametrize("lob", cas.LINES)
def test_a_tighter_limit_never_holds_less_in_any_year_or_regime(lob):
    columns = [f"reserve_{name}" for name in ("calm", "moderate", "volatile", "recession")]
    held = np.array(
        [
            rlcvar.recommend(EXAMPLE, lob=lob, unit=1000, limit=limit)[columns]
            for limit in (0.3, 0.2, 0.1, 0.05)
        ]
    )
    assert (np.diff(held, axis=0) >= 0).all() and (np.diff(held, axis=2) >= 0).all()
    assert held[-1, -1, 0] > held[0, -1, 0]


@pytest.mark.parametrize(
    ("lob", "words"), [("ppauto", "this limit held"), ("medmal", "this limit did not hold")]
)
def test_the_record_is_that_of_the_very_limit_on_the_test_years(lob, words, capsys):
    flags = ["--lob", lob, "--unit", "thousands", "--limit", "0.07", "--format", "json"]
    assert main(["recommend", str(EXAMPLE), *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    for shown, condition in zip(found["limit_record"], ({}, {"shock": 1}), strict=True):
        scored = rlcvar.evaluate("constrained", lob, limit=0.07, **condition)
        for name in ("cvar95", "cvar95_high", "capital"):
            assert shown[name] == pytest.approx(scored.loc[0, name], abs=0.001), name
    assert words in found["answer"][-1] and "not a guarantee" in found["answer"][-1]
    assert any("above the limit" in each for each in found["warnings"]) == (lob == "medmal")


def test_the_shipped_policy_has_the_default_settings_and_data():
    about, own = rlcvar.load_policy("constrained").about, STUDY.constrained
    expected = {
        "training": own.training.model_dump(),
        "pricing": own.pricing.model_dump(),
        "breach": own.breach,
    }
    assert {key: about[key] for key in [*expected, *WORLD]} == expected | WORLD
    assert about["data_sha256"] == {lob: packaged_samples(lob, STUDY).train.sha256() for lob in cas.LINES}


@pytest.mark.parametrize("ending", ["csv", "json", "html", "xlsx"])
def test_every_format_is_written(ending, tmp_path):
    file = tmp_path / f"advice.{ending}"
    flags = ["--lob", "wkcomp", "--unit", "thousands", "--limit", "5%", "--output", str(file)]
    assert main(["recommend", str(EXAMPLE), *flags]) == 0
    text = str(list(pd.read_excel(file, None).values())) if ending == "xlsx" else file.read_text("utf-8")
    assert "limit" in text.lower()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--lob", "wkcomp", "--limit", "5"], "between 0 and 1, such as 0.05 or 5%, not '5'"),
        (["--lob", "wkcomp", "--limit", "tight"], "between 0 and 1"),
        (["--lob", "othliab", "--limit", "0.0001"], "out of reach on othliab"),
        (["--limit", "0.05"], "give --lob"),
        (["--policy", str(SHIPPED / "wkcomp.npz"), "--limit", "0.05"], "another agent's"),
        (["--policy", "OWN", "--lob", "motor"], "give --limit too"),
        (["--policy", "OWN", "--limit", "0.05"], "this policy's lines: Motor"),
    ],
)
def test_bad_input_is_named(flags, message, untrained, capsys):
    flags = [str(untrained) if flag == "OWN" else flag for flag in flags]
    assert main(["recommend", str(EXAMPLE), "--unit", "thousands", *flags]) == 2
    assert message in capsys.readouterr().err


def test_a_policy_from_part_way_through_training_is_refused(untrained):
    replace(rlcvar.load_policy(untrained), tails={}).save(untrained)
    with pytest.raises(rlcvar.RlcvarError, match="no prices for limits"):
        rlcvar.recommend(BOOK, policy=untrained, lob="motor", unit=1000, limit=0.1)


def test_the_shipped_policy_loads_with_numpy_alone():
    script = (
        "import sys; before = set(sys.modules); import rlcvar;"
        "rlcvar.load_policy('constrained').at_limit(0.1, 'wkcomp');"
        "print(*sorted({name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["numpy", "rlcvar"]
