"""The checks that `make lint` runs do fail on an upward import and on a relative one."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = "from importlinter.cli import lint_imports_command; lint_imports_command(['--no-cache'])"


@pytest.mark.parametrize(
    ("line", "command", "complaint"),
    [
        (
            "import rlcvar.pipeline.plan",
            ["-c", LAYERS],
            "rlcvar.config is not allowed to import rlcvar.pipeline",
        ),
        ("import torch", ["-c", LAYERS], "rlcvar.config.added -> torch"),
        ("from . import base", ["-m", "ruff", "check", "rlcvar/config"], "TID252"),
    ],
)
def test_the_lint_refuses(line, command, complaint, tmp_path):
    shutil.copytree(ROOT / "rlcvar", tmp_path / "rlcvar", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "rlcvar/config/added.py").write_text(line + "\n")
    done = subprocess.run([sys.executable, *command], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and complaint in done.stdout
