"""A table as CSV at full precision, and rounded for reading as Markdown, LaTeX and HTML."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from rlcvar.storage.files import write_text

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "−": "$-$",
    "–": "--",
    "α": r"$\alpha$",
    "λ": r"$\lambda$",
    **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄")},
}
# These columns name a row, so rounding could make two rows look the same.
_SETTINGS = {"shock", "limit", "setting", "appetite", "alpha", "floor_base", "floor_slope"}
_PAGE_STYLE = (
    "body { font: 15px/1.5 system-ui, sans-serif; margin: 1.5rem } p { max-width: 50rem } "
    "table { border-collapse: collapse; font-variant-numeric: tabular-nums } "
    "th, td { padding: .2rem .6rem; text-align: left; border-bottom: 1px solid #ddd } "
    "th { position: sticky; top: 0; background: #fff } .number { text-align: right; white-space: nowrap }"
)


@dataclass(frozen=True)
class Layout:
    """How a table reads. In `columns`, `x±` is x with its sd over seeds, and `x[]` is x with its interval."""

    title: str
    caption: str
    columns: str = ""

    def show(self, frame: pd.DataFrame, decimals: int) -> pd.DataFrame:
        """The table as plain text, not yet escaped for any format."""
        rows = frame.to_dict("records")
        return pd.DataFrame(
            {
                column.rstrip("±[]"): [_cell(row, column, decimals) for row in rows]
                for column in self.columns.split()
            }
        )


def _cell(row: dict[Any, Any], column: str, decimals: int) -> str:
    def text(value: Any) -> str:
        if pd.isna(value):
            return ""
        return f"{value:z.{decimals}f}" if isinstance(value, float) else str(value)

    name = column.rstrip("±[]")
    if name in _SETTINGS and isinstance(row[name], float) and pd.notna(row[name]):
        return str(row[name])
    if column.endswith("±") and (spread := text(row[f"{name}_sd"])):
        return f"{text(row[name])} ± {spread}"
    if column.endswith("[]") and (low := text(row[f"{name}_low"])):
        return f"{text(row[name])} [{low}, {text(row[f'{name}_high'])}]"
    return text(row[name])


def markdown_text(text: str) -> str:
    # An underscore inside a word has no meaning in Markdown, so names stay readable.
    return re.sub(r"[\\`*|<>&$~]|(?<![^\W_])_|_(?![^\W_])|(?<=\])\(", r"\\\g<0>", " ".join(text.split()))


def as_markdown(shown: pd.DataFrame) -> str:
    cells = [[markdown_text(cell) for cell in row] for row in shown.to_numpy()]
    return tabulate(cells, list(shown.columns), tablefmt="github", disable_numparse=bool(cells)) + "\n"


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in " ".join(text.split()))


def as_latex(shown: pd.DataFrame) -> str:
    """A bare `tabular`, to be input inside the user's own float. It needs booktabs."""
    heading, *rows = (" & ".join(map(latex_text, row)) + r" \\" for row in [shown.columns, *shown.to_numpy()])
    begin = rf"\begin{{tabular}}{{{'l' * len(shown.columns)}}}"
    return "\n".join([begin, r"\toprule", heading, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", ""])


def as_page(shown: pd.DataFrame, numeric: Collection[str], title: str, caption: str) -> str:
    """For Snakemake's report, which shows HTML but offers the other formats only for download."""
    aligned = [' class="number"' if column in numeric else "" for column in shown.columns]

    def row(tag: str, cells: Iterable[str]) -> str:
        pairs = zip(aligned, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{align}>{escape(cell)}</{tag}>" for align, cell in pairs) + "</tr>\n"

    return (
        f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{escape(title)}</title>\n'
        f"<style>{_PAGE_STYLE}</style>\n<h1>{escape(title)}</h1>\n<p>{escape(caption)}</p>\n<table>\n"
        f"{row('th', shown.columns)}{''.join(row('td', cells) for cells in shown.to_numpy())}</table>\n"
    )


def write_table(
    frame: pd.DataFrame,
    layout: Layout,
    decimals: int,
    csv: Path,
    markdown: Path,
    latex: Path,
    html: Path | None = None,
) -> None:
    shown = layout.show(frame, decimals)
    write_text(csv, frame.to_csv(index=False))
    caption = f"{layout.caption} {frame.attrs.get('note', '')}".strip()
    write_text(markdown, f"{as_markdown(shown)}\n{caption}\n")
    write_text(latex, as_latex(shown))
    if html:
        write_text(html, as_page(shown, frame.select_dtypes("number").columns, layout.title, caption))
