"""A method that is added as the manual says reaches every part of the review."""

import re
from pathlib import Path

import numpy as np
import pytest

from rlcvar.reserving import methods
from rlcvar.reserving.methods import METHODS, ReservingMethod
from rlcvar.reserving.selection import default_selection
from tests.commands.workbooks import cell, edit, shown
from tests.programs import recalculate

CHOICES = "version: 1\ndefaults: {method: {plan: 1, twice_paid: 1}, loss_ratio: 50%}"
PAID = np.array([[100, 220, 242], [100, 180, np.nan], [50, np.nan, np.nan]])


@pytest.fixture
def added(tmp_path):
    """Adds the manual's method, and one without a spreadsheet formula. Gives choices that use both."""
    manual = (Path(__file__).parents[2] / "docs" / "methods.md").read_text("utf-8")
    exec(re.search("```py\n(.*?)```", manual, re.DOTALL)[1], dict(vars(methods)))
    METHODS["twice_paid"] = ReservingMethod("Twice paid", lambda given: 2 * given.projections["paid"].latest)
    (path := tmp_path / "choices.yaml").write_text(CHOICES)
    yield path
    del METHODS["plan"], METHODS["twice_paid"]


def test_it_can_be_chosen_and_is_in_the_json(added, book, review_json):
    found = review_json(book, "--choices", added)
    origins = found["details"]["All"]["origins"]
    assert [row["plan"] for row in origins] == [200, 165, 110]
    assert [row["ultimate"] for row in origins] == [342, 262.5, 105]
    assert (found["total"]["plan"], found["total"]["twice_paid"]) == (3, 472)


def test_it_is_on_the_page_and_in_the_starter(added, book, command, tmp_path):
    page, starter = tmp_path / "page.html", tmp_path / "starter.yaml"
    assert command("review", book, "--choices", added, "--output", page, "--write-choices", starter)[0] == 0
    assert "Plan 50%, Twice paid 50%" in page.read_text("utf-8")
    assert re.search("^#.* twice_paid", starter.read_text("utf-8"), re.MULTILINE)


def test_the_workbook_has_its_formula_or_else_its_values(added, book, command, tmp_path):
    path = tmp_path / "review.xlsx"
    assert command("review", book, "--choices", added, "--output", path)[0] == 0
    assert cell(shown(path)["All"], "Ultimate by each method", "2025", "Twice paid").value == 100
    weight, ratio = tmp_path / "weight.xlsx", tmp_path / "ratio.xlsx"
    edit(path, weight, "All", ("Your own weights", "All origins", "Plan", 3))
    edit(path, ratio, "All", ("Expected loss ratios", "2025", "Your own loss ratio", 1))
    recalculate([weight, ratio], tmp_path / "fresh")
    fresh = shown(tmp_path / "fresh" / weight.name)["All"]
    assert cell(fresh, "Selection", "2025", "Selected ultimate").value == (3 * 110 + 100) / 4
    fresh = shown(tmp_path / "fresh" / ratio.name)["All"]
    assert cell(fresh, "Ultimate by each method", "2025", "Plan").value == 220
    # What a method without a formula rests on is not known, so its figure is not trusted after an edit.
    assert cell(fresh, "Ultimate by each method", "2025", "Twice paid").value == "n/a"


def test_plain_arrays_give_its_ultimates_and_payments(added):
    selection = default_selection(PAID, None, None)
    assert selection.with_fallback("plan") is None
    assert selection.with_fallback("paid_bf") == pytest.approx(selection.ultimates["paid_chain_ladder"])
    payments = selection.expected_payments(selection.with_fallback("twice_paid")).payments
    assert payments.sum(axis=1) == pytest.approx([242, 180, 50])
    assert payments[2, 0] / payments[2, 1] == pytest.approx(50 / 10)  # as 50 grows to 100 and to 110


def test_the_expected_loss_ratio_method_ignores_an_origins_own_claims(book, review_json, tmp_path):
    (path := tmp_path / "choices.yaml").write_text(
        "version: 1\ndefaults: {method: expected_loss, loss_ratio: {2025: 60%}, decay: 1}"
    )
    origins = review_json(book, "--choices", path)["details"]["All"]["origins"]
    # Incurred develops by 0.92 and then 0.9.
    cape_cod = (243 + 190 + 100) / (400 + 330 / 0.9 + 220 / (0.9 * 0.92))
    assert [row["ultimate"] for row in origins] == pytest.approx([400 * cape_cod, 330 * cape_cod, 132])


def test_the_expected_loss_ratio_method_has_no_figure_for_claims_without_premium():
    selection = default_selection(PAID, None, np.array([400, 0, 220.0]))
    assert np.isnan(selection.ultimates["expected_loss"]).tolist() == [False, True, False]
