"""Draw one figure, as PNG and PDF."""

from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import validate_call

from rlcvar.pipeline.declarations import FIGURES
from rlcvar.pipeline.figure_style import house_style, save


def run(name: str, module: str, settings: dict[str, Any], png: Path, pdf: Path, **files: list[Path]) -> None:
    import_module(module)
    with house_style():
        save(validate_call(FIGURES[name].make)(settings | files), png, pdf)
