"""Values as R source. It is all ASCII, so that neither quotes nor R's locale can make anything else of it."""

from collections.abc import Iterable, Mapping

from prepost_core.model.messages.words import label


def _is_plain(code: int) -> bool:
    return 0x20 <= code <= 0x7E and chr(code) not in '"\\'


def string(text: str) -> str:
    return '"' + "".join(c if _is_plain(ord(c)) else f"\\U{{{ord(c):x}}}" for c in label(text)) + '"'


def file_name(name: str) -> str:
    """Byte for byte: a label gains marks of direction, and a C locale cannot spell letters beyond ASCII."""
    return '"' + "".join(chr(b) if _is_plain(b) else f"\\x{b:02x}" for b in name.encode(errors="surrogateescape")) + '"'


def number(value: float | None) -> str:
    if value is None:
        return "NA"
    return repr(float(value)).replace("inf", "Inf")


def vector(items: Iterable[object]) -> str:
    parts = list(map(str, items))
    return parts[0] if len(parts) == 1 else f"c({', '.join(parts)})"


def numbers(values: Iterable[float | None]) -> str:
    return vector(map(number, values))


def strings(texts: Iterable[object]) -> str:
    return vector(string(str(text)) for text in texts)


def call(function: str, *arguments: str, **named: str) -> str:
    """Empty arguments are left out."""
    given = [*filter(None, arguments), *(f"{name} = {value}" for name, value in named.items() if value)]
    return f"{function}({', '.join(given)})"


def rows_by_key(rows: Mapping[int, Iterable[float | None]]) -> str:
    lines = (f'\n  "{key}" = {numbers(values)}' for key, values in rows.items())
    return f"rbind({','.join(lines)})"


def figures(names: Iterable[str], in_r: str, values: Iterable[float | None], note: str = "") -> str:
    """The call that sets R's figures beside ours."""
    return call("figures", strings(names), in_r, prepost=numbers(values), note=note)
