"""The `rlcvar` command."""

import argparse
import errno
import sys
from collections.abc import Sequence
from importlib import import_module

import rlcvar
from rlcvar.console import print_remark, print_result, spell_for_the_terminal
from rlcvar.errors import RlcvarError
from rlcvar.resources import has_workflow

# Each has a `main(arguments) -> int` under `rlcvar.commands`, imported only when it is run.
COMMANDS = {
    "review": "the figure to book: every segment's selected reserve, range, surplus and risk margins",
    "forecast": "a second opinion by a trained model: what a book will still cost, and how sure that is",
    "reserve": "estimate the reserve of a triangle: chain ladder, Mack, Bornhuetter-Ferguson, bootstrap",
    "recommend": "give a one-year capital figure for each origin year, by a trained policy",
    "example": "write example.csv, a made-up book to try those on",
    "run": "run the research workflow in this folder, with Snakemake's arguments",
    "init": "write a commented config.yaml for the workflow",
}
_IN_ONE_FILE = ("example", "run", "init")  # the others have a folder, with a `command` module
_NEED_WORKFLOW = ("run", "init")
_NO_MEMORY = "there is not enough memory. Close other programs, or take fewer segments or rows at a time."
_LOADER_WITHOUT_MEMORY = (
    "failed to map segment",
    "cannot map zero-fill",
    "annot allocate memory",
    "paging file",
)


def _parser() -> argparse.ArgumentParser:
    offered = [name for name in COMMANDS if has_workflow() or name not in _NEED_WORKFLOW]
    listing = "\n".join(f"  {name:<11}{COMMANDS[name]}" for name in offered)
    epilog = "`rlcvar COMMAND --help` describes a command."
    if not has_workflow():
        epilog += "\nThis is the light install. For the research workflow too: pip install . in a clone"
    parser = argparse.ArgumentParser(
        prog="rlcvar",
        usage="rlcvar [--version] COMMAND [ARGUMENTS ...]",
        description=f"{rlcvar.__doc__}\n\ncommands:\n{listing}",
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"rlcvar {rlcvar.__version__}")
    parser.add_argument("command", choices=offered, metavar="COMMAND", help=argparse.SUPPRESS)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    spell_for_the_terminal()
    try:
        try:
            return _run(list(sys.argv[1:] if arguments is None else arguments))
        finally:
            print_result()  # whatever was only printed, such as the help
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        return 141
    except KeyboardInterrupt:
        return 130
    except RlcvarError as error:
        cause = str(error)
    except MemoryError:
        cause = _NO_MEMORY
    except ImportError as error:
        if not any(words in str(error) for words in _LOADER_WITHOUT_MEMORY):
            raise
        cause = _NO_MEMORY
    except OSError as error:  # the machine's fault, in a library's own files, say
        place = f"{error.filename}: " if error.filename else ""
        cause = _NO_MEMORY if error.errno == errno.ENOMEM else f"{place}{error.strerror or error}"
    print_remark(f"rlcvar: error: {cause}")  # only here has the failed work's memory been freed
    return 2


def _run(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in COMMANDS:
        _parser().parse_args(arguments[:1])  # prints the help, the version or the mistake, and exits
    module = arguments[0] if arguments[0] in _IN_ONE_FILE else f"{arguments[0]}.command"
    status: int = import_module(f"rlcvar.commands.{module}").main(arguments[1:])
    return status
