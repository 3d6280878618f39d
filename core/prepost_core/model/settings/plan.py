"""How each outcome is analysed."""

from dataclasses import dataclass

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings import catalogue
from prepost_core.model.settings.catalogue import DEFAULT, check_ids

RESAMPLE_RANGE = (100, 1_000_000)
IMPUTATION_RANGE = (2, 10_000)
MAX_SEED = 2**31 - 1


@dataclass(frozen=True)
class Outline:
    """What of a trial's design decides which methods and estimators it can have."""

    followups: int = 1
    clustered: bool = False
    average: bool = False  # the primary effect is the average over the follow-ups


@dataclass(frozen=True)
class Plan:
    """How each outcome is analysed."""

    methods: tuple[str, ...] = (DEFAULT,)
    primary: str = DEFAULT
    population: str = "heterogeneous"
    variance: tuple[str, ...] = (DEFAULT,)
    covariance: tuple[str, ...] = (DEFAULT,)
    level: float = 0.95
    resamples: int = 5000
    seed: int = 1
    missing: str = "complete"
    imputations: int = 200
    sensitivity: bool = False  # compare the ways of handling dropouts, and find the tipping point
    standardised: bool = False
    holm: bool = False
    df: str = "auto"
    fill_baseline: bool = False  # also under complete cases, fill in missing baselines and covariates

    @property
    def imputes(self) -> bool:
        return self.missing in catalogue.IMPUTING

    def check(self) -> None:
        """All but the methods' ids, which methods.selection checks."""
        check_ids("variance estimator", self.variance, [DEFAULT, *catalogue.VARIANCES])
        check_ids("covariance structure", self.covariance, [DEFAULT, *catalogue.COVARIANCES])
        check_ids("population", [self.population], catalogue.POPULATIONS)
        check_ids("way to handle missing values", [self.missing], catalogue.MISSING)
        if not 0.5 <= self.level < 1:
            raise SettingsError("The confidence level must be at least 0.5 and below 1, such as 0.95.")
        _check_range("number of resamples", self.resamples, *RESAMPLE_RANGE)
        _check_range("number of imputations", self.imputations, *IMPUTATION_RANGE)
        _check_range("seed", self.seed, 0, MAX_SEED)
        check_ids("rule for the degrees of freedom", [self.df], catalogue.DEGREES_OF_FREEDOM)


def _check_range(what: str, value: int, low: int, high: int) -> None:
    if not low <= value <= high or value != int(value):
        raise SettingsError(f"The {what} must be a whole number from {low:,} to {high:,}.")
