"""Join both editions of a CAS line in one table of cells."""

import hashlib
from pathlib import Path

import pandas as pd

from rlcvar.data.cells import KEY, SCHEMA, parse_cas
from rlcvar.storage.files import read_record, reading
from rlcvar.storage.parquet import write_parquet


def run(editions: list[Path], records: list[Path], cells: Path) -> None:
    frames = []
    for edition, record in zip(editions, records, strict=True):
        with reading(edition):
            content = edition.read_bytes()
            if hashlib.sha256(content).hexdigest() != read_record(record)["sha256"]:
                raise ValueError("it has changed since it was fetched")
            frames.append(parse_cas(content))
    write_parquet(cells, pd.concat(frames).sort_values(KEY), SCHEMA)
