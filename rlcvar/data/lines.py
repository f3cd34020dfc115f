"""Several lines' cells as one table."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from rlcvar.storage.parquet import read_parquet


def read_lines(lobs: Sequence[str], files: Sequence[Path]) -> pd.DataFrame:
    """With a `lob` column."""
    lines = [read_parquet(path).assign(lob=lob) for lob, path in zip(lobs, files, strict=True)]
    return pd.concat(lines, ignore_index=True)
