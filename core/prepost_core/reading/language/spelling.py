"""Texts that look the same to a reader."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(
    map(ord, "\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\u061c\ufeff\u00ad")
)
# These change only how letters join or are drawn: the zero-width joiners, Arabic's tatweel and variation selectors.
_SHAPING = "\u200c\u200d\u0640\ufe0e\ufe0f"
_FORMS = (
    ("یکșț", "يكşţ"),  # keyboards differ: Persian yeh and kaf, Romanian s and t with a comma
    ("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹", "0123456789" * 2),
    ("ёأإآى", "еاااي"),  # many typists leave out these dots and hamzas
    ("’‘ʼʻ‐–", "''''--"),  # as autocorrection makes them
)
_ONE_FORM = str.maketrans("".join(rare for rare, _ in _FORMS), "".join(usual for _, usual in _FORMS), _SHAPING)
_CYRILLIC, _LATIN = "авсенкмортхуіјѕ", "abcehkmoptxyijs"  # they look the same, at least as capitals
_TO_LATIN, _TO_CYRILLIC = str.maketrans(_CYRILLIC, _LATIN), str.maketrans(_LATIN, _CYRILLIC)
_ANY_CYRILLIC, _ANY_LATIN = re.compile("[а-џ]"), re.compile("[a-z]")
_LOST_IN_CAPITALS = str.maketrans("ıάέήίόύώ", "iαεηιουω")
_GREEK_VOWEL = re.compile("[ΑΕΗΙΟΥΩ]")


def tidy(text: str) -> str:
    """The same text to the eye: composed, with single plain spaces and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def loose(text: str) -> str:
    """A key under which texts that differ only in case, width, spacing or the form of a letter are equal."""
    if text.isascii():
        return "".join(text.lower().split())
    folded = unicodedata.normalize("NFKC", tidy(text)).casefold().replace(" ", "")
    folded = folded.replace("i\u0307", "i")  # what casefold makes of the Turkish İ
    return _in_one_alphabet(folded.translate(_ONE_FORM))


def _in_one_alphabet(key: str) -> str:
    """Only a mixture is touched: the Russian "нет" is not the English "het"."""
    if not (_ANY_CYRILLIC.search(key) and _ANY_LATIN.search(key)):
        return key
    latin, cyrillic = as_latin(key), key.translate(_TO_CYRILLIC)
    if _ANY_LATIN.search(cyrillic):
        return latin
    mostly_latin = len(_ANY_LATIN.findall(key)) > len(_ANY_CYRILLIC.findall(key))
    return latin if mostly_latin and not _ANY_CYRILLIC.search(latin) else cyrillic


def as_latin(key: str) -> str:
    """With each Cyrillic letter that looks Latin replaced by that letter."""
    return key.translate(_TO_LATIN)


def as_in_capitals(key: str) -> str:
    """Capitals cannot show whether an I is the Turkish ı, nor where a Greek word has its accent."""
    return key if key.isascii() else key.translate(_LOST_IN_CAPITALS)


def capitals_may_hide_a_letter(text: str) -> bool:
    return "I" in text or (text.isupper() and _GREEK_VOWEL.search(text) is not None)


def id_key(text: str) -> str:
    """Spreadsheets turn the ID 007 into 7 or 7.0, so those are one."""
    key = text if text.isdigit() else re.sub(r"^(\d+)[.,](?:0{1,2}|0{4,})$", r"\1", loose(text))
    if not key.isdigit():
        return key
    return key.lstrip("0") or "0"
