"""Opening a source, by what it holds rather than by its name."""

import os
import sys
from pathlib import Path
from typing import Any

from rlcvar.errors import RlcvarError
from rlcvar.reader.opening.text import read_text
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import LISTING_LIMITS, TRIANGLE_LIMITS, Sheet
from rlcvar.storage.files import user_path

_OTHER_FORMATS = {
    b"\x1f\x8b": "a gzip archive. Unzip it first",
    b"%PDF": "a PDF. Save the triangle as CSV or XLSX",
    b"PAR1": "a Parquet file. Save it as CSV, or pass it to the Python functions as a DataFrame",
}


def open_source(source: Any, options: ReadOptions) -> tuple[list[Sheet], ReadOptions]:
    """The source's sheets, and the options with anything that the source settles itself."""
    if isinstance(source, str | os.PathLike):
        return _open_file(Path(source), options), options
    # Both libraries are slow to import, and whoever holds one of their objects has imported them.
    if "pandas" in sys.modules:
        from rlcvar.reader.opening import frames

        if isinstance(source, sys.modules["pandas"].DataFrame):
            return [frames.read_frame(source)], options
        if isinstance(source, getattr(sys.modules.get("chainladder"), "Triangle", ())):
            sheet, options = frames.read_chainladder(source, options)
            return [sheet], options
    raise RlcvarError(f"give a path, a DataFrame or a chainladder Triangle, not {type(source).__name__}")


def _open_file(path: Path, options: ReadOptions) -> list[Sheet]:
    limits = LISTING_LIMITS if options.adds_rows else TRIANGLE_LIMITS
    try:
        with user_path(path).open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            too_large = os.fstat(file.fileno()).st_size > limits.bytes
            content = b"" if too_large else file.read(limits.bytes + 1)
    except (OSError, ValueError) as error:
        raise RlcvarError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from error
    if too_large or len(content) > limits.bytes:
        raise RlcvarError(f"the file is larger than the limit of {limits.bytes >> 20} MB.{limits.advice}")
    if not content or content.isspace():
        raise RlcvarError("the file is empty")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")):
        from rlcvar.reader.opening.workbook import read_workbook

        return read_workbook(content, options.sheet, limits)
    for signature, description in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise RlcvarError(f"this is {description}.")
    if options.sheet is not None:
        raise RlcvarError("--sheet is for workbooks, and this is a text file")
    return [read_text(content, options.encoding, limits)]
