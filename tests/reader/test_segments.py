"""Files of many segments, DataFrames, chainladder triangles and the flags."""

import argparse

import pandas as pd
import pytest

from rlcvar.commands.shared.reading import add_reading_flags, read_options
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_segments, read_triangle
from tests.reader.saving import (
    INCURRED,
    PAID,
    PAID_MOVEMENTS,
    PREMIUM,
    YEARS,
    changed,
    long,
    observed,
    only,
    wide,
)

BOTH = {"Motor": PAID, "Home": INCURRED}


def long_by(heading):
    rows = [[name, *row[:2], row[at]] for name, at in (("Motor", 2), ("Home", 3)) for row in long()[1:]]
    return [[heading, "origin", "lag", "paid"], *rows]


WIDE = [["Class", *wide()[0]], *([name, *row] for name, rows in BOTH.items() for row in wide(rows)[1:])]
FILES = {
    "long": long_by("LOB"),
    "long, unknown heading": long_by("Desk"),
    "wide": WIDE,
    "wide, merged": [[row[0] if row[1] in (2021, "Accident year") else "", *row[1:]] for row in WIDE],
    "sheets": {name: wide(rows) for name, rows in BOTH.items()},
    "titles": [["Motor: cumulative paid"], *wide(), ["Home: cumulative paid"], *wide(INCURRED)],
}


def with_sums(subtotals):
    """Every column of numbers is summed, the lags too."""
    heading, *rows = long_by("LOB")

    def total(label, above):
        return [label, "", sum(row[2] for row in above), sum(row[3] for row in above)]

    parts = {name: [row for row in rows if row[0] == name] for name in BOTH}
    body = [row for name, own in parts.items() for row in [*own, *[total(f"{name} total", own)] * subtotals]]
    return [heading, *body, total("Total", rows)]


FILES |= {"long, with a total": with_sums(False), "long, with subtotals": with_sums(True)}


@pytest.mark.parametrize("layout", FILES)
def test_segments(read, save, layout):
    assert {
        name: only(found) for name, found in read_segments(save(FILES[layout]), ReadOptions()).items()
    } == BOTH
    assert only(read(FILES[layout], segment="home")) == INCURRED
    with pytest.raises(RlcvarError, match=r"2 segments: 'Motor', 'Home'.*--segment"):
        read(FILES[layout])
    with pytest.raises(RlcvarError, match="'Marine' is no segment"):
        read(FILES[layout], segment="Marine")


def test_sheets_pair_up_by_segment(read):
    sheets = {"Motor paid": wide(), "Home paid": wide(INCURRED), "Motor incurred": wide(INCURRED)}
    triangle = read(sheets, segment="Motor")
    assert (observed(triangle.amounts["paid"]), observed(triangle.amounts["incurred"])) == (PAID, INCURRED)


def test_pairing_differently_named_sheets_is_warned_of(read):
    triangle = read({"Motor": [["Paid"], *wide()], "Home": [["Incurred"], *wide(INCURRED)]})
    assert "'Motor', 'Home' are taken to describe the same book" in triangle.warnings[0]


def test_untitled_tables_are_numbered(read):
    assert only(read([*wide(), [], *wide(INCURRED)], segment="table 2")) == INCURRED


def test_a_fault_names_its_segment_and_spares_the_others(read, save):
    faulty = changed(long_by("LOB"), 12, 3, "")
    with pytest.raises(RlcvarError, match="segment 'Home': origin 2021, lag 2"):
        read_segments(save(faulty), ReadOptions())
    assert only(read(faulty, segment="Motor")) == PAID


def frames():
    rows = pd.DataFrame(long()[1:], columns=long()[0])
    pivot = rows.pivot(index="origin", columns="lag", values="paid")
    return {
        "long": rows,
        "long, indexed": rows.set_index(["origin", "lag"]),
        "wide": pivot,
        "wide, origin column": pivot.reset_index(),
        "wide, nullable": pivot.astype("Int64"),
        "wide, periods": pivot.set_axis(pd.period_range("2021", periods=4, freq="Y")),
        "wide, timestamps": pivot.set_axis(pd.date_range("2021", periods=4, freq="YS")),
        "wide, no labels": pd.DataFrame(pivot.to_numpy()),
        "wide, two measures": rows.pivot(index="origin", columns="lag", values=["incurred", "paid"]),
        "transposed": pivot.T,
    }


@pytest.mark.parametrize("layout", frames())
def test_data_frames(layout):
    assert only(read_triangle(frames()[layout], ReadOptions(measure="paid"))) == PAID


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", ["copy", "cum_to_incr", "dev_to_val"])
def test_chainladder_triangles_keep_their_zeros(form):
    import chainladder

    table = changed(long(age=lambda year, lag: year + lag - 1), 8, 2, 0)
    given = chainladder.Triangle(
        pd.DataFrame(table[1:], columns=table[0]),
        origin="origin",
        development="lag",
        columns=["paid", "premium"],
        cumulative=True,
    )
    triangle = read_triangle(getattr(given, form)(), ReadOptions())
    assert only(triangle) == (*PAID[:2], (0, 2150), PAID[3])
    assert (triangle.origins, tuple(triangle.premium)) == (tuple(map(str, YEARS)), PREMIUM)
    assert triangle.yearly


def test_other_objects_are_refused():
    with pytest.raises(RlcvarError, match="not list"):
        read_triangle(wide(), ReadOptions())


def test_flags(save):
    parser = argparse.ArgumentParser()
    add_reading_flags(parser)
    given = parser.parse_args(["--incremental", "--column", "origin=Vuosi", "--as-of", "2022"])
    triangle = read_triangle(save(wide(PAID_MOVEMENTS, corner="Vuosi")), read_options(given))
    assert only(triangle) == ((1100, 2300), (1250,))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"incremental": True, "cumulative": True}, "not both"),
        ({"measure": "case"}, "'case'"),
        ({"decimal": ";"}, "';'"),
        ({"columns": {"year": "AY"}}, "'year' is no column role"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(RlcvarError, match=message):
        ReadOptions(**options)


def test_a_total_loss_whose_lag_happens_to_be_the_sum_of_those_above_is_kept():
    rows = [
        (2021, 1, "Dent"),
        (2021, 1, "Glass"),
        (2022, 1, "Dent"),
        (2021, 3, "Total loss"),
        (2023, 1, "Dent"),
    ]
    frame = pd.DataFrame(rows, columns=["origin", "lag", "cause"]).assign(paid=100)
    paid = read_triangle(frame, ReadOptions(incremental=True, sum=True)).amounts["paid"]
    assert paid[0].tolist() == [200, 200, 300]


def test_rows_of_total_incurred_under_a_merged_origin_are_kept():
    rows = [
        (2021 + year if (lag, measure) == (0, "Total incurred") else None, lag, measure, amount + 10 * lag)
        for year in range(3)
        for lag in range(3 - year)
        for measure, amount in (("Total incurred", 200), ("Paid", 100))
    ]
    frame = pd.DataFrame(rows, columns=["origin", "lag", "measure", "amount"])
    assert read_triangle(frame, ReadOptions()).amounts["incurred"][0].tolist() == [200, 210, 220]
