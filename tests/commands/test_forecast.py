import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.cli import main
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.run import read_and_forecast
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.resources import PACKAGE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LINES = PACKAGE / "shipped" / "example_lines.csv"
CRITIC = PACKAGE.parent / "tests" / "formats" / "version1" / "forecast.npz"
FIGURES = ["paid", "best_estimate", "median", "reserve_at_confidence", "cvar", "low", "high", "chain_ladder"]


def made_up(origins=10, lags=None, steps=1):
    """Every year costs 7,000, and what is unpaid falls by 30% a year. `steps` is the ages in a year."""
    rows = [
        (2000 + origin, 12 * step // steps, 7000 * (1 - 0.7 ** (step / steps)))
        for origin in range(origins)
        for step in range(1, steps * min(origins - origin, lags or origins) + 1)
    ]
    frame = pd.DataFrame(rows, columns=["accident_year", "age_months", "paid"])
    return frame.assign(incurred=frame["paid"] + 0.7 * (7000 - frame["paid"]), premium=10_000.0)


def forecast(source, **options):
    return rlcvar.forecast(source, **{"lob": "wkcomp", "unit": "thousands", "incurred_is": "case"} | options)


def warned(result):
    return " ".join(result.attrs["warnings"])


@pytest.mark.parametrize("origins", [3, 10, 17, 40])
@pytest.mark.parametrize("inputs", ["case", "paid"])
def test_a_regular_book_of_any_length_is_forecast_near_its_cost(origins, inputs):
    result = forecast(made_up(origins), inputs=inputs)
    total, years = result.loc["Total"], result.drop("Total")
    cost = 7000 * origins - total["paid"]
    assert total["low"] < cost < total["high"]
    assert total["best_estimate"] == pytest.approx(cost, rel=0.25)
    assert total["best_estimate"] == pytest.approx(years["best_estimate"].sum())
    assert total["high"] < years["high"].sum()
    assert (years["best_estimate"] > 0).all()
    assert (np.diff(result[["low", "median", "reserve_at_confidence", "cvar"]]) >= 0).all()
    assert (years["method"] == "tail").sum() == max(origins - 9, 0)


@pytest.mark.parametrize("scope", [["--all-segments"], ["--segment", "Commercial auto"]])
@pytest.mark.parametrize(
    ("unit", "words"),
    [("dollars", "US dollars"), ("1000", "thousands of US dollars"), ("1100", "units of 1,100 US dollars")],
)
def test_the_tables_state_their_unit_and_round_as_the_answer_does(scope, unit, words, capsys):
    assert main(["forecast", str(LINES), "--unit", unit, *scope]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert f"Amounts are in {words}, and" in " ".join(" ".join(lines).split())
    best_estimate = lines[1].split("still cost ")[1].split()[0]
    assert best_estimate in next(line for line in lines if line.startswith("Total")).split()


def test_the_oldest_origins_have_next_to_nothing_left():
    assert forecast(made_up(40))["best_estimate"].iloc[:5].max() < 1


def test_the_unit_changes_nothing_but_the_unit():
    dollars = made_up()
    dollars[["paid", "incurred", "premium"]] *= 1000
    np.testing.assert_allclose(
        forecast(dollars, unit="dollars")[FIGURES], 1000 * forecast(made_up())[FIGURES]
    )


@pytest.mark.parametrize("to", ["lag10", "ultimate"])
@pytest.mark.parametrize("incurred_is", ["case", "booked"])
def test_the_bridge_joins_chain_ladder_to_the_best_estimate(to, incurred_is):
    result = forecast(made_up(12), to=to, incurred_is=incurred_is)
    bridge, years = pd.DataFrame(result.attrs["bridge"]).set_index("origin"), result.drop("Total")
    assert {"industry_pattern", "own_record", f"{incurred_is}_reserves"} < set(bridge)
    np.testing.assert_allclose(
        bridge.drop(columns="best_estimate").sum(axis=1), years["best_estimate"], atol=1e-6
    )
    last = 10 if to == "lag10" else 12
    np.testing.assert_allclose(
        years["chain_ladder"], np.maximum(7000 * (1 - 0.7**last) - years["paid"], 0), atol=1e-6
    )


def test_more_case_reserves_show_in_their_own_step():
    book = made_up()
    newest = (book["accident_year"] > 2006) & (book["accident_year"] + book["age_months"] // 12 == 2010)
    low, high = (
        pd.DataFrame(forecast(book.assign(incurred=book["incurred"] + more * newest)).attrs["bridge"])
        for more in (0, 1500)
    )
    assert high["case_reserves"].sum() > low["case_reserves"].sum() + 500
    assert np.abs([each[["own_record", "expected_loss"]].sum() for each in (low, high)]).max() < 100


def test_a_booked_reserve_sits_at_the_confidence_that_would_give_it():
    total = forecast(made_up().assign(booked=7200.0)).loc["Total"]
    assert total["booked_reserve"] == pytest.approx(72_000 - total["paid"])
    assert total["surplus"] == pytest.approx(total["booked_reserve"] - total["best_estimate"])
    again = forecast(made_up(), confidence=total["booked_confidence"]).loc["Total"]
    assert again["reserve_at_confidence"] == pytest.approx(total["booked_reserve"], rel=1e-3)
    assert "surplus" not in forecast(made_up().assign(booked=7100.0), to="lag10")


def test_hold_and_release_add_up_and_ignore_the_horizon():
    book = made_up(12).assign(booked=7200.0)
    book.loc[book["accident_year"] == 2000, ["paid", "incurred", "booked"]] = 6000
    result = forecast(book)
    total, years = result.loc["Total"], result.drop("Total")
    assert total["median"] < total["hold"] < total["high"]
    assert years["hold"].sum() == pytest.approx(total["hold"])
    assert years.loc["2000", "hold"] == 0
    np.testing.assert_allclose(result["hold"] + result["release"], result["booked_reserve"])
    pd.testing.assert_frame_equal(
        forecast(book, to="lag10", confidence=0.9)[["hold", "release"]], result[["hold", "release"]]
    )
    assert forecast(made_up().assign(booked=6500.0)).loc["Total", "release"] < 0
    unbooked = forecast(made_up())
    assert "hold" in unbooked and "release" not in unbooked


@pytest.mark.parametrize("scope", [["--all-segments"], ["--segment", "Commercial auto"]])
def test_hold_is_shown_to_people_only_on_request(command, tmp_path, scope):
    for flags in [], ["--hold"]:
        assert command("forecast", LINES, *scope, *flags, "--output", tmp_path / "page.html")[0] == 0
        for text in (
            command("forecast", LINES, *scope, *flags)[1],
            (tmp_path / "page.html").read_text("utf-8"),
        ):
            assert ("What to hold" in text) == ("strengthen by" in text or "Release" in text) == bool(flags)
    assert "hold,release" in command("forecast", LINES, *scope, "--format", "csv")[1]


def test_segments_hold_and_release_add_up():
    result = rlcvar.forecast(LINES, unit="thousands", all_segments=True)
    assert result["hold"].iloc[:-1].sum() == pytest.approx(result.loc["Total", "hold"])
    assert ((result["low"] < result["hold"]) & (result["hold"] < result["high"])).all()
    np.testing.assert_allclose(result["hold"] + result["release"], result["booked_reserve"])


def test_a_release_is_left_blank_where_nothing_is_booked():
    book = pd.concat([made_up().assign(segment="North", booked=7200.0), made_up().assign(segment="South")])
    assert forecast(book, all_segments=True)["release"].isna().tolist() == [False, True, True]


def test_a_closed_year_holds_nothing_but_a_young_empty_one_does():
    book = made_up(12)
    book.loc[book["accident_year"].isin([2000, 2005]), ["paid", "incurred"]] = 6000
    book.loc[book["accident_year"] == 2011, ["paid", "incurred"]] = 0
    for inputs in "case", "paid":
        result = forecast(book, inputs=inputs)
        assert result.loc[["2000", "2005"], "method"].tolist() == ["closed"] * 2
        assert (result.loc[["2000", "2005"], FIGURES[1:-1]] == 0).all(axis=None)
        assert result.loc["2011", "best_estimate"] > 1000


def test_a_reserve_booked_on_a_closed_year_is_not_released_in_silence():
    book = made_up(12).assign(booked=7200.0)
    book.loc[book["accident_year"].isin([2000, 2001]), ["paid", "incurred"]] = 6000
    book.loc[book["accident_year"] == 2000, "booked"] = 6000
    assert "holds nothing for 2001, as" in warned(forecast(book))


def test_a_negative_chain_ladder_is_warned_of():
    assert "chain ladder's reserve is negative" in warned(
        forecast(made_up().eval("paid = 5000 - age_months"), cumulative=True)
    )


def test_quarterly_ages_are_read_at_the_year_ends():
    np.testing.assert_allclose(forecast(made_up(steps=4))[FIGURES], forecast(made_up())[FIGURES])


def test_quarterly_origins_are_added_up_into_years():
    rows = [
        (f"{2000 + origin // 4}Q{origin % 4 + 1}", 3 * age, 100.0 * age, 2500.0)
        for origin in range(16)
        for age in range(1, 17 - origin)
    ]
    result = forecast(
        pd.DataFrame(rows, columns=["origin", "age_months", "paid", "premium"]), incurred_is=None
    )
    assert result.index[0] == "2000Q1 to 2000Q4"
    assert result["paid"].tolist() == [5800, 4200, 2600, 1000, 13_600]


def test_a_trapezoid_says_that_its_old_origins_stop_early():
    result = forecast(made_up(10, lags=6))
    assert "2000; 2001; 2002; 2003 stop before the valuation date" in warned(result)
    assert result.loc["2000", "best_estimate"] == pytest.approx(7000 * 0.7**6, rel=0.35)


def test_a_missing_year_changes_little():
    found = forecast(made_up(14).query("accident_year != 2006"))["best_estimate"].drop("Total")
    np.testing.assert_allclose(found, forecast(made_up(14))["best_estimate"][found.index], rtol=0.05)


def test_a_history_that_starts_late_is_served():
    book = made_up(14)
    whole, *late = (
        forecast(book[book["accident_year"] + book["age_months"] // 12 > 2000 + year]).loc["Total"]
        for year in (0, 4, 12)
    )
    assert [each["best_estimate"] for each in late] == pytest.approx([whole["best_estimate"]] * 2, rel=0.1)


def test_paid_alone_is_enough():
    result = rlcvar.forecast(made_up()[["accident_year", "age_months", "paid"]])
    assert result.loc["Total", "best_estimate"] == pytest.approx(
        70_000 - result.loc["Total", "paid"], rel=0.1
    )
    assert not warned(result)
    assert result.attrs["basis"]["usd_per_unit"] is None
    assert result.attrs["notes"][0].startswith("Forecast from paid alone. Amounts are in the file's unit")


def test_a_line_does_not_override_a_plainly_short_tail():
    book = made_up().eval("paid = 7000 * (1 - 0.1 ** (age_months / 12))").drop(columns="incurred")
    for lob in "othliab", "medmal", "none":
        assert forecast(book, lob=lob).loc["Total", "best_estimate"] == pytest.approx(7000 / 9, rel=0.1)


def test_the_industry_counts_for_a_small_book_and_hardly_for_a_huge_one():
    def from_industry(**options):
        return abs(sum(row["industry_pattern"] for row in forecast(made_up(), **options).attrs["bridge"]))

    assert from_industry(unit=None) == 0
    assert from_industry(unit="millions") < 0.1 * from_industry(unit="thousands")


def test_incurred_of_an_unknown_kind_is_taken_as_case_and_says_so():
    result = forecast(made_up(), incurred_is=None)
    np.testing.assert_allclose(result[FIGURES], forecast(made_up())[FIGURES])
    assert "taken to be paid plus case reserves" in " ".join(result.attrs["notes"])


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_incurred_in_another_unit_is_left_out_with_a_warning(factor):
    result = forecast(made_up().eval(f"incurred = {factor} * incurred"))
    assert "uses paid alone, since the incurred is out of all proportion" in warned(result)
    np.testing.assert_allclose(result[FIGURES], forecast(made_up(), inputs="paid")[FIGURES])


def test_an_erratic_book_is_said_to_be_in_doubt():
    assert not warned(forecast(made_up()))
    book = made_up().drop(columns=["incurred", "premium"])
    payments = np.random.default_rng(1).gamma(0.3, 1000, len(book))
    book["paid"] = pd.Series(payments).groupby(book["accident_year"]).cumsum()
    assert "in doubt" in warned(forecast(book, cumulative=True))


@pytest.mark.parametrize("seed", range(12))
def test_any_untidy_book_gets_finite_figures_in_order_that_add_up(seed):
    random = np.random.default_rng(seed)
    book = made_up(int(random.integers(3, 14)), lags=int(random.integers(2, 14)))
    for name in "paid", "incurred":
        moves = random.normal(seed % 3, 1, len(book)) * (random.random(len(book)) < 0.6) * 10.0 ** (seed - 3)
        book[name] = pd.Series(moves).groupby(book["accident_year"]).cumsum()
    book["premium"] *= book["accident_year"] % 4 > seed % 2 - 1
    with np.errstate(all="raise", under="ignore"):
        result = forecast(book, cumulative=True, backtest=True, discount=0.03)
    assert np.isfinite(result[FIGURES]).all(axis=None)
    assert (np.diff(result[["low", "median", "reserve_at_confidence", "high"]]) >= 0).all()
    paid = sum(row["best_estimate"] for row in result.attrs["payments"])
    assert paid == pytest.approx(result.loc["Total", "best_estimate"])


@pytest.mark.parametrize(
    ("book", "options", "cause"),
    [
        (made_up(2), {}, "3 to 40 origin years, not 2"),
        (made_up(41), {}, "3 to 40 origin years, not 41"),
        (made_up(), {"unit": "groats"}, "state the unit"),
        (made_up(), {"lob": "marine"}, "--lob is one of"),
        (made_up(), {"to": "lag5"}, "--to is one of"),
        (made_up(), {"confidence": 75}, "--confidence is a fraction"),
        (made_up(), {"inputs": "booked"}, "whole triangle of booked"),
        (made_up(), {"lob": {"a": "wkcomp"}}, "need --all-segments"),
        (made_up(), {"model": LINES}, "not an rlcvar forecast model"),
        (made_up().drop(columns="paid"), {}, "needs paid claims"),
        (made_up(), {"model": CRITIC, "incurred_is": None}, "--incurred-is case"),
        (made_up(), {"model": CRITIC, "unit": None}, "state the unit"),
        (made_up(), {"model": CRITIC, "to": "next_year"}, "holds a critic alone"),
        (made_up().drop(columns="premium"), {"model": CRITIC}, "earned premium"),
        (made_up().assign(premium=0.0), {"model": CRITIC}, "no origin has a positive one"),
        (made_up().assign(premium=0.01), {"model": CRITIC}, "one unit for both"),
        (made_up().eval("age_months = age_months - 6"), {"model": CRITIC}, "ends of the origin years"),
    ],
)
def test_what_cannot_be_served_is_refused_with_the_cause(book, options, cause):
    with pytest.raises(RlcvarError, match=cause):
        forecast(book, **options)


def test_segments_have_their_own_lines_and_allocations_that_add_up():
    result = rlcvar.forecast(LINES, unit="thousands", all_segments=True, confidence="90%")
    total, segments = result.loc["Total"], result.drop("Total")
    assert segments["lob"].tolist() == ["wkcomp", "comauto", "othliab"]
    assert segments["allocated"].sum() == pytest.approx(total["reserve_at_confidence"])
    assert (segments["best_estimate"] < segments["allocated"]).all()
    assert (segments["allocated"] < segments["reserve_at_confidence"]).all()
    for name, row in segments.iterrows():
        alone = rlcvar.forecast(LINES, unit="thousands", segment=name, confidence=0.9).loc["Total"]
        assert row[[*FIGURES, "surplus"]].tolist() == pytest.approx(alone[[*FIGURES, "surplus"]].tolist())


def test_a_total_segment_is_not_counted_twice():
    parts = pd.read_csv(LINES)
    total = parts.groupby(["accident_year", "lag"], as_index=False).sum().assign(line="Total")
    with_total, without = (
        rlcvar.forecast(each, unit="thousands", all_segments=True)
        for each in (pd.concat([parts, total]), parts)
    )
    pd.testing.assert_frame_equal(with_total, without)
    assert "Left out, as a total of other segments: Total" in warned(with_total)


def test_a_segment_that_cannot_be_forecast_is_named_in_the_answer():
    book = pd.concat([made_up().assign(segment="North"), made_up(2).assign(segment="New")])
    result = forecast(book, all_segments=True, lob={"north": "medmal"})
    assert result["lob"].iloc[0] == "medmal"
    assert result.attrs["answer"][-1] == "The total leaves out what could not be forecast: New."
    with pytest.raises(RlcvarError, match="no segment 'South'"):
        forecast(book, all_segments=True, lob={"South": "medmal"})


@pytest.mark.parametrize("flags", [["--all-segments"], ["--segment", "Commercial auto"]])
def test_the_command_writes_every_format(command, tmp_path, flags):
    book = tmp_path / "lines.csv"
    assert command("example", book, "--several-lines")[0] == 0
    arguments = ["forecast", book, "--unit", "thousands", *flags]
    found = json.loads(command(*arguments, "--format", "json")[1])
    assert command(*arguments)[1].splitlines()[1:4] == found["answer"][:3]
    assert "own history" in found["answer"][3]
    assert "1988–2007" in " ".join(found["notes"])
    for ending in "csv", "xlsx", "html":
        assert command(*arguments, "--output", tmp_path / f"out.{ending}")[0] == 0
    assert (tmp_path / "out.html").read_text("utf-8").count("data:image/svg") >= 2


def test_the_manuals_example_gives_what_it_says():
    manual = (PACKAGE.parent / "docs" / "forecast.md").read_text("utf-8")
    for sentence in rlcvar.forecast(LINES, unit="thousands", segment="Commercial auto").attrs["answer"]:
        assert sentence in " ".join(manual.split())


def test_the_command_needs_numpy_alone():
    heavy = {"torch", "snakemake", "gymnasium", "pyarrow", "scipy", "pandas", "matplotlib", "pydantic"}
    code = "import sys, rlcvar.cli as cli; assert not cli.main(sys.argv[1:])"
    code += f"; sys.exit(sorted({heavy} & set(sys.modules)) or 0)"
    arguments = ["forecast", LINES, "--unit", "thousands", "--all-segments"]
    run = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("measure", ["paid", "incurred"])
@pytest.mark.parametrize("all_segments", [False, True])
def test_a_mistyped_cell_is_named(measure, all_segments):
    book = made_up(6)
    assert "typing error" not in warned(forecast(book, all_segments=all_segments))
    book.loc[(book["accident_year"] == 2002) & (book["age_months"] == 24), measure] *= 10
    assert f"On {measure}: amounts leap (2002 at lag 24)" in warned(forecast(book, all_segments=all_segments))


def test_every_output_is_written_and_names_its_book(tmp_path):
    outputs = [tmp_path / "book.html", tmp_path / "book.json"]
    flags = ["--unit", "thousands", "--segment", "Commercial auto", *(f"--output={path}" for path in outputs)]
    assert main(["forecast", str(LINES), *flags]) == 0
    assert "Commercial auto</h1>" in outputs[0].read_text("utf-8")
    assert json.loads(outputs[1].read_text("utf-8"))["answer"]


def with_nil(book, nil):
    """The book with zeros for the origins that the query `nil` picks, and the book without them."""
    zeros = book.copy()
    zeros.loc[book.eval(nil), book.columns.intersection(["paid", "incurred", "premium"])] = 0
    return zeros, book[~book.eval(nil)]


@pytest.mark.parametrize(
    ("book", "nil", "options"),
    [
        (made_up(), "accident_year < 2005", {"discount": 0.03, "backtest": True}),
        (made_up(14), "accident_year < 2003 or accident_year > 2011", {"backtest": True}),
        (made_up(), "accident_year > 2005", {"to": "next_year"}),
        (made_up(43), "accident_year < 2003", {"to": "lag10"}),
        (made_up().drop(columns=["incurred", "premium"]), "accident_year < 2005", {}),
        (made_up(steps=4).query("12 * accident_year + age_months < 24_115"), "accident_year < 2005", {}),
        (made_up(), "accident_year < 2002 or accident_year > 2007", {"model": CRITIC}),
    ],
)
def test_years_before_a_line_began_or_after_it_ended_change_nothing(book, nil, options):
    zeros, absent = (forecast(each, **options) for each in with_nil(book, nil))
    pd.testing.assert_frame_equal(zeros.loc[absent.index], absent)
    for part in "answer", "warnings", "yearly_payments", "backtest_year_ends":
        assert zeros.attrs.get(part) == absent.attrs.get(part)
    assert set(absent.attrs["notes"]) < set(zeros.attrs["notes"])
    assert "There is no business in" in " ".join(zeros.attrs["notes"])
    kept = zeros.drop(absent.index)
    assert len(kept) == book.query(nil)["accident_year"].nunique()
    assert (kept[[*FIGURES, "hold"]] == 0).all(axis=None) and (kept["method"] == "closed").all()


def test_years_with_no_business_do_not_shift_the_fan():
    zeros, absent = (
        read_and_forecast(each, ReadOptions(), ForecastOptions()).plots[0]
        for each in with_nil(made_up(), "accident_year < 2006")
    )
    assert zeros == absent


def test_a_year_without_claims_still_counts_if_it_may_have_had_business():
    book = made_up()
    book.loc[book["accident_year"].isin([2000, 2009]), ["paid", "incurred"]] = 0
    assert "no business" not in " ".join(forecast(book).attrs["notes"])
    assert forecast(book.drop(columns="premium")).loc["2009", "best_estimate"] > 0
    book.loc[book["accident_year"] == 2000, "incurred"] = 500
    assert "no business" not in " ".join(forecast(book.drop(columns="premium"), inputs="paid").attrs["notes"])


def test_a_line_too_new_to_do_without_its_zeros_is_warned_of():
    assert "zeros before 2008 are read as" in warned(forecast(with_nil(made_up(), "accident_year < 2008")[0]))
    assert "are read as" not in warned(forecast(with_nil(made_up(), "accident_year > 2001")[0]))


@pytest.mark.parametrize("all_segments", [False, True])
def test_a_year_that_is_forecast_whole_is_not_set_against_a_reserve_for_part_of_it(all_segments):
    book = made_up(steps=4).query("12 * accident_year + age_months <= 12 * 2009 + 3")
    book = book.assign(booked=np.where(book["accident_year"] == 2009, 1750, 7000))
    result = forecast(book, all_segments=all_segments)
    compared = result[["booked_reserve", "surplus", "booked_confidence", "release"]]
    assert compared.iloc[-2:].isna().all(axis=None) and compared.iloc[:-2].notna().all(axis=None)
    assert "booked" not in " ".join(result.attrs["answer"])
    assert "no booked figure" not in " ".join(result.attrs["notes"])
    assert "2009 has not ended" in warned(result) and "--period year --part-year" in warned(result)
    for other in (
        forecast(book, all_segments=all_segments, period="year", part_year=True),
        forecast(book.query("accident_year < 2009"), all_segments=all_segments),
    ):
        assert "The booked reserve of" in other.attrs["answer"][2] and "not ended" not in warned(other)
    assert "not ended" not in warned(forecast(book.drop(columns="booked"), all_segments=all_segments))


@pytest.mark.parametrize(
    "label",
    [
        lambda year: f"AY{year - 1990}",
        lambda year: year - 1999,
        lambda year: f"Year {(year - 4) % 100:02}",
        lambda year: f"N-{2009 - year}".removesuffix("-0"),
        lambda year: f"{year}-07-01",
    ],
)
def test_a_missing_year_keeps_its_place_whatever_the_labels(label):
    book = made_up().query("accident_year != 2005")
    named, plain = (
        forecast(each, to="next_year")[FIGURES]
        for each in (book.assign(accident_year=book["accident_year"].map(label)), book)
    )
    np.testing.assert_allclose(named, plain)


def test_a_missing_quarter_is_a_quarter_with_no_claims():
    rows = [
        (f"{2000 + origin // 4}Q{origin % 4 + 1}", 3 * age, 1000 * (1 - 0.9**age) * (origin != 13))
        for origin in range(24)
        for age in range(1, 25 - origin)
    ]
    book = pd.DataFrame(rows, columns=["origin", "age_months", "paid"])
    missing, zeros = (forecast(each, to="next_year") for each in (book.query("paid > 0"), book))
    pd.testing.assert_frame_equal(missing, zeros)


def test_a_book_of_recoveries_is_refused_and_not_forecast_as_a_cost():
    costs = made_up()
    recoveries = costs.assign(paid=-0.1 * costs["paid"], incurred=-0.1 * costs["incurred"])
    for options in {}, {"inputs": "paid"}, {"model": CRITIC}:
        with pytest.raises(RlcvarError, match="negative, as recoveries are"):
            forecast(recoveries, **options)
    book = pd.concat([costs.assign(segment="Motor"), recoveries.assign(segment="Salvage")])
    result = forecast(book, all_segments=True)
    assert result.attrs["answer"][-1] == "The total leaves out what could not be forecast: Salvage."
    assert "as recoveries are" in warned(result) and "no guide" not in warned(result)


def test_negative_paid_is_served_if_it_is_stray_or_claims_are_reserved():
    stray = made_up().eval("paid = -1 * (accident_year == 2003)").drop(columns="incurred")
    for book in stray, made_up().assign(paid=-1.0):
        assert "Paid to date is negative" in warned(forecast(book, cumulative=True))


def test_the_answer_names_doubtful_segments_once_they_are_over_a_quarter_of_it():
    steady = made_up().drop(columns=["incurred", "premium"])
    payments = pd.Series(np.random.default_rng(1).gamma(0.3, 1000, len(steady)))
    erratic = steady.assign(paid=payments.groupby(steady["accident_year"]).cumsum())
    costs = [forecast(each, cumulative=True).loc["Total", "best_estimate"] for each in (steady, erratic)]

    def said(**shares):
        parts = [steady.assign(segment="Steady", paid=steady["paid"] * (100 - sum(shares.values())))]
        parts += [
            erratic.assign(segment=name, paid=erratic["paid"] * share * costs[0] / costs[1])
            for name, share in shares.items()
        ]
        answer = forecast(pd.concat(parts), all_segments=True, cumulative=True).attrs["answer"]
        return [sentence for sentence in answer if "in doubt" in sentence]

    assert not said(Marine=24)
    assert said(Cyber=7, Marine=19) == [
        "Segments whose forecast is in doubt make up 26% of the best estimate: Marine (19%); Cyber (7%)."
    ]
