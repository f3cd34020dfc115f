"""Premium in other shapes than a column, loss ratios, bare matrices, and formulas never calculated."""

import io

import numpy as np
import pytest
import xlsxwriter

from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_portfolio, read_segments
from tests.reader.books import random_book
from tests.reader.saving import as_text, beside, observed, only, turned

MOTOR, FIRE = random_book(1, 6), random_book(2, 6)
FIRE.years = YEARS = MOTOR.years
LISTING = {"incremental": True, "period": "year"}
BY_COLUMN = [
    ["Accident year", "Motor", "Fire"],
    *map(list, zip(YEARS, MOTOR.premium, FIRE.premium, strict=True)),
]
BY_ROW = [[name, row[0], row[at]] for at, name in ((1, "Motor"), (2, "FIRE")) for row in BY_COLUMN[1:]]


def headed(*headings):
    return [list(headings), *BY_COLUMN[1:]]


@pytest.mark.parametrize("losses", ["sheets", "column"])
@pytest.mark.parametrize(
    "premiums",
    [
        {"Premium": BY_COLUMN},
        {"Primes acquises": headed("Exercice", "MOTOR", "fire")},
        {"Inputs": [["Earned premium"], *BY_COLUMN]},
        {"Inputs": [["Earned premium"], *headed("", "Motor", "Fire")]},
        {"Inputs": headed("Premium", "Motor", "Fire")},
        {"Inputs": headed("Year", "Motor premium", "Net earned premium: Fire")},
        {"Premium": beside(BY_COLUMN, ["Total", *np.add(MOTOR.premium, FIRE.premium).tolist()])},
        {"Premium": turned(headed("Line", "Motor", "Fire"))},
        {"Inputs": [["Line", "Year", "Premium"], *BY_ROW]},
        {"Premium": [["Line", "Year", "Amount"], *BY_ROW]},
    ],
)
def test_each_segment_takes_the_premium_that_bears_its_name(save, losses, premiums):
    books = {"Motor": MOTOR, "Fire": FIRE}
    sheets = {f"{name} paid": book.wide() for name, book in books.items()}
    if losses == "column":
        rows = [[name, *row] for name, book in books.items() for row in book.long("", book.paid)[1:]]
        sheets = {"Claims": [["Line", "origin", "lag", "paid"], *rows]}
    found = read_segments(save(sheets | premiums), ReadOptions())
    assert {name: each.premium.tolist() for name, each in found.items()} == {
        name: book.premium for name, book in books.items()
    }
    (whole,) = read_segments(save(sheets | premiums), ReadOptions(sum=True)).values()
    assert whole.premium.tolist() == np.add(MOTOR.premium, FIRE.premium).tolist()


def test_premium_for_no_known_segment_is_warned_of(save):
    sheets = {"Motor": MOTOR.wide(), "Fire": FIRE.wide(), "Premium": headed("Year", "Motor", "Property")}
    assert "'Property'" in read_portfolio([save(sheets)], ReadOptions()).warnings[0]


@pytest.mark.parametrize("incremental", [False, True])
@pytest.mark.parametrize(
    ("heading", "shares", "added"),
    [
        ("Premium", (0.9, 0.08, 0.02, 0, 0, 0), True),
        ("Premium", (0.45, 0.5, 0.05, 0, 0, 0), True),
        ("Premium", (1.05, -0.05, 0, 0, 0, 0), True),
        ("Premium movement", (0.5, 0.5, 0, 0, 0, 0), True),
        ("Premium", (0.5, 0.95, 1, 1, 1, 1), False),
        ("Premium", (1.1, 1.02, 1, 1, 1, 1), False),
        ("Premium", (1, 0, 0, 0, 0, 0), True),
    ],
)
def test_premium_by_age_is_added_up_only_if_it_is_movements(read, heading, shares, added, incremental):
    booked = [[premium * share for share in shares[: 6 - at]] for at, premium in enumerate(MOTOR.premium)]
    table = MOTOR.long(f"origin,lag,paid,{heading}", MOTOR.moves if incremental else MOTOR.paid, booked)
    expected = [sum(row) if added else row[-1] for row in booked]
    assert read(table, incremental=incremental).premium == pytest.approx(expected)


@pytest.mark.parametrize(
    "parts", [("H1", "H2"), ("Q1", "Q2", "Q3", "Q4"), [f"-{n:02}" for n in range(1, 13)]]
)
@pytest.mark.parametrize("listing", [False, True])
def test_premium_for_shorter_periods_is_added_up(read, parts, listing):
    rows = [[f"{row[0]}{part}", row[1] / len(parts)] for row in BY_COLUMN[1:] for part in parts]
    claims = (
        [["Claim no", "Loss date", "Payment date", "Paid"], *MOTOR.payments()] if listing else MOTOR.wide()
    )
    options = LISTING if listing else {}
    found = read({"Paid": claims, "Premium": [["Period", "Premium"], *rows]}, **options)
    assert found.premium == pytest.approx(MOTOR.premium)
    assert read({"Paid": claims, "Premium": [["Period", "Premium"], *rows[1:]]}, **options).premium is None


