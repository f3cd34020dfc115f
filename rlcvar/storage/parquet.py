"""The workflow's Parquet files: versioned, checksummed and written whole."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from rlcvar.storage.files import check_format, reading, replacing

_FORMAT = 1
_FORMAT_KEY = b"rlcvar.format"


def write_parquet(path: Path, frame: pd.DataFrame, schema: pa.Schema | None = None) -> None:
    table = pa.Table.from_pandas(frame, schema=schema, preserve_index=False)
    table = table.replace_schema_metadata({_FORMAT_KEY: str(_FORMAT)})
    with replacing(path) as scratch:
        pq.write_table(table, scratch, write_page_checksum=True)


def read_parquet(path: Path) -> pd.DataFrame:
    with reading(path), pq.ParquetFile(path, page_checksum_verification=True) as file:
        table = file.read(use_threads=False)
        check_format(path, int(table.schema.metadata[_FORMAT_KEY]), _FORMAT)
        frame: pd.DataFrame = table.to_pandas(use_threads=False)
        return frame
