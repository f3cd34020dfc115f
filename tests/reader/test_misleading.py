"""Files whose headings or shapes once led to a wrong figure, or to a false refusal."""

import struct
import zipfile
from datetime import date
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

from rlcvar.errors import RlcvarError
from tests.reader.books import random_book
from tests.reader.saving import changed, observed, only
from tests.reader.test_formats import archive, as_ods, as_xlsb

BOOK = random_book(3, size=7)
LISTING = {"incremental": True, "period": "year"}
MONTHS = ["Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar"]
PAYMENTS = BOOK.payments()


def quarters(year, lag):
    counted = (divmod(year - BOOK.years[0] + later, 4) for later in (0, lag - 1))
    return [label for years, quarter in counted for label in (2023 + years, f"Q{quarter + 1}")]


def month(year):
    return MONTHS[year - BOOK.years[0]]


def current(year, lag):
    return year, "Current" if year + lag > BOOK.last else year + lag - 1


@pytest.mark.parametrize(
    ("content", "options"),
    [
        *(
            ([headings.split(","), *([c, loss, loss, day, x] for c, loss, day, x in PAYMENTS)], LISTING)
            for headings in (
                "CLM_NBR,LOSS_DT,RPT_DT,CHECK_DT,PMT_AMT",
                "Claim,Occurrence,Reported,Booked,Paid",
                "Claim,Incurred,Reported,Paid,Amount",
                "Claim,Loss date,Last payment date,Transaction date,Total paid",
            )
        ),
        (BOOK.long("Acc Yr,Acc Qtr,Cal Yr,Cal Qtr,Paid", BOOK.paid, labels=quarters), {}),
        (BOOK.long("AY,Valuation,Paid", BOOK.paid, labels=current), {}),
        (BOOK.calendar(month, origin=month, corner="Incurred month"), {}),
    ],
)
def test_layouts_that_are_read(read, content, options):
    assert list(map(list, only(read(content, **options)))) == BOOK.paid


def test_an_amount_like_a_year_does_not_make_a_payment_a_heading_row(read):
    rows = [["C0", "2020-03-16", "2020-04-19", "2020-05-20", 2021]] + [
        [f"C{day}", f"2020-01-{day}", f"2020-02-{day}", f"2021-12-{day}", 10] for day in range(13, 20)
    ]
    with pytest.raises(RlcvarError, match="found no triangle"):
        read([["a", "b", "c", "d", "e"], *rows], **LISTING)


@pytest.mark.parametrize(
    "content",
    [
        [
            ["Accident", "Development", "Cumulative", "Case"],
            *BOOK.long("Year,Year,Paid,Reserve", BOOK.paid, BOOK.case),
        ],
        BOOK.long(
            "AY,Lag,Paid,Opening OS,Closing OS", BOOK.paid, [[0, *row] for row in BOOK.case], BOOK.case
        ),
    ],
)
def test_the_closing_case_reserves_are_found(read, content):
    assert list(map(list, observed(read(content).amounts["incurred"]))) == BOOK.incurred


def test_one_diagonal_across_a_row(read):
    latest = [row[-1] for row in BOOK.paid]
    values = read([["Accident year", *BOOK.years], ["Paid", *latest]]).amounts["paid"]
    assert np.fliplr(values).diagonal().tolist() == latest


def coded(headings, codes):
    return [
        ["Claim no", "Loss date", "Transaction date", *headings],
        *([*r, c] for r in PAYMENTS for c in codes),
    ]