def test_yearly_premium_serves_quarters_once_they_are_grouped(read):
    rows = [[f"{2022 + at // 4}Q{at % 4 + 1}", *range(10, 10 * (9 - at), 10)] for at in range(8)]
    sheets = {
        "Paid": [["Origin", *range(3, 25, 3)], *rows],
        "P": [["Year", "Premium"], [2022, 500], [2023, 700]],
    }
    assert read(sheets, period="year").premium.tolist() == [500, 700]
    assert read(sheets).premium is None and "--period year" in read(sheets).warnings[0]


@pytest.mark.parametrize("years", [1, 2])
@pytest.mark.parametrize("layout", ["listing", "long", "wide"])
def test_the_newest_years_with_premium_and_no_claims_are_nil(read, layout, years):
    last = YEARS[-years - 1]
    claims = {
        "listing": [["Claim no", "Loss date", "Payment date", "Paid"]]
        + [row for row in MOTOR.payments() if int(row[1][:4]) <= last],
        "long": [
            row
            for row in MOTOR.long("origin,lag,paid", MOTOR.paid)
            if str(row[0]) <= str(last) or row[1] == "lag"
        ],
        "wide": MOTOR.wide()[:-years],
    }[layout]
    premiums = [["Year", "Premium"], *(row[:2] for row in BY_COLUMN[1:]), [YEARS[-1] + 1, 1]]
    found = read({"Paid": claims, "Premium": premiums}, **(LISTING if layout == "listing" else {}))
    assert found.premium.tolist() == MOTOR.premium
    assert list(map(list, only(found))) == MOTOR.paid[:-years] + [[0] * at for at in range(years, 0, -1)]
    assert any("no claims" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("title", "spell", "options"),
    [
        ("Paid loss ratios", float, {"columns": {"paid": "Paid loss ratios"}}),
        ("Paid loss ratios", float, {}),
        ("Paid LR", lambda ratio: 100 * ratio, {}),
        ("Paid as % of premium", lambda ratio: 100 * ratio, {}),
        ("Schadenquote", float, {}),
        ("S/P", lambda ratio: 100 * ratio, {}),
    ],
)
def test_loss_ratios_are_applied_to_premium(read, title, spell, options):
    ratios = [[spell(cell / own) for cell in row] for row, own in zip(MOTOR.paid, MOTOR.premium, strict=True)]
    table = MOTOR.wide(ratios)
    found = read([[title], *beside(table, ["Earned premium", *MOTOR.premium])], **options)
    assert np.concatenate(only(found)) == pytest.approx(np.concatenate(MOTOR.paid))
    with pytest.raises(RlcvarError, match="loss ratios"):
        read([[title], *table], **options)


@pytest.mark.parametrize("title", ["Loss ratio study", "Paid at 100%"])
def test_money_under_a_title_about_ratios_stays_money(read, title):
    found = read([[title], *beside(MOTOR.wide(), ["Premium", *MOTOR.premium])])
    assert list(map(list, only(found))) == MOTOR.paid


@pytest.mark.parametrize(("delimiter", "future"), [(",", "NA"), (" ", "nan"), (";", "-"), ("\t", 0)])
@pytest.mark.parametrize("ages", [6, 4])
@pytest.mark.parametrize("labels", ["none", "years", "V1", "R"])
def test_a_bare_matrix(read, delimiter, future, ages, labels):
    rows = [[*row, *[future] * 6][:ages] for row in MOTOR.paid]
    heading = [f"V{at + 1}" for at in range(ages)]
    table = {
        "none": rows,
        "years": [[year, *row] for year, row in zip(YEARS, rows, strict=True)],
        "V1": [heading, *rows],
        "R": [heading, *([at, *row] for at, row in enumerate(rows, 1))],
    }[labels]
    assert list(map(list, only(read(as_text(table, delimiter))))) == [row[:ages] for row in MOTOR.paid]


def with_formulas(stored):
    """The last diagonal is formulas, as a program that cannot calculate them writes it."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, MOTOR.wide()[0])
        for at, (year, row) in enumerate(zip(YEARS, MOTOR.moves, strict=True), 1):
            sheet.write_row(at, 0, [year, *row[:-1]])
            sheet.write_formula(at, len(row), f"={row[-1]}+0", None, *stored(at, row[-1]))
    return content.getvalue()


def test_the_zeros_of_formulas_never_calculated_are_no_amounts(read):
    with pytest.raises(RlcvarError, match="formula with no saved value"):
        read(with_formulas(lambda at, value: ()), incremental=True)
    found = read(with_formulas(lambda at, value: (0 if at == 1 else value,)), incremental=True)
    assert observed(found.amounts["amount"])[0][-2:] == (MOTOR.paid[0][-2],) * 2
