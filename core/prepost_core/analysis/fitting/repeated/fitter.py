"""MMRM, cRM and RM for one trial: their rows, overall tests, means and coefficients."""

from dataclasses import replace
from typing import Any

import numpy as np

from prepost_core.analysis.fitting.design_columns import blanks, with_gaps_filled
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effects
from prepost_core.analysis.fitting.membership import members
from prepost_core.analysis.fitting.method_results import (
    NOT_FOR_CLUSTERS,
    MethodResults,
    every_arm,
    failed,
    family_rows,
    joined,
    nobody_in,
    of_every_arm,
    require_a_contrast,
    treatment_term,
    weights_of,
)
from prepost_core.analysis.fitting.r_source.calls import RCalls
from prepost_core.analysis.fitting.repeated.joint_tests import all_zero, same_change_in_every_arm
from prepost_core.analysis.fitting.repeated.model import VisitsModel, modelled_visits
from prepost_core.analysis.fitting.repeated.r_code import effects_call, over_time_call
from prepost_core.engines.covariance_structures import PER_ARM
from prepost_core.engines.reml_inference import reml_inference
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import RepeatedModel
from prepost_core.methods.selection import Specification, specifications
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.words import people, quoted
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Coefficient, FTest, Overall, Result, Spread, Unavailable, WaldEffect
from prepost_core.model.settings.catalogue import DEFAULT
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import At


class RepeatedFitter(Fitter):
    r_fit = staticmethod(effects_call)

    @staticmethod
    def r_test(calls: RCalls, row: Result, test: Overall) -> str:
        return over_time_call(calls, row) if test.test == "arm-by-visit" else Fitter.r_test(calls, row, test)

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        declared, observed, plan = _declared(method), self.task.trial, self.task.plan
        fills_baseline = not declared.models_baseline
        trial = with_gaps_filled(observed, fills_baseline) if plan.fill_baseline else observed
        listed = specifications(method, plan, trial.outline)
        followed = ~np.isnan(trial.followups[modelled_visits(trial) or slice(None)]).all(axis=0)
        record = members(trial, method, np.asarray(followed))
        model: VisitsModel | Unavailable = Unavailable(NOT_FOR_CLUSTERS)
        if not trial.clusters:
            model = attempt(VisitsModel, trial, method, declared, record, self.task)
        if isinstance(model, Unavailable):
            return joined([failed(trial, listed, at, record, model) for at in times])
        record = model.record
        if plan.fill_baseline:
            record = replace(record, filled=blanks(observed, record.people, fills_baseline, record.covariates))
        rows = _rows_of(model, method, listed, record, plan)
        parts = [each.at(at, detailed=each is rows[0] and at == trial.primary_visit) for at in times for each in rows]
        return joined([*parts, *(MethodResults([], overall=each.over_time()) for each in rows)])

    def arm_by_time(self, method: Method, row: Result) -> FTest:
        """By this row's model, which has the baseline as a response and no covariates."""
        model = VisitsModel(self.task.trial, method, _declared(method), row.record, self.task)
        return same_change_in_every_arm(model, row.covariance or "")


def _declared(method: Method) -> RepeatedModel:
    if not isinstance(method.model, RepeatedModel):
        raise TypeError(f"{method.name} takes each visit by itself")
    return method.model


def _rows_of(
    model: VisitsModel, method: Method, listed: list[Specification], record: FitRecord, plan: Plan
) -> list["_Rows"]:
    """For each specification, with a pooled covariance in place of one by arm if that must give way."""
    fallback = _fallback(model, method, plan) if listed[0].covariance == "by-arm" else ""
    if fallback:
        pooled = (replace(each, covariance="pooled") if each.covariance == "by-arm" else each for each in listed)
        listed = list(dict.fromkeys(pooled))
    rows = []
    for specification in listed:
        own = replace(record, fallback=fallback) if specification.covariance == "pooled" else record
        rows.append(_Rows(model, method, specification, own, plan.level))
    return rows


def _fallback(model: VisitsModel, method: Method, plan: Plan) -> str:
    """Why the default covariance gives way, if it does. One comparison alone keeps its released rows."""
    trial = model.trial
    if "by-arm" in plan.covariance or DEFAULT not in plan.covariance or len(trial.visits) + len(trial.arms) == 3:
        return ""
    row, arm = np.unravel_index(model.attendance.argmin(), model.attendance.shape)
    if (fewest := int(model.attendance[row, arm])) <= len(trial.visits) + 1:
        few = f"only {people(fewest)}" if fewest else "nobody"
        why = f"{quoted(trial.arms[model.arms[arm]])} has {few} {model.row_times[row]}"
    elif isinstance(attempt(model.fit, "by-arm"), Unavailable):
        why = "separate ones could not be fitted"
    else:
        return ""
    return (
        f"{method.name} has one covariance matrix for all arms in place of the usual one for each arm, because {why}. "
        "It therefore assumes the same spread in all arms."
    )


