"""The quarter-end options, through the command. tests/reserving/test_quarter_end.py names the sources."""

import chainladder as cl
import numpy as np
import pandas as pd
import pytest

import rlcvar
from tests.commands.books import at_mid_year

MEASURES = {"mcl": ["incurred", "paid"], "cc_sample": ["paid", "premium"]}


def write_sample(name, path):
    amounts = cl.load_sample(name).set_backend("numpy").values[0]
    origin, age = np.nonzero(~np.isnan(amounts[0]))
    columns = dict(zip(MEASURES.get(name, ["paid"]), amounts[:, origin, age], strict=True))
    pd.DataFrame({"accident_year": 2001 + origin, "lag": age + 1, **columns}).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    ("name", "flags", "published"),
    [
        ("mw2008", "--one-year", {"cdr_se": 81_080.55}),
        ("genins", "--one-year --discount 3%", {"cdr_se": 1_778_968, "discounted_reserve": 17_381_602}),
        ("mortgage", "--tail 1.05 --tail-se 0.02 --tail-sigma 71", {"mack_se": 4_053_667.67}),
        ("raa", "--tail 1.05 --tail-se auto", {"mack_se": 28_669.91}),
        ("genins", "--tail loglinear", {"tail": 1.029499}),
        ("genins", "--tail inverse-power", {"tail": 1.29243}),
        ("cc_sample", f"--tail {1 / 0.85} --trend 7% --decay 0.75", {"bf_reserve": 17_052}),
        ("mcl", "--munich --munich-sigma 0.1", {"munich_paid": 32_371, "munich_incurred": 32_688}),
    ],
)
def test_published_figures(reserve_json, tmp_path, name, flags, published):
    found = reserve_json(write_sample(name, tmp_path / "book.csv"), *flags.split())
    assert {key: (found["total"] | found["basis"])[key] for key in published} == pytest.approx(
        published, rel=3e-5
    )


def test_the_published_risk_margin(tmp_path):
    choices = {"defaults": {"paid": {"tail": 1}}, "risk_margin": {"capital": 4_826_390}}
    total = rlcvar.review(write_sample("genins", tmp_path / "book.csv"), choices=choices, discount=0.03).loc[
        "Total"
    ]
    assert (total["discounted_reserve"], total["risk_margin"]) == pytest.approx(
        (17_381_602, 811_153), abs=0.5
    )


def test_diagnostics(reserve_json, tmp_path):
    found = reserve_json(write_sample("raa", tmp_path / "book.csv"), "--diagnostics")
    assert [row["statistic"] for row in found["tests"]] == pytest.approx([14, 0.06955782])
    assert found["origin_link_ratios"][1]["1-2"] == pytest.approx(4285 / 106)


def test_a_fitted_tail_widens_macks_error_and_the_bootstrap(example, reserve_json):
    fitted = reserve_json(example, "--tail", "inverse-power", "--confidence", 0.95)
    certain = reserve_json(example, "--tail", fitted["basis"]["tail"], "--confidence", 0.95)["total"]
    assert fitted["total"]["reserve"] == pytest.approx(certain["reserve"])
    assert fitted["total"]["mack_se"] > certain["mack_se"] and fitted["total"]["margin"] > certain["margin"]


def test_a_needed_tail_is_warned_of_until_one_is_chosen(book, recwarn):
    chosen = rlcvar.reserve(book, tail=1.0)
    assert not any("a tail is needed" in str(each.message) for each in recwarn)
    with pytest.warns(UserWarning) as warned:
        assert rlcvar.reserve(book).equals(chosen)
    assert any("a tail is needed" in str(each.message) for each in warned)


def test_loss_ratios_by_origin_and_benktander(book, reserve_json):
    origins = reserve_json(book, "--loss-ratio", "0.6,50%,0.8", "--benktander")["origins"]
    assert [row["bf_ultimate"] for row in origins] == pytest.approx([242, 195, 146])
    assert origins[2]["benktander_ultimate"] == pytest.approx(50 + 146 * (1 - 1 / 2.2))


@pytest.mark.parametrize(
    "curve",
    [
        "term,rate\n1,0.02\n2,0.04\n",
        "Months;Spot rate (%)\r\n12;2,0\r\n24;4,0\r\n",
        "2y\t4%\n1y\t2%\n",
        "Spot rate,Source,Maturity\n2e-2,bank,1.0E+00\n0.04,bank,２\n",
    ],
)
def test_a_yield_curve_and_more_inflation(book, reserve_json, tmp_path, curve):
    (path := tmp_path / "curve.csv").write_text(curve)
    found = reserve_json(book, "--discount", path, "--inflation", "10%")
    assert [row["payments"] for row in found["cash_flows"]] == pytest.approx([68, 10])
    assert found["total"]["discounted_reserve"] == pytest.approx(68 / 1.02**0.5 + 10 / 1.03**1.5)
    assert found["total"]["stressed_reserve"] == pytest.approx(68 * 1.1**0.5 + 10 * 1.1**1.5)


@pytest.mark.parametrize("row", ["O/N,0.01", "n/a,1%", ",1%", "1,", "1,3", "2,0.05"])
def test_no_row_of_a_yield_curve_is_lost_in_silence(book, command, tmp_path, row):
    (path := tmp_path / "curve.csv").write_text(f"term,rate\n{row}\n2,0.04\n")
    status, _, err = command("reserve", book, "--discount", path)
    assert status == 2 and "curve.csv" in err and "line" in err


def test_a_part_year_is_projected_on_request(command, reserve_json, tmp_path):
    at_mid_year().to_csv(path := tmp_path / "june.csv", index=False)
    status, _, err = command("reserve", path)
    assert status == 2 and "--part-year" in err
    found, december = reserve_json(path, "--part-year"), reserve_json(path, "--as-of", 2024)["link_ratios"]
    assert found["link_ratios"][0]["link_ratio"] == december[0]["link_ratio"]
    # 2024's claims are on average one year old: between 0.5 at the last year-end and 1.5 at the next.
    rest = december[0]["link_ratio"] ** (np.log(1.5 / 1) / np.log(1.5 / 0.5))
    assert found["origins"][-2]["cdf"] == pytest.approx(rest * found["link_ratios"][1]["cdf"])


@pytest.mark.parametrize("form", ["table", "html"])
def test_the_answer_comes_first_and_the_reading_last(example, command, form):
    out = command("reserve", example, "--diagnostics", "--format", form)[1]
    parts = "The chain-ladder reserve is", "Mack s.e.", "Correlation of steps", "How the file was read"
    assert (places := [out.index(part) for part in parts]) == sorted(places)
