"""The workbook's formulas, worked out afresh by LibreOffice."""

import json

import openpyxl
import pytest

import rlcvar
from rlcvar.cli import main
from tests.commands.books import MARKUP, at_mid_year, lines
from tests.programs import recalculate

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
# Each change: a block's title, row and column, the new value, and the choices that say the same.
CHANGES = {
    "factor": ("Paid factors", "Selected", "2 to 3", 1.5, {"paid": {"tail": 1.08, "link_ratios": {2: 1.5}}}),
    "tail": ("Case incurred factors", "Selected", "Tail", 1.1, {"incurred": {"tail": 1.1}}),
    "exclusion": (
        *("Case incurred link ratios in the average: 1 for yes, 0 for no", "2019", "1 to 2", 0),
        {"incurred": {"tail": 1.02, "exclude": "2019:1"}},
    ),
    "override": (
        *("Selection", "2022", "Your own ultimate", 30000),
        {"origins": {2022: {"ultimate": 30000, "reason": "A large claim."}}},
    ),
}


def cell(sheet, title, label, heading):
    labels = [each.value for each in sheet["A"]]
    top = labels.index(title)
    headings = [each.value for each in sheet[top + 2]]
    return sheet.cell(labels.index(label, top) + 1, headings.index(heading) + 1)


def total(path, heading="Selected reserve"):
    return cell(
        openpyxl.load_workbook(path, data_only=True)["Summary"], "Reserve by segment", "Total", heading
    ).value


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbook")
    lines(MARKUP).to_csv(folder / "book.csv", index=False)
    (folder / "choices.yaml").write_text(json.dumps({"version": 1, "segments": CHOICES}))
    at_mid_year().to_csv(folder / "mid_year.csv", index=False)
    gaps = lines(["Gaps", "Nothing", "Other"]).query("line != 'Other'")
    gaps.loc[gaps["line"] == "Nothing", ["paid", "case_incurred", "ibnr"]] = 0
    gaps.loc[gaps["accident_year"] == 2020, "premium"] = 0
    gaps.loc[(gaps["accident_year"] % 3 == 0) & (gaps["lag"] == 1), "paid"] = 0
    gaps.to_csv(folder / "gaps.csv", index=False)
    gaps.query("line == 'Gaps'")[["accident_year", "lag", "paid"]].to_csv(folder / "paid.csv", index=False)
    runs = {"book": [f"--choices={folder / 'choices.yaml'}"], "mid_year": ["--part-year"]}
    for name, others in (runs | {"gaps": [str(folder / "paid.csv")]}).items():
        assert main(["review", str(folder / f"{name}.csv"), *others, f"--output={folder / name}.xlsx"]) == 0
    return folder


@pytest.fixture(scope="module")
def recalculated(written):
    """Saving by openpyxl drops every formula's value, so LibreOffice cannot just repeat ours."""
    (bare := written / "bare").mkdir()
    for name in "book", "mid_year", "gaps":
        openpyxl.load_workbook(written / f"{name}.xlsx").save(bare / f"{name}.xlsx")
    assert total(bare / "book.xlsx") is None
    for name, (*place, value, _) in CHANGES.items():
        book = openpyxl.load_workbook(written / "book.xlsx")
        cell(book[SHEET], *place).value = value
        book.save(bare / f"{name}.xlsx")
    recalculate(sorted(bare.iterdir()), written / "fresh")
    return written / "fresh"


def test_values_show_without_recalculation(written):
    expected = rlcvar.review(written / "book.csv", choices=written / "choices.yaml").loc["Total"]
    for heading, key in ("Selected reserve", "reserve"), ("IBNR", "ibnr"), ("Surplus", "surplus"):
        assert total(written / "book.xlsx", heading) == pytest.approx(expected[key])


@pytest.mark.parametrize("name", ["book", "mid_year", "gaps"])
def test_every_formula_comes_to_its_stored_value(written, recalculated, name):
    stored, fresh = (
        openpyxl.load_workbook(folder / f"{name}.xlsx", data_only=True) for folder in (written, recalculated)
    )
    sheets = openpyxl.load_workbook(written / f"{name}.xlsx")
    formulas = [
        (sheet.title, each.coordinate)
        for sheet in sheets
        for row in sheet
        for each in row
        if each.data_type == "f"
    ]
    assert len(formulas) > 300
    for sheet, place in formulas:
        ours, theirs = (book[sheet][place].value or 0 for book in (stored, fresh))
        assert theirs == pytest.approx(ours, abs=1e-6), (sheet, place)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_in_the_workbook_gives_what_the_same_choice_does(written, recalculated, name):
    choices = {"segments": CHOICES | {FIRST: CHOICES[FIRST] | CHANGES[name][-1]}}
    expected = rlcvar.review(written / "book.csv", choices=choices).loc["Total", "reserve"]
    change = expected - total(written / "book.xlsx")
    assert abs(change) > 1 and total(recalculated / f"{name}.xlsx") == pytest.approx(expected)
    assert total(recalculated / f"{name}.xlsx", "Change since the review") == pytest.approx(change, abs=1e-3)


def test_large_amounts_fit_their_columns(tmp_path):
    rows = lines()
    rows[["paid", "case_incurred", "ibnr", "premium"]] *= 10**6
    rows.to_csv(tmp_path / "book.csv", index=False)
    assert main(["review", str(tmp_path / "book.csv"), f"--output={tmp_path / 'book.xlsx'}"]) == 0
    for sheet in openpyxl.load_workbook(tmp_path / "book.xlsx"):
        assert sheet.column_dimensions["B"].width > len("270,780,000,000") + 1


def test_labels_stay_text(written, recalculated):
    for folder in written, recalculated:
        book = openpyxl.load_workbook(folder / "book.xlsx")
        assert book.sheetnames[:4] == ["Summary", "Methods and risk", "Basis", SHEET]
        for label in MARKUP:
            assert cell(book["Summary"], "Reserve by segment", label, "Segment").data_type == "s"
        quoting = [each for sheet in book for row in sheet for each in row if "HYPERLINK" in str(each.value)]
        assert {each.data_type for each in quoting} == {"s"}
