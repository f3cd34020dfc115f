"""Printing, to a console that may lack a letter or to a file on a full disk."""

import codecs
import io
import os
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

from rlcvar.errors import RlcvarError

_PLAIN_SIGNS = dict(zip("−–—─×·•÷≈‘’“”█", "----x**/~''\"\"#", strict=True))
_PLAIN_SIGNS |= {"±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "←": "<-", "√": "sqrt", "∞": "inf"}
_PLAIN_SIGNS |= {"€": "EUR", "£": "GBP", "¥": "JPY"}


def spell_for_the_terminal() -> None:
    """Print the nearest plain spelling of any sign or letter that the terminal's code page lacks."""
    codecs.register_error("rlcvar_plain", _plain_spelling)
    # Python has None for a stream that was closed, as by >&-.
    sys.stdout, sys.stderr = (each or io.TextIOWrapper(io.BytesIO()) for each in (sys.stdout, sys.stderr))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rlcvar_plain")


def _plain_spelling(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    plain = (
        _PLAIN_SIGNS.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    )
    if not plain and (found := re.match(r"(?:GREEK|LATIN) (SMALL|CAPITAL) LETTER (\w+)", name)):
        plain = found[2].lower() if found[1] == "SMALL" else found[2].title()
    return plain or "?", error.start + 1


def print_result(content: str | bytes = "") -> None:
    """Write to standard output, and flush it, so that a failure shows here and the warnings come last."""
    try:
        if isinstance(content, str):
            sys.stdout.write(content)
        else:
            unwritten = memoryview(content)
            while unwritten:  # with PYTHONUNBUFFERED, a write may stop short
                unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.flush()
    except OSError as error:
        _discard(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise RlcvarError(f"cannot write to standard output: {error.strerror or error}") from error


def print_remark(text: str) -> None:
    """Write a line to standard error. If that fails there is nowhere left to say so."""
    try:
        print(text, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Python flushes the stream again as it exits, and would report the same failure."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
