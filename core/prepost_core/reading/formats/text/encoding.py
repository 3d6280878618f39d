"""Bytes -> the name of their text encoding."""

import codecs
import re
from collections.abc import Sequence

from prepost_core.model.messages.errors import SettingsError, UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, verb
from prepost_core.model.settings.catalogue import ENCODINGS
from prepost_core.reading.formats.text.code_pages import ranked_code_pages
from prepost_core.reading.limits import MEGABYTE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [name for name in ENCODINGS if not name.startswith("utf")]

STRAY_BYTES = "prepost-stray-bytes"  # an error handler for decoding
_FEW_STRAYS = 3
_ACCENT_IN_UTF8 = re.compile(rb"[A-Za-z]\xc3[\x80-\xbf]|\xc3[\x80-\xbf][a-z]")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A byte that strays into UTF-8 has most often come from a Western European program."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def detect_encoding(data: bytes, expected: Sequence[str] = ()) -> str:
    """`expected` are texts that should be in the file, such as column names."""
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    start = data[:4096]
    if start.count(0) > len(start) // 8:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if decodes(data, "utf-8") or _is_mostly_utf8(data):
        return "utf-8"
    return _code_page(data, expected)


def _code_page(data: bytes, expected: Sequence[str]) -> str:
    words = _foreign_words(data)
    exact = [name for name in _CODE_PAGES if decodes(b" ".join(words), name)]
    nearly = [name for name in _CODE_PAGES if name not in exact and _has_few_strays(data, name)]
    candidates = _showing_most(expected, data[:MEGABYTE], exact + nearly)
    for name in ranked_code_pages(words, candidates, exact):
        if decodes(data, name) or _has_few_strays(data, name):
            return name
    raise UnreadableFileError("Its text is in no known encoding. Save it again as “CSV UTF-8”.")


def _showing_most(expected: Sequence[str], head: bytes, candidates: list[str]) -> list[str]:
    """The code pages under which most of the expected texts appear."""
    wanted = [text.casefold() for text in expected if not text.isascii()]
    if not wanted:
        return candidates
    found = {name: sum(text in head.decode(name, "ignore").casefold() for text in wanted) for name in candidates}
    return [name for name in candidates if found[name] == max(found.values())]


def check_encoding(data: bytes, encoding: str) -> None:
    try:
        "".encode(encoding)
    except LookupError:
        raise SettingsError(f"“{encoding}” is not a known encoding. Choose from: {', '.join(ENCODINGS)}.") from None
    if not (
        decodes(data, encoding) or _has_few_strays(data, encoding) or (_is_utf8(encoding) and _is_mostly_utf8(data))
    ):
        raise UnreadableFileError(
            f"Its text is not valid as {ENCODINGS.get(encoding, encoding)}. "
            "Choose another encoding, or save it again as “CSV UTF-8”."
        )


def encoding_notes(data: bytes, encoding: str, guessed: bool) -> list[Note]:
    notes = []
    if guessed and not encoding.startswith("utf"):
        text = (
            f"The file does not name its encoding, and was read as {ENCODINGS.get(encoding, encoding)}. "
            "If letters look wrong, choose another. Numbers are not affected."
        )
        notes.append(Note(text, "data"))
    if strays := _count_strays(data, encoding):
        text = f"{count(strays, 'stray byte')} in the text {verb(strays, 'was', 'were')} read as the likeliest sign."
        notes.append(Note(f"{text} Check that the arms and visits are spelled rightly.", "data"))
    return notes


def _count_strays(data: bytes, encoding: str) -> int:
    """Zeros, and bytes that are not valid."""
    if encoding.startswith(("utf-16", "utf-32")):  # in which zeros are ordinary
        return 0
    strays = data.count(0) if b"\0" in data else 0  # searching is quicker than counting
    if not data.isascii() and not decodes(data, encoding):
        strays += _tally(data, encoding)[1]
    return strays


def _is_utf8(encoding: str) -> bool:
    return codecs.lookup(encoding).name.startswith("utf-8")


def _tally(data: bytes, encoding: str) -> tuple[int, int]:
    """The characters beyond ASCII that are valid in this encoding, and the places that are not."""
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    foreign = strays = 0
    for start in range(0, len(data), MEGABYTE):
        text = decoder.decode(data[start : start + MEGABYTE], final=start + MEGABYTE >= len(data))
        if not text.isascii():
            foreign += len(text) - len(text.encode("ascii", "ignore"))
            strays += text.count("\ufffd")
    written = data.count("\ufffd".encode()) if _is_utf8(encoding) else 0
    return foreign - strays + written, strays - written


def _has_few_strays(data: bytes, encoding: str) -> bool:
    if encoding.startswith("utf") or len(data) > MEGABYTE:
        return False
    valid, strays = _tally(data, encoding)
    return strays <= _FEW_STRAYS and valid >= 10 * strays


def _is_mostly_utf8(data: bytes) -> bool:
    """Other code pages make valid UTF-8 only by chance, and hardly ever an accent beside a plain letter."""
    valid, strays = _tally(data, "utf-8")
    accents = len(_ACCENT_IN_UTF8.findall(data, 0, 10 * MEGABYTE))
    return (
        data.startswith(codecs.BOM_UTF8) or valid >= 10 * strays or (accents >= valid / 2 > 0 and valid >= strays / 4)
    )


def decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), MEGABYTE):
            decoder.decode(data[start : start + MEGABYTE])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _foreign_words(data: bytes) -> list[bytes]:
    words: dict[bytes, None] = {}
    for start in range(0, len(data), MEGABYTE):
        if not (part := data[start : start + MEGABYTE]).isascii():
            pieces = re.split(rb"[\x00-\x3f]+", part)
            # A word at either edge of the part may be cut short.
            if start > 0:
                pieces = pieces[1:]
            if start + MEGABYTE < len(data):
                pieces = pieces[:-1]
            words |= dict.fromkeys(piece for piece in pieces if not piece.isascii() and len(piece) <= 200)
            if len(words) > 200:
                break
    return list(words)[:500]
