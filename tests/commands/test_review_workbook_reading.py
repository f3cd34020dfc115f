"""Reading a workbook back: what its edits come to, and what is refused. Nothing here is recalculated."""

import datetime
import json
import shutil

import openpyxl
import pandas as pd
import pytest

import rlcvar
from rlcvar.cli import main
from tests.commands.books import MARKUP, lines
from tests.commands.workbooks import cell, edit, shown

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ["Motor", "Home", "Marine"]
COUNTED = "Paid link ratios in the average: 1 for yes, 0 for no"
AWKWARD = '=HYPERLINK("a") \t<r>a</r>\n  é, #3: \\ "'
CHOICES = {
    "version": 1,
    "confidence": "80%",
    "discount": "curve.csv",
    "defaults": {
        "paid": {"last": 5, "tail": 1.05, "tail_se": 0.01, "tail_sigma": 0.5},
        "method": {"paid_bf": 1 / 3, "incurred_bf": 2 / 3},
        "origins": {"2025": {"method": "incurred_bf", "reason": "Young."}},
    },
    "segments": {
        "home": {
            "paid": {"exclude": ["high", "2022:1"], "link_ratios": {"3": 1.2345678901234567}},
            "loss_ratio": "70%",
            "reason": AWKWARD,
            "origins": {"2020": {"ultimate": 10, "recoveries": True, "reason": AWKWARD}},
        },
        "Marine": {"paid": {"exclude": ["2022:1", "2016:1"]}},
    },
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading")
    lines(NAMES).to_csv(folder / "book.csv", index=False)
    lines(NAMES).query("line == 'Motor' and accident_year > 2020").to_csv(folder / "small.csv", index=False)
    (folder / "curve.csv").write_text("term,rate\n1,2%\n10,3%\n")
    (folder / "choices.yaml").write_text(json.dumps(CHOICES))
    assert main(["review", str(folder / "small.csv"), f"--output={folder / 'small.xlsx'}"]) == 0
    flags = f"--choices={folder / 'choices.yaml'}", f"--output={folder / 'book.xlsx'}"
    assert main(["review", str(folder / "book.csv"), *flags]) == 0
    return folder


@pytest.fixture
def edited(tmp_path):
    return tmp_path / "edited.xlsx"


@pytest.fixture
def refusal(folder, edited, command):
    def run(*flags, source=folder / "small.csv"):
        status, out, err = command("review", source, "--choices", edited, *flags)
        assert status == 2 and not out and err.count("\n") == 1 and str(edited) in err
        return err

    return run


def test_an_unedited_workbook_gives_the_very_same_review(folder, review_json):
    ours, theirs = (
        review_json(folder / "book.csv", "--choices", folder / each) for each in ("choices.yaml", "book.xlsx")
    )
    assert [row["name"] for row in theirs.pop("inputs")] == ["book.csv", "book.xlsx", "curve.csv"]
    del ours["inputs"]
    assert theirs == ours


def test_what_a_spreadsheet_takes_for_an_escape_comes_back_as_written(folder, edited, command, tmp_path):
    reason = "<r> _x0041_ </r>" * 3000  # longer than a cell can hold
    (choices := tmp_path / "choices.yaml").write_text(
        json.dumps({"version": 1, "defaults": {"reason": reason}})
    )
    assert command("review", folder / "small.csv", "--choices", choices, "--output", edited)[0] == 0
    found = rlcvar.review(folder / "small.csv", choices=edited).attrs["choices"]
    assert found["defaults"] == {"reason": reason} and "segments" not in found


def test_it_may_be_moved_with_its_yield_curve_and_read_for_one_segment(tmp_path, command, folder):
    (old := tmp_path / "old").mkdir()
    shutil.copy(folder / "curve.csv", old)
    flags = "--discount", old / "curve.csv", "--output", old / "review.xlsx"
    assert command("review", folder / "book.csv", *flags)[0] == 0
    expected = rlcvar.review(folder / "book.csv", discount=old / "curve.csv").loc["Home"]
    found = rlcvar.review(
        folder / "book.csv", choices=old.rename(tmp_path / "new") / "review.xlsx", segment="Home"
    )
    assert found.loc["Total", "discounted_reserve"] == pytest.approx(expected["discounted_reserve"])


@pytest.mark.parametrize(
    ("sheet", "change", "key", "expected"),
    [
        ("Motor", (COUNTED, "2023", "1 to 2", 0), "paid", {"exclude": ["2023:12-24"]}),
        ("Marine", (COUNTED, "2022", "1 to 2", 1), "paid", {"exclude": ["2016:12-24"]}),
        (
            "Home",
            ("Expected loss ratios", "2025", "Your own loss ratio", 0.9),
            "loss_ratio",
            {"all": 0.7, "2025": 0.9},
        ),
        ("Home", ("Paid factors", "Your own", "3 to 4", None), "paid", {"exclude": ["high", "2022:1"]}),
        ("Motor", ("Your own weights", "2025", "Incurred BF", 0), "origins", {}),
        (
            "Motor",
            ("Your reason for this segment's choices", "All origins", "Reason", 2024),
            "reason",
            "2024",
        ),
    ],
)
def test_an_edit_changes_its_own_choice_and_leaves_the_rest(folder, edited, sheet, change, key, expected):
    edit(folder / "book.xlsx", edited, sheet, change)
    before, after = (
        rlcvar.review(folder / "book.csv", choices=each).attrs["choices"]
        for each in (folder / "book.xlsx", edited)
    )
    before["segments"].setdefault(sheet, {})[key] = expected
    assert after == before


def test_a_default_is_taken_back_in_one_segment_alone(folder, edited):
    edit(
        folder / "book.xlsx",
        edited,
        "Motor",
        ("Paid factors", "Your own", "Tail", None),
        *(
            (COUNTED, str(year), f"{age} to {age + 1}", 1)
            for age in range(1, 5)
            for year in range(2016, 2021 - age)
        ),
        *(("Your own weights", "All origins", method, None) for method in ("Paid BF", "Incurred BF")),
        ("Your own weights", "2025", "Incurred BF", None),
    )
    choices = None, folder / "choices.yaml", edited
    plain, before, after = (rlcvar.review(folder / "book.csv", choices=each)["reserve"] for each in choices)
    assert after["Motor"] == plain["Motor"] != before["Motor"]
    assert after[["Home", "Marine"]].equals(before[["Home", "Marine"]])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("Paid factors", "Your own", "1 to 2", "1.5"), "takes a number, and holds the text '1.5'"),
        (("Paid factors", "Your own", "1 to 2", datetime.date(2026, 5, 1)), "holds the date"),
        (("Paid factors", "Your own", "1 to 2", "=B5"), "a formula with no saved value"),
        (("Paid factors", "Your own", "1 to 2", "#DIV/0!"), "shows the error #DIV/0!"),
        (("Paid factors", "Your own", "1 to 2", 0), "must be a positive number"),
        (("Paid factors", "Your own", "Tail", "about 5%"), "takes a number, loglinear or inverse-power"),
        (("Paid factors", "Your own", "Tail", 0.05), "is a factor from 0.5 to 100"),
        (("Paid factors", "Selected", "1 to 2", 1.5), "Only those are read"),
        ((COUNTED, "2022", "1 to 2", 0.5), "1 for yes or 0 for no"),
        (("Expected loss ratios", "2025", "Your own loss ratio", 72), "such as 0.7 or 70%"),
        (("Cape Cod's settings", "Decay", "Value", None), "needs Cape Cod's decay"),
        (("Your own weights", "2025", "Paid BF", -1), "a weight of 0 or more"),
        (("Your own ultimates", "2025", "Your own ultimate", True), "takes a number"),
        (("Selection", "2025", "Selected ultimate", 9000), "Only those are read"),
        (("Paid, cumulative by age", "2022", "2", 1), "holds '1', and the data has"),
        (("Case incurred, cumulative by age", "2025", "2", 1), "and the data has nothing"),
        (("Expected loss ratios", "2025", "Premium", None), "holds nothing"),
    ],
)
def test_a_wrong_cell_is_named(folder, edited, refusal, change, words):
    place = edit(folder / "small.xlsx", edited, "Motor", change)
    assert f"cell {place} of sheet 'Motor'" in (error := refusal()) and words in error


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            [
                ("Your own ultimates", "2025", "Your own ultimate", 9e4),
                ("Your own ultimates", "2025", "Reason", " "),
            ],
            "needs a reason for your own ultimate of 2025",
        ),
        (
            [("Your own weights", "2025", "Paid BF", 1), ("Your own weights", "2025", "Reason", None)],
            "needs a reason for your own weights of 2025",
        ),
        (
            [
                ("Your own ultimates", "2025", "Reason", "Low."),
                ("Your own ultimates", "2025", "Your own ultimate", 5),
            ],
            "already paid. Correct it, or put 1 in the cell beside it",
        ),
        (
            [(COUNTED, "2021", "4 to 5", 0), ("Paid factors", "Your own", "4 to 5", None)],
            "no link ratio is left to average",
        ),
        (
            [("Paid factors", "Your own", "4 to 5", 9), ("Paid factors", "Your own", "Tail", "loglinear")],
            "does not fit",
        ),
    ],
)
def test_a_choice_that_cannot_stand_is_named_by_its_cell(folder, edited, refusal, changes, words):
    place = edit(folder / "small.xlsx", edited, "Motor", *changes)
    assert f"cell {place} of sheet 'Motor'" in (error := refusal()) and words in error


