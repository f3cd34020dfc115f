"""Where the workflow's own files are."""

from pathlib import Path

from rlcvar.errors import RlcvarError

PACKAGE = Path(__file__).resolve().parent
_HOME = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parent
SETTINGS_SCHEMA = "workflow/config.schema.json"
"""In that folder. The first line of config.yaml names it, for editors."""


def has_workflow() -> bool:
    """False in the light install."""
    return (_HOME / "Snakefile").is_file()


def workflow_home() -> Path:
    """The folder with the Snakefile and the default settings: inside a wheel, or the checkout."""
    if not has_workflow():
        raise RlcvarError("this light install has no research workflow. For that: pip install . in a clone")
    return _HOME
