"""Which segments are added up: in every layout, and for every command."""

from datetime import date

import numpy as np
import pytest

import rlcvar
from rlcvar.config.data import Book as BookSettings
from rlcvar.data.book import read_book
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_portfolio, read_triangle
from tests.reader.books import random_book
from tests.reader.saving import as_text, as_workbook, observed

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SIZE = 6
LAYOUTS = ("column", "wide column", "sheets", "titles", "files")
LISTING = {"incremental": True, "period": "year"}


def paid(seed, size=SIZE):
    """Cumulative, and of much the same size and pattern whatever the seed, as neighbouring lines are."""
    random = np.random.default_rng(seed)
    moves = random.uniform(2000, 6000) * 0.55 ** np.arange(size) * random.uniform(0.7, 1.3, (size, size))
    return np.where(np.add.outer(range(size), range(size)) < size, moves.round().cumsum(axis=1), np.nan)


A, B, C, D = map(paid, range(4))


def latest(*triangles):
    return sum(row[-1] for values in triangles for row in observed(values))


def wide(values):
    ages = [12 * (lag + 1) for lag in range(values.shape[1])]
    return [["Accident year", *ages], *([2019 + at, *row] for at, row in enumerate(observed(values)))]


def long(values, *labels):
    return [[*labels, row[0], lag, cell] for row in wide(values)[1:] for lag, cell in enumerate(row[1:], 1)]


def a_year_earlier(values):
    size = len(values) - 1
    return np.where(np.add.outer(range(size), range(size)) < size, values[:size, :size], np.nan)


@pytest.fixture
def lay_out(tmp_path):
    """Save triangles by name in one of `LAYOUTS`, and return the files."""

    def saved(segments, layout):
        if layout == "files":
            contents = {f"{name}.csv": as_text([["Paid"], *wide(own)]) for name, own in segments.items()}
        elif layout == "sheets":
            contents = {"book.xlsx": as_workbook({n: [["Paid"], *wide(own)] for n, own in segments.items()})}
        elif layout == "titles":
            rows = [row for name, own in segments.items() for row in ([f"{name}: paid"], *wide(own), [])]
            contents = {"book.csv": as_text(rows)}
        elif layout == "column":
            rows = [row for name, own in segments.items() for row in long(own, name)]
            contents = {"book.csv": as_text([["Line", "origin", "lag", "paid"], *rows])}
        else:
            heading = max((wide(own)[0] for own in segments.values()), key=len)
            rows = [[name, *row] for name, own in segments.items() for row in wide(own)[1:]]
            contents = {"book.csv": as_text([["Paid"], ["Line", *heading], *rows])}
        for name, content in contents.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [tmp_path / name for name in contents]

    return saved


def totals(files, **options):
    """The paid to date of the segments that are kept, and for one file that of their sum."""
    portfolio = read_portfolio(files, ReadOptions(**options))
    found = [latest(*(next(iter(each.amounts.values())) for each in portfolio.sound().values()))]
    if len(files) == 1:
        found.append(
            latest(next(iter(read_triangle(files[0], ReadOptions(sum=True, **options)).amounts.values())))
        )
    return set(found)


def refused(files, message, **options):
    with pytest.raises(RlcvarError, match=message):
        read_portfolio(files, ReadOptions(**options)).sound()
    if len(files) == 1:
        with pytest.raises(RlcvarError, match=message):
            read_triangle(files[0], ReadOptions(sum=True, **options))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "segments",
    [
        {"Motor": A, "Total loss": B, "Fire": C},
        {"Motor": A, "Fire": B, "Total": C},
        {"All risks": A, "Sum insured band": B, "Combined": C},
        {"Direct": A, "Assumed": B, "Property reinsurance": C},
        {"Motor net": A, "Fire net": B, "Marine": C},
        {"Safety net": A, "Motor": B},
        {"MM": A, "K": B * 100, "MN": C},
        {"Euro motor": A, "Sterling Mutual": B, "Dollar Stores": C},
        {"Motor EUR": A, "Fire (€)": B, "Marine (in euros)": C},
        {"Motor ($)": A, "Fire (USD)": B},
        {"Motor (£000)": A, "Fire": B},
        {"Over 1 million": A, "Up to 1 million": B * 100},
        {"RES": A, "COM": B},
        {"Treaty 1": A, "Treaty 2": B},
        {"Motor": A, "Fire": 2 * A, "Marine": 3 * A, "Cargo": 4 * A, "Hull": 5 * A},
        {"Motor": A * 1000, "Pets": B, "Nothing": 0 * C},
    ],
    ids=lambda segments: "+".join(segments),
)
def test_distinct_segments_are_all_added(lay_out, segments, layout):
    assert totals(lay_out(segments, layout)) == {latest(*segments.values())}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "repeats",
    [
        {"Motor": A + B},
        {"Motor": A + B, "Group": A + B + C},
        {"Gesamt": A + B + C},
        {"Non-injury": B + C, "Motor": A + B},
        {"Injury (2)": A},
        {"Sheet4": C},
        {"Injury 2023": a_year_earlier(A)},
        {"Vorjahr": a_year_earlier(C)},
        {"Motor": A + B, "Motor copy": A + B, "Motor prior": a_year_earlier(A + B)},
        {"Motor": A + B + np.random.default_rng(0).integers(-1, 2, A.shape)},
    ],
    ids=lambda repeats: "+".join(repeats),
)
def test_what_repeats_other_segments_is_left_out(lay_out, repeats, layout):
    files = lay_out(repeats | {"Injury": A, "Fire": C, "Damage": B}, layout)
    assert totals(files) == {latest(A, B, C)}
    assert len(read_portfolio(files, ReadOptions()).left_out) == len(repeats)


