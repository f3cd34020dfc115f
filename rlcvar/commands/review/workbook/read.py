"""An edited workbook as choices, and the checks that the review then gives what the workbook shows."""

import hashlib
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

import rlcvar
from rlcvar.commands.review.load_choices import load_choices
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook import layout
from rlcvar.commands.review.workbook.changes import changes, with_changes
from rlcvar.commands.review.workbook.expected import Figure, other_amounts, ratios, results, triangle_amounts
from rlcvar.commands.review.workbook.saved import SavedCell, SavedSheet
from rlcvar.commands.review.workbook.stored import StoredReview, read_stored
from rlcvar.commands.review.workbook.yellow_cells import YellowCells
from rlcvar.commands.shared.discount import curve_file
from rlcvar.commands.shared.part_year import with_part_year
from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import LISTING_LIMITS, Sheet, listed, printable, quoted
from rlcvar.storage.files import user_path
from rlcvar.triangle import Triangle

_LIMITS = LISTING_LIMITS._replace(advice="")
_ENDINGS = ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"
_TOLERANCE = 1e-8
_CARRY_OVER = "To take its choices to other data, run it on its own data with --write-choices."


class EditedWorkbook:
    def __init__(self, path: Path) -> None:
        from rlcvar.reader.opening.workbook import read_workbook  # slow to load, and seldom needed

        self._path = path
        with self._naming_the_file():
            sheets = read_workbook(_content(path), None, _LIMITS, with_hidden=True)
        self._stored = stored = read_stored(path, sheets)
        with self._naming_the_file():
            own = _segment_sheets(sheets, stored)
            self._cells = {each.name: YellowCells(own[each.name], each) for each in stored.segments}
            chosen = load_choices(stored.choices, {})
        self._summary = _summary_sheet(sheets)
        edits = {
            name: list(changes(chosen.for_segment(name), cells.stored, cells.entries))
            for name, cells in self._cells.items()
        }
        self.choices: dict[str, Any] = with_changes(stored.choices, edits)
        """As a choices file has them: those that wrote the workbook, with its edits."""
        if curve := curve_file(self.choices.get("discount")):
            self.choices["discount"] = str(_find_curve(curve, path.parent, stored.curve_sha256))

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except RlcvarError as error:
            # The reader's advice is for triangles.
            raise RlcvarError(f"{self._path}: {str(error).replace('XLSX or CSV', 'XLSX')}") from error

    def check_failure(self, name: str, cause: str) -> None:
        """A segment that has a sheet may not go missing. The error names the cell that it fails by."""
        if name in self._cells:
            place = self._cells[name].source_of(cause)
            cause = cause.replace("add 'recoveries: true'", "put 1 in the cell beside it")
            cause = re.sub("Give your own with .*", "Mark one with 1, or give a factor of your own.", cause)
            raise RlcvarError(f"{self._path}: {place}: {cause}")

    def check_data(self, triangles: Mapping[str, Triangle | RlcvarError], only_some: bool) -> None:
        """That it is for these segments, or for more if the data was read for `only_some`."""
        with self._naming_the_file():
            if extra := [name for name in triangles if name not in (*self._cells, *self._stored.missing)]:
                raise self._other_data(f"it has no sheet for {listed(map(quoted, extra))}")
            for name, cells in self._cells.items():
                sheet, read = f"sheet {quoted(cells.sheet.name)}", triangles.get(name)
                if isinstance(read, Triangle):
                    self._check_triangle(cells, with_part_year(read))
                elif read is not None:
                    raise self._other_data(f"the data for {sheet} cannot be read: {str(read).rstrip('.')}")
                elif not only_some:
                    raise self._other_data(f"{sheet} is for {quoted(name)}, which is not in the data")

    def _check_triangle(self, cells: YellowCells, triangle: Triangle) -> None:
        stored, corner = cells.stored, cells.sheet.block(layout.TRIANGLE["paid"]).corner
        valuation = triangle.valuation.isoformat() if triangle.valuation else None
        if valuation and stored.valuation and valuation != stored.valuation:
            raise self._other_data(
                f"the triangle at {corner.place} is valued at {stored.valuation}, and the data at {valuation}"
            )
        for kind, ours, theirs in (
            ("origins", stored.origins, triangle.origins),
            ("ages", stored.ages, triangle.ages),
        ):
            if tuple(ours) != theirs:
                raise self._other_data(
                    f"the triangle at {corner.place} has {len(ours)} {kind} from {ours[0]} to {ours[-1]}, "
                    f"and the data has {len(theirs)} from {theirs[0]} to {theirs[-1]}"
                )
        self._check_amounts(cells, triangle_amounts(triangle, "paid"))

    def _check_amounts(self, cells: YellowCells, figures: Iterator[Figure]) -> None:
        for title, label, heading, amount in figures:
            cell = cells.sheet.block(title).cell(label, heading)
            if not (cell.value == "" if np.isnan(amount) else _agrees(cell, amount, 0)):
                shown = "nothing" if cell.value == "" else quoted(cell.value)
                given = "nothing" if np.isnan(amount) else quoted(float(amount))
                raise self._other_data(f"{cell.place} holds {shown}, and the data has {given}")

    def _other_data(self, difference: str) -> RlcvarError:
        options = self._stored.reading_options
        flags = f" It was written with the reading options {options}." if options else ""
        return RlcvarError(f"{difference}. A workbook is for the data that wrote it.{flags} {_CARRY_OVER}")

    def check_figures(self, segments: Sequence[Segment]) -> list[str]:
        """That every figure on the way to the reserve is the review's, unless it was saved with no value.

        Returns a warning in place of an error for another version's workbook, whose arithmetic may differ.
        """
        with self._naming_the_file():
            for segment in segments:
                self._check_measures(segment)
            differences = (_difference(*each) for each in self._shown_figures(segments))
            if not (difference := next(filter(None, differences), None)):
                return []
            if (version := self._stored.rlcvar_version) != rlcvar.__version__:
                return [f"{self._path} is from rlcvar {printable(version)}, and differs: {difference}."]
            raise RlcvarError(
                f"{difference}. Only those are read: undo what was typed elsewhere, recalculate and save. "
                "Give the flags that wrote it too, such as --previous or --unit."
            )

    def _check_measures(self, segment: Segment) -> None:
        if segment.name not in self._cells:
            raise self._other_data(f"it has no sheet for {quoted(segment.name)}")
        cells, selection = self._cells[segment.name], segment.selection
        written = cells.stored.entries
        same_measures = list(selection.projections) == list(written.factors)
        if not same_measures or bool(selection.loss_ratios) != bool(written.cape_cod):
            raise self._other_data(
                f"sheet {quoted(cells.sheet.name)} and the data do not both have case incurred, or premium"
            )
        self._check_amounts(cells, other_amounts(segment))

    def _shown_figures(self, segments: Sequence[Segment]) -> Iterator[tuple[SavedCell, float, float]]:
        """Each cell, the review's figure for it, and the size of the figures that it is made from."""
        sizes = [float(np.abs(each.ultimate).sum()) for each in segments]
        for segment, size in zip(segments, sizes, strict=True):
            cells = self._cells[segment.name]
            for figures, scale in (ratios(segment), 1), (results(segment, cells.stored.methods), size):
                for title, label, heading, figure in figures:
                    yield cells.sheet.block(title).cell(label, heading), figure, scale
        if self._summary and len(segments) == len(self._cells):
            with suppress(RlcvarError):  # the summary holds no choice, so it may be rearranged
                cell = self._summary.block(layout.RESERVES).cell(layout.TOTAL, layout.RESERVE)
                yield cell, sum(float(each.reserve.sum()) for each in segments), sum(sizes)


