"""Where two sets of results differ, and whether other random draws could explain it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from prepost_core.methods.registry import METHODS
from prepost_core.model.measures.measure import Measure
from prepost_core.model.measures.risks import ODDS_RATIO, RISK_RATIO
from prepost_core.model.measures.scales import CHOSEN_SCALES
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.model.settings.plan import Plan

_AGREEMENT = 1e-6  # relative: far below anything printed, and above what another processor changes
_SCALE_OF_A_SHARE = 1e-3  # a p-value or a correlation has no standard error to be compared with
_ERRORS = 4 * math.sqrt(2)  # four Monte Carlo errors of the difference between two runs
_FURTHER_MEASURES = {each.id: each for each in (RISK_RATIO, ODDS_RATIO)}  # a method gives them beside its own
_FROM_PRIMARY = ("margin", "standardised", "holm_p", "adjusted_means", "adjusted_mean", "efficiency")


@dataclass(frozen=True)
class Difference:
    name: str  # for people
    path: tuple[str, ...]
    saved: Any
    now: Any
    approach: str  # the way of handling dropouts that it rests on
    by_chance: bool


def differences(saved: dict[str, Any], now: dict[str, Any], plan: Plan) -> list[Difference]:
    """Keys added since the study was saved, and wording, are no difference."""
    found = list(_changed(saved, now, path=(), row={}, outcome=now, scale=0.0))
    seeded = [each for each in found if _is_seeded(each.row) and each.path[-1] in ("estimate", "se")]
    # What follows from a seeded estimate and standard error is as good as they are.
    other_draws = any(each.within_error(plan) for each in seeded)
    return [
        Difference(
            name=each.name,
            path=each.path,
            saved=each.saved,
            now=each.now,
            approach=each.approach(plan),
            by_chance=other_draws and each.by_chance(plan),
        )
        for each in found
    ]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _is_seeded(row: dict[str, Any]) -> bool:
    return row.get("variance") == "bootstrap" or "monte_carlo_error" in row


@dataclass(frozen=True)
class _Changed:
    path: tuple[str, ...]
    saved: Any
    now: Any
    row: dict[str, Any]  # the results row that holds it now, if any does
    outcome: dict[str, Any]

    @property
    def name(self) -> str:
        method = METHODS.get(str(self.row.get("method")))
        if not method:
            return " ".join(self.path).replace("_", " ")
        further = self._further_measure
        return f"{method.name}'s {self.path[-1]}" + (f" of the {further.name}" if further else "")

    @property
    def _further_measure(self) -> Measure | None:
        return _FURTHER_MEASURES.get(self.row.get("measure", ""))

    @property
    def _is_tipping(self) -> bool:
        return any(key.startswith("tipping_point") for key in self.path)

    def approach(self, plan: Plan) -> str:
        if self._is_tipping:
            return plan.missing if plan.imputes else "impute"
        if set(self.path) & set(_FROM_PRIMARY):
            return plan.missing
        method = METHODS.get(str(self.row.get("method")))
        asked = str(self.row.get("missing", plan.missing))
        return asked if method and asked in method.model.approaches and "subgroups" not in self.path else "complete"

    def within_error(self, plan: Plan) -> bool:
        if not (_is_number(self.saved) and _is_number(self.now)):
            return False
        if self.path[-1] == "se":
            draws = plan.resamples if self.row["variance"] == "bootstrap" else plan.imputations
            return bool(abs(self.saved / self.now - 1) < _ERRORS / math.sqrt(2 * draws))
        leading = METHODS[self.row["method"]].measure_on(CHOSEN_SCALES[self.outcome["scale"]])
        link = (self._further_measure or leading).link
        try:
            gap = link.position(self.saved) - link.position(self.now)
        except ValueError:  # what was saved is no value of this measure
            return False
        return bool(abs(gap) < _ERRORS * self.row.get("monte_carlo_error", 0))

    def by_chance(self, plan: Plan) -> bool:
        if not (_is_number(self.saved) and _is_number(self.now)) or self.path[-1].startswith(("n_", "dropouts")):
            return False
        if self._is_tipping:
            return True
        if set(self.path) & set(_FROM_PRIMARY):
            return _is_seeded(self.row) or self.approach(plan) in IMPUTING or _is_seeded(self.outcome["primary"])
        return _is_seeded(self.row) and (self.path[-1] not in ("estimate", "se") or self.within_error(plan))


def _changed(
    saved: Any, now: Any, path: tuple[str, ...], row: dict[str, Any], outcome: dict[str, Any], scale: float
) -> Iterator[_Changed]:
    if isinstance(saved, dict):
        now = now if isinstance(now, dict) else {}
        if "n_control" in now:
            row = now
        if "outcome" in now:
            outcome = now
        spread = next((now[key] for key in ("se", "sd") if _is_number(now.get(key))), scale)
        for key, value in saved.items():
            size = _SCALE_OF_A_SHARE if key in ("p", "p_adjusted", "correlation") else spread
            yield from _changed(value, now.get(key), (*path, key), row, outcome, size)
    elif isinstance(saved, list):
        items = now if isinstance(now, list | tuple) else []
        for index, value in enumerate(saved):
            yield from _changed(value, items[index] if index < len(items) else None, path, row, outcome, scale)
    elif _is_number(saved) and _is_number(now):
        if not math.isclose(saved, now, rel_tol=_AGREEMENT, abs_tol=_AGREEMENT * scale):
            yield _Changed(path, saved, now, row, outcome)
    elif (isinstance(saved, int | float) or isinstance(now, int | float)) and saved != now:
        yield _Changed(path, saved, now, row, outcome)
