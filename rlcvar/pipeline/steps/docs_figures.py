"""Copy figures into the docs, with a palette small enough to commit."""

from pathlib import Path

from PIL import Image

from rlcvar.storage.files import reading, replacing

_PALETTE = 128  # colours: enough for plots, at a fraction of the bytes


def run(figures: list[Path], copies: list[Path]) -> None:
    for figure, copy in zip(figures, copies, strict=True):
        shrink(figure, copy)


def shrink(png: Path, copy: Path) -> None:
    with reading(png), Image.open(png) as image:
        # The default method gives the palette to the commonest colours, and would recolour thin lines.
        small = image.convert("RGB").quantize(_PALETTE, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    with replacing(copy) as scratch:
        small.save(scratch, optimize=True)
