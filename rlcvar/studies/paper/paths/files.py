"""Paths as Parquet: a row per path and lag."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from rlcvar.storage.files import reading
from rlcvar.storage.parquet import read_table, write_parquet
from rlcvar.studies.paper.paths.path import LAGS, Paths

SCHEMA = pa.schema(
    [
        pa.field("path", pa.int64(), nullable=False),
        pa.field("company", pa.string(), nullable=False),
        pa.field("accident_year", pa.int64(), nullable=False),
        pa.field("premium", pa.float64(), nullable=False),
        pa.field("lag", pa.int64(), nullable=False),
        pa.field("incurred_ratio", pa.float64()),
        pa.field("paid_ratio", pa.float64()),
    ]
)


def write_paths(path: Path, paths: Paths) -> None:
    import pandas as pd  # here, since the training jobs only read

    rows = {
        "path": np.arange(len(paths)).repeat(LAGS),
        "company": paths.company.repeat(LAGS),
        "accident_year": paths.accident_year.repeat(LAGS),
        "premium": paths.premium.repeat(LAGS),
        "lag": np.tile(np.arange(1, LAGS + 1), len(paths)),
        "incurred_ratio": paths.incurred.ravel(),
        "paid_ratio": paths.paid.ravel(),
    }
    write_parquet(path, pd.DataFrame(rows), SCHEMA)


def read_paths(path: Path) -> Paths:
    table = read_table(path)
    with reading(path):
        # By way of lists, since PyArrow's own conversion to NumPy imports pandas.
        company, year, premium = (
            np.array(table[name].to_pylist()[::LAGS]) for name in ("company", "accident_year", "premium")
        )
        incurred, paid = (
            np.array(table[name].to_pylist(), float).reshape(-1, LAGS)
            for name in ("incurred_ratio", "paid_ratio")
        )
        return Paths(company, year, premium, incurred, paid)
