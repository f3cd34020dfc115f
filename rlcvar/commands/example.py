"""`rlcvar example`"""

import argparse
import os
import shlex
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.storage.files import user_path, write_new


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="rlcvar example",
        description="Write a made-up workers' compensation book, in thousands of US dollars.",
    )
    parser.add_argument(
        "path", metavar="PATH", nargs="?", type=Path, default="example.csv", help="default: example.csv"
    )
    parser.add_argument(
        "--several-lines",
        action="store_true",
        help="write three lines of business, with case incurred and IBNR",
    )
    given = parser.parse_args(arguments)
    path = user_path(given.path)
    quoted = shlex.quote(str(path))
    if os.path.lexists(path):
        raise RlcvarError(f"{path} already exists. Give another name: rlcvar example PATH")
    name = "example_lines.csv" if given.several_lines else "example.csv"
    write_new(path, (files("rlcvar") / "shipped" / name).read_bytes())
    print(f"Wrote {path}, made up, in thousands of US dollars. Try:")
    if given.several_lines:
        print(f"  rlcvar forecast {quoted} --unit thousands --all-segments")
    else:
        print(f"  rlcvar forecast {quoted} --unit thousands --lob wkcomp --incurred-is booked")
        print(f"  rlcvar reserve {quoted}")
    return 0
