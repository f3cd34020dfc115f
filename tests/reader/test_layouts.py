"""The same book in many layouts gives the same triangle."""

import pytest

from rlcvar.errors import RlcvarError
from tests.reader.saving import (
    INCURRED,
    PAID,
    PAID_MOVEMENTS,
    PREMIUM,
    YEARS,
    beside,
    changed,
    long,
    observed,
    only,
    turned,
    wide,
)

LATEST = ["Latest", 3120, 3210, 2150, 1400]
FACTORS = wide(((2.09, 1.28, 1.06), (1.98, 1.29), (2.17,), ()))
CALENDAR = [["Origin", *YEARS], *([year, *[""] * at, *PAID[at]] for at, year in enumerate(YEARS))]
LATER = ["At end of accident year", "One year later", "Two years later", "Three years later"]

LAYOUTS = {
    "wide": wide(),
    "long": long(("AY", "Dev", "Amount")),
    "long, shuffled": [long()[0][:3], *sorted((row[:3] for row in long()[1:]), key=lambda row: row[2])],
    "long, columns reversed": [row[2::-1] for row in long()],
    "long, lags from 0": long(("year", "delay", "x"), age=lambda year, lag: lag - 1),
    "long, calendar years": long(("origin", "development", "values"), age=lambda year, lag: year + lag - 1),
    "long, German": long(("Anfalljahr", "Abwicklungsjahr", "Zahlungen")),
    "long, origin shown once": [[row[0] if row[1] in (1, "lag") else "", *row[1:3]] for row in long()],
    "long, total and note": [*long(("origin", "lag", "paid")), ["Total", "", 20950], [], ["Source: ledger"]],
    "long, subtotal": [*(rows := long(("origin", "lag", "paid")))[:5], ["2021 Total", "", 9470], *rows[5:]],
    "long, headings repeated": [*rows[:5], rows[0], *rows[5:]],
    "long, empty future": [*rows, [2024, 2, ""], [2023, 3, "NA"]],
    "titles and notes": [
        ["Acme Re"],
        ["As at 31 December 2024"],
        [],
        *wide(),
        [],
        ["Note 1", "In thousands"],
    ],
    "title that mentions a projection": [["Losses for the ultimate review"], *wide()],
    "title with a unit": [["Development triangle (€m)"], *wide()],
    "title with a date": [["Valued", "2024-12-31"], ["Scale", 1000], *wide()],
    "offset": [["", "", *row] for row in wide()],
    "empty corner": wide(corner=""),
    "title in the corner": wide(corner="Paid losses"),
    "spacer columns": [[row[0], "", row[1], "", *row[2:]] for row in wide()],
    "heading over the ages": [["", "Development year"], *wide()],
    "lags over months": [["", 1, 2, 3, 4], *wide(ages=(12, 24, 36, 48))],
    "calendar years under lags": [wide()[0], ["", *YEARS], *wide()[1:]],
    "last age doubles as ultimate": wide(ages=(12, 24, 36, "48/Ult")),
    "corner on its own row": [["lag", 1, 2, 3, 4], ["origin"], *wide()[1:]],
    "row numbers": [[number, *row] for number, row in zip(("", 0, 1, 2, 3), wide(), strict=True)],
    "total row": [*wide(), ["Total", 4740, 6930, 6160, 3120]],
    "total row first": [wide()[0], ["Total", 4740, 6930, 6160, 3120], *wide()[1:]],
    "unlabelled total row": [*wide(), ["", 4740, 6930, 6160, 3120]],
    "factor rows": [*wide(), ["LDF", 2.07, 1.29, 1.06], ["Selected", 2, 1.3, 1.05, 1]],
    "latest and ultimate columns": beside(wide(), LATEST, ["Ultimate", 3120, 3400, 2900, 3950]),
    "unlabelled total column": beside(wide(), ["", 9470, 6940, 3140, 1400]),
    "factors below": [*wide(), [], ["Link ratios"], *FACTORS],
    "factors below, sharing the headings": [*wide(), ["Link ratios"], *FACTORS[1:]],
    "factors below, headed 1-2": [*wide(), [], ["Accident year", "1-2", "2-3", "3-4"], *FACTORS[1:]],
    "increments below": [["Cumulative"], *wide(), ["Incremental"], *wide(PAID_MOVEMENTS)],
    "counts above": [["Claim counts"], *wide(INCURRED), ["Amounts"], *wide()],
    "newest first": [wide()[0], *wide()[:0:-1]],
    "ages descending": [[row[0], *row[:0:-1]] for row in wide()],
    "origin last": [[*row[1:], row[0]] for row in wide()],
    "transposed": turned(wide(corner="Lag")),
    "transposed, corner names the origins": turned(wide()),
    "as in annual accounts": [*turned(wide(ages=LATER)), ["Current estimate", *LATEST[1:]]],
    "calendar columns": CALENDAR,
    "calendar columns, zeros before": [[cell or 0 for cell in row] for row in CALENDAR],
    "calendar rows": turned(CALENDAR),
    "no heading row": wide()[1:],
    "no corner cell": [[1, 2, 3, 4], *wide()[1:]],
    "zeros in the future": wide(future=0),
    "dashes in the future": wide(future="-"),
    "errors in the future": wide(future="#N/A"),
    "latest carried into the future": wide([row + row[-1:] * (4 - len(row)) for row in PAID]),
    "note in the future": changed(wide(), 4, 4, "provisional"),
    "template for next year": wide((*PAID, ()), (*YEARS, 2025), (1, 2, 3, 4, 5)),
    "template of zeros": wide((*PAID, ()), (*YEARS, 2025), (1, 2, 3, 4, 5), future=0),
}


