"""Copy figures into the docs, with a palette small enough to commit."""

from pathlib import Path

from rlcvar.report.pages.results import shrink


def run(figures: list[Path], copies: list[Path]) -> None:
    for figure, copy in zip(figures, copies, strict=True):
        shrink(figure, copy)
