"""The `rlcvar` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import rlcvar
from rlcvar.errors import RlcvarError

# Each has a `main(arguments) -> int` under `rlcvar.commands`, imported only when it is run.
COMMANDS = {
    "forecast": "forecast what a book will still cost, and how sure that is, by a trained model",
    "reserve": "estimate the reserve of a triangle: chain ladder, Mack, Bornhuetter-Ferguson, bootstrap",
    "review": "review every segment for a quarter-end: selected reserve, range, surplus, risk margins",
    "recommend": "give a one-year capital figure for each origin year, by a trained policy",
    "example": "write example.csv, a made-up book to try those on",
    "run": "run the research workflow in this folder, with Snakemake's arguments",
    "init": "write a commented config.yaml for the workflow",
}
_IN_ONE_FILE = ("example", "run", "init")  # the others have a folder, with a `command` module


def _parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<11}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="rlcvar",
        usage="rlcvar [--version] COMMAND [ARGUMENTS ...]",
        description=f"{rlcvar.__doc__}\n\ncommands:\n{listing}",
        epilog="`rlcvar COMMAND --help` describes a command.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"rlcvar {rlcvar.__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or arguments[0] not in COMMANDS:
        _parser().parse_args(arguments[:1])  # prints the help, the version or the mistake, and exits
    module = arguments[0] if arguments[0] in _IN_ONE_FILE else f"{arguments[0]}.command"
    try:
        status: int = import_module(f"rlcvar.commands.{module}").main(arguments[1:])
        sys.stdout.flush()
    except RlcvarError as error:
        print(f"rlcvar: error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return status