def hump(seed):
    """The increments of a line whose payments peak in its fourth year."""
    pattern = np.array([3, 7, 10, 13, 14, 13, 12, 10, 8, 5]) * 1000
    noise = np.random.default_rng(seed).uniform(0.8, 1.2, (10, 10))
    return [(pattern * noise[row])[: 10 - row].round().tolist() for row in range(10)]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (coded(["Amount", "Code"], ["PAY", "RES"]), LISTING, "'PAY', 'RES'"),
        (coded(["Paid", "Ccy"], ["USD", "JPY"]), LISTING | {"sum": True}, "currencies"),
        ({"Gross paid": BOOK.wide(), "Net paid": BOOK.wide(BOOK.share(0.7))}, {"sum": True}, "twice"),
        (
            BOOK.wide(origin=lambda y: f"Prior {BOOK.last - y}" if y < BOOK.last else y),
            {},
            "look like origins",
        ),
        (random_book(1, size=10).wide(hump(0)), {}, "--incremental"),
        (
            [["Paid in the year"], *BOOK.wide([[5, 9, 8, 12, 15, 18, 20][: len(r)] for r in BOOK.paid])],
            {},
            "--incremental",
        ),
    ],
)
def test_two_readings_are_refused(read, content, options, message):
    with pytest.raises(RlcvarError, match=message):
        read(content, **options)


def test_a_square_that_runs_into_the_future_is_no_history(read):
    year = date.today().year
    square = [["AY", 1, 2, 3, 4], *([year - 4 + at, 100, 150, 170, 180 + at] for at in range(4))]
    with pytest.raises(RlcvarError, match=f"projections.*--as-of {year - 1}"):
        read(square, measure="paid")
    assert only(read(square, measure="paid", as_of=year - 1))[-1] == (100,)


def test_a_sum_is_unknown_where_one_segment_has_no_records_yet(read):
    late = [[""] * max(2 - at, 0) + row[max(2 - at, 0) :] for at, row in enumerate(BOOK.incurred)]
    values = read({"North": BOOK.wide(), "South": BOOK.wide(late)}, sum=True).amounts["amount"]
    assert np.argwhere(np.isnan(values[:3, :3])).tolist() == [[0, 0], [0, 1], [1, 0]]
    assert values[0, 2] == BOOK.paid[0][2] + BOOK.incurred[0][2]


def test_recoveries_to_come_do_not_put_the_ibnr_outside_the_incurred(read):
    booked = [[row[0]] * len(row) for row in BOOK.paid]
    ibnr = [[row[0] // (2 + lag) for lag in range(len(row))] for row in BOOK.paid]
    assert read(BOOK.long("AY,Lag,Paid,Incurred,IBNR", BOOK.paid, booked, ibnr)).incurred_is is None


def replaced(content, old, new):
    with zipfile.ZipFile(BytesIO(content)) as parts:
        return archive({name: parts.read(name).replace(old, new) for name in parts.namelist()})


def test_an_error_in_another_workbook_is_not_taken_for_no_movement(read):
    table, place = changed(BOOK.wide(BOOK.moves), 2, 2, 77), struct.pack("<2I", 2, 0)
    error = b'office:string-value="" calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
    for content in (
        replaced(as_ods(table), b'office:value-type="float" office:value="77"/>', error),
        replaced(as_xlsb(table), b"\x05\x10" + place + struct.pack("<d", 77), b"\x03\x09" + place + b"\x17"),
        (Path(__file__).parent / "files" / "error_cell.xls").read_bytes(),
    ):
        with pytest.raises(RlcvarError, match=r"cell C3 .* spreadsheet error"):
            read(content, incremental=True)


def test_one_row_for_each_claim_is_no_history(read):
    claims = {row[0]: row for row in PAYMENTS}.values()
    with pytest.raises(RlcvarError, match="needs the date of each payment"):
        read([["Claim no", "Loss date", "Last payment date", "Total paid"], *claims], **LISTING)


def test_a_no_break_space_makes_no_second_segment(read):
    table = BOOK.long("AY,Lag,Segment,Paid", BOOK.paid, labels=lambda year, lag: (year, lag, "Motor own"))
    assert list(map(list, only(read(changed(table, 3, 2, "Motor\u00a0own"))))) == BOOK.paid
