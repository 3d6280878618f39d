"""A contrast is a name and weights on the arms. A family is the contrasts that a trial makes, with their adjustment."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Side:
    """One arm, or a pool of several."""

    name: str  # as displayed
    arms: tuple[int, ...]  # indices into the trial's arms

    @property
    def is_pool(self) -> bool:
        return len(self.arms) > 1

    def total(self, by_arm: Sequence[int]) -> int:
        return sum(by_arm[arm] for arm in self.arms)


@dataclass(frozen=True)
class Contrast:
    """Left minus right. A side is the plain average of its arms, whatever their sizes."""

    left: Side
    right: Side

    @property
    def arms(self) -> tuple[int, ...]:
        return (*self.right.arms, *self.left.arms)

    def weight(self, arm: int) -> float:
        if arm in self.left.arms:
            return 1 / len(self.left.arms)
        if arm in self.right.arms:
            return -1 / len(self.right.arms)
        return 0.0

    def absent(self, present: Sequence[int]) -> list[int]:
        """Its arms that are not among these."""
        return [arm for arm in self.arms if arm not in present]


@dataclass(frozen=True)
class Adjustment:
    """How intervals and p-values allow for the other contrasts of a family."""

    id: str  # of its distribution, its R template and its reference
    name: str
    in_full: str
    occasion: str  # what gives several chances of a false finding. {count} is the number of contrasts
    r_packages: tuple[str, ...] = ()


DUNNETT = Adjustment(
    id="dunnett",
    name="Dunnett",
    in_full="Dunnett's single-step method",
    occasion="Comparing {count} arms with one control",
    r_packages=("mvtnorm",),
)


@dataclass(frozen=True)
class Family:
    contrasts: tuple[Contrast, ...]
    adjustment: Adjustment | None = None

    def possible(self, present: Sequence[int]) -> list[Contrast]:
        """Those that a model of these arms can estimate."""
        return [contrast for contrast in self.contrasts if not contrast.absent(present)]


def single_arms(arms: Sequence[str]) -> list[Side]:
    return [Side(name, (index,)) for index, name in enumerate(arms)]


def against_control(arms: Sequence[str]) -> Family:
    control, *treatments = single_arms(arms)
    contrasts = tuple(Contrast(treatment, control) for treatment in treatments)
    return Family(contrasts, DUNNETT if len(contrasts) > 1 else None)
