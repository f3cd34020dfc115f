"""Where the workflow's own files are."""

from pathlib import Path

from rlcvar.errors import RlcvarError

PACKAGE = Path(__file__).resolve().parent


def workflow_home() -> Path:
    """The folder with the Snakefile and the default settings: inside a wheel, or the checkout."""
    shipped = PACKAGE / "_workflow"
    home = shipped if shipped.is_dir() else PACKAGE.parent
    if not (home / "Snakefile").is_file():
        raise RlcvarError("this light install has no research workflow. For that: pip install . in a clone")
    return home
