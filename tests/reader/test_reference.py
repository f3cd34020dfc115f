"""The reference triangles, and the CAS files."""

import numpy as np
import pandas as pd
import pytest

from rlcvar.errors import RlcvarError
from rlcvar.reader.checks.accumulation import verdict
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_portfolio, read_segments, read_triangle
from tests.reader.books import chain_ladder_reserve


@pytest.mark.parametrize(
    ("name", "options", "reserve"),
    [
        ("long.csv", {"measure": "paid"}, 44796.17),
        ("long.csv", {"measure": "incurred"}, -1369.81),
        ("wide.csv", {}, 44796.17),
        ("ages_in_months.csv", {}, 44796.17),
        ("ages_sorted_as_text.csv", {}, 44796.17),
        ("valuation_dates.csv", {}, 44796.17),
        ("european_excel.csv", {}, 44796.17),
        ("workbook.xlsx", {}, 44796.17),
        ("incremental.csv", {"incremental": True}, 44796.17),
        ("year_without_claims.csv", {}, 43486.22),
    ],
)
def test_reserves(reference, name, options, reserve):
    triangle = read_triangle(reference(f"triangles/{name}"), ReadOptions(**options))
    (values,) = triangle.amounts.values()
    assert chain_ladder_reserve(values) == pytest.approx(reserve, abs=0.005)
    assert triangle.origins == tuple(map(str, range(2016, 2026)))
    assert not triangle.warnings


def test_a_first_cell_of_zero_is_kept(reference):
    triangle = read_triangle(reference("triangles/zero_first_cell.csv"), ReadOptions())
    assert triangle.amounts["amount"][6, :2].tolist() == [0, 9488]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("incremental", "--incremental"),
        ("hole", "2018, lag 4"),
        ("conflicting_rows", "2019, lag 2.*line 30.*line 57"),
    ],
)
def test_refusals(reference, name, message):
    with pytest.raises(RlcvarError, match=message):
        read_triangle(reference(f"triangles/{name}.csv"), ReadOptions())


@pytest.mark.parametrize("name", ["medmal_pos.csv", "prodliab_pos_98-07.csv"])
def test_cas_files_are_read_cell_for_cell(reference, name):
    path = reference(f"cas/{name}")
    segments, table = read_segments(path, ReadOptions()), pd.read_csv(path)
    assert list(segments) == [str(code) for code in table.GRCODE.unique()]
    for code, rows in table.groupby("GRCODE"):
        triangle = segments[str(code)]
        assert triangle.amounts["incurred"].ravel().tolist() == rows.iloc[:, 5].tolist()
        assert triangle.amounts["paid"].ravel().tolist() == rows.iloc[:, 6].tolist()
        assert triangle.premium.tolist() == rows.iloc[::10, 10].tolist()


@pytest.mark.parametrize("column", [5, 6], ids=["incurred", "paid"])
def test_real_triangles_are_told_from_their_increments(reference, column):
    future = np.add.outer(range(10), range(10)) > 9
    triangles = []
    for path in sorted(reference("cas").glob("*.csv")):
        for _, rows in pd.read_csv(path).groupby("GRCODE"):
            if (
                len(rows) == 100
                and ((square := rows.iloc[:, column].to_numpy().reshape(10, 10))[~future] > 0).all()
            ):
                triangles.append(np.where(future, np.nan, square))
    unnamed = [verdict("amount", [values]) == "incremental" for values in triangles]
    assert sum(unnamed) <= 0.015 * len(triangles)
    refused = [
        verdict("incurred" if column == 5 else "paid", [values]) == "incremental" for values in triangles
    ]
    increments = [verdict("amount", [np.diff(values, prepend=0)]) for values in triangles]
    assert len(triangles) > 700
    assert sum(refused) <= 1
    assert increments.count("incremental") > 0.95 * len(triangles)
    assert increments.count("cumulative") <= 1


def test_a_bulk_reserve_that_stands_still_is_kept(reference):
    options = ReadOptions(as_of=2007, segment="38997")
    assert read_triangle(reference("cas/wkcomp_pos_98-07.csv"), options).case_incurred is not None


@pytest.mark.parametrize("as_of", [None, 2001, 2007])
def test_no_insurer_of_a_cas_file_is_taken_for_a_copy_or_a_total(reference, as_of):
    assert not read_portfolio([reference("cas/comauto_pos_98-07.csv")], ReadOptions(as_of=as_of)).warnings
