"""`rlcvar reserve FILE`"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from rlcvar.commands.reserve.estimate import read_and_reserve
from rlcvar.commands.reserve.options import CASH_FLOWS, ReserveOptions, add_option_flags
from rlcvar.commands.shared.discount import add_discount_flags, curve_file
from rlcvar.commands.shared.output import add_output_flags, choose_destinations, deliver
from rlcvar.commands.shared.reading import add_reading_flags, read_options
from rlcvar.reader.options import MEASURES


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
    add_discount_flags(add_option_flags(parser)[CASH_FLOWS])
    add_output_flags(parser)
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    given = _parser().parse_args(arguments)
    options = ReserveOptions.among(vars(given))
    destinations = choose_destinations(given, given.file, curve_file(given.discount))
    deliver(read_and_reserve(given.file, read_options(given), options), *destinations)
    return 0
