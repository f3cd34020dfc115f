"""Build one table, as CSV, Markdown, LaTeX and HTML."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import validate_call

from rlcvar.pipeline.declarations import TABLES
from rlcvar.pipeline.formats import write_table


def run(
    name: str,
    module: str,
    settings: dict[str, Any],
    decimals: int,
    csv: Path,
    markdown: Path,
    latex: Path,
    html: Path | None = None,
    **files: list[Path],
) -> None:
    import_module(module)
    frame = validate_call(TABLES[name].make)(settings | files)
    if note := frame.attrs.get("note"):
        print(f"warning: {note}", file=sys.stderr)
    write_table(frame, TABLES[name].layout, decimals, csv, markdown, latex, html)
