"""Slips in a file that still reads as a triangle."""

import pandas as pd
import pytest

import rlcvar
from rlcvar.resources import PACKAGE

ROWS = pd.read_csv(PACKAGE / "shipped" / "example.csv")


def test_a_stray_digit_is_named():
    assert rlcvar.reserve(ROWS).attrs["warnings"] == []
    with pytest.warns(UserWarning, match=r"Amounts leap \(2020 at lag 6\)"):
        rlcvar.reserve(ROWS.replace({"paid": {19515: 195150}}))


def test_incurred_headed_as_paid_is_warned_of():
    with pytest.warns(UserWarning, match="Check that they are paid"):
        rlcvar.reserve(ROWS.rename(columns={"paid": "incurred", "incurred": "paid"}))
