"""A method that is added as the manual says reaches every part of the review."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from rlcvar.reserving import methods
from rlcvar.reserving.methods import METHODS, ReservingMethod
from rlcvar.reserving.selection import default_selection
from tests.commands.test_review_workbook import cell
from tests.programs import recalculate

CHOICES = "version: 1\ndefaults: {method: {expected_loss: 1, twice_paid: 1}, loss_ratio: 50%}"
PAID = np.array([[100, 220, 242], [100, 180, np.nan], [50, np.nan, np.nan]])


@pytest.fixture
def added(tmp_path):
    """Adds the manual's method, and one without a spreadsheet formula. Gives choices that use both."""
    manual = (Path(__file__).parents[2] / "docs" / "methods.md").read_text("utf-8")
    exec(re.search("```py\n(.*?)```", manual, re.DOTALL)[1], dict(vars(methods)))
    METHODS["twice_paid"] = ReservingMethod("Twice paid", lambda given: 2 * given.projections["paid"].latest)
    (path := tmp_path / "choices.yaml").write_text(CHOICES)
    yield path
    del METHODS["expected_loss"], METHODS["twice_paid"]


def test_it_can_be_chosen_and_is_in_the_json(added, book, review_json):
    found = review_json(book, "--choices", added)
    origins = found["details"]["All"]["origins"]
    assert [row["expected_loss"] for row in origins] == [200, 165, 110]
    assert [row["ultimate"] for row in origins] == [342, 262.5, 105]
    assert (found["total"]["expected_loss"], found["total"]["twice_paid"]) == (3, 472)


def test_it_is_on_the_page_and_in_the_starter(added, book, command, tmp_path):
    page, starter = tmp_path / "page.html", tmp_path / "starter.yaml"
    assert command("review", book, "--choices", added, "--output", page, "--write-choices", starter)[0] == 0
    assert "Expected loss 50%, Twice paid 50%" in page.read_text("utf-8")
    assert re.search("^#.* twice_paid", starter.read_text("utf-8"), re.MULTILINE)


def test_the_workbook_has_its_formula_or_else_its_values(added, book, command, tmp_path):
    path = tmp_path / "review.xlsx"
    assert command("review", book, "--choices", added, "--output", path)[0] == 0
    written = openpyxl.load_workbook(path)
    assert cell(written["All"], "Ultimate by each method", "2025", "Twice paid").value == 100
    cell(written["All"], "Paid by origin", "2025", "Expected loss ratio").value = 1
    written.save(path)
    recalculate([path], tmp_path / "fresh")
    fresh = openpyxl.load_workbook(tmp_path / "fresh" / path.name, data_only=True)["All"]
    assert cell(fresh, "Selection", "2025", "Selected ultimate").value == (220 + 100) / 2


def test_plain_arrays_give_its_ultimates_and_payments(added):
    selection = default_selection(PAID, None, None)
    assert selection.with_fallback("expected_loss") is None
    assert selection.with_fallback("paid_bf") == pytest.approx(selection.ultimates["paid_chain_ladder"])
    payments = selection.expected_payments(selection.with_fallback("twice_paid")).payments
    assert payments.sum(axis=1) == pytest.approx([242, 180, 50])
    assert payments[2, 0] / payments[2, 1] == pytest.approx(50 / 10)  # as 50 grows to 100 and to 110
