"""Where an estimator is known to be wrong for a design: from the paper, and from the calibration benchmark."""

from collections.abc import Iterable

from prepost_core.engines.sandwich import SMALL_ARM
from prepost_core.methods.registry import METHODS
from prepost_core.model.results.result import Result
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

UNEQUAL_RATIO = 1.2
_NO_ALLOWANCE = ("hc0", "hc1", "bootstrap", "satterthwaite", "empirical")  # for a small arm
_RESIDUAL_DF_ARM = 20
FEW = 5  # with fewer of either value in an arm, an interval from a standard error is not to be trusted
RARE_VALUE = (
    f"An arm has fewer than {FEW} people with one of the outcome's two values, so the interval can be far too "
    "narrow and the p-value too small."
)
FEW_EVENTS = (
    f"An arm has fewer than {FEW} people with the event, or fewer than {FEW} without it, so logistic regression's "
    "interval can be too narrow and its p-value too small."
)


def unequal(sizes: Iterable[int]) -> bool:
    present = [size for size in sizes if size]
    return max(present) >= UNEQUAL_RATIO * min(present)


def assumes_same_spread(result: Result) -> bool:
    return result.variance == "ols" or (result.covariance in ("pooled", "compound") and result.variance != "empirical")


def has_rare_value(result: Result, trial: Trial) -> bool:
    """Whether the outcome has two values, and one is rare in an arm that this result compares."""
    if trial.two_values is None:
        return False
    visits = trial.followups if result.at is None else trial.followups[[result.at]]
    for arm in result.contrast.arms:
        values = visits[:, result.record.people & trial.in_arm[arm]]
        if any((values == value).any(axis=0).sum() < FEW for value in trial.two_values):
            return True
    return False


def caution(result: Result, trial: Trial, plan: Plan) -> str | None:
    if result.unavailable:
        return None
    method = METHODS[result.method]
    if method.warning or result.caution or trial.pairing:  # a fit within people finds its own
        return method.warning or result.caution
    if method.of_events:  # its fit has counted them, and a yes/no outcome's spread follows from its risk
        return None if result.record.clusters else _small_arm_caution(result)
    if has_rare_value(result, trial):
        return RARE_VALUE
    if assumes_same_spread(result) and unequal(result.record.sizes):
        return (
            "The arms are unequal in size, so a standard error that assumes the same spread in all (OLS, or "
            "a pooled covariance) can be too small or too large. Prefer “Spread may differ between arms”."
        )
    if assumes_same_spread(result) and len(result.record.sizes) > 2:
        return (
            "With several arms, a standard error that assumes the same spread in all (OLS, or a pooled covariance) "
            "is too small for an arm that is more variable. Prefer “Spread may differ between arms”."
        )
    centred = method.model.separate_slopes and result.record.is_adjusted
    if centred and result.variance not in ("ahc", "bootstrap") and plan.population == "heterogeneous":
        centre = "the mean baseline" if result.record.adjusted_for_baseline else "the covariates' centre"
        return (
            f"For {method.name}, OLS and plain HC standard errors ignore that {centre} is itself "
            "estimated, and tend to be too small. Prefer the adjusted HC or the bootstrap."
        )
    if result.covariance == "compound" and len(result.record.visits) > 1:
        return (
            "Compound symmetry assumes one variance and one correlation at all visits. Over several visits that "
            "seldom holds, and intervals can be much too narrow. Prefer an unstructured covariance."
        )
    if not result.record.clusters:
        return _small_arm_caution(result)
    if method.model.models_clusters and unequal(result.record.clusters):
        return (
            "The arms have unequal numbers of clusters, so the mixed model, which assumes the same spread in all, "
            "can give a standard error that is too small or too large. ANCOVA I with CR2 allows for that."
        )
    return None


def _small_arm_caution(result: Result) -> str | None:
    smallest = min(result.record.sizes[arm] for arm in result.contrast.arms)
    if result.variance in _NO_ALLOWANCE and smallest < SMALL_ARM:
        return (
            f"With under {SMALL_ARM} people in an arm, HC0, HC1, bootstrap, Satterthwaite and empirical intervals "
            "tend to be too narrow. Prefer the recommended standard error."
        )
    if result.variance in ("hc2", "ahc") and smallest < _RESIDUAL_DF_ARM and not result.record.small_sample_df:
        return (
            f"With under {_RESIDUAL_DF_ARM} people in an arm, the residual degrees of freedom can make the interval "
            "too narrow. Prefer the automatic ones, which allow for small arms."
        )
    return None
