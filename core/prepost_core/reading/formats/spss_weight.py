"""The variable that an SPSS file is weighted by. ReadStat's Python binding does not tell, so the header is read."""

import re
import struct
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted
from prepost_core.reading.table import Column

# Places in the header, in bytes.
_LAYOUT = 64  # 2 or 3, which shows the byte order
_WEIGHT = 76  # which record of a variable, from 1; 0 for none
_FIRST_RECORD = 176
_LONG_NAMES = 7, 13, 1  # how the record starts that holds "SHORT=LongName", with tabs between


def weight_notes(data: bytes, columns: Sequence[Column]) -> list[Note]:
    """For a sav or zsav file that ReadStat has read."""
    order = "<" if data[_LAYOUT] else ">"
    (record,) = struct.unpack_from(f"{order}i", data, _WEIGHT)
    if record <= 0:
        return []
    name = ""
    with suppress(struct.error):
        name = _long_name(data, order, _short_name(data, order, record)).decode(errors="replace")
    column = next((each for each in columns if each.name.casefold() == name.casefold()), None)
    if column is not None and np.all(column.stored == 1):
        return []
    text = (
        f"In SPSS this file is weighted by {quoted(column.name) if column else 'one of its variables'}. PrePost "
        "ignores the weights and counts each row once, so its results can differ from those of SPSS. If a row stands "
        "for several people, save a copy with a row for each."
    )
    return [Note(text, "warning")]


def _short_name(data: bytes, order: str, record: int) -> bytes:
    """A record has 32 bytes, then any label, then any missing values. A long text has one for every 8 bytes."""
    start, name = _FIRST_RECORD, b""
    for _ in range(record):
        has_label, missing_values, name = struct.unpack_from(f"{order}8x2i8x8s", data, start)
        start += 32
        if has_label:
            (length,) = struct.unpack_from(f"{order}I", data, start)
            start += 4 + length + -length % 4  # padded to a multiple of 4
        start += 8 * abs(missing_values)
    return name.rstrip()


def _long_name(data: bytes, order: str, short: bytes) -> bytes:
    start = data.find(struct.pack(f"{order}3i", *_LONG_NAMES))
    if start < 0:
        return short
    (length,) = struct.unpack_from(f"{order}I", data, start + 12)
    found = re.search(rb"(?:^|\t)%b=([^\t]+)" % re.escape(short), data[start + 16 : start + 16 + length])
    return found[1] if found else short
