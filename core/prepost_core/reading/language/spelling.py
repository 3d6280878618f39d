"""Texts that look the same to a reader."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff\u00ad"))


def tidy(text: str) -> str:
    """The same text to the eye: composed, with single plain spaces and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def loose(text: str) -> str:
    """A key under which texts that differ only in case, width or spacing are equal."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold().replace(" ", "")


def id_key(text: str) -> str:
    """Spreadsheets turn the ID 007 into 7 or 7.0, so those are one."""
    key = text if text.isdigit() else re.sub(r"^(\d+)[.,](?:0{1,2}|0{4,})$", r"\1", loose(text))
    if not key.isdigit():
        return key
    return key.lstrip("0") or "0"
