"""Where the workflow's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def workflow_home() -> Path:
    """The folder with the Snakefile and the default settings: inside a wheel, or the checkout."""
    shipped = PACKAGE / "_workflow"
    return shipped if shipped.is_dir() else PACKAGE.parent
