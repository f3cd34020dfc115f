"""Making the error cells of XLS, XLSB and ODS visible.

Calamine shows an error as an empty cell, which among movements would pass for nil. In the binary formats a
truth value has the same record but for one byte, so the error becomes TRUE, which is no amount. #N/A stays
empty, as in every other format.
"""

import re

_CODE = rb"[\x00\x07\x0f\x17\x1d\x24]"  # NULL, DIV/0, VALUE, REF, NAME and NUM
_XLS_CONSTANT = re.compile(rb"(?s)(\x05\x02\x08\x00.{3}\x00.{2})" + _CODE + rb"\x01")
_XLS_FORMULA = re.compile(rb"(?s)(\x06\x00.[\x00-\x1f].{3}\x00.{2})\x02\x00" + _CODE + rb"\x00{3}\xff\xff")
_XLSB_TRUTH_VALUE = {3: 4, 11: 10}  # the records' types, for a constant and for a formula
_ODS_ERROR = re.compile(rb'<table:table-cell ([^<>]*"error"[^<>]*)>(?=\s*<text:p>(?!#N/A))')


def in_xls(content: bytes) -> bytes:
    content = _XLS_CONSTANT.sub(lambda found: found[1] + b"\x01\x00", content)
    return _XLS_FORMULA.sub(lambda found: found[1] + b"\x01\x00\x01\x00\x00\x00\xff\xff", content)


def in_xlsb(sheet: bytes) -> bytes:
    records, at = bytearray(sheet), 0
    while at + 2 < len(records):
        start, size = at, 0
        at += 1 + (records[at] >> 7)
        for shift, byte in enumerate(records[at : at + 4]):  # seven bits to a byte
            size |= (byte & 127) << 7 * shift
            at += 1
            if byte < 128:
                break
        if records[start] in _XLSB_TRUTH_VALUE and re.match(_CODE, records[at + 8 : at + 9]):
            records[start], records[at + 8] = _XLSB_TRUTH_VALUE[records[start]], 1
        at += size
    return bytes(records)


def in_ods(xml: bytes) -> bytes:
    def as_text(cell: re.Match[bytes]) -> bytes:
        repeats = re.findall(rb'table:number-columns-repeated="\d+"', cell[1])
        return b'<table:table-cell office:value-type="string" %b>' % b"".join(repeats)

    return _ODS_ERROR.sub(as_text, xml)
