"""The hidden sheet that says what a workbook was written from. Its first row gives the format."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rlcvar.commands.review.ages import step_name, steps_by_label
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook.entries import Entries, entries_of
from rlcvar.commands.review.workbook.layout import FORMAT, KIND
from rlcvar.config.base import Settings
from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import Sheet, quoted
from rlcvar.reserving.methods import METHODS
from rlcvar.storage.files import check_format

STORED_SHEET = "rlcvar"
_LETTERS_A_CELL = 8000
_FIXED_SHEETS = {"Summary", "Methods and risk", "Basis"}


class StoredSegment(Settings):
    name: str
    valuation: str | None
    origins: list[str]
    ages: list[str]
    steps: list[str]
    """As a choice names each."""
    exclusions: dict[str, list[str]]
    """By measure, those that were chosen, on those steps."""
    methods: dict[str, str]
    """The heading of each."""
    entries: Entries


class StoredReview(Settings):
    rlcvar_version: str
    choices: dict[str, Any]
    """As a choices file has them."""
    reading_options: str
    """In words, for messages."""
    curve_sha256: str | None
    segments: list[StoredSegment]
    missing: list[str]


def stored_segment(segment: Segment) -> StoredSegment:
    triangle = segment.triangle
    # In months, a step means the same in the next review, however its triangle labels the ages.
    steps = {
        age: step_name((start, end)) if start.is_integer() and end.is_integer() else age
        for age, (start, end) in steps_by_label(triangle).items()
    }
    return StoredSegment(
        name=segment.name,
        valuation=triangle.valuation.isoformat() if triangle.valuation else None,
        origins=list(triangle.origins),
        ages=list(triangle.ages),
        steps=list(steps.values()),
        exclusions={
            measure: [_on_step(entry, steps) for entry in options.exclude]
            for measure, options in segment.options.items()
        },
        methods={name: METHODS[name].heading for name in segment.selection.ultimates},
        entries=entries_of(segment),
    )


def _on_step(exclusion: str, steps: dict[str, str]) -> str:
    origin, _, age = (word.strip() for word in exclusion.rpartition(":"))
    return f"{origin}:{steps[age]}" if origin else exclusion


def write_stored(sheet: Any, stored: StoredReview) -> None:
    """`sheet` is XlsxWriter's."""
    text = json.dumps(stored.model_dump(), separators=(",", ":"), allow_nan=False)
    # Spreadsheets trim a cell's spaces and read _x0041_ as the letter A, and XlsxWriter takes <r> for markup.
    text = text.replace(" ", r"\u0020").replace("_x", r"\u005fx").replace("<", r"\u003c")
    sheet.write_string(0, 0, KIND)
    sheet.write_number(0, 1, FORMAT)
    for row, start in enumerate(range(0, len(text), _LETTERS_A_CELL), start=1):
        sheet.write_string(row, 0, text[start : start + _LETTERS_A_CELL])
    sheet.hide()


def read_stored(path: Path, sheets: Sequence[Sheet]) -> StoredReview:
    found = next((sheet for sheet in sheets if sheet.rows and _is_stored(sheet)), None)
    if found is None:
        if {sheet.name for sheet in sheets} >= _FIXED_SHEETS:
            raise RlcvarError(
                f"{path} lacks the hidden sheet {quoted(STORED_SHEET)}: an earlier rlcvar wrote it, or the "
                "sheet was deleted. Write a new workbook with --output, and enter your changes there."
            )
        raise RlcvarError(
            f"{path} is not a review's workbook. --choices takes YAML, or a workbook from "
            "`rlcvar review FILE --output review.xlsx`."
        )
    try:
        check_format(path, int(str(found.cell(0, 1)).removesuffix(".0")), FORMAT)
        text = "".join(str(row[0]) for row in found.rows[1:])
        return StoredReview.model_validate(json.loads(text))
    except RlcvarError:
        raise
    except (ValueError, RecursionError) as error:
        raise RlcvarError(
            f"{path}: the hidden sheet {quoted(found.name)} was changed. Copy it from the workbook as it was "
            "written, or write a new one with --output."
        ) from error


def _is_stored(sheet: Sheet) -> bool:
    return sheet.cell(0, 0) == KIND
