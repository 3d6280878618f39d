"""Numbers as text, the same on every PC: a decimal point, commas between thousands, a true minus sign."""

import math
from collections.abc import Iterable
from decimal import Decimal

ABSENT = "–"
_MOST_DECIMALS = 10


def decimals_for(size: float | None, digits: int) -> int:
    """The decimals that give `size` this many significant digits. Negative for large sizes."""
    return digits - 1 - (math.floor(math.log10(abs(size))) if size else 0)


def number(value: float | None, decimals: int) -> str:
    if value is None:
        return ABSENT
    if value and (decimals > _MOST_DECIMALS or abs(value) >= 1e13):
        digits = min(max(decimals - decimals_for(value, 1), 1), 14)
        text = f"{value:.{digits}e}"
    else:
        away = math.nextafter(value, math.copysign(math.inf, value))  # a median of 2.25 is 2.3, as in SPSS
        text = f"{away:z,.{min(max(decimals, 0), _MOST_DECIMALS)}f}"
    return text.replace("-", "−")


def exact(value: float, digits: int = 10) -> str:
    """A number that the user gave, with no more decimals than it needs."""
    rounded = Decimal(f"{value:.{digits}g}")
    return f"{rounded:z,{'f' if abs(rounded.adjusted()) <= _MOST_DECIMALS else 'g'}}".replace("-", "−")


def clear_of(values: Iterable[float], landmarks: Iterable[float], decimals: int) -> int:
    """More decimals, if rounding would put a limit on a landmark, such as zero, that it is clear of."""
    pairs = [(value, landmark) for landmark in landmarks for value in list(values) if value != landmark]
    for extra in range(3):
        if all(number(a, max(decimals, 0) + extra) != number(b, max(decimals, 0) + extra) for a, b in pairs):
            return max(decimals, 0) + extra if extra else decimals
    return decimals + 3


def p_value(p: float, decimals: int = 3, alpha: float = 0.05) -> str:
    if p < 10**-decimals:
        return f"<{10**-decimals:.{decimals}f}"
    if p > 0.995:
        return ">0.99"
    return number(p, clear_of([p], [round(alpha, 10)], decimals if p < 0.1 else decimals - 1))


def p_phrase(p: float, alpha: float = 0.05) -> str:
    text = p_value(p, alpha=alpha)
    return "\u00a0".join(("p", text[0], text[1:]) if text[0] in "<>" else ("p", "=", text))


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def df_text(df: float | None) -> str:
    return number(df, 0 if df is None or abs(df - round(df)) < 1e-4 or df > 1e4 else 1)


def signed(text: str, value: float) -> str:
    """`text` is the value written out, with its minus sign if it has one."""
    return f"+{text}" if value > 0 else text