def edited_workbook(source: object) -> EditedWorkbook | None:
    """None unless the source of the choices is a workbook's path."""
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in _ENDINGS:
        return EditedWorkbook(Path(source))
    return None


def _content(path: Path) -> bytes:
    try:
        with user_path(path).open("rb") as file:
            content = file.read(_LIMITS.bytes + 1)
    except OSError as error:
        raise RlcvarError(f"cannot be read: {error.strerror}") from error
    if len(content) > _LIMITS.bytes:
        raise RlcvarError(f"a workbook is at most {_LIMITS.bytes >> 20} MB")
    return content


def _segment_sheets(sheets: Sequence[Sheet], stored: StoredReview) -> dict[str, SavedSheet]:
    count = len(stored.segments)
    names = {layout.sheet_mark(number, count): each.name for number, each in enumerate(stored.segments, 1)}
    found: dict[str, SavedSheet] = {}
    for sheet in sheets:
        marks = (
            (column, names[str(cell)])
            for row in sheet.rows
            for column, cell in enumerate(row)
            if cell in names
        )
        column, name = next(marks, (0, None))
        if name in found:
            raise RlcvarError(
                f"sheets {quoted(found[name].name)} and {quoted(sheet.name)} are both for {quoted(name)}. "
                "Delete one, or clear its first line."
            )
        if name is not None:
            found[name] = SavedSheet(sheet, column)
    for mark, name in names.items():
        if name not in found:
            raise RlcvarError(
                f"the sheet for {quoted(name)} is gone, or no longer starts with {quoted(mark)}"
            )
    return found


def _summary_sheet(sheets: Sequence[Sheet]) -> SavedSheet | None:
    found = (
        (sheet, row.index(layout.RESERVES))
        for sheet in sheets
        for row in sheet.rows
        if layout.RESERVES in row
    )
    return next((SavedSheet(*each) for each in found), None)


def _find_curve(curve: Path, folder: Path, sha256: str | None) -> Path:
    """Where it was named, or beside the workbook. A file with the same content comes first."""
    found = []
    for place in curve, folder / curve, folder / curve.name:
        with suppress(OSError):
            if user_path(place).is_file():  # and so no pipe, which would wait for ever
                with user_path(place).open("rb") as file:
                    if hashlib.file_digest(file, "sha256").hexdigest() == sha256:
                        return place
                found.append(place)
    return found[0] if found else folder / curve.name


def _agrees(cell: SavedCell, figure: float, scale: float) -> bool:
    return isinstance(cell.value, float) and math.isclose(
        cell.value, figure, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * scale
    )


def _difference(cell: SavedCell, figure: float, scale: float) -> str | None:
    """Text is passed over: it is a formula without a value, or says that there is no figure."""
    if np.isnan(figure) or (isinstance(cell.value, str) and cell.value) or _agrees(cell, figure, scale):
        return None
    shown = f"{cell.value:,.10g}" if isinstance(cell.value, float) else quoted(cell.value)
    return f"{cell.place} shows {shown}, and the yellow cells give {figure:,.10g}"
