"""The workbook's formulas, worked out afresh by LibreOffice, against the review that reads it back."""

import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rlcvar
from rlcvar.cli import main
from tests.commands.books import MARKUP, at_mid_year, by_quarter, lines
from tests.commands.workbooks import cell, edit, shown, total, yellow_cells
from tests.programs import recalculate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FIRST, SHEET = MARKUP[0], "-1+1"
CHOICES = {
    FIRST: {"paid": {"tail": 1.08}, "incurred": {"tail": 1.02}},
    MARKUP[1]: {
        "paid": {"average": "simple", "exclude": "high,low", "tail": "inverse-power"},
        "incurred": {"last": 4, "link_ratios": {"2": 1.2}},
        "trend": "3%",
        "loss_ratio": {"2025": 0.8},
        "origins": {
            "2020": {"ultimate": 9000, "recoveries": True, "reason": "=HYPERLINK(A1)"},
            "2024": {"method": {"munich": 1, "paid_benktander": 2}, "reason": "Both."},
        },
    },
}
COUNTED = "link ratios in the average: 1 for yes, 0 for no"
# Changes in the first segment's sheet, and the choices that say the same.
CHANGES = {
    "factor": (
        [("Paid factors", "Your own", "2 to 3", 1.5)],
        {"paid": {"tail": 1.08, "link_ratios": {2: 1.5}}},
    ),
    "formula": (
        [("Paid factors", "Your own", "2 to 3", "=3/2")],
        {"paid": {"tail": 1.08, "link_ratios": {2: 1.5}}},
    ),
    "paid tail follows incurred": (
        [("Case incurred factors", "Your own", "Tail", 1.05), ("Paid factors", "Your own", "Tail", None)],
        {"incurred": {"tail": 1.05}, "paid": {}},
    ),
    "curve": ([("Paid factors", "Your own", "Tail", "Inverse-Power ")], {"paid": {"tail": "inverse-power"}}),
    "exclusion": (
        [(f"Case incurred {COUNTED}", "2019", "1 to 2", 0)],
        {"incurred": {"tail": 1.02, "exclude": "2019:1"}},
    ),
    "loss ratio": (
        [
            ("Expected loss ratios", "2025", "Your own loss ratio", 0.9),
            ("Cape Cod's settings", "Decay", "Value", 0),
        ],
        {"loss_ratio": {2025: "90%"}, "decay": 0},
    ),
    "method": (
        [("Your own weights", "All origins", "Expected loss ratio", 3)],
        {"method": "expected_loss"},
    ),
    "override": (
        [
            ("Your own ultimates", "2022", "Your own ultimate", 30000),
            ("Your own ultimates", "2022", "Reason", "A large claim."),
        ],
        {"origins": {2022: {"ultimate": 30000, "reason": "A large claim."}}},
    ),
}
READING = {"book": {}, "year": {}, "mid_year": {"part_year": True}, "quarters": {}, "gaps": {}, "paid": {}}
READING |= {"old_claim": {}, "noise": {}}
KINDS = "factors", "paid tail", "incurred tail", "exclusions", "loss ratios", "weights", "overrides"
AT_RANDOM = [
    *((name, kind) for name in ("year", "mid_year", "quarters") for kind in KINDS),
    *((name, "all") for name in READING),
]


def settled():
    """Link ratios so near to 1, on both sides, that the curve through those above it is not trusted."""
    paid = 1000 * np.cumprod([1, 1.012, 0.989, 1.009, 0.992, 1.007])
    rows = [(2020 + row, lag + 1, paid[lag] * (row + 1)) for row in range(6) for lag in range(6 - row)]
    return pd.DataFrame(rows, columns=["accident_year", "lag", "paid"])


