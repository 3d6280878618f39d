"""Results as a few aligned lines, for a Python prompt."""

from collections.abc import Sequence

from prepost_core.model.messages.numerals import percent
from prepost_core.model.messages.words import label
from prepost_core.model.results.result import Result, Unavailable


def short_table(results: Sequence[Result], level: float) -> list[str]:
    adjusted = next((row.adjusted for row in results if row.adjusted), None)
    whose = f" ({adjusted.adjustment.name})" if adjusted else ""
    headings = ["method", "comparison", "measure", "estimate", f"{percent(level)} CI{whose}", f"p{whose}"]
    rows = [headings, *map(_cells, results)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _cells(result: Result) -> list[str]:
    comparison = f"{result.treatment} vs {result.against}" if result.against else result.treatment
    names = [result.method, label(comparison), result.measure.id]
    effect = result.headline
    if isinstance(effect, Unavailable):
        return [*names, "unavailable", "", ""]
    interval = " to ".join(f"{end:.4g}" for end in effect.interval or ())
    return [*names, f"{effect.estimate:.4g}", interval, "" if effect.p is None else f"{effect.p:.3g}"]
