"""Make an environment with the lowest version of each dependency that pyproject.toml admits.

It borrows everything else from this one, so that torch is not fetched again.
"""

import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
INDIRECT = ["urllib3==1.26.20"]  # the last of its version 1, which requests still admits


def lowest(text):
    requirement = Requirement(text)
    (floor,) = (each.version for each in requirement.specifier if each.operator in (">=", "=="))
    return f"{requirement.name}=={floor}"


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    (packages / "borrowed.pth").write_text(f"{ROOT}\n{sysconfig.get_path('purelib')}\n")
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pip = [folder / "bin/python", "-m", "pip", "install", "--quiet", "--no-warn-conflicts"]
    subprocess.run([*pip, *map(lowest, declared), *INDIRECT], check=True)
