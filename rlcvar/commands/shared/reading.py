"""The flags that say how to read a triangle file, shared by the commands that take one."""

import argparse
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from rlcvar.reader.options import COLUMN_ROLES, INCURRED_KINDS, PERIOD_MONTHS, ReadOptions


def _role_and_heading(text: str) -> tuple[str, str]:
    role, _, heading = text.partition("=")
    if role.strip().lower() not in COLUMN_ROLES or not heading.strip():
        raise argparse.ArgumentTypeError(f"write ROLE=HEADING, with a role from: {', '.join(COLUMN_ROLES)}")
    return role.strip().lower(), heading.strip()


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("reading the file")
    flags.add_argument("--incremental", action="store_true", help="the amounts are each period's movement")
    flags.add_argument("--cumulative", action="store_true", help="they are cumulative, however they look")
    flags.add_argument(
        "--period", choices=PERIOD_MONTHS, help="group a listing's dated rows, or a finer triangle, by this"
    )
    flags.add_argument("--sum", action="store_true", help="add up rows and segments that share a cell")
    flags.add_argument("--sheet", metavar="NAME", help="read only this sheet of a workbook")
    flags.add_argument("--segment", metavar="NAME", help="the segment, company or table, in a file of many")
    flags.add_argument(
        "--column",
        metavar="ROLE=HEADING",
        type=_role_and_heading,
        action="append",
        help=f"the heading that holds one of: {', '.join(COLUMN_ROLES)}; may be repeated",
    )
    flags.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    flags.add_argument("--encoding", metavar="NAME", help="a text file's encoding, such as cp1250")
    flags.add_argument("--as-of", metavar="DATE", help="leave out what came after this year, quarter or date")
    flags.add_argument(
        "--part-year", action="store_true", help="accept a last valuation part-way through a year"
    )
    flags.add_argument("--incurred-is", choices=INCURRED_KINDS, help="case: without IBNR; booked: with it")


def read_options(namespace: argparse.Namespace) -> ReadOptions:
    given = {**vars(namespace), "columns": dict(namespace.column or ())}
    return ReadOptions(
        **{field.name: given[field.name] for field in fields(ReadOptions) if field.name in given}
    )


def reading_options(keywords: Mapping[str, Any]) -> ReadOptions:
    """The keywords that a function did not name itself, as options for the reader."""
    known = [field.name for field in fields(ReadOptions)]
    for name in keywords:
        if name not in known:
            raise TypeError(f"unexpected keyword argument {name!r}; those for reading are {', '.join(known)}")
    return ReadOptions(**keywords)
