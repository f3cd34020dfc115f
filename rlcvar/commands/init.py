"""`rlcvar init`"""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from rlcvar.errors import RlcvarError
from rlcvar.resources import SETTINGS_SCHEMA, workflow_home
from rlcvar.storage.files import write_new


def main(arguments: Sequence[str]) -> int:
    home = workflow_home()
    argparse.ArgumentParser(
        prog="rlcvar init",
        description="Write config.yaml in this folder: every setting, commented, at its default.",
    ).parse_args(arguments)
    path = Path("config.yaml")
    if os.path.lexists(path):
        raise RlcvarError(f"{path} already exists. Move it away to start again from the defaults.")
    # The installed schema, and not a copy, so that an editor's checks follow an upgrade.
    link = (home / SETTINGS_SCHEMA).as_uri()
    defaults = (home / "config.yaml").read_bytes()
    write_new(path, defaults.replace(f"$schema={SETTINGS_SCHEMA}".encode(), f"$schema={link}".encode()))
    print(f"Wrote {path}. Edit it, then: rlcvar run\nA setting that you delete keeps its default.")
    return 0
