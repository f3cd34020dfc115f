"""`rlcvar review FILE`"""

import argparse
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from rlcvar.commands.review import headlines
from rlcvar.commands.review.run import run_review
from rlcvar.commands.review.starter import starter
from rlcvar.commands.shared.discount import add_discount_flags, curve_file
from rlcvar.commands.shared.output import (
    Destination,
    add_output_flags,
    choose_destinations,
    choose_new_file,
    remark,
    send,
)
from rlcvar.commands.shared.reading import add_reading_flags, read_options

_CHOICES = ("unit", "lob", "confidence", "discount", "curve", "curve_sheet", "inflation")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rlcvar review",
        usage="rlcvar review FILE [FILE ...] [OPTIONS]",
        description="The command to book from. It reviews every segment on paid and incurred together: a "
        "selected reserve with its range, the surplus against booked, discounting and risk margins. `rlcvar "
        "example --several-lines` writes a file to try it on.",
        epilog="The other commands are checks on it: `forecast` is a trained model's second opinion, "
        "`reserve` has the textbook methods on one triangle, and `recommend` shows what the research's "
        "policy would hold.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="+",
        help="paid; incurred, premium and booked if you have them",
    )
    parser.add_argument(
        "--previous", metavar="JSON", type=Path, help="an earlier review, to show the movement since"
    )
    parser.add_argument("--strict", action="store_true", help="fail if any segment cannot be reviewed")
    parser.add_argument(
        "--no-forecast", action="store_true", help="leave out the learned forecast and the back-test"
    )

    flags = parser.add_argument_group("choices (a flag takes the place of the file's key)")
    flags.add_argument(
        "--choices",
        metavar="FILE",
        type=Path,
        help="factors, tails, methods and overrides: YAML, or a workbook that you edited",
    )
    flags.add_argument(
        "--write-choices", metavar="YAML", type=Path, help="write the choices made, or a file to start from"
    )
    flags.add_argument(
        "--unit", help="dollars, thousands or millions (of US dollars); sharpens the learned forecast"
    )
    flags.add_argument("--lob", metavar="LINE", help="the nearest US line, for the learned forecast")
    flags.add_argument("--confidence", metavar="P", help="of the risk adjustment (default: 75%%)")
    add_discount_flags(flags)
    flags.add_argument(
        "--inflation", metavar="R", help="the yearly stress on claims inflation (default: 2%%)"
    )

    add_output_flags(parser)
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    given = _parser().parse_args(arguments)
    inputs = (*given.files, given.choices, given.previous)
    destinations = choose_destinations(given, *inputs)
    new = given.write_choices and choose_new_file(given.write_choices, "--write-choices", destinations)
    flags = {name: getattr(given, name) for name in _CHOICES}
    review = run_review(
        given.files,
        read_options(given),
        given.choices,
        given.previous,
        given.strict,
        not given.no_forecast,
        **flags,
    )

    # Only now is the yield curve's file known, as the choices may name it.
    destinations = choose_destinations(given, *inputs, curve_file(review.choices.discount))
    contents = [
        import_module(f"rlcvar.commands.review.writers.{each.format}").render(review) for each in destinations
    ]
    written = send(contents, destinations, {new: starter(review, new.parent).encode()} if new else {})
    if Destination("table", None) not in destinations:
        remark(headlines.answer(review))
        remark(f"To look into: {text}" for text in headlines.look_into(review))
    remark(f"warning: {warning}" for warning in headlines.warnings(review))
    remark(f"Wrote {path}" for path in written)
    return 0
