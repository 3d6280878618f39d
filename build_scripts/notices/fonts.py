"""The fonts compiled into a library, each with the notice in its own OpenType naming table."""

import re
import struct
from collections import defaultdict

# A font opens with its kind, the count of its tables and three numbers for searching them; then comes the first's tag.
_START = re.compile(
    rb"(?:OTTO|\x00\x01\x00\x00)\x00([\x08-\x1f])(?:\x00\x80\x00\x03|\x01\x00\x00\x04)..[A-Z]", re.DOTALL
)
_COPYRIGHT, _FULL_NAME, _LICENCE, _WINDOWS = 0, 4, 13, 3


def font_notices(library: bytes) -> dict[str, set[str]]:
    """Each notice, with the fonts that bear it."""
    bearers = defaultdict(set)
    for match in _START.finditer(library):
        start = match.start()
        directory = library[start + 12 : start + 12 + 16 * ord(match[1])]
        tables = {tag: offset for tag, _, offset, _ in struct.iter_unpack(">4sIII", directory)}
        if b"name" in tables:
            names = _names(library, start + tables[b"name"])
            notice = "\n".join(names[key].strip() for key in (_COPYRIGHT, _LICENCE) if key in names)
            bearers[notice].add(names[_FULL_NAME])
    return bearers


def _names(library: bytes, table: int) -> dict[int, str]:
    _, count, strings = struct.unpack_from(">HHH", library, table)
    return {
        key: library[table + strings + offset : table + strings + offset + length].decode("utf-16-be")
        for platform, _, _, key, length, offset in struct.iter_unpack(
            ">6H", library[table + 6 : table + 6 + 12 * count]
        )
        if platform == _WINDOWS
    }
