"""Group by time: the repeated-measures ANOVA, the mixed model's test of the same question, and ANCOVA beside them."""

from dataclasses import dataclass
from typing import Any, Literal

from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import ChiSquareTest, FTest, Result, Unavailable

_TESTS = "arm", "time", "arm-by-time"
_FIGURES = "f", "df1", "df2", "p", "eta_squared", "epsilon", "p_corrected", "mauchly_w", "mauchly_p"


@dataclass(frozen=True)
class AnovaTerm:
    """Its sums of squares are of type III, and on the scale of the analysis."""

    test: Literal["arm", "time", "arm-by-time"]
    squares: float
    error_squares: float
    plain: FTest  # with sphericity assumed
    epsilon: float | None = None  # Greenhouse and Geisser's: for a term of time, with three or more times
    p_corrected: float | None = None

    @property
    def eta_squared(self) -> float:
        """The partial one."""
        return self.squares / (self.squares + self.error_squares)

    @property
    def p(self) -> float:
        """The one that leads."""
        return self.plain.p if self.p_corrected is None else self.p_corrected


@dataclass(frozen=True)
class Mauchly(ChiSquareTest):
    w: float


@dataclass(frozen=True)
class RepeatedAnova:
    arm: AnovaTerm
    time: AnovaTerm
    arm_by_time: AnovaTerm
    mauchly: Mauchly | Unavailable | None  # two times need none
    cautions: tuple[str, ...] = ()

    @property
    def terms(self) -> tuple[AnovaTerm, ...]:
        return self.arm, self.time, self.arm_by_time


@dataclass(frozen=True)
class MixedTest:
    """Kenward and Roger's F that no arm's change from baseline differs at any follow-up."""

    row: Result  # of the same fit
    result: FTest | Unavailable
    caution: str | None = None

    def to_dict(self) -> dict[str, Any]:
        row = {"model": self.row.method, "test": "arm-by-time", "n": self.row.record.analysed}
        row |= _figures(self.result) | {"covariance": self.row.covariance}
        return row | ({"caution": self.caution} if self.caution else {})


@dataclass(frozen=True)
class GroupByTime:
    anova: RepeatedAnova | Unavailable
    record: FitRecord | None = None  # of the ANOVA. None if this kind of trial or outcome can have none
    mixed: tuple[MixedTest, ...] = ()  # for each covariance, the main one first
    ancova: tuple[Result, ...] = ()  # each contrast at the primary visit

    def to_rows(self) -> list[dict[str, Any]]:
        """As the command line's JSON gives them."""
        n = self.record.analysed if self.record else None
        if isinstance(self.anova, Unavailable):
            figures = [_figures(self.anova) for _ in _TESTS]
        else:
            figures = [_term_figures(term, self.anova) for term in self.anova.terms]
        rows = [{"model": "rm-anova", "test": test, "n": n} | each for test, each in zip(_TESTS, figures, strict=True)]
        return [*rows, *(test.to_dict() for test in self.mixed)]


def _figures(test: FTest | Unavailable) -> dict[str, Any]:
    figures = {key: getattr(test, key, None) for key in _FIGURES}
    return figures | ({"unavailable": test.reason} if isinstance(test, Unavailable) else {})


def _term_figures(term: AnovaTerm, anova: RepeatedAnova) -> dict[str, Any]:
    figures = _figures(term.plain)
    figures |= {key: getattr(term, key) for key in ("eta_squared", "epsilon", "p_corrected")}
    if term.epsilon is not None and isinstance(anova.mauchly, Mauchly):
        figures |= {"mauchly_w": anova.mauchly.w, "mauchly_p": anova.mauchly.p}
    figures |= {"sum_of_squares": term.squares, "error_sum_of_squares": term.error_squares}
    return figures | ({"caution": " ".join(anova.cautions)} if anova.cautions else {})
