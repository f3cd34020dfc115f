"""Write the results page of the docs, and its figures."""

from pathlib import Path

from rlcvar.config.report import Tolerance
from rlcvar.pipeline.steps import docs_figures
from rlcvar.storage.files import write_text
from rlcvar.studies.paper.pages.exhibits import PageContent, Tables
from rlcvar.studies.paper.pages.results import results_page


def run(
    content: PageContent,
    published: bool,
    tolerances: list[Tolerance],
    tables: list[Path],
    figures: list[Path],
    page: Path,
    copies: list[Path],
) -> None:
    docs_figures.run(figures, copies)
    write_text(page, results_page(Tables(tables, content), published, *tolerances))
