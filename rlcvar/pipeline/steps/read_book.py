"""Bring a user's file of many segments into the same table of cells as a CAS line."""

import sys
from pathlib import Path

from rlcvar.config.data import Book
from rlcvar.data.book import read_book
from rlcvar.data.cells import KEY, SCHEMA
from rlcvar.storage.files import write_record
from rlcvar.storage.parquet import write_parquet


def run(lob: str, book: Book, file: Path, cells: Path, record: Path) -> None:
    content = read_book(file, book)
    for warning in content.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(*content.reading, sep="\n")
    write_parquet(cells, content.cells.sort_values(KEY), SCHEMA)
    write_record(record, {"lob": lob, "edition": "own", "source": file.name, "sha256": content.sha256})