def edit_at_random(sheet, kind, random):
    yellow = yellow_cells(sheet)

    def some(title, count, keep=lambda label, heading: True):
        found = [each for each in yellow.get(title, []) if keep(*each[:2])]
        return [found[index] for index in random.permutation(len(found))[:count]]

    years = [label for label, heading, _ in yellow["Your own ultimates"] if heading == "Reason"]
    for name in "Paid", "Case incurred":
        if kind in ("factors", "all"):
            for *_, each in some(f"{name} factors", 2, lambda _, heading: heading != "Tail"):
                each.value = random.uniform(0.98, 1.3)
        if kind in (f"{name.split()[-1].lower()} tail", "all"):
            for *_, each in some(f"{name} factors", 1, lambda _, heading: heading == "Tail"):
                each.value = random.uniform(1, 1.2) if kind != "all" or random.random() < 0.4 else None
        if kind in ("exclusions", "all"):
            for *_, each in some(f"{name} {COUNTED}", 3, lambda label, _: label in years[2:]):
                each.value = 1 - each.value
    if kind in ("loss ratios", "all"):
        for *_, each in some("Expected loss ratios", 3):
            each.value = random.uniform(0.5, 1.1)
        for label, _, each in some("Cape Cod's settings", 2):
            each.value = random.uniform(0.5, 1) if label == "Decay" else random.uniform(-0.05, 0.1)
    if kind in ("weights", "all"):
        for origin in years[-3:]:
            for _, heading, each in some(
                "Your own weights", 99, lambda label, _, origin=origin: label == origin
            ):
                each.value = "Blended." if heading == "Reason" else random.uniform(0, 3)
    if kind in ("overrides", "all"):
        cell(sheet, "Your own ultimates", years[1], "Your own ultimate").value = random.uniform(4e4, 5e4)
        cell(sheet, "Your own ultimates", years[1], "Reason").value = "One claim, #12: settled."


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbook")
    (folder / "choices.yaml").write_text(json.dumps({"version": 1, "segments": CHOICES}))
    gaps = lines(["Gaps", "Nothing", "Other"]).query("line != 'Other'")
    gaps.loc[gaps["line"] == "Nothing", ["paid", "case_incurred", "ibnr"]] = 0
    gaps.loc[gaps["accident_year"] == 2020, "premium"] = 0
    gaps.loc[(gaps["accident_year"] % 3 == 0) & (gaps["lag"] == 1), "paid"] = 0
    old_claim = lines().query("line == 'Other liability'").copy()
    old_claim.loc[old_claim["accident_year"] == 2016, "case_incurred"] += 3000
    books = {
        "old_claim": old_claim,
        "noise": settled(),
        "book": lines(MARKUP),
        "year": lines().query("line == 'Other liability'"),
        "mid_year": at_mid_year(),
        "quarters": by_quarter(),
        "gaps": gaps,
        "paid": gaps.query("line == 'Gaps'")[["accident_year", "lag", "paid"]],
    }
    # This link ratio is spread over four steps, by their averages.
    (folder / "spread.yaml").write_text("version: 1\ndefaults: {paid: {link_ratios: {3-15: 3.5}}}")
    flags = {
        "book": [f"--choices={folder / 'choices.yaml'}"],
        "mid_year": ["--part-year"],
        "quarters": [f"--choices={folder / 'spread.yaml'}"],
    }
    for name, rows in books.items():
        rows.to_csv(source := folder / f"{name}.csv", index=False)
        assert main(["review", str(source), *flags.get(name, []), f"--output={folder / name}.xlsx"]) == 0
    return folder


@pytest.fixture(scope="module")
def recalculated(written):
    (bare := written / "bare").mkdir()
    for name in READING:
        edit(written / f"{name}.xlsx", bare / f"{name}.xlsx", None)
    assert total(bare / "book.xlsx") is None
    for name, (changes, _) in CHANGES.items():
        edit(written / "book.xlsx", bare / f"{name}.xlsx", SHEET, *changes)
    for seed, (name, kind) in enumerate(AT_RANDOM):
        book = openpyxl.load_workbook(written / f"{name}.xlsx")
        for sheet in book.worksheets[5:8] if name == "book" else book.worksheets[5:6]:
            edit_at_random(sheet, kind, np.random.default_rng(seed))
        book.save(bare / f"{name} {kind}.xlsx")
    edit(written / "book.xlsx", bare / "typed over.xlsx", SHEET, ("Paid factors", "Selected", "2 to 3", 1.5))
    edit(
        written / "gaps.xlsx",
        bare / "no figure.xlsx",
        "Gaps",
        ("Your own weights", "All origins", "Paid BF", 1),
    )
    recalculate(sorted(bare.iterdir()), written / "fresh")
    return written / "fresh"


