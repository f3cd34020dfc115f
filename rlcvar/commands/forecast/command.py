"""`rlcvar forecast FILE`"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from rlcvar.commands.forecast.options import NO_LINE, REACHES, ForecastOptions
from rlcvar.commands.forecast.run import read_and_forecast
from rlcvar.commands.shared.discount import add_discount_flags, curve_file, read_discount
from rlcvar.commands.shared.output import add_output_flags, choose_destinations, deliver
from rlcvar.commands.shared.reading import add_reading_flags, read_options
from rlcvar.commands.shared.units import UNITS
from rlcvar.data.cas import LINES
from rlcvar.reader.options import MEASURES
from rlcvar.studies.forecast.model.books import INPUTS


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rlcvar forecast",
        usage="rlcvar forecast FILE [OPTIONS]",
        description="Forecast what a book will still cost, and how sure that is, by a learned mix "
        "of textbook estimates. `rlcvar example` writes a file to try it on.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="paid; incurred, premium and booked if you have them"
    )
    parser.add_argument(
        "--unit",
        help=f"of the amounts: {', '.join(UNITS)} (of US dollars), or the US dollars in one unit; "
        "optional, and of use for a small US book",
    )
    parser.add_argument(
        "--lob",
        metavar="LINE",
        action="append",
        default=[],
        help=f"the line that the book is like: {', '.join(LINES)} or {NO_LINE} (default: as the file names "
        "it); with --all-segments also SEGMENT=LINE, which may be repeated",
    )
    parser.add_argument("--to", choices=REACHES, default="ultimate", help="how far ahead (default: ultimate)")
    parser.add_argument("--confidence", metavar="P", default=0.75, help="of the reserve (default: 0.75)")
    parser.add_argument(
        "--inputs", choices=INPUTS, help="what to forecast from (default: case, else booked, else paid)"
    )
    parser.add_argument(
        "--measure", choices=MEASURES, help="paid: read paid alone, or amounts with no heading as paid"
    )
    parser.add_argument(
        "--all-segments", action="store_true", help="forecast every segment, with a diversified total"
    )
    parser.add_argument("--model", metavar="PATH", type=Path, help="a model of your own")
    parser.add_argument(
        "--backtest",
        action="store_true",
        help="show how each method would have done on this file's own history",
    )
    parser.add_argument(
        "--hold", action="store_true", help="show what to hold in a fund, and what to release"
    )
    add_discount_flags(parser)
    add_output_flags(parser)
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    given = _parser().parse_args(arguments)
    lobs = {segment.strip(): line for segment, _, line in (text.rpartition("=") for text in given.lob)}
    options = ForecastOptions(
        lobs.pop("", None),
        given.unit,
        given.incurred_is,
        given.to,
        given.confidence,
        given.inputs,
        given.model,
        read_discount(given.discount, given.curve, given.curve_sheet),
        given.backtest,
        given.hold,
    )
    destinations = choose_destinations(given, given.file, given.model, curve_file(given.discount))
    deliver(
        read_and_forecast(given.file, read_options(given), options, given.all_segments, lobs), *destinations
    )
    return 0