EDITED = A.copy()
EDITED[2, 3] += 150


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ({"Motor EUR": A, "Fire USD": B}, "currencies"),
        ({"Motor (€)": A, "Fire ($)": B}, "currencies"),
        ({"Motor in euros": A, "Fire in Swiss francs": B}, "currencies"),
        ({"Kfz TEUR": A, "Feuer TCHF": B}, "currencies"),
        ({"Motor INR": A, "Fire TRY": B}, "currencies"),
        ({"Motor (£000)": A, "Fire (£m)": B / 1000}, "units"),
        ({"Motor (£000)": A, "Fire (£)": B * 1000}, "units"),
        ({"Motor in thousands": A, "Fire": B * 1000}, "units"),
        ({"Kfz in Tsd": A, "Feuer in Mio": B / 1000}, "units"),
        ({"Auto en milliers": A, "Incendie": B * 1000}, "units"),
        ({"Gross": A, "Net": 0.7 * A}, "twice"),
        ({"Motor gross": A, "Motor ceded": 0.3 * A}, "twice"),
        ({"Motor gross": A, "Motor RI": 0.3 * A}, "twice"),
        ({"Motor": A, "Motor net": 0.7 * A, "Fire": B}, "twice"),
        ({"Motor": A, "Motor reinsurers share": 0.3 * A}, "twice"),
        ({"Gross": A + B, "Ceded": B, "Net": A}, "twice"),
        ({"Kfz brutto": A, "Kfz netto": 0.7 * A}, "twice"),
        ({"Auto brut": A, "Auto cédé": 0.3 * A}, "twice"),
        ({"Before reinsurance": A, "After reinsurance": 0.7 * A}, "twice|could be"),
        ({"Gross of reinsurance": A, "Net of reinsurance": 0.7 * A}, "twice"),
        ({"Motor": A, "Fire": B, "Working": EDITED}, "same amounts in 95%"),
        ({"Motor 2024": A, "Motor 2023": (1.04 * a_year_earlier(A)).round()}, "different dates"),
        ({"Motor": A + B, "Fire": C + D, "North": A + C, "South": B + D}, "two ways of dividing"),
        ({"Motor": A, "Fire": B, "Total": A + B + (C / 10).round()}, "named as a total"),
    ],
    ids=lambda each: "+".join(each) if isinstance(each, dict) else "",
)
def test_segments_without_a_total_are_refused(lay_out, segments, message, layout):
    files = lay_out(segments, layout)
    if layout == "titles" and list(segments)[1] in ("Motor ceded", "Motor RI"):
        # One of the two titles is no heading of losses, so that table is passed over.
        assert totals(files) in ({latest(own)} for own in segments.values())
    else:
        refused(files, message)


@pytest.mark.parametrize("listing", [False, True])
@pytest.mark.parametrize("lines", [("Motor", "Fire"), ("Motor", "Motor")])
@pytest.mark.parametrize(
    ("heading", "labels", "message"),
    [
        ("Ccy", ("EUR", "SEK"), "currencies"),
        ("Währung", ("Euro", "Forint"), "currencies"),
        ("Code", ("BRL", "MXN"), "currencies"),
        ("Unit", ("thousands", "units"), "units"),
        ("Scale", (1000, 1), "units"),
        ("Basis", ("Gross", "Net"), "twice"),
        ("Sicht", ("Brutto", "Zediert"), "twice"),
    ],
)
def test_a_column_may_say_what_the_money_is(save, heading, labels, message, lines, listing):
    if listing:
        table = [["Line", heading, "Claim no", "Loss date", "Payment date", "Paid"]]
        for seed, names in enumerate(zip(lines, labels, strict=True)):
            table += [[*names, *row] for row in random_book(seed, SIZE).payments()]
    else:
        table = [["Line", heading, "origin", "lag", "paid"]]
        table += long(A, lines[0], labels[0]) + long(B, lines[1], labels[1])
    refused([save(table)], message, **(LISTING if listing else {}))


