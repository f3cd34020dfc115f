"""`rlcvar init`"""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.resources import workflow_home
from rlcvar.storage.files import write_new


def main(arguments: Sequence[str]) -> int:
    argparse.ArgumentParser(
        prog="rlcvar init",
        description="Write config.yaml in this folder: every setting, commented, at its default.",
    ).parse_args(arguments)
    path = Path("config.yaml")
    if os.path.lexists(path):
        raise RlcvarError(f"{path} already exists. Move it away to start again from the defaults.")
    write_new(path, (workflow_home() / "config.yaml").read_bytes())
    print(f"Wrote {path}. Edit it, then: rlcvar run\nA setting that you delete keeps its default.")
    return 0
