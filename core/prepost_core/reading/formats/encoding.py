"""Bytes -> the name of their text encoding."""

import codecs
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from charset_normalizer import from_bytes

from prepost_core.model.messages.errors import SettingsError, UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, verb
from prepost_core.model.settings.catalogue import ENCODINGS
from prepost_core.reading.limits import MEGABYTE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [name for name in ENCODINGS if not name.startswith("utf")]

# Statistical detection fails on a few words among numbers. A real language's letters are a better sign.
_WESTERN = ("äöüßé", "àâçéèêëîïôœùûü", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "æøåäöé", "áðéíóúýþæö")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_TURKISH = ("çğıöşüâî",)
_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": _TURKISH,
    "cp1257": _BALTIC,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "mac_latin2": _CENTRAL,
}
_SIGNS = set("\u00a0µ°±²³·×–—‘’“”„«»€£¥®™…§ºª½≤≥¿¡")
# Each script's commonest letters, for telling its code pages from the others.
_COMMON = {
    "оеаинтсрвлкмдпуі": ("cp1251", "mac_cyrillic", "koi8_r", "cp866"),
    "αοιετνηυρσςκπμλάέίό": ("cp1253", "mac_greek"),
    "יוהמלארתבשנ": ("cp1255",),
    "اليمونرتبةعد": ("cp1256",),
    "านรอกเงม่ย้ลวัดี": ("cp874",),
}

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
    words = _foreign_words(data)
    exact = [name for name in _CODE_PAGES if decodes(b" ".join(words), name)]
    candidates = exact + [name for name in _CODE_PAGES if name not in exact and _has_few_strays(data, name)]
    if wanted := [text.casefold() for text in expected if not text.isascii()]:
        head = data[:MEGABYTE]
        found = {name: sum(text in head.decode(name, "ignore").casefold() for text in wanted) for name in candidates}
        candidates = [name for name in candidates if found[name] == max(found.values())]
    for name in _ranked(words, candidates, exact):
        if decodes(data, name) or _has_few_strays(data, name):
            return name
    raise UnreadableFileError("Its text is in no known encoding. Save it again as “CSV UTF-8”.")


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
    strays = (
        0
        if encoding.startswith(("utf-16", "utf-32")) or data.isascii() or decodes(data, encoding)
        else _tally(data, encoding)[1]
    )
    if strays := strays + (0 if encoding.startswith(("utf-16", "utf-32")) or b"\0" not in data else data.count(0)):
        text = f"{count(strays, 'stray byte')} in the text {verb(strays, 'was', 'were')} read as the likeliest sign."
        notes.append(Note(f"{text} Check that the arms and visits are spelled rightly.", "data"))
    return notes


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
            pieces = re.split(rb"[\x00-\x3f]+", part)[bool(start) : -1 if start + MEGABYTE < len(data) else None]
            words |= dict.fromkeys(piece for piece in pieces if not piece.isascii() and len(piece) <= 200)
            if len(words) > 200:
                break
    return list(words)[:500]


def _ranked(words: list[bytes], candidates: list[str], exact: list[str]) -> list[str]:
    sample = b" ".join(words)
    texts = {name: sample.decode(name, "ignore") for name in candidates}
    latin = [name for name, alphabets in _LATIN.items() if name in texts and _is_latin(texts[name], alphabets)]
    if latin:
        return sorted(latin, key=lambda name: name not in exact) + candidates
    scores = {
        name: _script_score(texts[name], common) for common, names in _COMMON.items() for name in names if name in texts
    }
    scores |= {name: _east_asian_score(texts[name], name) for name in _EAST_ASIAN if name in texts}
    likely = sorted(
        (name for name in scores if scores[name] > 0.6), key=lambda name: -scores[name] - 0.05 * (name in exact)
    )
    detected = [] if likely else [match.encoding for match in from_bytes(sample, cp_isolation=exact or candidates)]
    mostly_ascii = sum(byte < 128 for byte in sample.replace(b" ", b"")) > len(sample) / 2
    return likely + (["cp1252"] if mostly_ascii and "cp1252" in texts else []) + detected + candidates


def _odd_case(word: str) -> bool:
    second_is_capital = (
        len(word) > 3 and all(map(str.isupper, word[:2])) and not word[1].isascii() and word[2:].islower()
    )
    return second_is_capital or any(
        first.islower() and second.isupper() and not (first + second).isascii() and first != "µ"
        for first, second in pairwise(word)
    )


def _is_latin(text: str, alphabets: Sequence[str]) -> bool:
    letters = {letter for letter in text.replace("İ", "i").lower() if not letter.isascii()} - _SIGNS
    if not any(letters <= set(alphabet) for alphabet in alphabets):
        return False
    # A sign inside a word, or four foreign letters in a row, is another code page's text.
    strange = (
        r"[^\W\d_][^\w\s\x00-\x7f’–—·][^\W\d_]|[^\W\d_][³²½][^\W\d_]|[^\x00-\x7f]{4}|(?:^| )[^\x00-\x7f]{3}(?: |$)"
    )
    return not re.search(strange, text) and not any(map(_odd_case, text.split()))


def _script_score(text: str, common: str) -> float:
    foreign = [letter for letter in text if not letter.isascii() and letter not in _SIGNS]
    script = unicodedata.name(common[0]).split()[0]
    if not foreign or re.search(r"[A-Za-z][^\W\x00-\x7f][A-Za-z]", text):
        return 0.0
    score = sum(
        1 if letter.lower() in common else 0.3 if unicodedata.name(letter, "").startswith(script) else -2
        for letter in foreign
    )
    words = text.split()
    misspelt = sum(_odd_case(word) or bool(re.search(r"[ςךםןףץة]\w|σ$|\b[ьыъ]", word)) for word in words)
    capitals = sum(map(str.isupper, foreign)) / len(foreign)
    return score / len(foreign) - misspelt / len(words) - 0.2 * capitals


# The first bytes of each standard's everyday characters, kana and Hangul included.
_EAST_ASIAN = {"cp949": (0xB0, 0xC8), "gb18030": (0xB0, 0xD7), "cp950": (0xA4, 0xC6), "cp932": (0x81, 0x98)}


def _east_asian_score(text: str, encoding: str) -> float:
    low, high = _EAST_ASIAN[encoding]
    least_second = 0xA1 if encoding in ("cp949", "gb18030") else 0x40
    codes = [letter.encode(encoding, "replace") for letter in text if not letter.isascii()]
    everyday = sum(len(code) == 2 and low <= code[0] <= high and code[1] >= least_second for code in codes)
    return 0.9 * everyday / max(1, len(codes))
