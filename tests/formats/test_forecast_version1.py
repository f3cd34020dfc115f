"""The first formats of a forecast model and of cells, from a made-up market. Never regenerate them."""

from pathlib import Path

import pytest

from rlcvar.data.lines import read_lines
from rlcvar.studies.forecast.model.books import INPUTS
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.store import read_critic
from tests.forecast.market import market

STORED = Path(__file__).parent / "version1"


def test_a_model_forecasts_what_it_did():
    critic, books = read_critic(STORED / "forecast.npz"), books_from_cells(market(2)).known_at(1997)
    found = [critic.quantiles(books, inputs, "ultimate")[0, :, -3].sum() for inputs in INPUTS]
    assert found == pytest.approx([23716.1, 23048.588, 22828.055])


def test_cells_without_bulk_are_books_without_case_incurred():
    books = books_from_cells(read_lines(["wkcomp"], [STORED / "cells.parquet"]))
    assert books.has("booked").tolist() == [True, True]
    assert not books.has("case").any()
    assert books.age[0].tolist() == list(range(9, -1, -1))
