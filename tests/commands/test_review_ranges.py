"""The bases that a segment's range may have."""

import json

import numpy as np
import pytest

import rlcvar
from tests.commands.books import LINES
from tests.commands.test_review import lognormal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AUTO = "Commercial auto"
NO_TAILS = {"paid": {"tail": 1}, "incurred": {"tail": 1}}


def reviewed(basis, **flags):
    return rlcvar.review(LINES, choices={"defaults": NO_TAILS, "segments": {AUTO: {"range": basis}}}, **flags)


@pytest.fixture(scope="module")
def usual():
    return reviewed("widened")


def total(function, **options):
    return function(LINES, segment=AUTO, **options).loc["Total"]


def test_mack_is_the_smaller_of_reserves_two_and_everything_follows_it(usual):
    found = reviewed("Mack")
    error = min(total(rlcvar.reserve, measure=each, tail=1)["mack_se"] for each in ("paid", "incurred"))
    own, errors = found.loc[AUTO], found["standard_error"].to_numpy()[:-1]
    assert own["standard_error"] == pytest.approx(error) and own["range_basis"] == "mack"
    spread = lognormal(own["reserve"], error)
    assert (own["low"], own["high"]) == pytest.approx(spread.interval(0.9))
    assert own["risk_adjustment_alone"] == pytest.approx(spread.ppf(0.75) - own["reserve"])
    assert own["one_year_error"] / error == pytest.approx(
        usual.loc[AUTO, "one_year_error"] / usual.loc[AUTO, "standard_error"]
    )
    assert found.loc["Total", "standard_error"] == pytest.approx(
        np.sqrt(errors @ np.where(np.eye(3), 1, 0.25) @ errors)
    )
    assert found["reserve"].equals(usual["reserve"])
    assert found["standard_error"].drop([AUTO, "Total"]).equals(usual["standard_error"].drop([AUTO, "Total"]))


def test_the_bootstrap_gives_about_the_margin_that_reserve_does():
    theirs = total(rlcvar.reserve, tail=1, confidence=0.9)
    margin = reviewed("bootstrap", confidence=0.9).loc[AUTO, "risk_adjustment_alone"]
    assert margin == pytest.approx(theirs["reserve_at_confidence"] - theirs["reserve"], rel=0.05)


def test_the_forecast_gives_about_the_width_of_its_own_range():
    theirs, own = total(rlcvar.forecast), reviewed("forecast").loc[AUTO]
    assert own["high"] - own["low"] == pytest.approx(theirs["high"] - theirs["low"], rel=0.03)
    with pytest.raises(rlcvar.RlcvarError, match=r"range forecast was chosen.*--no-forecast"):
        reviewed("forecast", no_forecast=True)


@pytest.mark.parametrize(("given", "share", "amount"), [("8%", 0.08, 0), (1500, 0, 1500), ("1500", 0, 1500)])
def test_a_figure_of_ones_own_is_shown_with_its_reason(given, share, amount):
    found = reviewed({"standard_error": given, "reason": "As in the capital model."})
    assert found.loc[AUTO, "standard_error"] == pytest.approx(amount + share * found.loc[AUTO, "reserve"])
    assert any(note.startswith(AUTO) and "As in the capital model." in note for note in found.attrs["notes"])


@pytest.mark.parametrize(
    ("basis", "cause"),
    [
        ("makc", "range is widened, mack, bootstrap, forecast, or a standard_error"),
        (1500, "or a standard_error with a reason"),
        ({"standard_error": 1500}, "needs a reason"),
        ({"standard_error": 0.08, "reason": "x"}, "is the amount 0.08, and the reserve is .* write 8%"),
        ({"standard_error": 8, "reason": "x"}, "is the amount 8, and the reserve is .* write 8%"),
        ({"standard_error": -1, "reason": "x"}, "standard_error is an amount, or a share"),
        ({"standard_error": "nan", "reason": "x"}, "standard_error is an amount, or a share"),
    ],
)
def test_a_wrong_basis_is_refused(basis, cause):
    with pytest.raises(rlcvar.RlcvarError, match=cause):
        reviewed(basis)


def test_a_chosen_basis_goes_through_the_starter_and_the_next_review(review_json, tmp_path):
    first, second, stored = (tmp_path / name for name in ("first.yaml", "second.yaml", "stored.json"))
    first.write_text("version: 1\ndefaults: {range: {standard_error: 8%, reason: x}}")
    stored.write_text(json.dumps(review_json(LINES, "--choices", first, "--write-choices", second)))
    found = review_json(LINES, "--choices", second, "--previous", stored)
    assert found["total"] == json.loads(stored.read_text())["total"]
