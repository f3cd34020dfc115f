"""`rlcvar recommend FILE --lob LINE --unit UNIT`"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from rlcvar.commands.recommend.holding import read_and_recommend
from rlcvar.commands.shared.output import add_output_flags, choose_destinations, deliver
from rlcvar.commands.shared.reading import add_reading_flags, read_options
from rlcvar.commands.shared.units import UNITS
from rlcvar.config.economy import REGIME_NAMES
from rlcvar.data.cas import LINES


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rlcvar recommend",
        usage="rlcvar recommend FILE --lob LINE --unit UNIT [OPTIONS]",
        description="Give a one-year capital figure: what to hold so that next year's incurred is covered "
        "near its 99th percentile, or within a limit that you state. `rlcvar forecast` says what the claims "
        "will still cost. `rlcvar example` writes a file to try it on.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="yearly paid, incurred and premium; booked if you like"
    )
    parser.add_argument("--lob", metavar="LINE", help=f"whose policy to use: {', '.join(LINES)}")
    parser.add_argument(
        "--unit", help=f"of the amounts: {', '.join(UNITS)} (of US dollars), or the US dollars in one unit"
    )
    parser.add_argument(
        "--regime", default="calm", help=f"of the coming year: {', '.join(REGIME_NAMES)} (default: calm)"
    )
    parser.add_argument(
        "--limit",
        metavar="SHARE",
        help="hold the least that keeps the mean shortfall in the worst 5%% of decisions under this share of "
        "premium, such as 0.05 or 5%%",
    )
    parser.add_argument("--policy", metavar="PATH", type=Path, help="a policy of your own, in place of --lob")
    add_output_flags(parser)
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    given = _parser().parse_args(arguments)
    destinations = choose_destinations(given, given.file, given.policy)
    result = read_and_recommend(
        given.file, read_options(given), given.lob, given.unit, given.regime, given.policy, given.limit
    )
    deliver(result, *destinations)
    return 0