def test_rows_and_columns_may_be_inserted_and_sheets_renamed_moved_and_hidden(folder, edited):
    edit(folder / "book.xlsx", edited, "Home", ("Case incurred factors", "Your own", "Tail", 1.1))
    expected = rlcvar.review(folder / "book.csv", choices=edited)
    book = openpyxl.load_workbook(edited)
    sheet, tail = book["Home"], cell(book["Home"], "Case incurred factors", "Your own", "Tail")
    for merged in list(sheet.merged_cells.ranges):
        sheet.unmerge_cells(str(merged))
    for row in tail.row, 30, 7, 1:
        sheet.insert_rows(row, 2)
        sheet.cell(row, 1).value = "My note"
    sheet.insert_cols(3)
    sheet.insert_cols(1)
    book["Motor"].title, sheet.title, book["rlcvar"].title = "Mine", "Motor", "Other"
    book["Marine"].sheet_state = "hidden"
    book.move_sheet(sheet, -4)
    book.create_sheet("Scratch", 0)["A1"] = "Selection"
    del book["By origin"]
    book.save(edited)
    assert rlcvar.review(folder / "book.csv", choices=edited).equals(expected)


def delete_row(book):
    book["Motor"].delete_rows(cell(book["Motor"], "Your own ultimates", "2023", "Reason").row)