def test_values_show_without_recalculation(written):
    expected = rlcvar.review(written / "book.csv", choices=written / "choices.yaml").loc["Total"]
    for heading, key in ("Selected reserve", "reserve"), ("IBNR", "ibnr"), ("Surplus", "surplus"):
        assert total(written / "book.xlsx", heading) == pytest.approx(expected[key])


@pytest.mark.parametrize("name", READING)
def test_every_formula_comes_to_its_stored_value(written, recalculated, name):
    stored, fresh = (shown(folder / f"{name}.xlsx") for folder in (written, recalculated))
    sheets = openpyxl.load_workbook(written / f"{name}.xlsx")
    formulas = [
        (sheet.title, each.coordinate)
        for sheet in sheets
        for row in sheet
        for each in row
        if each.data_type == "f"
    ]
    assert len(formulas) > 200
    for sheet, place in formulas:
        ours, theirs = (book[sheet][place].value or 0 for book in (stored, fresh))
        assert theirs == pytest.approx(ours, abs=1e-6), (sheet, place)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_in_the_workbook_gives_what_the_same_choice_does(written, recalculated, name):
    choices = {"segments": CHOICES | {FIRST: CHOICES[FIRST] | CHANGES[name][1]}}
    expected = rlcvar.review(written / "book.csv", choices=choices).loc["Total"]
    change, edited = expected["reserve"] - total(written / "book.xlsx"), recalculated / f"{name}.xlsx"
    assert abs(change) > 1 and total(edited) == pytest.approx(expected["reserve"], rel=1e-10)
    assert total(edited, "Change since the review") == pytest.approx(change, abs=1e-3)
    read_back = rlcvar.review(written / "book.csv", choices=edited).loc["Total"]
    assert read_back.to_dict() == pytest.approx(expected.to_dict(), rel=1e-10, nan_ok=True)


@pytest.mark.parametrize(("name", "kind"), AT_RANDOM)
def test_an_edited_workbook_reads_back_as_it_shows_and_so_does_its_yaml(
    written, recalculated, command, name, kind
):
    source, edited = written / f"{name}.csv", recalculated / f"{name} {kind}.xlsx"
    flags, reserve = ["--part-year"] if READING[name] else [], total(edited)
    assert abs(reserve - total(written / f"{name}.xlsx")) > 0.01
    as_yaml = edited.with_suffix(".yaml")
    status, out, err = command(
        "review", source, *flags, "--choices", edited, "--write-choices", as_yaml, "--format=json"
    )
    assert status == 0, err
    assert json.loads(out)["total"]["reserve"] == pytest.approx(reserve, rel=1e-10)
    again = rlcvar.review(source, choices=as_yaml, **READING[name])
    assert again.loc["Total", "reserve"] == json.loads(out)["total"]["reserve"]


def test_a_workbook_that_was_only_saved_again_keeps_its_choices(written, recalculated):
    ours, theirs = (
        rlcvar.review(written / "book.csv", choices=each)
        for each in (written / "choices.yaml", recalculated / "book.xlsx")
    )
    assert theirs.equals(ours) and theirs.attrs["choices"] == ours.attrs["choices"]


