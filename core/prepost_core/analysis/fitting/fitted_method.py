"""What fitting one method yields, whichever family it belongs to."""

from dataclasses import dataclass

from prepost_core.methods.selection import Fit
from prepost_core.model.results import Effect, Result, Unavailable


@dataclass(frozen=True)
class FittedMethod:
    """Everything is still on the scale of the analysis: logs, for ratios."""

    results: list[Result]
    means: tuple[Effect, Effect] | Unavailable


def failed(fits: list[Fit], sizes: tuple[int, int], reason: Unavailable) -> FittedMethod:
    return FittedMethod([Result(f.method, f.variance, f.covariance, *sizes, reason) for f in fits], reason)
