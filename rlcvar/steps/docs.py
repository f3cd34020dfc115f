"""Write the results page of the docs, and its figures."""

from pathlib import Path

from rlcvar.config.evidence import Tolerance
from rlcvar.files import write_text
from rlcvar.report.pages.exhibits import PageBrief, Tables
from rlcvar.report.pages.results import results_page, shrink


def run(
    brief: PageBrief,
    published: bool,
    tolerances: list[Tolerance],
    tables: list[Path],
    figures: list[Path],
    page: Path,
    copies: list[Path],
) -> None:
    for figure, copy in zip(figures, copies, strict=True):
        shrink(figure, copy)
    write_text(page, results_page(Tables(tables, brief), published, *tolerances))
