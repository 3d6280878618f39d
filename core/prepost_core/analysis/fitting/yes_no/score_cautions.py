"""Where a score test is known to err too often. The limits come from enumerating every table of small trials."""

from prepost_core.analysis.fitting.cautions import FEW
from prepost_core.engines.yes_no.score import TwoProportions

_UNEQUAL = 1.5  # the larger arm over the smaller. From here, sparse tables give up to 8% false positives
_TINY_ARM = 10  # with no more than this, even equal arms pass 7%

SPARSE_TABLE = (
    "An arm is small for so rare a value of the outcome, so the comparison of two proportions can give a p-value that "
    "is a little too small and an interval that is a little too narrow. Check it against Fisher's exact test."
)
ALL_ALIKE = (
    "Everyone in an arm has the same outcome. Where one value is so rare, the interval for two proportions can be a "
    "little too narrow."
)
ONE_EVENT = "An arm has a single event, so the unadjusted risk ratio can lie well beyond its interval."
PEARSON_ALONE = (
    "The chi-square test finds a difference and the score test just does not. Go by the score test: in a small trial "
    "the chi-square test finds one a little too often."
)
FEW_AT_MARGIN = (
    "With so few people having one of the outcome's values, a comparison of two proportions passes a margin a little "
    "too often. Treat a borderline verdict with caution."
)


def score_caution(table: TwoProportions, of_ratio: bool, level: float) -> str | None:
    if of_ratio and min(table.events0, table.events1) == 1:
        return ONE_EVENT
    smaller, larger = sorted((table.people0, table.people1))
    is_lopsided = larger >= _UNEQUAL * smaller or smaller <= _TINY_ARM
    if is_lopsided and 0 < table.least_expected < FEW:
        return SPARSE_TABLE
    if not of_ratio and table.p_pearson < 1 - level <= table.p:
        return PEARSON_ALONE
    return None if table.least_observed else ALL_ALIKE  # with a risk near 0 or 1, equal arms miss up to 10%


def is_sparse(table: TwoProportions) -> bool:
    """A margin's test is one-sided, so that an arm's skew is not made up for on the other side."""
    return table.least_observed < FEW