@pytest.mark.parametrize(
    ("above", "below", "message"),
    [
        ((["Currency", "EUR"], ["Currency", "USD"]), ([], []), "currencies"),
        ((["Paid (kr)"], ["Paid (€)"]), ([], []), "currencies"),
        ((["Unit", 1000], ["Unit", 1]), ([], []), "units"),
        (([*[""] * 10, "in USD"], [*[""] * 10, "in EUR"]), ([], []), "currencies"),
        (([], []), (["Amounts in thousands of euros"], ["Amounts in euros"]), "units"),
        (([], []), (["Gross of reinsurance"], ["Net of reinsurance"]), "twice"),
    ],
)
def test_a_note_on_the_sheet_may_say_what_the_money_is(save, above, below, message):
    sheets = {
        name: [above[at], *wide((A, B)[at]), [], below[at]] for at, name in enumerate(("Motor", "Fire"))
    }
    refused([save(sheets)], message)


def test_a_total_may_be_rounded_more_than_its_parts(lay_out):
    files = lay_out({"Motor": A / 1000, "Fire": B / 1000, "Book": ((A + B) / 1000).round(1)}, "sheets")
    assert list(read_portfolio(files, ReadOptions()).left_out) == ["Book"]


def test_rows_labelled_as_case_movements_are_case_reserves(read):
    table, book = transactions("Type", "Paid", "Case movement")
    found = read(table, **LISTING)
    costs = [1.1 * row[-1] for row in book.paid]
    assert [row[-1] for row in observed(found.case_incurred)] == pytest.approx(costs, abs=2)


def test_signs_on_the_amounts_are_currencies(save):
    rows = [
        [*row[:-1], f"{sign}{row[-1]:,.0f}"]
        for sign, own in zip("€£", (A, B), strict=True)
        for row in long(own, sign * 2)
    ]
    names = {"€€": "Motor", "££": "Fire"}
    refused(
        [save([["Line", "origin", "lag", "paid"], *([names[row[0]], *row[1:]] for row in rows)])],
        "currencies",
    )


def test_a_heading_that_gives_one_currency_outranks_the_original_ones(save):
    table = [["Currency", "origin", "lag", "Paid (EUR)"], *long(A, "USD"), *long(B, "GBP")]
    assert totals([save(table)]) == {latest(A, B)}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("word", "other"), [("gross", "net"), ("EUR", "USD")])
def test_segment_picks_out_one_basis_or_currency(lay_out, layout, word, other):
    files = lay_out({f"Motor {word}": A, f"Motor {other}": C, f"Fire {word}": B, f"Fire {other}": D}, layout)
    refused(files, "--segment")
    assert totals(files, segment=word) == {latest(A, B)}


@pytest.mark.parametrize("seed", range(40))
def test_names_order_and_subtotals_do_not_change_the_total(lay_out, seed):
    random = np.random.default_rng(seed)
    size, count = int(random.integers(4, 9)), int(random.integers(2, 15))
    parts = [paid(100 * seed + at, size) * random.choice([1, 1, 3, 20]) for at in range(count)]
    subsets = [random.choice(count, random.integers(2, min(count, 4) + 1), False) for _ in range(seed % 3)]
    every = (
        parts + [sum(parts[at] for at in subset) for subset in subsets] + ([sum(parts)] if seed % 2 else [])
    )
    words = ["Motor", "Total loss", "Fire", "Group", "Other", "Subtotal", "Marine", "Liability"]
    names = [f"{random.choice(words)} {letter}x" for letter in "abcdefghijklnopqrs"]
    segments = {names[at]: every[at] for at in random.permutation(len(every))}
    assert totals(lay_out(segments, LAYOUTS[seed % len(LAYOUTS)])) == {latest(*parts)}


@pytest.mark.parametrize("seed", range(3))
def test_nor_do_they_change_the_reviews_reserve(lay_out, seed):
    parts = [paid(10 * seed + at) for at in range(4)]
    plain = rlcvar.review(lay_out(dict(zip("abcd", parts, strict=True)), "column")[0])
    every = [*parts, parts[seed] + parts[3], sum(parts)]
    order = np.random.default_rng(seed).permutation(len(every))
    names = ("Total loss", "Motor", "Fire", "Total", "Marine", "Other")
    (file,) = lay_out({name: every[at] for name, at in zip(names, order, strict=True)}, "sheets")
    assert rlcvar.review(file).loc["Total", "reserve"] == pytest.approx(plain.loc["Total", "reserve"])


