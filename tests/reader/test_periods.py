"""Origins and ages, however they are spelled."""

from datetime import date, datetime

import numpy as np
import pytest

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.numbers import amount, plain_amounts
from tests.reader.saving import PAID, YEARS, changed, long, only, turned, wide

QUARTERS = ((2023, 3), (2023, 4), (2024, 1), (2024, 2))
YEARLY = {
    "prefixed": [f"AY {year}" for year in YEARS],
    "two digits": ["98", "99", "00", "01"],
    "financial": ["2009/10", "2010/11", "2011/12", "2012/13"],
    "financial, dashed": ["2009-10", "2010-11", "2011-12", "2012-13"],
    "footnoted": [2021, "2022*", 2023, "2024 (a)"],
    "as amounts": ["2,021", "2,022", "2,023", "2,024"],
    "floats": [f"{year}.0" for year in YEARS],
    "first days": [f"01/01/{year}" for year in YEARS],
    "last days": [f"31.12.{year}" for year in YEARS],
    "timestamps": [f"{year}-01-01T00:00:00Z" for year in YEARS],
    "serials": [44197, 44562, 44927, 45292],
    "counted": [1, 2, 3, 4],
    "counted, named": [f"Year {number}" for number in (8, 9, 10, 11)],
}
SHORTER = {
    "2023Q3": [f"{year}Q{quarter}" for year, quarter in QUARTERS],
    "Q3 2023": [f"Q{quarter} {year}" for year, quarter in QUARTERS],
    "3Q23": [f"{quarter}Q{year - 2000}" for year, quarter in QUARTERS],
    "20233": [f"{year}{quarter}" for year, quarter in QUARTERS],
    "202303": [f"{year}0{quarter}" for year, quarter in QUARTERS],
    "day first": ["01/07/2023", "01/10/2023", "01/01/2024", "01/04/2024"],
    "month first": ["07/01/2023", "10/01/2023", "01/01/2024", "04/01/2024"],
    "halves": ["2023 H1", "2023 H2", "2024 H1", "2024 H2"],
    "months": ["2011-11", "2011-12", "2012-01", "2012-02"],
    "month names": ["Nov-23", "Dec-23", "Jan-24", "Feb-24"],
    "202311": [202311, 202312, 202401, 202402],
}


@pytest.mark.parametrize("spelling", [*YEARLY, *SHORTER])
def test_origins_are_put_in_order(read, spelling):
    heading, *rows = wide(origins=(YEARLY | SHORTER)[spelling])
    triangle = read([heading, rows[2], rows[0], rows[3], rows[1]])
    assert only(triangle) == PAID
    assert triangle.yearly == (spelling in YEARLY)
    assert not triangle.warnings


@pytest.mark.parametrize(
    "ages",
    [
        (0, 1, 2, 3),
        (12, 24, 36, 48),
        (6, 18, 30, 42),
        ("12m", "24m", "36m", "48m+"),
        ("Dev 1", "Dev 2", "Dev 3", "Dev 4"),
        ("1 year", "2 years", "3 years", "4 years"),
        ("1st", "2nd", "3rd", "4th"),
        ("X1", "X2", "X3", "X4"),
        ("1.0", "2.0", "3.0", "4.0"),
        ("1E+00", "2E+00", "3E+00", "4E+00"),
        ("１", "２", "３", "４"),
        ("N", "N+1", "N+2", "N+3"),
        ("0-12", "12-24", "24-36", "36-48"),
    ],
)
def test_ages(read, ages):
    triangle = read(wide(ages=ages))
    assert only(triangle) == PAID
    assert triangle.yearly


@pytest.mark.parametrize(
    "spell",
    [
        "{}-12-31",
        "12/31/{}",
        "31/12/{}",
        "31-Dec-{}",
        "December 31, {}",
        "31 déc. {}",
        "{}1231",
        "{}12",
        "Dec {}",
        "{}Q4",
        "{}-12-31 23:59:59.999",
        "{}-01-01",
        "30/06/{}",
    ],
)
def test_valuation_dates(read, spell):
    triangle = read(long(("Origin", "As at", "Paid"), age=lambda year, lag: spell.format(year + lag - 1)))
    assert only(triangle) == PAID
    assert triangle.yearly


def test_date_cells(read):
    table = long(("Origin", "Valuation", "Paid"), age=lambda year, lag: datetime(year + lag - 1, 12, 31))
    triangle = read({"Data": [table[0], *([date(row[0], 1, 1), *row[1:]] for row in table[1:])]})
    assert (triangle.origins, triangle.ages) == (("2021", "2022", "2023", "2024"), ("1", "2", "3", "4"))
    assert only(triangle) == PAID


@pytest.mark.parametrize("ages", [(3, 6, 9, 12, 15, 18), (1, 2, 3, 4, 5, 6)])
def test_yearly_origins_developed_by_quarter(read, ages):
    rows = ((100, 250, 400, 520, 600, 640), (120, 270))
    triangle = read(wide(rows, (2023, 2024), ages))
    assert only(triangle) == rows
    assert not triangle.yearly


def test_an_average_is_not_taken_for_a_counted_origin(read):
    assert only(read([*wide(origins=(1, 2, 3, 4)), ["3-year", 2.07, 1.29, 1.06]])) == PAID


def test_counted_origins_across_the_top(read):
    rows = (*PAID[:1], (900, 1900, 2500, 2700), *PAID[1:])
    assert only(read(turned(wide(rows, range(1, 6), (12, 24, 36, 48), corner="")))) == rows


@pytest.mark.parametrize(
    "origins", [("=1+1", "<b>", "@x", "new"), ("=1+1", 2022, 2023, 2024), (2021, "2O22", 2023, "2024 YTD")]
)
def test_other_labels_are_kept_as_text_with_a_warning(read, origins):
    triangle = read(wide(origins=origins))
    assert triangle.origins == tuple(map(str, origins))
    assert only(triangle) == PAID
    assert "name no period" in triangle.warnings[0]


def test_a_valuation_before_the_origin_is_refused(read):
    table = long(("Origin", "Valuation", "Paid"), age=lambda year, lag: year + lag - 1)
    with pytest.raises(RlcvarError, match=r"line 11.*origin 2024 at 2022, before it began"):
        read(changed(table, 10, 1, 2022))


def test_a_part_year_diagonal_is_refused_and_can_be_left_out(read):
    ends = {2021: "2021-12-31", 2022: "2022-12-31", 2023: "2023-12-31", 2024: "2024-09-30"}
    table = long(("Origin", "Valuation", "Paid"), age=lambda year, lag: ends[year + lag - 1])
    with pytest.raises(RlcvarError, match="--as-of"):
        read(table)
    assert only(read(table, as_of=2023)) == ((1100, 2300, 2950), (1250, 2480), (990,))


@pytest.mark.parametrize("decimal", [".", ","])
def test_amounts_read_all_at_once_are_those_read_one_by_one(decimal):
    random = np.random.default_rng(0)
    pool = ["12", "-3", "-0", "007", "1.5", "1,5", "1e3", "", "-", "1\n2", "١٢", "9" * 40, 4.0, -0.0, 1e31]
    read = 0
    for _ in range(2000):
        cells = [pool[at] for at in random.integers(len(pool), size=random.integers(1, 4))]
        if (found := plain_amounts(cells, decimal)) is not None:
            assert repr(found) == repr([amount(cell, decimal) for cell in cells])
            read += 1
    assert read > 200
