"""What a triangle knows besides its amounts: its calendar, its IBNR, its line and its part year."""

from datetime import date

import pytest

from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_portfolio
from tests.reader.saving import INCURRED, PAID, beside, changed, long, observed, only, wide

IBNR = ((900, 500, 200, 50), (1000, 550, 220), (800, 450), (1100,))
WITH_IBNR = ((4500, 3950, 3500, 3330), (4900, 4250, 3870), (3900, 3600), (5300,))
CASE = ((2500, 1150, 350, 160), (2650, 1220, 440), (2110, 1000), (2800,))


def table(**columns):
    cells = (
        [name.replace("_", " "), *(cell for row in rows for cell in row)] for name, rows in columns.items()
    )
    return beside(long(("origin", "lag", "paid")), *cells)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table(Case_incurred=INCURRED, IBNR=IBNR), {}),
        (table(Case_reserves=CASE, IBNR=IBNR), {}),
        (table(Incurred=INCURRED, OS=CASE, IBNR=IBNR), {}),
        (table(Incurred=WITH_IBNR, OS=CASE, IBNR=IBNR), {}),
        (table(Incurred_incl_IBNR=WITH_IBNR, OS=CASE), {}),
        (table(Incurred_incl_IBNR=WITH_IBNR, Reported_losses=INCURRED), {}),
        (table(Incurred=INCURRED, IBNR=IBNR), {"incurred_is": "case"}),
        ({"Paid": wide(), "Case incurred": wide(INCURRED), "IBNR": wide(IBNR)}, {}),
    ],
)
def test_both_kinds_of_incurred(read, content, options):
    triangle = read(content, **options)
    assert (observed(triangle.case_incurred), observed(triangle.booked_incurred)) == (INCURRED, WITH_IBNR)


def test_what_the_incurred_is_is_never_guessed(read):
    for content in (long(), table(Incurred=INCURRED, IBNR=IBNR)):
        triangle = read(content)
        assert triangle.incurred_is is triangle.case_incurred is triangle.booked_incurred is None
    assert read(table(Incurred=INCURRED, IBNR=WITH_IBNR)).incurred_is == "case"  # more than is unpaid


def test_ibnr_on_the_latest_diagonal_only(read):
    reported = beside(wide(INCURRED), ["IBNR", 50, 220, 450, 1100])
    repeated = [row[-1:] * len(row) for row in IBNR]
    for content in ({"Paid": wide(), "Reported": reported}, table(Case_incurred=INCURRED, IBNR=repeated)):
        triangle = read(content)
        assert (triangle.latest_ibnr.tolist(), triangle.booked_incurred) == ([50, 220, 450, 1100], None)


def test_the_calendar(read):
    triangle = read(wide(ages=(6, 18, 30, 42)))
    assert (triangle.age_months, triangle.valuation) == ((6, 18, 30, 42), date(2024, 6, 30))
    triangle = read(wide(origins=("2023Q3", "2023Q4", "2024Q1", "2024Q2")))
    assert (triangle.origin_months, triangle.step_months, triangle.valuation) == (3, 3, date(2024, 6, 30))
    assert read(wide(origins=(1, 2, 3, 4))).valuation is None


def ending(year, lag):
    return "2024-09-30" if year + lag == 2025 else f"{year + lag - 1}-12-31"


DATED = long(("Origin", "Valuation", "Paid"), age=ending)


@pytest.mark.parametrize(
    "content",
    [
        DATED,
        beside(DATED, [row[1] for row in long()]),
        long(("Origin", "Age", "Paid"), age=lambda year, lag: 12 * lag - 3 * (year + lag == 2025)),
    ],
)
def test_a_part_year_is_refused_or_kept_apart(read, content):
    with pytest.raises(RlcvarError, match=r"--part-year.*--as-of 2023-12-31"):
        read(content)
    triangle = read(content, part_year=True)
    assert only(triangle) == only(read(content, as_of=2023)) == ((1100, 2300, 2950), (1250, 2480), (990,))
    part = triangle.part_year
    assert (part.months, part.valuation, part.origins[-1]) == (9, date(2024, 9, 30), "2024")
    assert part.amounts["paid"].tolist() == [3120, 3210, 2150, 1400]


def test_a_faulty_segment_spares_the_others(save):
    rows = [[firm, line, *row] for firm in "AB" for line in ("Motor", "Home") for row in long()[1:]]
    content = changed([["Company", "LOB", *long()[0]], *rows], 12, 4, "")
    found = read_portfolio([save(content)], ReadOptions()).segments
    assert "origin 2021, lag 2" in str(found.pop("A / Home"))
    assert [triangle.line for triangle in found.values()] == ["Motor", "Motor", "Home"]
    assert all(observed(triangle.amounts["paid"]) == PAID for triangle in found.values())


def test_one_negative_case_reserve_does_not_put_the_ibnr_outside_the_incurred(read):
    ibnr = [[10] * len(row) for row in PAID]
    ibnr[0][-1] = INCURRED[0][-1] - PAID[0][-1] + 100
    assert read(table(Incurred=INCURRED, IBNR=ibnr)).incurred_is is None


def test_a_part_year_has_its_own_ibnr_and_booked_ultimates(read):
    content = table(Case_incurred=INCURRED, IBNR=IBNR, Booked=WITH_IBNR)
    part = read(beside(content, ["As at", *(row[1] for row in DATED[1:])]), part_year=True).part_year
    assert (part.ibnr.tolist(), part.booked.tolist()) == ([50, 220, 450, 1100], [3330, 3870, 3600, 5300])


def test_a_title_that_dates_the_file_within_its_last_year_is_warned_of(read):
    assert "dated '30 June 2024'" in read([["Paid as at 30 June 2024"], *wide()]).warnings[0]
    assert not read([["Paid as at 30 June 2024"], *wide(ages=(6, 18, 30, 42))]).warnings