def test_subtotals_are_found_among_hundreds_of_segments(lay_out):
    segments = {}
    for company in range(60):
        lines = {f"C{company} line {at}": paid(3 * company + at) * (1 + company) for at in range(3)}
        segments |= lines | {f"C{company}": sum(lines.values())}
    assert totals(lay_out(segments, "column")) == {latest(*segments.values()) / 2}


def test_a_subtotal_of_a_huge_segment_and_a_tiny_one_is_found(lay_out):
    assert totals(lay_out({"Motor": 1e4 * A, "Fire": C, "Both": 1e4 * A + B, "Pets": B}, "column")) == {
        latest(1e4 * A, B, C)
    }


def test_a_total_net_of_recoveries_is_found(lay_out):
    salvage = -(B / 10).round()
    assert totals(
        lay_out({"Book": A + C + salvage, "Motor": A, "Salvage": salvage, "Fire": C}, "column")
    ) == {latest(A, C, salvage)}


def test_a_total_is_not_counted_for_want_of_a_faulty_part(lay_out):
    (file,) = lay_out({"Motor": A, "Fire": B, "Total": A + B}, "column")
    file.write_text(file.read_text().replace(f"Fire,2020,2,{B[1, 1]}", "Fire,2020,2,?"))
    assert list(read_portfolio([file], ReadOptions()).segments) == ["Motor", "Fire"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_numbered_segments_of_different_dates_are_no_versions(lay_out, layout):
    files = lay_out({"Treaty 1": A, "Treaty 2": (1.05 * a_year_earlier(A)).round()}, layout)
    assert len(read_portfolio(files, ReadOptions()).sound()) == 2


def test_a_fixed_share_of_another_segment_is_counted_with_a_warning(lay_out):
    files = lay_out({"Motor": A, "Fire": B, "Motor QS": (0.35 * A).round()}, "sheets")
    (warning,) = read_portfolio(files, ReadOptions()).warnings
    assert "'Motor QS' is 0.35 times 'Motor'" in warning


def test_a_sum_of_movements_names_a_segment_that_is_cumulative(lay_out):
    (file,) = lay_out({"Motor": np.diff(A, prepend=0), "Fire": B}, "column")
    found = read_triangle(file, ReadOptions(sum=True, incremental=True))
    assert any(text.startswith("Fire:") and "cumulative already" in text for text in found.warnings)


def test_a_segment_with_one_payment_is_valued_with_the_rest(read):
    book = random_book(1, SIZE)
    rows = [["Motor", *row] for row in book.payments()] + [["Pets", *book.payments()[0]]]
    found = read(
        [["Line", "Claim no", "Loss date", "Payment date", "Paid"], *rows], segment="Pets", **LISTING
    )
    assert found.valuation.year == book.last


def test_equal_shares_in_one_table_are_counted_with_a_warning(lay_out):
    portfolio = read_portfolio(lay_out({"North": A, "South": A}, "column"), ReadOptions())
    assert list(portfolio.segments) == ["North", "South"]
    assert "same amounts as another: North, South" in portfolio.warnings[0]


def test_the_same_book_by_quarter_and_by_year_is_one(save):
    quarters = paid(5, 16)
    ends = [[4 * year + quarter for quarter in range(4)] for year in range(4)]
    years = [
        [2019 + year, *(sum(quarters[row, 4 * lag + 3 - row % 4] for row in own) for lag in range(4 - year))]
        for year, own in enumerate(ends)
    ]
    fine = [[f"{2019 + at // 4}Q{at % 4 + 1}", *row] for at, row in enumerate(observed(quarters))]
    sheets = {
        "By quarter": [["Origin", *range(3, 49, 3)], *fine],
        "Annual": [["Origin", 12, 24, 36, 48], *years],
    }
    assert len(read_portfolio([save(sheets)], ReadOptions()).segments) == 1


@pytest.mark.parametrize("layout", ["column", "titles"])
def test_long_names_stay_apart(lay_out, layout):
    names = ["Cover " * 20 + end for end in ("north", "south")]
    portfolio = read_portfolio(lay_out(dict(zip(names, (A, B), strict=True)), layout), ReadOptions())
    assert list(portfolio.segments) == names


@pytest.mark.parametrize("other", ["SANTÉ GROUPE", "sante groupe", "Santé-Groupe", "Sante\u0301  groupe."])
def test_spellings_of_one_name_are_one_segment(save, other):
    def spelt(rows):
        return [[other if at % 3 == 2 else "Santé groupe", *row] for at, row in enumerate(rows)]

    book = random_book(1, SIZE)
    for table, options in (
        ([["Line", "origin", "lag", "paid"], *spelt(book.long("", book.paid)[1:])], {}),
        ([["Line", "Claim no", "Loss date", "Payment date", "Paid"], *spelt(book.payments())], LISTING),
        (
            {
                "Santé groupe paid": book.wide(),
                f"{other} incurred": book.wide(book.incurred),
                "X paid": wide(A),
            },
            {},
        ),
    ):
        segments = read_portfolio([save(table)], ReadOptions(**options)).sound()
        assert len(segments) == 1 + isinstance(table, dict)
        assert list(map(list, observed(segments["Santé groupe"].amounts["paid"]))) == book.paid


def test_codes_that_differ_in_case_and_share_cells_are_two_segments(lay_out):
    assert totals(lay_out({"ab": A, "AB": B}, "column")) == {latest(A, B)}


def as_files(folder, tables):
    for name, table in tables.items():
        (folder / name).write_bytes(
            as_workbook({"Sheet1": table}) if "xlsx" in name else as_text(table).encode()
        )
    return [folder / name for name in tables]


@pytest.mark.parametrize(
    "names",
    [
        ("motor_paid.csv", "motor_incurred.csv"),
        ("Paid - Motor.xlsx", "Incurred - MOTOR.csv"),
        ("MotorPaid.csv", "MotorIncurred.csv"),
        ("paid.csv", "reported.csv"),
        ("kfz_zahlungen_2024.csv", "kfz_aufwand_2024.csv"),
        ("motor_paid.csv", "motor_outstanding.csv"),
        ("motor.csv", "motor_incurred.csv"),
    ],
)
def test_paid_and_incurred_in_two_files_are_one_segment(tmp_path, names):
    book = random_book(2, SIZE)
    second = book.case if "outstanding" in names[1] else book.incurred
    files = as_files(tmp_path, {names[1]: book.wide(second), "fire.csv": wide(A), names[0]: book.wide()})
    both, _ = read_portfolio(files, ReadOptions()).sound().values()
    assert {name: list(map(list, observed(own))) for name, own in both.amounts.items()} == {
        "paid": book.paid,
        "incurred": book.incurred,
    }


def test_incurred_that_nothing_names_is_not_added_to_its_paid(tmp_path, save):
    book = random_book(2, SIZE)
    tables = {"betalt": book.wide(), "inntruffet": book.wide(book.incurred)}
    refused(
        as_files(tmp_path, {f"{name}.csv": own for name, own in tables.items()}), "seems to be the incurred"
    )
    refused([save(tables)], "seems to be the incurred")


def transactions(heading, payment, reserve):
    """Each claim is reserved in full when it happens, and the reserve falls with each payment."""
    book, rows, costs = random_book(4, SIZE), [], {}
    for claim, loss, day, amount in book.payments():
        rows += [[claim, loss, day, amount, payment], [claim, loss, day, -amount, reserve]]
        costs[claim, loss] = costs.get((claim, loss), 0) + amount
    rows += [[claim, loss, loss, round(1.1 * cost), reserve] for (claim, loss), cost in costs.items()]
    return [["Claim no", "Loss date", "Transaction date", "Amount", heading], *rows], book


@pytest.mark.parametrize(
    "words",
    [
        ("Type", "PAY", "RES"),
        ("Trans", "PMT", "RSV"),
        ("Movement", "Cheque", "Estimate change"),
        ("Buchungsart", "Zahlung", "Rückstellung"),
        ("Nature", "Règlement", "Provision"),
        ("Type", "Payment", "Reserve"),
    ],
)
def test_changes_in_reserves_are_not_payments(save, words):
    table, book = transactions(*words)
    assert totals([save(table)], **LISTING) == {sum(row[-1] for row in book.paid)}


@pytest.mark.parametrize("words", [("Code", "P", "R"), ("TT", 10, 20), ("Laji", "maksu", "varaus")])
def test_reserves_under_an_unknown_code_are_known_by_their_release(save, words):
    refused([save(transactions(*words)[0])], f"'{words[2]}' are built up and released", **LISTING)


@pytest.mark.parametrize("layout", LAYOUTS[:4])
@pytest.mark.parametrize("size", [0.02, 1, 50])
def test_one_incremental_segment_is_named_and_spares_the_rest(lay_out, layout, size):
    files = lay_out({"Motor": A, "Fire": (size * np.diff(B, prepend=0)).round(), "Marine": C}, layout)
    found = read_portfolio(files, ReadOptions()).segments
    assert "look incremental" in str(found["Fire"])
    assert found["Motor"].warnings == found["Marine"].warnings == ()
    with pytest.raises(RlcvarError, match=r"'Fire'.*look incremental"):
        read_triangle(files[0], ReadOptions(sum=True))


@pytest.mark.parametrize("as_of", [None, "2024-12-31"])
@pytest.mark.parametrize("layout", ["column", "sheets", "years", "lags"])
def test_a_quiet_segment_is_valued_with_the_rest(save, layout, as_of):
    busy = [(year, later, 100 + year + later) for year in range(2019, 2025) for later in range(year, 2025)]
    quiet = [(2019, 2019, 50), (2019, 2020, 30), (2020, 2020, 70), (2021, 2021, 40)]

    def rows(cells, *name):
        if layout in ("years", "lags"):
            return [[*name, year, later - (year if layout == "lags" else 0), x] for year, later, x in cells]
        return [
            [*name, date(year, 1, 5), date(later, 12, 13 + (year + later) % 12), x]
            for year, later, x in cells
        ]

    headings = {"years": ["AY", "Payment year", "Paid"], "lags": ["AY", "Lag", "Paid"]}.get(
        layout, ["Loss date", "Payment date", "Paid"]
    )
    content = [["Line", *headings], *rows(busy, "Motor"), *rows(quiet, "Aviation")]
    if layout == "sheets":
        content = {"Motor": [headings, *rows(busy)], "Aviation": [headings, *rows(quiet)]}
    options = {"incremental": True, "as_of": as_of, "period": None if layout == "lags" else "year"}
    for found in (
        read_portfolio([save(content)], ReadOptions(**options)).segments["Aviation"],
        read_triangle(save(content), ReadOptions(segment="Aviation", **options)),
    ):
        assert found.valuation == date(2024, 12, 31)
        assert observed(found.amounts["paid"]) == ((50, *[80] * 5), (70,) * 5, (40,) * 4)


def test_a_busy_listing_is_not_stretched_to_a_later_date(read):
    book = random_book(1, SIZE)
    table = [["Claim no", "Loss date", "Payment date", "Paid"], *book.payments()]
    found = read(table, as_of=book.last + 2, **LISTING)
    assert found.valuation.year == book.last and "busy until then" in found.warnings[0]


def test_every_command_adds_the_same_segments(save):
    segments = {"Injury": A, "Motor": A + B, "Total": C, "Damage": B, "Injury copy": A}
    rows = [
        [*row, 1.2 * row[-1], 9000 + at]
        for at, name in enumerate(segments)
        for row in long(segments[name], name)
    ]
    rows = [[*row[:-1], 9000 if row[0].startswith("Injury") else row[-1]] for row in rows]
    file = save([["Line", "origin", "lag", "paid", "case incurred", "premium"], *rows])
    frames = {
        "review": rlcvar.review(file),
        "forecast": rlcvar.forecast(file, all_segments=True, unit="thousands", lob="wkcomp"),
        "sum": rlcvar.reserve(file, sum=True).rename(columns={"latest": "paid"}),
    }
    for frame in frames.values():
        assert frame.loc["Total", "paid"] == latest(A, B, C)
        assert "Left out, as a total of other segments: Motor." in frame.attrs["warnings"]
    content = read_book(file, BookSettings(file=str(file), usd_per_unit=1000))
    assert set(content.cells["company"]) == {"Injury", "Total", "Damage"}
    assert "Left out, as a total of other segments: Motor." in content.warnings


def since(values, origin, before=np.nan):
    """Without the origins before this one."""
    return np.where(np.arange(len(values))[:, None] < origin, before * values, values)


def edited(values, factor):
    changed = values.copy()
    changed[2, 1] = round(factor * changed[2, 1])
    return changed


def stale(values):
    return np.where(np.add.outer(range(SIZE), range(SIZE)) < SIZE - 1, values, np.nan)


@pytest.fixture
def one_table(save):
    """Save triangles that may lack any cells."""

    def saved(segments):
        rows = [
            [name, 2019 + int(row), int(lag) + 1, float(own[row, lag])]
            for name, own in segments.items()
            for row, lag in np.argwhere(~np.isnan(own))
        ]
        return [save([["Line", "origin", "lag", "paid"], *rows])]

    return saved


def case_name(each):
    return "+".join(each) if isinstance(each, dict) else ""


TINY = (D / 2000).round()
HALF, THIRD, FIFTH = ((share * A).round() for share in (0.5, 0.3, 0.2))


@pytest.mark.parametrize(
    ("segments", "left_out"),
    [
        ({"Motor": since(A + B, 1), "Fire": C, "BI": A, "PD": B}, ["Motor"]),
        ({"Motor": since(A + B, 2, 0), "Fire": C, "BI": A, "PD": B}, ["Motor"]),
        ({"BI": A, "Motor": stale(A + B), "Fire": C, "PD": B}, ["Motor"]),
        ({"Motor": A, "Fire": B, "Total": since(A + B, 4)}, ["Total"]),
        ({"Book": stale(A + B + np.nan_to_num(since(C, 4))), "BI": A, "PD": B, "New": since(C, 4)}, ["Book"]),
        ({"Motor": A + B, "Fire": C, "BI": since(A, 2), "PD": since(B, 2)}, ["BI", "PD"]),
        ({"Motor": A + B, "Fire": C, "BI": since(A, 2, 0), "PD": since(B, 2, 0)}, ["BI", "PD"]),
        ({"Motor": A + B, "BI": since(A, 2), "PD": B, "Fire": C}, ["BI", "PD"]),
        ({"Motor": A + B, "BI": stale(A), "PD": stale(B), "Fire": C}, ["BI", "PD"]),
        ({"Motor": 9 * (A + B), "BI": since(9 * A, 1), "Pets": TINY, "PD": since(9 * B, 1)}, ["BI", "PD"]),
        ({"Fire": C, "Motor": A + B, "of which injury": A}, ["of which injury"]),
        ({"Motor, of which injury": A, "Fire": C, "Motor": A + B}, ["Motor, of which injury"]),
        ({"Kfz": A + B, "davon Kasko": A, "Feuer": C}, ["davon Kasko"]),
        ({"Motor": A + B, "of which BI": A, "of which PD": B}, ["Motor"]),
        ({"Motor": stale(A + B), "of which BI": A, "of which PD": B}, ["Motor"]),
        ({"Motor": (1.01 * (A + B)).round(), "o/w BI": A, "o/w PD": B}, ["o/w BI", "o/w PD"]),
        ({"Motor": A + B, "Motor excl large losses": A, "Fire": C}, ["Motor excl large losses"]),
        ({"Motor incl. hail": A + B, "Motor excl. hail": A}, ["Motor excl. hail"]),
        ({"Motor": A + B, "Motor excl hail": A, "Hail": B}, ["Motor"]),
        (
            {"Motor": A + C, "Fire": B, "Total": A + B + C, "Total excl hail": A + B / 2},
            ["Total", "Total excl hail"],
        ),
        ({"Motor excl hail": A, "Hail": B, "Fire": 3 * C}, []),
        ({"Motor": A, "Fire": B, "Marine": C, "Total loss": since(A + B, 4)}, []),
        ({"Fire": 3 * C, "Motor, of which injury": A}, []),
        ({"Fire": 3 * C, "Which Insurance": A}, []),
        ({"Direct": A, "Assumed": B, "Gross": A + B}, ["Gross"]),
        ({"Motor": A, "Fire": B, "Net": A + B}, ["Net"]),
        ({"Direct Line": A, "Net Zero Insurance": B, "Motor gross": C}, []),
        ({"Motor direct": A, "Motor": B, "Motor assumed": C}, []),
        ({"Motor net of salvage": A, "Fire gross": B}, []),
        ({"Net": 3 * A, "Handling costs": B}, []),
        ({"Lead 50%": HALF, "Follow 30%": THIRD, "Follow 20%": FIFTH}, []),
        ({"Lead 50%": 2 * A, "North 25%": A, "South 25%": A, "Fire": C}, []),
        ({"North 50%": A, "South 50%": A, "Pets": TINY}, []),
        ({"Motor 50%": HALF, "North 30%": THIRD, "South 20%": FIFTH, "Pool 100%": A}, ["Pool 100%"]),
        ({"North": HALF, "South": THIRD, "West": FIFTH, "Pool": A, "Fire": C}, ["Pool"]),
        ({"North": A, "South": A, "Total": 2 * A}, ["Total"]),
        ({"North": A, "South": A, "Fire": C, "Book": 2 * A + C}, ["Book"]),
        ({"North": A, "South": A, "Fire": C, "Total": A + C}, ["South", "Total"]),
        ({"Motor 50%": A, "Motor 50% (2)": A, "Fire": C}, ["Motor 50% (2)"]),
    ],
    ids=case_name,
)
def test_each_claim_is_counted_once(one_table, segments, left_out):
    files = one_table(segments)
    portfolio = read_portfolio(files, ReadOptions())
    assert sorted(portfolio.left_out) == left_out
    assert all(any(name in text for text in portfolio.warnings[1:]) for name in left_out)
    kept = [own for name, own in segments.items() if name not in left_out]
    lasts = [row[~np.isnan(row)][-1] for own in kept for row in own if not np.isnan(row).all()]
    assert totals(files) == {sum(lasts)}


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ({"Motor": edited(A + B, 1.03), "BI": A, "Fire": C, "PD": B}, "'Motor' is the sum of 'BI', 'PD' but"),
        ({"Motor": edited(A + B, 10), "BI": A, "Fire": C, "PD": B}, "'Motor' is the sum of 'BI', 'PD' but"),
        ({"Motor": (1.003 * (A + B)).round(), "BI": A, "Fire": C, "PD": B}, "differences of 0.3%.*Remove"),
        ({"Motor": A + B + (D / 50).round(), "BI": A, "Fire": C, "PD": B}, "is the sum of"),
        ({"Motor": stale(A + B), "BI": since(A, 1), "PD": since(B, 1)}, "neither it nor they"),
        (
            {"Motor": A + B, "Injury": A + C, "BI": since(A, 1), "PD": since(B, 1), "EL": since(C, 1)},
            "neither",
        ),
        ({"of which injury": A, "Motor": A + B}, "named as a part"),
        ({"Motor": A, "Motor excl recoveries": A + B}, "named as a part"),
        ({"Motor": stale(9 * A + B), "Motor excl hail": A[:-1]}, "named as a part"),
        ({"Motor": A + B + C, "Motor excl hail": A, "Hail": B}, "named as a part"),
        ({"Motor direct": A + B, "Motor net": A, "Fire direct": C + D, "Fire net": C}, "different bases"),
        ({"Direct and assumed": A + B, "Net": A}, "different bases"),
        ({"Motor direct & assumed": A + B, "Motor net": A}, "different bases"),
        ({"Gross": A + B, "Net of XL": A}, "--segment gross"),
        ({"Motor gross": A + B, "Motor net of QS": A}, "--segment gross"),
        ({"Gross": A + B, "Net of recoveries": A}, "different bases"),
        ({"Gross of S&S": A + B, "Net of S&S": A}, "different bases"),
        ({"Motor": A + B, "Motor (net of salvage)": A}, "different bases"),
        ({"Motor": A + B, "Fire": C + D, "Net": A + C}, "different bases"),
        ({"Total net": A + C, "Motor": A + B, "Fire": C + D}, "different bases"),
    ],
    ids=case_name,
)
def test_an_overlap_with_no_sure_total_is_refused(one_table, segments, message):
    files = one_table(segments)
    refused(files, message)
    name = list(segments)[-1]
    assert list(read_portfolio(files, ReadOptions(segment=name)).segments) == [name]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_part_is_known_by_its_name_in_every_layout(lay_out, layout):
    segments = {"Motor": A + B, "of which injury": A, "Fire": C + D, "Fire excl hail": C}
    assert totals(lay_out(segments, layout)) == {latest(A, B, C, D)}


