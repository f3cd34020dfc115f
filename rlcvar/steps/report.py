"""Write the HTML report."""

from pathlib import Path
from typing import Any

from rlcvar.files import write_bytes
from rlcvar.report.pages.exhibits import PageBrief, Tables
from rlcvar.report.pages.report import report_page


def run(
    brief: PageBrief,
    settings: dict[str, Any],
    tables: list[Path],
    figures: list[Path],
    sources: list[Path],
    models: list[Path],
    page: Path,
) -> None:
    html = report_page(Tables(tables, brief), figures, sources, models, settings)
    write_bytes(page, html.encode(errors="replace"))  # a file's name need not be valid Unicode
