"""One page that needs no other file and no network."""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

import rlcvar
from rlcvar.commands.shared.result import Grid, Kind, Plot, Residuals, Result, Spans, Stacks, Table
from rlcvar.commands.shared.writers import charts
from rlcvar.commands.shared.writers.cells import decimals, printable, show, shown_rows, shown_title

_MOST_COLUMNS = 12
"""Beside the labels, on a printed page."""


class Image(NamedTuple):
    title: str
    address: str
    """The image itself, as a data address."""
    wide: bool


def render(result: Result) -> bytes:
    return fill(
        "page.html", decimals(result), result=result, plots=[*result.plots, *filter(None, [result.grid])]
    )


def fill(template: str, places: dict[Kind, int], **content: Any) -> bytes:
    templates = Environment(
        loader=PackageLoader("rlcvar.commands.shared"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        printable=printable,
        money=partial(show, kind="money", places=places),
        shown_rows=partial(shown_rows, places=places),
        shown_title=shown_title,
        drawn=_drawn,
        page_wide_parts=_page_wide_parts,
    )
    page = templates.get_template(template).render(version=rlcvar.__version__, **content)
    return page.encode(errors="replace")


def _page_wide_parts(table: Table) -> Iterator[Table]:
    """A large triangle in parts that each fit a page's width, without the rows that are blank in them."""
    if table.has_total or len(table.columns) <= _MOST_COLUMNS + 1:
        yield table
        return
    starts = range(1, len(table.columns), _MOST_COLUMNS)
    for start in starts:
        labels, figures = table.columns[0], table.columns[start : start + _MOST_COLUMNS]
        body = len(labels.values) - table.footer
        kept = [
            row
            for row in range(len(labels.values))
            if row >= body or any(each.values[row] is not None for each in figures)
        ]
        yield replace(
            table,
            title=f"{table.title}, continued" if start > 1 else table.title,
            columns=tuple(
                replace(each, values=tuple(each.values[row] for row in kept)) for each in (labels, *figures)
            ),
            notes=table.notes if start == starts[-1] else (),
            struck=frozenset(
                (kept.index(row), place - start + 1)
                for row, place in table.struck
                if row in kept and place >= start
            ),
        )


def _drawn(plot: Plot | Grid) -> Image:
    if isinstance(plot, Residuals | Spans | Stacks):
        image = charts.draw(plot)
    else:
        from rlcvar.commands.shared.writers import plots  # Matplotlib is slow to import

        image = plots.draw(plot)
    title = "Development by origin; dashed where projected" if isinstance(plot, Grid) else plot.title
    return Image(title, f"data:image/svg+xml;base64,{b64encode(image).decode()}", isinstance(plot, Residuals))
