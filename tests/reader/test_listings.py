"""Listings and finer triangles, where the periods do not simply end with the data."""

from datetime import date

import pandas as pd
import pytest

import rlcvar
from rlcvar.errors import RlcvarError
from tests.reader.books import random_book
from tests.reader.forms import LISTING, by_quarter, segments
from tests.reader.saving import observed, only

BOOK = random_book(0, size=4)
HEADINGS = ["Claim", "Loss date", "Payment date", "Paid"]
# Each year's claim is paid 10 on two days of every month, until June 2024.
MONTHLY = [
    [f"C{year}", f"{year}-01-02", f"{paid}-{month:02}-{13 + month + day}", 10]
    for year in (2022, 2023, 2024)
    for paid in range(year, 2025)
    for month in range(1, 7 if paid == 2024 else 13)
    for day in (0, 1)
]


def test_a_listing_that_stops_in_mid_year(read):
    listing = [HEADINGS, *MONTHLY]
    with pytest.raises(RlcvarError, match=r"--as-of 2024-06-30.*--as-of 2024-12-31"):
        read(listing, **LISTING)
    assert only(read(listing, as_of=2023, **LISTING)) == ((240, 480), (240,))
    june = read(listing, as_of="2024-06-30", **LISTING)
    assert (only(june), june.age_months) == (((120, 360, 600), (120, 360), (120,)), (6, 18, 30))
    apart = read(listing, as_of="2024-06-30", part_year=True, **LISTING)
    assert (only(apart), apart.part_year.amounts["paid"].tolist()) == (((240, 480), (240,)), [600, 360, 120])


def test_a_claims_case_reserve_is_its_last_in_the_period(read):
    rows = [
        ["A", "2023-02-14", "2023-03-15", 10, 90],
        ["A", "2023-02-14", "2023-12-20", 30, 50],
        ["B", "2023-05-16", "2023-06-17", 0, 7],
        ["A", "2023-02-14", "2024-12-18", 55, 0],
        ["C", "2024-01-19", "2024-02-21", 5, 20],
    ]
    triangle = read([["Claim no", *HEADINGS[1:], "Outstanding"], *rows], **LISTING)
    assert observed(triangle.amounts["incurred"]) == ((97, 102), (25,))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["X", "2023-03-15", "2022-03-15", 5], "line 2, column 4 is dated before its origin"),
        (["X", "", "2022-03-15", 5], "line 2 has no origin"),
        (["X", "2022-03-15", "2022-03-15", "tbc"], "line 2, column 4 holds 'tbc'"),
    ],
)
def test_a_faulty_row_is_named(read, row, message):
    with pytest.raises(RlcvarError, match=message):
        read([HEADINGS, row, *MONTHLY], as_of=2023, **LISTING)


def test_quarters_that_stop_in_mid_year(read):
    table = [row[:-2] for row in by_quarter(BOOK)]
    june = read(table, period="year")
    assert (june.age_months, june.valuation) == ((6, 18, 30, 42), date(BOOK.last, 6, 30))
    assert only(june)[0] == tuple(table[1][2::4])
    apart = read(table, period="year", part_year=True)
    assert only(apart) == tuple(tuple(row[:-1]) for row in BOOK.paid[:-1])
    assert apart.part_year.amounts["amount"].tolist() == [row[-1] for row in table[1:]]


def test_each_segments_premium_is_added_once(read):
    heading, *rows = segments(BOOK)
    table = [[*heading, "Premium"], *([*row, {"Motor": 7e5, "Home": 2e5}[row[0]]] for row in rows)]
    assert read(table, sum=True).premium.tolist() == [9e5] * 4


def test_rows_that_drop_out_unnamed_are_warned_of(read):
    table = [row[1:] for row in segments(BOOK)]
    assert "Fewer rows" in read(table[:4] + table[5:], sum=True).warnings[0]


@pytest.mark.filterwarnings("ignore")
def test_a_real_listing_agrees_with_chainladder():
    import chainladder

    path = f"{chainladder.__path__[0]}/utils/data/prism.csv"
    rows = pd.read_csv(path, usecols=["AccidentDate", "PaymentDate", "Paid"])
    years = rows.assign(**{name: rows[name].str[:4] for name in ("AccidentDate", "PaymentDate")})
    theirs = chainladder.Triangle(years, "AccidentDate", "PaymentDate", "Paid", cumulative=False)
    ours = rlcvar.reserve(path, sum=True, **LISTING).loc["Total", "reserve"]
    assert ours == pytest.approx(chainladder.Chainladder().fit(theirs.incr_to_cum()).ibnr_.sum())


def test_a_payment_with_no_amount_is_warned_of(read):
    listing = [HEADINGS, *MONTHLY[:3], ["X", "2022-03-15", "2022-04-15", "n/a"], *MONTHLY[3:]]
    assert "left out: 1, from line 5" in read(listing, as_of=2023, **LISTING).warnings[0]


def test_rows_added_across_a_column_of_periods_are_warned_of(read):
    table = BOOK.long("AY,Dev year,Dev quarter,Paid", BOOK.moves, labels=lambda y, lag: (y, *divmod(lag, 2)))
    assert "whatever their 'Dev quarter'" in read(table, sum=True, incremental=True).warnings[0]
