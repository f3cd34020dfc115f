"""`rlcvar reserve FILE`"""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from rlcvar.commands.reserve.estimate import read_and_reserve
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.output import add_output_flags, choose_destinations, deliver
from rlcvar.commands.shared.reading import add_reading_flags, read_options
from rlcvar.commands.shared.yield_curve import curve_file
from rlcvar.reader.options import MEASURES
from rlcvar.reserving.averages import AVERAGES
from rlcvar.reserving.tail import CURVES


def _ratios(text: str) -> list[float | None]:
    try:
        return [float(entry) if entry.strip() else None for entry in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"write numbers between commas, as in 2.1,,1.05, not {text!r}"
        ) from None


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.strip().lower()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rlcvar reserve",
        usage="rlcvar reserve FILE [OPTIONS]",
        description="Estimate a triangle's reserve by chain ladder, with Mack's standard error, and by "
        "Bornhuetter-Ferguson where there is premium. `rlcvar example` writes a file to try it on.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", type=Path, help="a text file or workbook, long or wide")
    parser.add_argument("--measure", choices=MEASURES, help="which amounts to project (default: paid)")

    flags = parser.add_argument_group("selecting factors")
    flags.add_argument(
        "--link-ratios",
        metavar="F,F,...",
        type=_ratios,
        help="your own, one for each step; an empty entry keeps the average",
    )
    flags.add_argument("--last", metavar="N", type=int, help="average over only the last N origins")
    flags.add_argument("--average", choices=AVERAGES, default="volume", help="(default: volume)")
    flags.add_argument(
        "--exclude",
        metavar="RATIOS",
        type=lambda text: text.split(","),
        action="extend",
        default=[],
        help="leave out link ratios: high, low or ORIGIN:AGE, as in high,low,2019:24",
    )
    flags.add_argument(
        "--tail",
        metavar="F",
        type=_number_or_word,
        help=f"from the last age to ultimate: a factor, {' or '.join(CURVES)}",
    )
    flags.add_argument(
        "--tail-se", metavar="S", type=_number_or_word, help="the tail's standard error, or auto"
    )
    flags.add_argument(
        "--tail-sigma", metavar="S", type=_number_or_word, help="Mack's sigma for the tail, or auto"
    )
    flags.add_argument(
        "--diagnostics", action="store_true", help="add each origin's link ratios and Mack's tests"
    )

    flags = parser.add_argument_group("other methods")
    flags.add_argument(
        "--loss-ratio",
        metavar="R",
        help="for Bornhuetter-Ferguson, such as 0.7 or 70%%, or R,R,... by origin (default: Cape Cod)",
    )
    flags.add_argument("--trend", metavar="R", help="Cape Cod's yearly rise in the loss ratio")
    flags.add_argument("--decay", metavar="R", help="Cape Cod's weight for an origin one period away")
    flags.add_argument("--benktander", action="store_true", help="add Benktander's method")
    flags.add_argument("--munich", action="store_true", help="add the Munich chain ladder")
    flags.add_argument(
        "--munich-sigma", metavar="S", type=float, help="its last sigma (default: Mack's rule)"
    )

    flags = parser.add_argument_group("cash flows")
    flags.add_argument("--cash-flows", action="store_true", help="add the payments by future period")
    flags.add_argument(
        "--discount", metavar="R|FILE", help="a yearly rate, or a file of terms and spot rates"
    )
    flags.add_argument("--inflation", metavar="R", help="stress yearly claims inflation by this much")

    flags = parser.add_argument_group("confidence")
    flags.add_argument("--one-year", action="store_true", help="add Merz and Wuthrich's one-year error")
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
    destinations = choose_destinations(given, given.file, curve_file(given.discount))
    deliver(read_and_reserve(given.file, read_options(given), options), *destinations)
    return 0
