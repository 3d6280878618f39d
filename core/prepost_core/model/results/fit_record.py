"""What a fit did. Prose is written from this, never from the plan."""

from dataclasses import dataclass
from typing import Literal

from prepost_core.model.arrays import Bools
from prepost_core.model.contrasts import Side


@dataclass(frozen=True, eq=False)
class Lost:
    """People whom a fit left out. Each has one reason, the first that applies."""

    reason: Literal[
        "no values",
        "no follow-up value",
        "no baseline value",
        "no usable baseline",
        "a covariate is missing",
        "values under one treatment only",
    ]
    people: Bools
    sizes: tuple[int, ...]  # by arm


@dataclass(frozen=True)
class Dropped:
    name: str  # a whole covariate or factor, or one of a factor's columns
    why: Literal["tells the arms apart", "repeats other columns", "repeats the baseline", "constant within people"]


@dataclass(frozen=True)
class Filled:
    """Blanks that took the mean over all arms or, in a factor, a level of their own."""

    name: str | None  # None is the outcome's baseline
    people: int
    is_factor: bool = False


@dataclass(frozen=True)
class DropoutModel:
    """The regressions that predicted the missing values, or the chance of having a value."""

    covariates: tuple[str, ...]  # its predictors besides the baseline
    missing: int  # how many people it stood in for
    visits: tuple[str, ...] = ()  # the follow-ups that were imputed together
    shared: bool = False  # one regression on arm and predictors served all arms
    gaps: int = 0  # values before a person's last visit, drawn by data augmentation
    uses_baseline: bool = True


@dataclass(frozen=True, eq=False)
class FitRecord:
    """Everyone in the trial is among `people`, or in exactly one of `lost`."""

    people: Bools
    sizes: tuple[int, ...]  # of `people`, by arm
    lost: tuple[Lost, ...]
    covariates: tuple[str, ...] = ()  # the covariates and factors that were adjusted for
    adjusted_for_baseline: bool = False
    dropped: tuple[Dropped, ...] = ()
    filled: tuple[Filled, ...] = ()
    missing: str = "complete"  # a key of catalogue.MISSING. It is "complete" if no follow-up was filled in or weighted
    dropout_model: DropoutModel | None = None
    filled_once: tuple[int, ...] = ()  # by arm: the people whose follow-up was carried forward, or counted as no event
    shift: float = 0.0  # added to the imputed values of the treatment arms
    visits: tuple[str, ...] = ()  # the follow-ups that were modelled together; empty if each stood by itself
    common_effects: bool = False  # each covariate had one effect for all of them
    small_sample_df: bool = False  # Bell and McCaffrey's
    fallback: str = ""  # sentences on why this covariance is not the default one
    clusters: tuple[int, ...] = ()  # among `people`, by arm
    # If each person had every treatment, how many they are. `people` and `lost` then mark their entries.
    paired: int | None = None
    pool_sizes: tuple[tuple[Side, int], ...] = ()  # for then one person can count under several of a pool's treatments

    @property
    def analysed(self) -> int:
        return sum(self.sizes) if self.paired is None else self.paired

    @property
    def is_adjusted(self) -> bool:
        return self.adjusted_for_baseline or bool(self.covariates)

    @property
    def arms(self) -> list[int]:
        """Those that have someone in the model."""
        return [arm for arm, size in enumerate(self.sizes) if size]

    def size_of(self, side: Side) -> int:
        return dict(self.pool_sizes).get(side, side.total(self.sizes))

    def lost_for(self, reason: str) -> tuple[int, ...]:
        return next((each.sizes for each in self.lost if each.reason == reason), (0,) * len(self.sizes))
