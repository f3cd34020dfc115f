"""Ordinary files of every kind give the book's own reserve, or a refusal, and never another figure."""

import json
import random
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from rlcvar.cli import main
from rlcvar.errors import RlcvarError
from tests.reader import forms, look_alikes
from tests.reader.books import chain_ladder_reserve, random_book
from tests.reader.forms import thousands
from tests.reader.saving import as_text, beside, changed, observed, only

READ, REFUSED = forms.READ | look_alikes.READ, forms.REFUSED | look_alikes.REFUSED
FILES = Path(__file__).parent / "files"
MORE_FILES = FILES.with_name("more_files")
BOOK = random_book(0, size=7)


@pytest.mark.parametrize(
    "case", json.loads((FILES / "cases.json").read_text()), ids=lambda case: case["file"]
)
def test_sample_files(case, capsys):
    status = main(["reserve", str(FILES / case["file"]), *case["flags"], "--format", "json"])
    out, err = capsys.readouterr()
    if status:
        assert re.search(case.get("refusal") or case["or_refusal"], err.split(case["file"])[-1])
    else:
        total = json.loads(out)["total"]
        assert {name: total[name] for name in case["total"]} == pytest.approx(case["total"], abs=0.006)


@pytest.mark.parametrize(
    "case", json.loads((MORE_FILES / "cases.json").read_text("utf-8")), ids=lambda case: case["file"]
)
def test_more_sample_files(case, capsys, monkeypatch):
    monkeypatch.chdir(MORE_FILES)  # some flags name a second file
    status = main([case.get("command", "reserve"), case["file"], *case["flags"], "--format", "json"])
    out, err = capsys.readouterr()
    if status:
        assert re.search(case.get("refusal") or case["or_refusal"], err.split(case["file"])[-1])
    elif "refusal" in case:  # of one segment
        assert list(json.loads(out)["missing"]) == [case["refusal"]]
    elif "between" in case:
        low, high = case["between"]["reserve"]
        assert low < json.loads(out)["total"]["reserve"] < high
    else:
        total = json.loads(out)["total"]
        assert {name: total[name] for name in case["total"]} == pytest.approx(case["total"], abs=0.006)


def amounts(read, content, options):
    found = read(content, **{"measure": "paid"} | options).amounts
    return found.get(options.get("measure", "paid"), found.get("amount"))


def expected(book, options):
    return book.incurred if options.get("measure") == "incurred" else book.paid


@pytest.mark.parametrize("form", READ)
def test_forms_that_are_read(read, form):
    content, options = READ[form](BOOK)
    rows = observed(amounts(read, content, options).round(6))
    assert list(map(list, rows)) == expected(BOOK, options)


@pytest.mark.parametrize("form", REFUSED)
def test_forms_that_are_refused(read, form):
    content, options, message = REFUSED[form](BOOK)
    with pytest.raises(RlcvarError, match=message):
        amounts(read, content, options)


def saved_somehow(content, chance):
    """With or without a title, a margin and a note, as text in any style or as a workbook."""
    if isinstance(content, dict):
        return content
    title = chance.choice([[], [["Acme Mutual"], []], [["Claims development"], ["Prepared for the board"]]])
    margin = [""] * chance.choice([0, 0, 1, 3])
    rows = [margin + list(row) for row in [*title, *content, *chance.choice([[], [[], ["Source: ledger"]]])]]
    if chance.random() < 0.2:
        return {"Sheet1": rows}
    return as_text(rows, chance.choice(",;\t|")).encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("seed", range(4))
def test_a_random_book_in_any_layout_gives_its_reserve_or_a_refusal(read, seed):
    chance, answered = random.Random(seed), 0
    for name, form in (READ | REFUSED).items():
        book = random_book(chance.getrandbits(32), size=chance.randint(6, 10))
        content, options, *_ = form(book)
        with suppress(RlcvarError):
            reserve = chain_ladder_reserve(amounts(read, saved_somehow(content, chance), options))
            assert reserve == pytest.approx(chain_ladder_reserve(expected(book, options))), name
            answered += 1
    assert answered > 0.95 * len(READ)