def test_a_total_that_is_kept_for_its_parts_is_not_doubted(one_table):
    files = one_table({"Motor total": A + B, "BI": since(A, 2), "PD": since(B, 2), "Fire": C})
    assert read_portfolio(files, ReadOptions()).warnings == (
        "The total is of Motor total, Fire.",
        "Left out, as parts of 'Motor total', which has cells that they lack: BI, PD.",
    )


def test_a_small_faulty_part_does_not_have_its_total_refused(one_table):
    pets = (C / 50).round()
    (file,) = one_table({"Motor": A, "Fire": B, "Pets": pets, "Total": A + B + pets})
    file.write_text(file.read_text().replace(f"Pets,2020,2,{pets[1, 1]}", "Pets,2020,2,?"))
    assert list(read_portfolio([file], ReadOptions()).segments) == ["Motor", "Fire", "Pets"]


def test_a_total_in_proportion_to_its_parts_says_how_to_name_shares(one_table):
    portfolio = read_portfolio(one_table({"Book": HALF, "North": THIRD, "South": FIFTH}), ReadOptions())
    assert list(portfolio.left_out) == ["Book"]
    assert "put each share in its name" in portfolio.warnings[2]


@pytest.mark.parametrize("seed", range(12))
def test_smooth_segments_are_not_taken_for_sums(one_table, seed):
    """Of so many that develop alike, some come within a percent or two of adding up to another."""
    random = np.random.default_rng(seed)
    moves = random.uniform(1e3, 1e4, (16, 1, 1)) * 0.55 ** np.arange(SIZE)
    values = (moves * random.normal(1, 0.01, (16, SIZE, SIZE))).round().cumsum(axis=2) + 0 * A
    segments = {f"Line {at}": since(own, random.choice([0, 0, 2, 4])) for at, own in enumerate(values)}
    assert not read_portfolio(one_table(segments), ReadOptions()).left_out
