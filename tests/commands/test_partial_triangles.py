"""Triangles whose oldest origins lack their first ages, down to a single diagonal."""

from importlib import import_module

import numpy as np
import pytest

from rlcvar.commands.reserve.estimate import estimate_reserve
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.output import FORMATS
from rlcvar.errors import RlcvarError
from rlcvar.triangle import Triangle

_ = np.nan
LATE_START = [[_, _, 30, 33], [_, 20, 30, _], [10, 22, 34, _], [10, 18, _, _], [20, _, _, _]]
DIAGONAL = [[_, _, 30], [_, 20, _], [10, _, _]]


def reserve(rows, **options):
    origins, ages = (
        tuple(str(first + n) for n in range(count))
        for first, count in zip((2020, 1), np.shape(rows), strict=True)
    )
    return estimate_reserve(
        Triangle(origins, ages, {"paid": np.array(rows, float)}), None, ReserveOptions(**options)
    )


def test_each_step_uses_the_origins_seen_at_both_ages():
    result = reserve(LATE_START, confidence="75%")
    *origins, total = result.joined()[0].rows()
    second = 64 / 42
    assert [row[4] for row in origins] == pytest.approx([33, 33, 37.4, 18 * second * 1.1, 40 * second * 1.1])
    assert result.basis["confidence"] == 0.75 and total[-2] > 0
    for form in FORMATS:
        content = import_module(f"rlcvar.commands.shared.writers.{form}").render(result)
        assert b">nan<" not in content and b"NaN," not in content


def test_one_diagonal_needs_link_ratios():
    assert reserve(DIAGONAL, link_ratios=[2, 1.5]).joined()[0].rows()[-1][5] == pytest.approx(30)
    with pytest.raises(RlcvarError, match=r"\(2 to 3\).*--link-ratios"):
        reserve(DIAGONAL, link_ratios=[2, None])
