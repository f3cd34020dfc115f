"""Which of several files make one book, as "motor_paid.csv" and "motor_incurred.csv" do."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block
from rlcvar.reader.cells.headings import measure_role, subject, words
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
        by_subject[subject(words(stem))].append(stem)
    books: dict[str, list[File]] = defaultdict(list)
    for stem, file in zip(stems, files, strict=True):
        alike = by_subject[subject(words(stem))]
        measures = {measure_role(each, {}) for each in alike}
        together = len(measures) == len(alike) > 1
        name = subject(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", alike[0])) or " and ".join(alike)
        books[name if together else stem].append(file)
    return books


def as_one_book(blocks: list[Block], options: ReadOptions) -> list[Block]:
    """The blocks of files that are read together. Beside "motor_incurred.csv", "motor.csv" is the paid."""
    _check_one_decimal_mark(blocks, options)
    roles = {block.role for block in blocks}
    if "paid" in roles or not roles & {"incurred", "case"}:
        return blocks
    for block in blocks:
        if block.role == "amount":
            block.table.notes.warnings.append(f"The amounts in {block.table.sheet.file} are taken as paid.")
    return [replace(block, role="paid") if block.role == "amount" else block for block in blocks]


def _check_one_decimal_mark(blocks: list[Block], options: ReadOptions) -> None:
    """Files that are read together share a decimal mark, so one that has another would be misread."""
    marks = {}
    for block in blocks if options.decimal is None else []:
        if marked := [cell for cell in block.cells() if isinstance(cell, str) and {".", ","} & set(cell)]:
            marks[decimal_mark(marked, block.table.sheet.delimiter)[0]] = block.table.sheet.file
    if len(marks) > 1:
        raise RlcvarError(f"{marks['.']} has decimal points and {marks[',']} has commas. Save them alike.")
