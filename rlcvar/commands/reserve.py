"""`rlcvar reserve FILE`"""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from rlcvar.advice.reserve.estimate import read_and_reserve
from rlcvar.advice.reserve.options import ReserveOptions
from rlcvar.commands.output import add_output_flags, choose_destination, deliver
from rlcvar.commands.reading import add_reading_flags, read_options
from rlcvar.reader.options import MEASURES


def _ratios(text: str) -> list[float | None]:
    try:
        return [float(entry) if entry.strip() else None for entry in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"write numbers between commas, as in 2.1,,1.05, not {text!r}"
        ) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rlcvar reserve",
        usage="rlcvar reserve FILE [OPTIONS]",
        description="Estimate a triangle's reserve by chain ladder, with Mack's standard error, and by "
        "Bornhuetter-Ferguson where there is premium. `rlcvar example` writes a file to try it on.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV or XLSX, long or wide")
    parser.add_argument("--measure", choices=MEASURES, help="which amounts to project (default: paid)")

    flags = parser.add_argument_group("selecting factors")
    flags.add_argument(
        "--link-ratios",
        metavar="F,F,...",
        type=_ratios,
        help="your own, one for each step; an empty entry keeps the average",
    )
    flags.add_argument("--last", metavar="N", type=int, help="average over only the last N origins")
    flags.add_argument("--tail", metavar="F", type=float, default=1.0, help="from the last age to ultimate")
    flags.add_argument(
        "--loss-ratio",
        metavar="R",
        help="for Bornhuetter-Ferguson, such as 0.7 (default: Cape Cod)",
    )

    flags = parser.add_argument_group("confidence")
    flags.add_argument("--confidence", metavar="P", help="add the reserve at a level, such as 0.75")
    flags.add_argument(
        "--lob",
        metavar="LINE",
        help="add the calibrated total, with the track record of comauto, medmal, othliab, ppauto, prodliab "
        "or wkcomp",
    )
    flags.add_argument("--seed", metavar="N", type=int, default=0, help="the bootstrap's seed (default: 0)")
    add_output_flags(parser)
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    given = _parser().parse_args(arguments)
    options = ReserveOptions(**{field.name: getattr(given, field.name) for field in fields(ReserveOptions)})
    destination = choose_destination(given, given.file)
    deliver(read_and_reserve(given.file, read_options(given), options), destination)
    return 0
