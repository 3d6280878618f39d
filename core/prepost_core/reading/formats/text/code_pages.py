"""Which code page makes the likeliest words of a file's bytes."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from charset_normalizer import from_bytes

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

# What each letter adds to a script's score, which is their mean.
_COMMON_LETTER = 1
_RARE_LETTER = 0.3  # the wrong code page of the right script gives many of these
_OTHER_SCRIPT = -2  # real text has hardly any
_CAPITALS_PENALTY = 0.2  # some code pages of one script have each other's cases swapped
_EAST_ASIAN_BEST = 0.9  # pairs of an alphabet's letters often pass as such characters, so the alphabet wins a tie
_LIKELY = 0.6  # reached when about half the letters are common ones
_EXACT_BONUS = 0.05  # breaks a near tie in favour of a code page with no stray bytes


def ranked_code_pages(words: list[bytes], candidates: list[str], exact: list[str]) -> list[str]:
    """The likeliest first. `exact` are those that decode every one of the words."""
    sample = b" ".join(words)
    texts = {name: sample.decode(name, "ignore") for name in candidates}
    latin = [name for name, alphabets in _LATIN.items() if name in texts and _is_latin(texts[name], alphabets)]
    if latin:
        return sorted(latin, key=lambda name: name not in exact) + candidates
    ranked = _likely_scripts(texts, exact)
    detected = [] if ranked else [match.encoding for match in from_bytes(sample, cp_isolation=exact or candidates)]
    mostly_ascii = sum(byte < 128 for byte in sample.replace(b" ", b"")) > len(sample) / 2
    if mostly_ascii and "cp1252" in texts:
        ranked.append("cp1252")
    return ranked + detected + candidates


def _likely_scripts(texts: dict[str, str], exact: list[str]) -> list[str]:
    """The code pages beyond the Latin ones whose text looks like a language, the best first."""
    scores = {
        name: _script_score(texts[name], common) for common, names in _COMMON.items() for name in names if name in texts
    }
    scores |= {name: _east_asian_score(texts[name], name) for name in _EAST_ASIAN if name in texts}

    def merit(name: str) -> float:
        return scores[name] + _EXACT_BONUS if name in exact else scores[name]

    return sorted((name for name in scores if scores[name] > _LIKELY), key=merit, reverse=True)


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
    score = sum(_letter_score(letter, common, script) for letter in foreign)
    words = text.split()
    misspelt = sum(_odd_case(word) or bool(re.search(r"[ςךםןףץة]\w|σ$|\b[ьыъ]", word)) for word in words)
    capitals = sum(map(str.isupper, foreign)) / len(foreign)
    return score / len(foreign) - misspelt / len(words) - _CAPITALS_PENALTY * capitals


def _letter_score(letter: str, common: str, script: str) -> float:
    if letter.lower() in common:
        return _COMMON_LETTER
    return _RARE_LETTER if unicodedata.name(letter, "").startswith(script) else _OTHER_SCRIPT


# The first bytes of each standard's everyday characters, kana and Hangul included.
_EAST_ASIAN = {"cp949": (0xB0, 0xC8), "gb18030": (0xB0, 0xD7), "cp950": (0xA4, 0xC6), "cp932": (0x81, 0x98)}


def _east_asian_score(text: str, encoding: str) -> float:
    low, high = _EAST_ASIAN[encoding]
    least_second = 0xA1 if encoding in ("cp949", "gb18030") else 0x40
    codes = [letter.encode(encoding, "replace") for letter in text if not letter.isascii()]
    everyday = sum(len(code) == 2 and low <= code[0] <= high and code[1] >= least_second for code in codes)
    return _EAST_ASIAN_BEST * everyday / max(1, len(codes))
