"""Which of several files make one book, as "motor_paid.csv" and "motor_incurred.csv" do."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block
from rlcvar.reader.cells.headings import measure_role, subject
from rlcvar.reader.cells.names import spelling
from rlcvar.reader.cells.numbers import decimal_mark
from rlcvar.reader.options import ReadOptions

File = str | os.PathLike[str]


def books_of_files(files: Sequence[File]) -> dict[str, list[File]]:
    """Files by the name of their book. Those whose names differ only in the measure are read together."""
    stems = [Path(file).stem for file in files]
    if len(set(stems)) < len(stems):
        raise RlcvarError("the files' names become the segments', so no two of them can be the same")
    by_subject = defaultdict(list)
    for stem in stems:
        by_subject[spelling(subject(stem))].append(stem)
    books: dict[str, list[File]] = defaultdict(list)
    for stem, file in zip(stems, files, strict=True):
        alike = by_subject[spelling(subject(stem))]
        measures = {measure_role(each, {}) for each in alike}
        together = len(measures) == len(alike) > 1
        books[(subject(alike[0]) or alike[0]) if together else stem].append(file)
    return books


def check_one_decimal_mark(blocks: list[Block], options: ReadOptions) -> None:
    """Files that are read together share a decimal mark, so one that has another would be misread."""
    marks = {}
    for block in blocks if options.decimal is None else []:
        if marked := [cell for cell in block.cells() if isinstance(cell, str) and {".", ","} & set(cell)]:
            marks[decimal_mark(marked, block.table.sheet.delimiter)[0]] = block.table.sheet.file
    if len(marks) > 1:
        raise RlcvarError(f"{marks['.']} has decimal points and {marks[',']} has commas. Save them alike.")
