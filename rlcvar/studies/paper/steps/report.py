"""Write the HTML report."""

from pathlib import Path
from typing import Any

from rlcvar.storage.files import write_bytes
from rlcvar.studies.paper.pages.exhibits import PageContent, Tables
from rlcvar.studies.paper.pages.report import report_page


def run(
    content: PageContent,
    settings: dict[str, Any],
    tables: list[Path],
    figures: list[Path],
    sources: list[Path],
    models: list[Path],
    page: Path,
) -> None:
    html = report_page(Tables(tables, content), figures, sources, models, settings)
    write_bytes(page, html.encode(errors="replace"))  # a file's name need not be valid Unicode