@pytest.mark.parametrize("shown", ["", "-", 0, "n/a"])
def test_first_ages_that_are_unknown(read, shown):
    rows = [[shown] * max(2 - at, 0) + row[max(2 - at, 0) :] for at, row in enumerate(BOOK.paid)]
    layouts = [BOOK.wide(rows), BOOK.long("AY,Lag,Paid", rows), [[r[0], *r[3:]] for r in BOOK.calendar()]]
    for content in layouts:
        triangle = read(content)
        (values,) = triangle.amounts.values()
        assert np.argwhere(np.isnan(values[:3, :3])).tolist() == [[0, 0], [0, 1], [1, 0]]
        assert values[0, 2] == BOOK.paid[0][2]
        assert f"first ages of {BOOK.years[0]}, {BOOK.years[1]}" in triangle.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        [
            ["AY", "Age", "Paid"],
            *([y, 12 * len(r), r[-1]] for y, r in zip(BOOK.years, BOOK.paid, strict=True)),
        ],
        *(
            [["Accident year", heading], *([y, r[-1]] for y, r in zip(BOOK.years, BOOK.paid, strict=True))]
            for heading in ("Paid to date", "Latest", BOOK.last)
        ),
        BOOK.wide([[""] * (len(row) - 1) + row[-1:] for row in BOOK.paid]),
    ],
)
def test_one_diagonal(read, content):
    (values,) = read(content).amounts.values()
    assert np.fliplr(values).diagonal().tolist() == [row[-1] for row in BOOK.paid]
    assert np.isfinite(values).sum() == BOOK.size


@pytest.mark.parametrize("absent", [[2], [3, 5]])
def test_an_absent_age_had_no_movement(read, absent):
    moves = [[0 if lag in absent else cell for lag, cell in enumerate(row)] for row in BOOK.moves]
    table = [[cell for at, cell in enumerate(row) if at - 1 not in absent] for row in BOOK.wide(moves)]
    assert only(read(table, incremental=True)) == tuple(tuple(np.cumsum(row)) for row in moves)


@pytest.mark.parametrize(
    ("title", "heading", "divisor"),
    [
        ("Paid", "Premium $'000", 1e3),
        ("Paid (€)", "Earned premium, €m", 1e6),
        ("Paid in thousands", "Premium", 1),
    ],
)
def test_premium_is_brought_into_the_unit_of_the_losses(read, title, heading, divisor):
    table = [[title], *beside(BOOK.wide(), [heading, *(premium / divisor for premium in BOOK.premium)])]
    assert read(table).premium == pytest.approx(BOOK.premium)


def test_losses_in_thousands_beside_premium_in_units(read):
    table = {
        "Paid (£k)": BOOK.wide(thousands(BOOK.paid)),
        "EP": [["AY", "Premium"], *zip(BOOK.years, BOOK.premium, strict=True)],
    }
    assert read(table).premium * 1000 == pytest.approx(BOOK.premium)


def test_an_implausible_loss_ratio_is_doubted(read):
    triangle = read(beside(BOOK.wide(), ["Premium", *(premium / 1000 for premium in BOOK.premium)]))
    assert "different units" in triangle.premium_doubt


def test_a_gap_in_the_premium_is_named(read):
    table = changed(beside(BOOK.wide(), ["Premium", *BOOK.premium]), 3, -1, "n/a")
    assert read(table).without_premium == (str(BOOK.years[2]),)


def test_a_forecast_column_is_taken_in_or_left_out_as_asked(read):
    table = forms.last_headed(BOOK, "{} budget")
    assert list(map(list, only(read(table, as_of=BOOK.last)))) == BOOK.paid
    assert list(map(list, only(read(table, as_of=BOOK.last - 1)))) == [row[:-1] for row in BOOK.paid[:-1]]


def test_numbered_periods_without_their_nil_rows(read):
    moves = [[*row[:-1], row[-1] * (at % 2)] for at, row in enumerate(BOOK.moves)]
    table = [row for row in BOOK.long("origin,period,paid", moves, labels=forms.numbered(BOOK, 1)) if row[2]]
    found = only(read(table, incremental=True))
    assert [row[-1] for row in found] == [sum(row) for row in moves[:-1]]
    assert chain_ladder_reserve(found) > 0


def test_a_dash_in_case_reserves_is_nil(read):
    case = [[cell if lag < 3 else "-" for lag, cell in enumerate(row)] for row in BOOK.case]
    triangle = read({"Paid": BOOK.wide(future="-"), "Case": BOOK.wide(case, future="-")})
    assert observed(triangle.amounts["incurred"])[1] == (*BOOK.incurred[1][:3], *BOOK.paid[1][3:])


def test_a_segment_that_starts_late_is_added_with_a_warning(read):
    late = {"A": changed(BOOK.wide(), 1, 1, "-"), "B": BOOK.wide(BOOK.incurred)}
    assert f"first ages of {BOOK.years[0]}" in read(late, sum=True).warnings[0]


def test_unnamed_amounts_that_zigzag_are_warned_of(read):
    rows = [[round(row[0] * (1 + lag / 5 + 0.3 * (lag % 2))) for lag in range(len(row))] for row in BOOK.paid]
    assert "--incremental" in read(BOOK.wide(rows)).warnings[0]