def repeat_label(book):
    cell(book["Motor"], "Paid factors", "By default", "Step").value = "Your own"


def retitle(book):
    next(each for each in book["Motor"]["A"] if each.value == "Paid factors").value = "Mine"


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (delete_row, "of sheet 'Motor' has no row '2023'"),
        (repeat_label, "of sheet 'Motor' has more than one row 'Your own'"),
        (retitle, "sheet 'Motor' has no table 'Paid factors'"),
        (lambda book: book.remove(book["Motor"]), "the sheet for 'Motor' is gone"),
        (lambda book: book.copy_worksheet(book["Motor"]), "'Motor' and 'Motor Copy' are both for"),
        (lambda book: book.remove(book["rlcvar"]), "lacks the hidden sheet 'rlcvar'"),
        (lambda book: book["rlcvar"].cell(2, 1, "{}"), "the hidden sheet 'rlcvar' was changed"),
        (lambda book: book["rlcvar"].cell(1, 2, 2), "has format 2, and this rlcvar reads up to 1"),
    ],
)
def test_a_damaged_workbook_is_refused(folder, edited, refusal, damage, words):
    book = openpyxl.load_workbook(folder / "small.xlsx")
    damage(book)
    book.save(edited)
    assert words in refusal()


def test_a_file_that_is_no_reviews_workbook_is_refused(edited, refusal):
    assert "cannot be read" in refusal()
    edited.write_text("version: 1")
    assert "the workbook is damaged" in (error := refusal()) and "CSV" not in error
    lines().to_excel(edited)
    assert "is not a review's workbook" in refusal()


