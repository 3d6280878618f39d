"""The steps of one outcome's analysis, kept for the next: most options leave most of them as they were."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from prepost_core.model.alike import alike
from prepost_core.model.trial import Trial

T = TypeVar("T")
_MOST_VALUES = 50_000  # people × visits × columns. What is kept of them takes about 15 MB


class Memory:
    def __init__(self, earlier: Sequence["Memory"] = (), keeps: bool = True) -> None:
        self._steps: dict[object, list[tuple[tuple[object, ...], Any]]] = {}  # by function: its inputs and result
        self._earlier = [each._steps for each in earlier]
        self.keeps = keeps

    def of(self, step: Callable[..., T], *inputs: object, **watchers: object) -> T:
        """`step(*inputs, **watchers)`, unless it has had these inputs before. Put the small ones first.

        `step` must read nothing else, and nobody may change its result. A watcher, like progress, has no say in it.
        """
        if not self.keeps:
            return step(*inputs, **watchers)
        for steps in (self._steps, *self._earlier):
            for known in steps.get(step, ()):
                if alike(known[0], inputs):
                    if steps is not self._steps:
                        self._steps.setdefault(step, []).append(known)
                    result: T = known[1]
                    return result
        result = step(*inputs, **watchers)
        self._steps.setdefault(step, []).append((inputs, result))
        return result

    def let_go_of_earlier(self) -> None:
        """Only the steps that this analysis needed stay."""
        self._earlier = []


NO_MEMORY = Memory(keeps=False)


def memory_for(trial: Trial, earlier: Sequence[Memory]) -> Memory:
    columns = 1 + len(trial.covariates) + sum(len(factor.levels) for factor in trial.factors)
    return Memory(earlier) if trial.followups.size * columns <= _MOST_VALUES else NO_MEMORY
