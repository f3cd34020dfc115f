"""Paths as Parquet: a row per path and lag."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from rlcvar.data.paths.path import LAGS, Paths
from rlcvar.storage.files import reading
from rlcvar.storage.parquet import read_parquet, write_parquet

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
    rows = read_parquet(path)
    with reading(path):
        first = rows.iloc[::LAGS]
        return Paths(
            company=np.array(first["company"].tolist()),
            accident_year=first["accident_year"].to_numpy(),
            premium=first["premium"].to_numpy(),
            incurred=rows["incurred_ratio"].to_numpy().reshape(-1, LAGS),
            paid=rows["paid_ratio"].to_numpy().reshape(-1, LAGS),
        )
