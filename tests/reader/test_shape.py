"""What is and is not a triangle, and whether its amounts are cumulative."""

import pytest

from rlcvar.errors import RlcvarError
from tests.reader.saving import PAID, PAID_MOVEMENTS, YEARS, changed, long, only, wide

SQUARE = (
    (1100, 2300, 2950, 3120),
    (1250, 2480, 3210, 3400),
    (990, 2150, 2800, 2950),
    (1400, 2900, 3700, 3900),
)
FALLING_AWAY = ((1100, 600, 250, 60), (1250, 700, 300), (990, 500), (1400,))


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param(tuple(row[:2] for row in PAID), id="more origins than ages"),
        pytest.param(PAID[:2], id="more ages than origins"),
        pytest.param((PAID[0], (0, 0, 0), *PAID[2:]), id="a year without claims"),
        pytest.param((*PAID[:2], (0, 2150), (0,)), id="nothing paid at first"),
        pytest.param((*PAID[:2], (0, 0), (0,)), id="in run-off"),
        pytest.param(((1, 2, 3, 4), (1, 2, 3), (1, 2), (1,)), id="amounts that look like ages"),
        pytest.param(
            ((2021, 2022, 2023, 2024), (2021, 2022, 2023), (2021, 2022), (2021,)), id="or like years"
        ),
        pytest.param(((4000, 3000, 2400, 2200), (4400, 3300, 2700), (3900, 3000), (4100,)), id="releases"),
        pytest.param(tuple(tuple(-cell for cell in row) for row in PAID), id="recoveries"),
    ],
)
@pytest.mark.parametrize("future", ["", 0, "–"])
def test_shapes(read, rows, future):
    assert only(read(wide(rows, YEARS[: len(rows)], range(1, len(rows[0]) + 1), future=future))) == rows


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (changed(wide(), 1, 2, ""), r"origin 2021, lag 2 \(line 2, column 3\) has no amount"),
        (changed(wide(), 1, 2, "-"), "origin 2021, lag 2"),
        (changed(wide(), 2, 3, ""), "origin 2022, lag 3"),
        (changed(wide(), 4, 1, ""), "origin 2024, lag 1"),
        (long()[:2] + long()[3:], "origin 2021, lag 2 has no paid amount"),
        (changed(wide(), 4, 3, 77), r"origin 2024, lag 3 \(line 5, column 4\) lies beyond"),
        (changed(wide(), 2, 2, "#REF!"), "spreadsheet error '#REF!'"),
        (changed(wide(), 2, 2, "2.4k"), "'2.4k', which is no amount"),
        (changed(wide(), 2, 2, "1e999"), "no amount"),
        (changed(wide(), 2, 0, ""), "line 3 has amounts but no label"),
        (changed(wide(), 4, 0, ""), "line 5 has amounts but no label"),
        (changed(wide(), 1, 0, ""), "line 2 has amounts but no label"),
        (changed(wide(), 0, 1, "first"), "line 1, column 2 is 'first'"),
        (changed(wide(), 0, 3, 2), "origin 2021, lag 2 is given twice"),
        (changed(wide(), 3, 0, 2022), "'1250' on line 3 and '990' on line 4"),
        ([[*row[:3], row[4]] for row in wide()], "2 is followed by 4"),
        ([*long(), [2022, 2, 2500, 3700, 5400]], "origin 2022, lag 2 is given twice.*line 7.*line 12"),
        (changed(long(), 3, 1, "three"), "line 4 has 'three' under 'lag'"),
        ("origin,lag,paid\n2021,1,1,100\n2021,2,2,300\n2022,1,1,250\n", "line 2 has more cells than"),
        ([["Link ratios"], *wide(((2.1, 1.3, 1.1), (2.0, 1.3), (2.2,)), YEARS[:3])], "no triangle of losses"),
    ],
)
def test_refusals_name_the_place(read, table, message):
    with pytest.raises(RlcvarError, match=message):
        read(table)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ([*long(), long()[3]], "given twice with the same amount: origin 2021, lag 3"),
        (wide()[:2] + wide()[3:], "no origin between 2021 and 2023"),
        (changed(wide(), 1, 2, 0), "fall to exactly zero for 2021"),
        (wide(SQUARE), "--as-of"),
    ],
)
def test_doubts_are_warnings(read, table, warning):
    assert warning in " ".join(read(table).warnings)


@pytest.mark.parametrize("as_of", [2024, "2024Q4", "2024-12-31", "2025-06-30"])
def test_as_of_cuts_a_square_back_to_a_triangle(read, as_of):
    assert only(read(wide(SQUARE), as_of=as_of)) == PAID


@pytest.mark.parametrize("future", ["", 0, "-"])
def test_increments_are_accumulated(read, future):
    assert only(read(wide(PAID_MOVEMENTS, future=future), incremental=True)) == PAID


def test_a_title_can_say_incremental(read):
    assert only(read([["Incremental paid"], *wide(PAID_MOVEMENTS)])) == PAID


def test_undeclared_increments_are_refused_unless_vouched_for(read):
    with pytest.raises(RlcvarError, match=r"--incremental.*--cumulative"):
        read(wide(FALLING_AWAY))
    assert only(read(wide(FALLING_AWAY), cumulative=True)) == FALLING_AWAY
    assert "--incremental" in read([["Cumulative"], *wide(FALLING_AWAY)]).warnings[0]


def test_accumulating_twice_is_warned_of(read):
    assert "look cumulative already" in read(wide(), incremental=True).warnings[0]


def test_a_period_without_movement_may_be_left_out(read):
    ledger = [["origin", "lag", "paid"], [2022, 1, 50], [2022, 3, 7], [2023, 1, 60], [2024, 1, 40]]
    triangle = read(ledger, incremental=True)
    assert only(triangle) == ((50, 50, 57), (60, 60), (40,))
    assert "origin 2022, lag 2" in triangle.warnings[0]
    with pytest.raises(RlcvarError, match="given twice"):
        read([*ledger, ledger[1]], incremental=True)
