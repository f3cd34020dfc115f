"""Where a command's result goes, and in which format."""

import argparse
import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from rlcvar.commands.shared.result import Result
from rlcvar.commands.shared.writers.cells import printable
from rlcvar.errors import RlcvarError
from rlcvar.storage.files import write_bytes

# Each has a module in `rlcvar.commands.shared.writers`, imported only when it is asked for.
FORMATS = ("table", "csv", "xlsx", "json", "html")
_BY_SUFFIX = {".txt": "table", ".htm": "html", **{f".{name}": name for name in FORMATS[1:]}}
_PLAIN_SIGNS = dict(zip("−–—─×·•÷≈‘’“”█", "----x**/~''\"\"#", strict=True))
_PLAIN_SIGNS |= {"±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "←": "<-", "√": "sqrt", "∞": "inf"}
_PLAIN_SIGNS |= {"€": "EUR", "£": "GBP", "¥": "JPY"}


@dataclass(frozen=True)
class Destination:
    format: str
    path: Path | None
    """Standard output if None."""


def spell_for_the_terminal() -> None:
    """Print the nearest plain spelling of any sign or letter that the terminal's code page lacks."""
    codecs.register_error("rlcvar_plain", _plain_spelling)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rlcvar_plain")


def _plain_spelling(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    plain = (
        _PLAIN_SIGNS.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    )
    if not plain and (found := re.match(r"(?:GREEK|LATIN) (SMALL|CAPITAL) LETTER (\w+)", name)):
        plain = found[2].lower() if found[1] == "SMALL" else found[2].title()
    return plain or "?", error.start + 1


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("output")
    flags.add_argument("--format", choices=FORMATS, help="by default a table, or what --output's ending says")
    flags.add_argument(
        "--output",
        metavar="PATH",
        type=Path,
        action="append",
        help="write to this file, replacing it; may be repeated",
    )


def choose_destinations(given: argparse.Namespace, *inputs: Path | None) -> list[Destination]:
    """Check the output flags before any work is done. None of `inputs` can be an output."""
    spell_for_the_terminal()
    return [_destination(path, given.format, list(filter(None, inputs))) for path in given.output or [None]]


def _destination(path: Path | None, form: str | None, inputs: list[Path]) -> Destination:
    if path is None or str(path) == "-":
        if form == "xlsx":
            raise RlcvarError("a workbook cannot be printed: add --output reserve.xlsx")
        return Destination(form or "table", None)
    try:
        target = Path(os.path.realpath(path))  # write through a link, and leave the link in place
        if target.exists() and not target.is_file():
            raise RlcvarError(f"cannot write {path}: it is a folder or a device. Give --output a file name.")
        if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
            raise RlcvarError(
                f"{path} is the input file, which is never overwritten. Choose another --output."
            )
        if not target.parent.is_dir():
            raise RlcvarError(f"cannot write {path}: there is no folder {target.parent}")
    except OSError as error:
        raise RlcvarError(f"cannot write {path}: {error.strerror}") from error
    implied = _BY_SUFFIX.get(path.suffix.lower())
    if not (chosen := form or implied):
        raise RlcvarError(f"{path} does not end in {', '.join(_BY_SUFFIX)}: add --format")
    if implied not in (None, "table", chosen):
        raise RlcvarError(f"--format {chosen} does not match the ending of {path}")
    return Destination(chosen, target)


def deliver(result: Result, *destinations: Destination) -> None:
    contents = [
        import_module(f"rlcvar.commands.shared.writers.{each.format}").render(result) for each in destinations
    ]
    for content, destination in zip(contents, destinations, strict=True):
        send(content, destination)
    written = [each.path for each in destinations if each.path]
    has_csv = any(each.format == "csv" for each in destinations)
    if Destination("table", None) not in destinations:
        remark(result.answer if written or has_csv else ())
        remark(result.reading)
        remark(result.notes if has_csv else ())  # the one format with no room for them
    remark(f"warning: {warning}" for warning in result.warnings)
    remark(f"Wrote {path}" for path in written)


def send(content: bytes, destination: Destination) -> None:
    spell_for_the_terminal()
    if destination.path:
        write_bytes(destination.path, content)
    elif destination.format == "table":
        sys.stdout.write(content.decode())
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()  # so that the warnings come last, where they are seen


def remark(texts: Iterable[str]) -> None:
    for text in texts:
        print(printable(text), file=sys.stderr)
