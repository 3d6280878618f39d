"""A test of baseline balance, for one characteristic of Table 1."""

from dataclasses import dataclass, field
from typing import Any, Literal

from prepost_core.model.results.result import Unavailable
from prepost_core.model.trial import Covariate, Factor

BalanceMethod = Literal["welch-t", "welch-f", "kruskal-wallis", "chi-square", "fisher"]


@dataclass(frozen=True)
class Tested:
    """A figure that the test lacks is None."""

    test: BalanceMethod
    p: float
    statistic: float | None = None  # a t is of the later arm minus the earlier
    df1: float | None = None
    df2: float | None = None
    caution: str | None = None


@dataclass(frozen=True)
class BalanceTest:
    """Among the people who have a value, and the arms that have any such people."""

    name: str | None  # None is the outcome's baseline
    row: int  # the characteristic's first, in the table
    result: Tested | Unavailable
    column: Covariate | Factor = field(compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        row: dict[str, Any] = {"characteristic": self.name}
        row |= {key: getattr(self.result, key, None) for key in ("test", "statistic", "df1", "df2", "p")}
        if isinstance(self.result, Unavailable):
            return row | {"unavailable": self.result.reason}
        return row | ({"caution": self.result.caution} if self.result.caution else {})
