"""Any input gives a sound triangle or a clear error."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rlcvar.errors import RlcvarError
from tests.reader.saving import as_text, as_workbook, long, turned, wide

pytestmark = pytest.mark.filterwarnings("error")
fuzzing = settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])

WORDS = [
    "",
    "-",
    "0",
    "Total",
    "paid",
    "premium",
    "origin",
    "lag",
    "segment",
    "2023Q1",
    "1,234",
    "#REF!",
    "1e29",
]
CELLS = (
    st.sampled_from(WORDS) | st.integers(-2, 13) | st.integers(2019, 2026) | st.text(max_size=5) | st.dates()
)
TABLES = [
    wide(),
    wide(future=0),
    turned(wide()),
    long(),
    long(age=lambda year, lag: f"{year + lag - 1}-12-31"),
]
OPTIONS = st.sampled_from([{}, {"incremental": True}, {"measure": "paid"}, {"as_of": 2022}])


def check(read, content, options):
    try:
        triangle = read(content, **options)
    except RlcvarError as error:
        assert str(error).isprintable()
        return
    for values in triangle.amounts.values():
        assert values.shape == (len(triangle.origins), len(triangle.ages))
        known = np.isfinite(values)
        assert known[-1, 0] and known[0, -1]
        begun, to_come = np.maximum.accumulate(known, axis=1), np.maximum.accumulate(known[:, ::-1], axis=1)
        assert (known == begun & to_come[:, ::-1]).all()
        assert (begun[1:] >= begun[:-1]).all()
        assert (to_come[1:] <= to_come[:-1]).all()


@fuzzing
@given(st.binary(max_size=200), OPTIONS)
def test_any_bytes(read, content, options):
    check(read, content, options)


@fuzzing
@given(
    st.sampled_from([as_text(wide()).encode(), as_text(long()).encode(), as_workbook({"Paid": wide()})]),
    st.floats(0, 1),
    st.integers(0, 30),
    st.binary(max_size=6),
)
def test_damaged_files(read, content, where, lost, inserted):
    at = int(where * len(content))
    check(read, content[:at] + inserted + content[at + lost :], {})


@fuzzing
@given(
    st.sampled_from(TABLES),
    st.lists(st.tuples(st.integers(0, 10), st.integers(0, 4), CELLS), max_size=6),
    st.integers(2, 11),
    OPTIONS,
)
def test_edited_tables(read, table, edits, length, options):
    table = [list(row) for row in table[:length]]
    for row, column, cell in edits:
        table[row % len(table)][column] = cell
    check(read, as_text(table).encode(errors="replace"), options)