def test_a_workbook_for_other_data_is_refused(folder, edited, refusal, tmp_path):
    shutil.copy(folder / "small.xlsx", edited)
    rows, other = pd.read_csv(folder / "small.csv"), tmp_path / "other.csv"
    assert "of sheet 'Motor' is valued at 2025-12-31, and the data at 2024-12-31" in refusal("--as-of=2024")
    cases = {
        "it has no sheet for 'Home', 'Marine'": lines(NAMES),
        "has 5 origins from 2021 to 2025, and the data has 4": rows.query("accident_year > 2021"),
        "and the data has '": rows.assign(paid=rows["paid"] + (rows["lag"] == 3)),
        "do not both have case incurred, or premium": rows.drop(columns="premium"),
    }
    for words, data in cases.items():
        data.to_csv(other, index=False)
        assert words in (error := refusal(source=other)) and "--write-choices" in error


def test_names_and_typed_reasons_stay_text_on_the_way_to_yaml(tmp_path, command, edited):
    source, written, as_yaml = tmp_path / "book.csv", tmp_path / "review.xlsx", tmp_path / "choices.yaml"
    lines([MARKUP[0], "Selection", "rlcvar"]).to_csv(source, index=False)
    assert command("review", source, "--output", written)[0] == 0
    reason = "no: #3, 'a' \"b\"\n<b>1,500</b>"
    changes = (
        ("Your own ultimates", "2025", *each) for each in (("Your own ultimate", 9e4), ("Reason", reason))
    )
    edit(written, edited, "Selection", *changes)
    assert command("review", source, "--choices", edited, "--write-choices", as_yaml)[0] == 0
    assert rlcvar.review(source, choices=as_yaml).attrs["choices"]["segments"] == {
        "Selection": {"origins": {"2025": {"ultimate": 9e4, "reason": reason}}}
    }


def test_the_workbook_that_is_read_is_not_written_over(folder, edited, command):
    shutil.copy(folder / "small.xlsx", edited)
    assert command("review", folder / "small.csv", "--choices", edited, "--output", edited)[0] == 2


def test_another_versions_figures_may_differ_with_a_warning(folder, edited, review_json, monkeypatch):
    place = edit(folder / "small.xlsx", edited, "Motor", ("Selection", "2025", "Selected ultimate", 9000))
    monkeypatch.setattr(rlcvar, "__version__", "99.0")
    warnings = review_json(folder / "small.csv", "--choices", edited)["warnings"]
    assert any(f"differs: cell {place} of sheet 'Motor' shows 9,000" in each for each in warnings)


def test_last_times_choice_stands_beside_the_selected_factor(folder, edited, command, tmp_path):
    (choices := tmp_path / "choices.yaml").write_text("version: 1\ndefaults: {paid: {link_ratios: {2: 1.9}}}")
    source, previous = folder / "small.csv", tmp_path / "previous.json"
    assert command("review", source, "--as-of=2024", "--choices", choices, "--output", previous)[0] == 0
    assert command("review", source, "--previous", previous, "--output", edited)[0] == 0
    sheet = shown(edited)["Motor"]
    assert cell(sheet, "Paid factors", "Last time's choice", "2 to 3").value == pytest.approx(1.9)
    assert cell(sheet, "Paid factors", "Selected", "2 to 3").value != pytest.approx(1.9)


def test_a_warning_that_quotes_a_figure_is_among_those_that_go_out_of_date(folder, edited, command, tmp_path):
    (choices := tmp_path / "choices.yaml").write_text("version: 1\ndefaults: {paid: {tail: 1.2}}")
    flags = folder / "small.csv", "--choices", choices
    assert command("review", *flags, "--as-of=2024", "--output", tmp_path / "previous.json")[0] == 0
    assert command("review", *flags, "--previous", tmp_path / "previous.json", "--output", edited)[0] == 0
    starts = [str(each.value)[:16] for each in shown(edited)["Summary"]["A"]]
    assert starts.index("As reviewed, and") < starts.index("The paid tail of") < starts.index("To look into")
