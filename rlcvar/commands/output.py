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

from rlcvar.advice.result import Result
from rlcvar.advice.writers.cells import printable
from rlcvar.errors import RlcvarError
from rlcvar.storage.files import write_bytes

# Each has a module in `rlcvar.advice.writers`, imported only when it is asked for.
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
    flags.add_argument("--output", metavar="PATH", type=Path, help="write to this file, replacing it")


def choose_destination(namespace: argparse.Namespace, *inputs: Path) -> Destination:
    """Check the output flags before any work is done. None of `inputs` can be the output."""
    spell_for_the_terminal()
    path: Path | None = namespace.output
    if path is None or str(path) == "-":
        if namespace.format == "xlsx":
            raise RlcvarError("a workbook cannot be printed: add --output reserve.xlsx")
        return Destination(namespace.format or "table", None)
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
    if not (chosen := namespace.format or implied):
        raise RlcvarError(f"{path} does not end in {', '.join(_BY_SUFFIX)}: add --format")
    if implied not in (None, "table", chosen):
        raise RlcvarError(f"--format {chosen} does not match the ending of {path}")
    return Destination(chosen, target)


def deliver(result: Result, destination: Destination) -> None:
    send(import_module(f"rlcvar.advice.writers.{destination.format}").render(result), destination)
    remarks: list[str] = []
    if destination.path or destination.format == "csv":
        remarks += result.answer
    if destination != Destination("table", None):
        remarks += result.reading
    if destination.format == "csv":  # the one format with no room for them
        remarks += result.notes
    remarks += [f"warning: {warning}" for warning in result.warnings]
    if destination.path:
        remarks.append(f"Wrote {destination.path}")
    remark(remarks)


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