def test_no_stale_figure_looks_current(written, recalculated):
    def out_of_date(book):
        return [
            sheet.title
            for sheet in book
            if any(str(each.value).startswith("Out of date") for each in sheet["A"])
        ]

    assert out_of_date(shown(recalculated / "book.xlsx")) == []
    book = shown(path := recalculated / "override.xlsx")
    assert out_of_date(book) == ["Summary", "Methods and risk", "Basis", SHEET]
    headline, before = book["Summary"]["A3"].value, total(written / "book.xlsx")
    assert headline.startswith(f"The selected reserve is {total(path):,.0f}: ")
    assert headline.endswith(f" {total(path, 'IBNR'):,.0f} of IBNR. It was {before:,.0f} when reviewed.")
    assert cell(book["Summary"], "Sign-off", "Approved by", "Reserve").value == total(path)
    moved = [
        cell(each["By origin"], "All segments", "2022", "Selected reserve").value
        for each in (shown(written / "book.xlsx"), book)
    ]
    assert moved[1] - moved[0] == pytest.approx(total(path) - before)


def test_a_formula_that_was_typed_over_is_named(written, recalculated, command):
    status, _, err = command("review", written / "book.csv", "--choices", recalculated / "typed over.xlsx")
    place = cell(shown(written / "book.xlsx")[SHEET], "Paid factors", "Selected", "2 to 3").coordinate
    assert status == 2 and f"cell {place} of sheet '{SHEET}' shows 1.5, and the yellow cells give" in err


def test_weight_on_a_method_with_no_figure_gives_no_total(written, recalculated, command):
    book = shown(path := recalculated / "no figure.xlsx")
    assert total(path) == "#N/A" and book["Summary"]["A3"].value.startswith("There is no total")
    status, _, err = command("review", written / "gaps.csv", "--choices", path)
    place = cell(book["Gaps"], "Your own weights", "All origins", "Paid BF").coordinate
    assert status == 2 and f"cell {place} of sheet 'Gaps'" in err and "no figure for 2020" in err


def test_the_books_reach_the_default_tails_exceptions(written):
    sheet = shown(written / "old_claim.xlsx").worksheets[5]
    assert cell(sheet, "Paid tail from incurred", "Oldest origin", "1 if set apart").value == 1
    sheet = shown(written / "noise.xlsx").worksheets[5]
    assert cell(sheet, "Paid tail curves", "Log-linear", "Next 100 factors").value > 1
    assert cell(sheet, "Paid tail curves", "Log-linear", "Tail").value == "n/a"


def test_what_stands_beside_the_selection(written):
    rows, sheet = lines().query("line == 'Other liability'"), shown(written / "year.xlsx").worksheets[5]
    paid = rows.pivot(index="accident_year", columns="lag", values="paid").loc[:2024]
    for label, years in ("All-year", 99), ("Five-year", 5), ("Three-year", 3):
        expected = paid[2].tail(years).sum() / paid[1].tail(years).sum()
        assert cell(sheet, "Paid factors", f"{label} average", "1 to 2").value == pytest.approx(expected)
    newest = rows.query("accident_year == 2025").iloc[0]
    share = cell(sheet, "Paid over case incurred", "2025", "1").value
    assert share == pytest.approx(newest["paid"] / newest["case_incurred"])
    assert sum("charts/chart" in name for name in zipfile.ZipFile(written / "year.xlsx").namelist()) == 2


def test_large_amounts_fit_their_columns(tmp_path):
    rows = lines()
    rows[["paid", "case_incurred", "ibnr", "premium"]] *= 10**6
    rows.to_csv(tmp_path / "book.csv", index=False)
    assert main(["review", str(tmp_path / "book.csv"), f"--output={tmp_path / 'book.xlsx'}"]) == 0
    for sheet in openpyxl.load_workbook(tmp_path / "book.xlsx"):
        assert (
            sheet.sheet_state == "hidden" or sheet.column_dimensions["B"].width > len("270,780,000,000") + 1
        )


def test_labels_stay_text(written, recalculated):
    for folder in written, recalculated:
        book = openpyxl.load_workbook(folder / "book.xlsx")
        assert book.sheetnames[:6] == ["Summary", "By origin", "Methods and risk", "Basis", "rlcvar", SHEET]
        for label in MARKUP:
            assert cell(book["Summary"], "Reserve by segment", label, "Segment").data_type == "s"
        quoting = [each for sheet in book for row in sheet for each in row if "HYPERLINK" in str(each.value)]
        assert {each.data_type for each in quoting} == {"s"}
