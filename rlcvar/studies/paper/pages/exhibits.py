"""The finished tables, read back for a page, and the templates that pages are filled into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from rlcvar.config.base import Settings
from rlcvar.config.economy import Weights
from rlcvar.config.report import Report
from rlcvar.pipeline.formats import Layout, as_markdown, markdown_text
from rlcvar.storage.files import reading
from rlcvar.studies.paper.pages import glossary
from rlcvar.studies.paper.pages.limit_verdict import LimitVerdict, limit_verdict
from rlcvar.studies.paper.pages.verdict import Verdict, verdict
from rlcvar.studies.paper.pages.wording import listed

_TEXT_COLUMNS = dict.fromkeys(("lob", "method", "against", "fold"), str)


class PageSection(Settings):
    """The tables and figures of one target, by name."""

    target: str
    title: str
    tables: list[str]
    figures: list[str]


class PageContent(Settings):
    lobs: list[str]
    agents: list[str]
    seeds: list[int]
    cost: Weights
    report: Report
    tables: dict[str, Layout]
    figures: dict[str, Layout]
    sections: list[PageSection]


@dataclass(frozen=True)
class Exhibit:
    """A table as text, not yet escaped for any format."""

    name: str
    title: str
    caption: str
    cells: pd.DataFrame
    numeric: list[bool]


def exhibit(name: str, frame: pd.DataFrame, layout: Layout, decimals: int) -> Exhibit:
    cells = layout.show(frame, decimals)
    numeric = [column in frame and pd.api.types.is_numeric_dtype(frame[column]) for column in cells]
    return Exhibit(name, layout.title, layout.caption, cells, numeric)


class Tables:
    def __init__(self, files: Iterable[Path], content: PageContent) -> None:
        self.content = content
        self.frames = {file.stem: _read(file) for file in files}

    def verdict(self) -> Verdict:
        frames, content = self.frames, self.content
        return verdict(
            frames["comparison"],
            frames["intervals"],
            frames["claims"],
            content.agents,
            content.cost,
            content.report.decimals,
        )

    def limit_verdict(self) -> LimitVerdict | None:
        if "limit" not in self.frames:  # the settings leave the study no line
            return None
        return limit_verdict(self.frames["limit"], self.frames["limit_summary"])

    def show(self, name: str, columns: str = "", caption: str = "", **keep: Sequence[Any]) -> Exhibit:
        """The rows that have one of the values in `keep`, column by column."""
        frame, layout = self.frames[name], self.content.tables[name]
        for column, values in keep.items():
            frame = frame[frame[column].isin(values)] if len(frame) else frame
        layout = replace(layout, columns=columns or layout.columns, caption=caption or layout.caption)
        return exhibit(name, frame, layout, self.content.report.decimals)


def _read(file: Path) -> pd.DataFrame:
    with reading(file):
        if file.read_bytes().isspace():  # a table whose settings list no line
            return pd.DataFrame()
        # Only an empty cell is missing: NA or null may be the name of a user's book.
        return pd.read_csv(file, dtype=_TEXT_COLUMNS, keep_default_na=False, na_values=[""])


def render(template: str, **parts: Any) -> str:
    """HTML is escaped throughout. A Markdown template passes names and sentences through `md`."""
    templates = Environment(
        loader=PackageLoader("rlcvar.studies.paper"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(md=markdown_text, md_table=as_markdown, listed=listed)
    return templates.get_template(template).render(glossary=glossary, **parts)
