"""The study as one HTML page that needs no other file and no network."""

from base64 import b64encode
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml
from PIL import Image

from rlcvar.config.names import FORMULA
from rlcvar.data import cas
from rlcvar.storage.files import read_record, reading
from rlcvar.studies.paper.pages.exhibits import Exhibit, Tables, render

_LEAD, _LIMIT_LEAD = "tail_and_capital", "limit_and_tail"
_SCALE = 0.65  # from a figure's pixels to the page's, which brings its text near the size of the tables'


def principal_methods(tables: Tables) -> Exhibit:
    return tables.show(
        "comparison",
        "lob method cvar95[] cost[] capital[] rvr",
        "The principal methods on the test paths, in an equal mix of the four regimes. Brackets hold the "
        "interval from a bootstrap over insurers and seeds.",
        method=["chain_ladder", "rule", *tables.content.agents, FORMULA],
    )


def report_page(
    tables: Tables, figures: list[Path], sources: list[Path], models: list[Path], settings: dict[str, Any]
) -> str:
    by_target = {section.target: section for section in tables.content.sections}
    records = [read_record(file) for file in sources]
    return render(
        "report.html",
        content=tables.content,
        verdict=tables.verdict(),
        limit=tables.limit_verdict(),
        limit_lead=_LIMIT_LEAD,
        principal=principal_methods(tables),
        show=tables.show,
        lead=_LEAD,
        paper_tables=[name for name in by_target["tables"].tables if name != "data"],
        paper_figures=[name for name in by_target["figures"].figures if name != _LEAD],
        studies=[
            study
            for target, study in by_target.items()
            if study.tables and target not in ("tables", "figures")
        ],
        data=tables.show("data"),
        figures={file.stem: _embedded(file) for file in figures},
        sources=records,
        from_cas=any(record["lob"] in cas.LINES for record in records),
        versions=library_versions(models),
        settings=yaml.safe_dump(settings, allow_unicode=True, default_flow_style=None, width=100),
    )


def _embedded(png: Path) -> dict[str, Any]:
    with reading(png), Image.open(png) as image:
        image.verify()
        width, height = (round(_SCALE * pixels) for pixels in image.size)
        return {"content": b64encode(png.read_bytes()).decode(), "width": width, "height": height}


def library_versions(models: Iterable[Path]) -> dict[str, list[str]]:
    """A library has several where the models were trained before and after an upgrade."""
    found: dict[str, set[str]] = {}
    for file in models:
        with reading(file):
            for library, version in read_record(file)["versions"].items():
                found.setdefault(library, set()).add(version)
    return {library: sorted(versions) for library, versions in found.items()}