class _Rows:
    """Under one covariance and one estimator."""

    def __init__(self, model: VisitsModel, method: Method, fit: Specification, record: FitRecord, level: float) -> None:
        self._model, self._method, self._fit, self._record, self._level = model, method, fit, record, level
        self._trial, self._structure = model.trial, fit.covariance or ""
        self._means_at: dict[At, dict[int, Floats]] = {}

    def _infer(self, contrasts: list[Floats]) -> tuple[list[WaldEffect | Unavailable], Floats, Floats]:
        reml = self._model.fit(self._structure)
        found = reml_inference(reml, np.array(contrasts), self._fit.variance, len(self._model.arms))
        estimates, covariance, df = (part[0] for part in found)
        return t_effects(estimates, np.diag(covariance), df, self._level), estimates, covariance

    def _means(self, at: At) -> dict[int, Floats]:
        if at not in self._means_at:
            self._means_at[at] = self._model.means(self._model.weights(at, change=self._method.quantity == "change"))
        return self._means_at[at]

    def _effects(self, at: At) -> dict[int, Floats]:
        """Of each treatment arm against the control."""
        means = self._means(at)
        if 0 not in means or len(means) < 2:
            raise NotEstimableError(nobody_in(self._trial, int(0 in means), at).reason)
        return {arm: mean - means[0] for arm, mean in means.items() if arm}

    def at(self, at: At, detailed: bool) -> MethodResults:
        trial = self._trial
        try:
            rows = self._family(at)
        except NotEstimableError as reason:
            part = failed(trial, [self._fit], at, self._record, Unavailable(str(reason)))
            return part if detailed else replace(part, means=())
        extras: dict[str, Any] = {"caution": self._record.fallback or None}
        if detailed:
            extras |= {"coefficients": self._coefficients(at), "spreads": self._spreads(at)}
        rows = [row if row.unavailable else replace(row, **extras) for row in rows]
        overall = []
        if len(trial.arms) > 2 and self._fit.variance == "kr":
            test = attempt(all_zero, self._model, self._structure, list(self._effects(at).values()))
            overall = [Overall(self._fit.method, "kr", self._structure, trial.visit_name(at), "arms", test)]
        if not detailed:
            return MethodResults(rows, (), overall)
        means = self._means(at)
        return MethodResults(rows, of_every_arm(trial, list(means), self._infer(list(means.values()))[0], at), overall)

    def _family(self, at: At) -> list[Result]:
        arm_effects = self._effects(at)
        present = [0, *arm_effects]
        contrasts = require_a_contrast(self._trial, present, at)
        terms = weights_of(contrasts, list(arm_effects)) @ np.array(list(arm_effects.values()))
        found, _, covariance = self._infer(list(terms))
        effects = {each: self._too_small(each, at) or effect for each, effect in zip(contrasts, found, strict=True)}
        return family_rows(
            self._trial, self._fit, at, self._record, effects, present=present, covariance=covariance, level=self._level
        )

    def _too_small(self, contrast: Contrast, at: At) -> Unavailable | None:
        arms = [self._model.arms.index(arm) for arm in contrast.arms]
        if self._fit.variance != "empirical" or self._model.attendance[self._model.rows_of(at)][:, arms].min() > 1:
            return None
        return Unavailable("An arm has only one follow-up value, so an empirical standard error would be too small.")

    def over_time(self) -> list[Overall]:
        if len(self._trial.visits) == 1 or self._fit.variance != "kr":
            return []
        return [Overall(self._fit.method, "kr", self._structure, None, "arm-by-visit", attempt(self._same_over_time))]

    def _same_over_time(self) -> FTest:
        first, *later = (self._effects(visit) for visit in range(len(self._trial.visits)))
        for visit, effects in enumerate((first, *later)):
            if absent := set(self._model.arms[1:]) - set(effects):
                raise NotEstimableError(nobody_in(self._trial, min(absent), visit).reason)
        changes = [effects[arm] - first[arm] for effects in later for arm in first]
        return all_zero(self._model, self._structure, changes)

    def _coefficients(self, at: At) -> tuple[Coefficient, ...]:
        """Those of the primary visit and the baseline, in the coding of R and SAS."""
        model, trial = self._model, self._trial
        late, early = model.weights(at, change=False), np.eye(len(model.kept))[0]
        after, effects = model.means(late), self._effects(at)
        if model.start:
            before = model.means(early)
            starts = {arm: before[arm] - before[0] for arm in effects if self._method.quantity == "change"}
            terms = [("Intercept", before[0]), *((treatment_term(trial, arm), each) for arm, each in starts.items())]
            terms += [("Follow-up", after[0] - before[0])]
            terms += [(f"{treatment_term(trial, arm)} × follow-up", each) for arm, each in effects.items()]
        else:
            terms = [("Intercept", after[0]), *((treatment_term(trial, arm), each) for arm, each in effects.items())]
        if self._record.common_effects:
            times = [(", centred, at all visits", late)]
        elif model.start:
            times = [(", at baseline", early), (", at follow-up", late)]
        else:
            times = [(", centred", late)]
        features = np.eye(model.kept.shape[1])
        for index, term in enumerate(model.columns.terms, len(model.arms)):
            for when, weights in times:
                if model.kept[weights != 0, index].all():
                    terms.append((term.name + when, np.outer(weights, features[index]).ravel()))
        found, estimates, _ = self._infer([contrast for _, contrast in terms])
        return tuple(
            Coefficient(name, estimate, effect if isinstance(effect, WaldEffect) else None)
            for (name, _), estimate, effect in zip(terms, estimates.tolist(), found, strict=True)
        )

    def _spreads(self, at: At) -> tuple[Spread, ...]:
        model, row = self._model, self._model.rows_of(at)[-1]
        per_arm = self._structure in PER_ARM
        labels = [self._trial.arms[arm] for arm in model.arms] if per_arm else [every_arm(self._trial)]
        spreads = []
        for label, matrix in zip(labels, model.fit(self._structure).covariances[0].tolist(), strict=True):
            spread = Spread(label, matrix[row][row])
            spreads.append(replace(spread, baseline=matrix[0][0], covariance=matrix[0][row]) if model.start else spread)
        return tuple(spreads)
