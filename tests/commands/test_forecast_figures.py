"""That each column of a forecast is the figure that its name says, of one and the same distribution."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import simpson

import rlcvar
from rlcvar.resources import PACKAGE
from rlcvar.studies.forecast.model.store import read_critic, write_critic

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LINES = pd.read_csv(PACKAGE / "shipped" / "example_lines.csv")
AUTO = LINES[LINES["line"] == "Commercial auto"].drop(columns=["line", "ibnr"])


def forecast(source=AUTO, **options):
    return rlcvar.forecast(source, **{"lob": "comauto", "unit": "thousands"} | options)


@pytest.fixture
def saved_model(tmp_path):
    """Save the sample model with some of its fields changed."""

    def save(**changes):
        critic = read_critic(PACKAGE.parent / "tests/formats/version1/forecast.npz")
        changes["about"] = critic.about | changes.get("about", {})
        write_critic(tmp_path / "model.npz", replace(critic, **changes))
        return tmp_path / "model.npz"

    return save


def test_cvar_is_the_mean_of_the_reserves_at_every_higher_confidence():
    levels = np.linspace(0.75, 0.95, 5)
    totals = pd.DataFrame([forecast(confidence=level).loc["Total"] for level in levels])
    up_to_95 = simpson(totals["reserve_at_confidence"].astype(float), x=levels)
    expected = (up_to_95 + 0.05 * totals["cvar"].iloc[-1]) / 0.25
    assert totals["cvar"].iloc[0] == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize(("column", "level"), [("low", 0.05), ("median", 0.5), ("high", 0.95)])
def test_an_origin_booked_at_a_percentile_is_enough_that_often(column, level):
    young = ["2023", "2024", "2025"]
    plain = forecast().drop("Total")
    ultimates = plain["paid"] + plain[column]
    booked = forecast(AUTO.assign(booked=AUTO["accident_year"].astype(str).map(ultimates)), inputs="case")
    assert booked.loc[young, "booked_confidence"].tolist() == pytest.approx([level] * 3, abs=0.002)
    surplus = plain[column] - plain["best_estimate"]
    assert booked["surplus"].tolist() == pytest.approx([*surplus, surplus.sum()], abs=1e-6)


def test_segments_are_joined_by_the_correlation_between_lines(saved_model):
    model = saved_model(line_correlation=1.0, origin_correlation=0.0)
    total = forecast(LINES, lob=None, all_segments=True, model=model, confidence=0.95).loc["Total"]
    assert total["reserve_at_confidence"] == pytest.approx(total["standalone"])


@pytest.mark.parametrize(("lob", "error"), [("comauto", 0.1), ("none", 0.2)])
def test_a_book_of_no_known_line_is_given_the_record_of_such_forecasts(saved_model, lob, error):
    record = {"triangles": 50, "chain_ladder_error": 0.3, "coverage": [0.4, 0.9]}
    records = {
        "forecast case ultimate all all": record | {"error": 0.1},
        "forecast_any_line case ultimate all all": record | {"error": 0.2},
    }
    model = saved_model(about={"track_record": {"valuation": 2007, "levels": [0.5, 1], "records": records}})
    (quoted,) = forecast(lob=lob, model=model, confidence=0.8).attrs["track_record"]
    assert [quoted[key] for key in ("error", "coverage", "coverage_95")] == pytest.approx([error, 0.7, 0.85])
