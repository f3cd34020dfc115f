"""The workflow's Parquet files: versioned, checksummed and written whole."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from rlcvar.storage.files import check_format, reading, replacing, user_path

if TYPE_CHECKING:  # importing it would add a twentieth to each training job
    import pandas as pd

_FORMAT = 1
_FORMAT_KEY = b"rlcvar.format"


def write_parquet(path: Path, frame: pd.DataFrame, schema: pa.Schema | None = None) -> None:
    table = pa.Table.from_pandas(frame, schema=schema, preserve_index=False)
    table = table.replace_schema_metadata({_FORMAT_KEY: str(_FORMAT)})
    with replacing(path) as scratch:
        pq.write_table(table, scratch, write_page_checksum=True)


def read_table(path: Path) -> pa.Table:
    with reading(path), pq.ParquetFile(user_path(path), page_checksum_verification=True) as file:
        table = file.read(use_threads=False)
        check_format(path, int(table.schema.metadata[_FORMAT_KEY]), _FORMAT)
        return table


def read_parquet(path: Path) -> pd.DataFrame:
    frame: pd.DataFrame = read_table(path).to_pandas(use_threads=False)
    return frame
