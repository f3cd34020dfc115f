"""Delimited text: its encoding, its delimiter and its rows."""

import codecs
import csv
import io
import re
from functools import partial
from itertools import islice

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.sheet import (
    LISTING_LIMITS,
    MOST_LINES,
    Cell,
    Limits,
    Sheet,
    check_size,
    trimmed,
    with_progress,
)

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\x1a]")
_SAMPLE_LINES = 200


class _Tidied(dict[str, Cell]):
    """Each field without its spaces. Most fields repeat, and then share one string."""

    def __missing__(self, field: str) -> Cell:
        self[field] = tidy = field.strip()
        return tidy


def read_text(content: bytes, encoding: str | None, limits: Limits) -> Sheet:
    text, encoding = _decode(content, encoding)
    text = text.replace("\x1a", "") if text.isascii() else _INVISIBLE.sub("", text)
    if "\x00" in text:
        raise RlcvarError("this is neither text nor a workbook. If it is text, give its --encoding.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|\{\s*\"|\[\s*[\[{])", text[:200], re.IGNORECASE):
        raise RlcvarError("this is HTML, XML or JSON. Save the triangle as CSV or XLSX.")
    declared = re.match(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=partial(_fit, text[:200_000]))
    count = max(text.count("\n"), text.count("\r"))
    check_size(count, MOST_LINES, "lines", LISTING_LIMITS)  # a listing may have no more
    gaps = text.count(delimiter) - (text.count("  ") * 2 if delimiter == " " else 0)
    check_size(count + gaps, limits.cells, "cells", limits)
    unclosed = text.count('"', max(text.rfind("\n"), text.rfind("\r"), 0)) % 2
    # StringIO would take four bytes for each letter.
    stream = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    del text
    rows, lines, line, tidied = [], [], 1, _Tidied()
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    try:
        for fields in with_progress(reader, count, "Reading"):
            if reader.line_num > line and any(delimiter in cell and cell.count("\n") > 3 for cell in fields):
                raise RlcvarError(f"line {line} opens a quotation mark that swallows the lines after it")
            if cells := trimmed(list(map(tidied.__getitem__, fields))):
                rows.append(cells)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise RlcvarError(f"line {line} is not delimited text ({error})") from error
    reading = f"Text in {encoding}, separated by {_DELIMITERS.get(delimiter, repr(delimiter))}."
    warnings = []
    if len(rows) > 1 and unclosed:
        warnings.append("The last line ends inside a quotation mark, so the file may have been cut short.")
    return Sheet(rows, lines, "text", delimiter=delimiter, reading=(reading,), warnings=tuple(warnings))


def _decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    encoding = encoding or _marked_encoding(content)
    if encoding:
        try:
            return content.decode(encoding), encoding
        except UnicodeError as error:
            raise RlcvarError(f"the text is not {encoding}. Give the right --encoding.") from error
        except (LookupError, ValueError) as error:
            raise RlcvarError(f"--encoding {encoding!r} is no text encoding. Try utf-8 or cp1252.") from error
    try:
        return content.decode(), "UTF-8"
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can spoil only labels.
        return content.decode("cp1252", errors="replace"), "Windows-1252 (assumed; see --encoding)"


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for offset, encoding in enumerate(("UTF-16-BE", "UTF-16-LE")):
        if start[offset::2].count(0) > len(start) / 3 > 10 * start[1 - offset :: 2].count(0):
            return encoding
    return None


def _fit(sample: str, delimiter: str) -> tuple[int, bool]:
    """How many rows this delimiter cuts a number out of, and whether it splits any at all."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(islice(reader, _SAMPLE_LINES))
    except csv.Error:
        return -1, False
    split = sum(len(row) > 1 and any(is_number(cell.strip()) for cell in row[:50]) for row in rows)
    # Commas and spaces also occur inside numbers and titles, so they have to win clearly.
    return split * {",": 2, " ": 1}.get(delimiter, 3), any(len(row) > 1 for row in rows)