@pytest.mark.parametrize("workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(read, layout, workbook):
    triangle = read({"Sheet1": LAYOUTS[layout]} if workbook else LAYOUTS[layout])
    assert only(triangle) == PAID
    assert triangle.origins == ("2021", "2022", "2023", "2024")
    assert triangle.yearly
    assert bool(triangle.warnings) == (layout in ("no heading row", "latest carried into the future"))


def melted():
    rows = [["origin", "lag", "variable", "value"]]
    for year, lag, *values in long()[1:]:
        rows += [[year, lag, *pair] for pair in zip(("paid", "incurred", "premium"), values, strict=True)]
    return rows


def with_measure_column():
    named = [
        [name, *row] for name, rows in (("Paid", PAID), ("Incurred", INCURRED)) for row in wide(rows)[1:]
    ]
    return beside([["Basis", *wide()[0]], *named], ["Earned premium", *PREMIUM, *PREMIUM])


PREMIUMS = [["Year", "Premium"], *map(list, zip(YEARS, PREMIUM, strict=True))]
WITH_PREMIUM = beside(wide(), ["Premium", *PREMIUM])
CASE = ["Case reserves", 2500, 1150, 350, 160, 2650, 1220, 440, 2110, 1000, 2800]

BOOKS = {
    "long": long(),
    "long, measure column": melted(),
    "long, premium once": [row[:4] + row[4:] * (row[1] in (1, "lag")) for row in long()],
    "long, case reserves": beside([[*row[:3], row[4]] for row in long()], CASE),
    "long, premiums on a sheet": {"Data": [row[:4] for row in long()], "Premium": PREMIUMS},
    "long, premiums below": [*(row[:4] for row in long()), [], *PREMIUMS],
    "long, with counts": beside(long(), ["Reported claim count", *range(10)], ["Paid ALAE", *range(10)]),
    "a sheet each": {"Read me": [["Q4 run"]], "Paid": wide(), "Incurred": wide(INCURRED), "EP": PREMIUMS},
    "stacked": [["Paid claims"], *wide(), [], ["Incurred claims"], *wide(INCURRED), [], *PREMIUMS],
    "stacked under one heading row": [
        WITH_PREMIUM[0],
        ["Paid"],
        *WITH_PREMIUM[1:],
        ["Incurred"],
        *wide(INCURRED)[1:],
    ],
    "side by side": [
        ["Paid", *[""] * 6, "Incurred"],
        *([*left, "", *right] for left, right in zip(WITH_PREMIUM, wide(INCURRED), strict=True)),
    ],
    "merged headings over shared origins": [
        ["", "Incurred", "", "", "", "Paid"],
        *([*left, *right[1:]] for left, right in zip(wide(INCURRED), WITH_PREMIUM, strict=True)),
    ],
    "premiums beside, with their own years": {
        "Paid": [
            [*left, "", *right] for left, right in zip(wide(), PREMIUMS[:1] + PREMIUMS[:0:-1], strict=True)
        ],
        "Incurred": wide(INCURRED),
    },
    "measure in each heading": beside(
        wide(ages=[f"paid_{lag}" for lag in (1, 2, 3, 4)]),
        *turned(wide(INCURRED, ages=[f"incurred_{lag}" for lag in (1, 2, 3, 4)]))[1:],
        ["premium", *PREMIUM],
    ),
    "corner says when incurred": {
        "Paid": wide(corner="Incurred year"),
        "Incurred": wide(INCURRED),
        "EP": PREMIUMS,
    },
    "measure column": with_measure_column(),
    "premium before the ages": {
        "Paid": [[r[0], r[5], *r[1:5]] for r in WITH_PREMIUM],
        "Incurred": wide(INCURRED),
    },
    "transposed, premium row": {"Paid": turned(WITH_PREMIUM), "Incurred": turned(wide(INCURRED))},
    "premium row under the triangle": {
        "Paid": wide(),
        "Incurred": wide(INCURRED),
        "Premium": turned(PREMIUMS),
    },
}


@pytest.mark.parametrize("layout", BOOKS)
def test_paid_incurred_and_premium(read, layout):
    triangle = read(BOOKS[layout])
    assert {name: observed(values) for name, values in triangle.amounts.items()} == {
        "paid": PAID,
        "incurred": INCURRED,
    }
    assert tuple(triangle.premium) == PREMIUM
    assert not triangle.warnings


def test_booked_is_the_latest_given_and_may_be_missing(read):
    triangle = read(beside(long(), ["Booked ultimate", 3700, 3500, 3400, 3300, "", "", 3800, "", "", 4500]))
    assert observed([triangle.booked]) == ((3300, 3800, 4500),)
    assert triangle.booked[3] == 4500


def test_a_booked_reserve_is_not_taken_for_an_ultimate(read):
    assert read(beside(wide(), ["Booked reserve", 100, 400, 900, 2000])).booked is None


def test_a_fault_in_an_unwanted_column_does_not_matter(read):
    faulty = changed(changed(long(), 2, 3, "tbc"), 2, 4, "?")
    triangle = read(faulty, measure="paid")
    assert only(triangle) == PAID
    assert triangle.premium is None
    assert "line 3, column 5" in triangle.warnings[0]
    with pytest.raises(RlcvarError, match=r"origin 2021, lag 2 \(line 3, column 4\) holds 'tbc'"):
        read(faulty)


def test_an_unnamed_measure_serves_for_either(read):
    assert observed(read(wide(INCURRED), measure="incurred").amounts["amount"]) == INCURRED


def test_two_candidates_for_paid_need_a_choice(read):
    table = long(("origin", "lag", "Net paid", "Gross paid"))
    with pytest.raises(RlcvarError, match=r"'Net paid', 'Gross paid'.*--column paid=HEADING"):
        read(table)
    assert only(read(table, columns={"paid": "gross PAID"})) == INCURRED
    with pytest.raises(RlcvarError, match="no heading 'Ceded paid'"):
        read(table, columns={"paid": "Ceded paid"})


def test_unknown_headings_can_be_named(read):
    table = long(("vuosi", "viive", "maksettu"))
    with pytest.raises(RlcvarError, match="--column origin=HEADING"):
        read(table)
    assert only(read(table, columns={"origin": "vuosi", "age": "viive"})) == PAID


def test_the_reading_says_what_was_left_out(read):
    told = " ".join(read(beside([*wide(), ["Total", 4740, 6930, 6160, 3120]], [*LATEST, 9880])).reading)
    assert "rows 'Total'" in told
    assert "columns 'Latest'" in told
    assert "4 yearly origins, 2021 to 2024" in told


def test_a_prior_row_is_left_out_with_a_warning(read):
    triangle = read([wide()[0], ["2020 & prior", 9000, 9100, 9150, 9160], *wide()[1:]])
    assert only(triangle) == PAID
    assert "'2020 & prior'" in triangle.warnings[0]
