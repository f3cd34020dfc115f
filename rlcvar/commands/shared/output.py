"""Where a command's result goes, and in which format."""

import argparse
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from rlcvar.commands.shared.result import Result
from rlcvar.commands.shared.writers.cells import printable
from rlcvar.console import print_remark, print_result
from rlcvar.errors import RlcvarError
from rlcvar.storage.batch import all_or_none
from rlcvar.storage.files import user_path

# Each has a module in `rlcvar.commands.shared.writers`, imported only when it is asked for.
FORMATS = ("table", "csv", "xlsx", "json", "html")
_BY_SUFFIX = {".txt": "table", ".htm": "html", **{f".{name}": name for name in FORMATS[1:]}}


@dataclass(frozen=True)
class Destination:
    format: str
    path: Path | None
    """Standard output if None."""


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
    """Check the output flags before any work is done. No output can be one of `inputs`, or another output."""
    sources = [user_path(path) for path in inputs if path is not None]
    sources += [folder / "policy.npz" for folder in sources]  # a model's folder stands for this file
    chosen: list[Destination] = []
    for path in given.output or [None]:
        if (new := _destination(path, given.format, sources)) in chosen:
            continue
        if any(_same_file(new.path, each.path) for each in chosen if each.format != new.format):
            raise RlcvarError(f"{path} is the same file as another --output. Give each its own.")
        chosen.append(new)
    return chosen


def choose_new_file(path: Path, flag: str, destinations: Iterable[Destination]) -> Path:
    """Check the path of a further file, which must replace nothing, before any work is done."""
    if os.path.lexists(user_path(path)):
        raise RlcvarError(f"{path} already exists, and is never overwritten by {flag}. Give another name.")
    target = _target(path, flag)
    if any(_same_file(target, each.path) for each in destinations):
        raise RlcvarError(f"{flag} and --output name the same file, {path}. Give each its own.")
    return target


def _same_file(one: Path | None, other: Path | None) -> bool:
    """By the files themselves, or for those not yet written by their folders and names."""
    if one is None or other is None:
        return False
    try:
        if one.exists() or other.exists():
            return one.samefile(other)
        return os.path.normcase(one.name) == os.path.normcase(other.name) and one.parent.samefile(
            other.parent
        )
    except (OSError, ValueError):
        return False


def _is_standard_output(path: Path) -> bool:
    try:
        return path.is_file() and os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):
        return False


def _target(path: Path, flag: str) -> Path:
    """The file that `path` leads to, so that a link is written through and stays in place."""
    try:
        target = Path(os.path.realpath(user_path(path)))
        if os.path.lexists(target) and not target.is_file():
            raise RlcvarError(f"cannot write {path}: it is a folder or a device. Give {flag} a file name.")
        if not target.parent.is_dir():
            raise RlcvarError(f"cannot write {path}: there is no folder {target.parent}")
    except OSError as error:
        raise RlcvarError(f"cannot write {path}: {error.strerror}") from error
    return target


def _destination(path: Path | None, form: str | None, inputs: list[Path]) -> Destination:
    if path is None or str(path) == "-":
        if form == "xlsx":
            raise RlcvarError("a workbook cannot be printed: add --output reserve.xlsx")
        if source := next(filter(_is_standard_output, inputs), None):
            raise RlcvarError(f"standard output goes to the input file {source}. Send it elsewhere.")
        return Destination(form or "table", None)
    target = _target(path, "--output")
    if target.exists() and any(_same_file(target, source) for source in inputs):
        raise RlcvarError(f"{path} is the input file, which is never overwritten. Choose another --output.")
    implied = _BY_SUFFIX.get(path.suffix.lower())
    if not (chosen := form or implied):
        raise RlcvarError(f"{path} does not end in {', '.join(_BY_SUFFIX)}: add --format")
    if implied not in (None, "table", chosen):
        raise RlcvarError(f"--format {chosen} does not match the ending of {path}")
    return Destination(chosen, target)


def deliver(result: Result, *destinations: Destination) -> None:
    writers = [import_module(f"rlcvar.commands.shared.writers.{each.format}") for each in destinations]
    written = send([writer.render(result) for writer in writers], destinations)
    has_csv = any(each.format == "csv" for each in destinations)
    if Destination("table", None) not in destinations:
        remark(result.answer if written or has_csv else ())
        remark(result.reading)
        remark(result.notes if has_csv else ())  # the one format with no room for them
    remark(f"warning: {warning}" for warning in result.warnings)
    remark(f"Wrote {path}" for path in written)


def send(
    contents: Sequence[bytes], destinations: Sequence[Destination], new_files: Mapping[Path, bytes] = {}
) -> list[Path]:
    """Write each content to its destination, and the `new_files`: all or none. Returns the paths."""
    pairs = list(zip(destinations, contents, strict=True))
    files = {destination.path: content for destination, content in pairs if destination.path}
    closed_pipe = None
    with all_or_none() as batch:
        for path, content in files.items():
            batch.write(path, content)
        for path, content in new_files.items():
            batch.write(path, content, replace=False)
        try:
            for destination, content in pairs:
                if destination.path is None:
                    print_result(content.decode() if destination.format == "table" else content)
        except BrokenPipeError as error:  # `head` has seen enough, and the files are still wanted
            closed_pipe = error
    if closed_pipe:
        raise closed_pipe
    return [*files, *new_files]


def remark(texts: Iterable[str]) -> None:
    for text in texts:
        print_remark(printable(text))
