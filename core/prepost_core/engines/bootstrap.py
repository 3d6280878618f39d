"""People resampled within arm.

A resample is a row of counts, so its moments are one matrix product and no data are copied.
"""

from collections.abc import Sequence

import numpy as np

from prepost_core.engines.least_squares import Moments, solve
from prepost_core.engines.regression import Arm
from prepost_core.model.arrays import Floats
from prepost_core.model.progress import Progress, no_progress

_CACHED_COUNTS = 1 << 15  # counts drawn at once: few enough to stay in the processor's cache
_BLOCK_WORK = 1 << 23  # numbers handled between two progress reports
_STORED_PRODUCTS = 1 << 23  # past this, products of columns are formed anew for each resample


class _Resampler:
    def __init__(self, arm: Arm, generator: np.random.Generator) -> None:
        self._arm = arm
        self._generator = generator
        self._values = np.vstack([arm.columns, arm.response, np.ones(arm.size)])
        self._pairs = np.triu_indices(len(self._values))
        self._products = None
        if arm.size * len(self._pairs[0]) <= _STORED_PRODUCTS:
            self._products = (self._values[self._pairs[0]] * self._values[self._pairs[1]]).T.copy()

    def _sums(self, resamples: int) -> Floats:
        size = self._arm.size
        drawn = self._generator.integers(size, size=(resamples, size))
        drawn += np.arange(0, resamples * size, size)[:, None]
        counts = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape).astype(float)
        if self._products is not None:
            return np.asarray(counts @ self._products)
        return np.array([((self._values * row) @ self._values.T)[self._pairs] for row in counts])

    def moments(self, resamples: int) -> Moments:
        size, original = self._arm.size, self._arm.moments
        step = max(1, _CACHED_COUNTS // size)
        sums = np.concatenate([self._sums(min(step, resamples - done)) for done in range(0, resamples, step)])
        raw = np.empty((resamples, len(self._values), len(self._values)))
        raw[:, *self._pairs] = raw[:, *self._pairs[::-1]] = sums
        means = raw[:, :-1, -1] / size
        centred = raw[:, :-2, :-1] - size * means[:, :-1, None] * means[:, None, :]
        return Moments(
            size,
            original.column_means + means[:, :-1],
            original.response_mean + means[:, -1],
            centred[..., :-1],
            centred[..., -1],
            original.squares,
        )


def resampled_effects(
    arms: tuple[Arm, Arm],
    separate_slopes: Sequence[bool],
    resamples: int,
    seed: int | np.random.Generator,
    progress: Progress = no_progress,
) -> list[Floats]:
    """For each slope model, the effect in every resample that can give one. The models share resamples."""
    streams = np.random.default_rng(seed).spawn(2)
    control, treatment = (_Resampler(arm, stream) for arm, stream in zip(arms, streams, strict=True))
    work = arms[0].size + arms[1].size + 8 * (len(arms[0].columns) + 2) ** 2
    block = max(1, _BLOCK_WORK // work)
    effects: list[list[Floats]] = [[] for _ in separate_slopes]
    for done in range(0, resamples, block):
        progress("Resampling", done / resamples)
        size = min(block, resamples - done)
        moments = control.moments(size), treatment.moments(size)
        for kept, separate in zip(effects, separate_slopes, strict=True):
            solution = solve(*moments, separate)
            kept.append(solution.effect[solution.estimable])
    return [np.concatenate(kept) for kept in effects]
