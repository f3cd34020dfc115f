"""`rlcvar example`"""

import argparse
import os
import shlex
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.storage.files import write_bytes


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="rlcvar example",
        description="Write a made-up workers' compensation book, in thousands of US dollars.",
    )
    parser.add_argument(
        "path", metavar="PATH", nargs="?", type=Path, default="example.csv", help="default: example.csv"
    )
    path = parser.parse_args(arguments).path
    if os.path.lexists(path):
        raise RlcvarError(f"{path} already exists. Give another name: rlcvar example PATH")
    write_bytes(path, (files("rlcvar") / "shipped" / "example.csv").read_bytes())
    print(f"Wrote {path}, made up, in thousands of US dollars. Try: rlcvar reserve {shlex.quote(str(path))}")
    return 0
