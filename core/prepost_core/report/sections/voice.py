"""How one outcome is spoken of: its names, its unit and its rounding."""

from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Fit
from prepost_core.model.catalogue import COVARIANCES, MISSING, VARIANCES
from prepost_core.model.comparison import Effect, Result
from prepost_core.model.results import Analysis, MarginTest
from prepost_core.model.words import capitalised, count, listed
from prepost_core.reading.notation import is_number
from prepost_core.report.document import Cell, Heading
from prepost_core.report.formatting import (
    clear_of,
    decimals_for,
    estimate_cell,
    exact,
    label,
    number,
    p_cell,
    percent,
)

ESTIMATE_PARTS = ("estimate", "lower limit", "upper limit")


class Voice:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        outcome = analysis.outcome
        self.name = label(outcome.name)
        self.unit = label(outcome.unit)
        self.ratio = outcome.scale == "ratio"
        self.no_effect = 1.0 if self.ratio else 0.0
        self.alpha = 1 - analysis.plan.level
        self.level = percent(analysis.plan.level)
        self.ci = f"{self.level}\u00a0CI"
        # "Lower with 1 than with 0" is no sentence.
        self._coded = all(is_number(arm) or (len(arm) == 1 and arm.isascii()) for arm in analysis.trial.arms)
        self.arms = [f"arm {label(arm)}" if self._coded else label(arm) for arm in analysis.trial.arms]
        self.control, self.treatment = self.arms
        self.arm_titles = [capitalised(arm) if self._coded else arm for arm in self.arms]
        self.preposition = "in" if self._coded else "with"
        comparable = (r.effect for r in (analysis.primary, *analysis.results) if r.method != "percent-change")
        self._typical = next((effect for effect in comparable if isinstance(effect, Effect)), None)
        spreads = [arm.followup.sd or abs(arm.followup.mean or 0) for arm in analysis.arms]
        self.value_decimals = decimals_for(max(spreads), 3)
        if self._typical and not self.ratio:
            self.value_decimals = max(decimals_for(max(spreads), 2), self._rough_decimals(self._typical))

    @staticmethod
    def _rough_decimals(effect: Effect) -> int:
        """Two significant digits of the half-width of an ordinary interval."""
        return decimals_for(min(2 * effect.se, effect.estimate - effect.ci_low), 2)

    def base_decimals(self, result: Result) -> int:
        effect = result.effect if result.method == "percent-change" else self._typical
        if not isinstance(effect, Effect):
            return self.value_decimals
        if self.is_ratio(result):
            return max(2, decimals_for(effect.estimate - effect.ci_low, 2))
        return self._rough_decimals(effect)

    def decimals(self, result: Result) -> int:
        """Enough that an interval's side of no effect, and of the margin, can be read off."""
        if not isinstance(result.effect, Effect):
            return self.value_decimals
        landmarks = [1.0 if self.is_ratio(result) else 0.0, *self.margins]
        return clear_of([result.effect.ci_low, result.effect.ci_high], landmarks, self.base_decimals(result))

    def is_ratio(self, result: Result) -> bool:
        return self.ratio and result.method != "percent-change"

    @property
    def margins(self) -> tuple[float, ...]:
        return self.analysis.first.margin.bounds if isinstance(self.analysis.first.margin, MarginTest) else ()

    def at(self, visit: str) -> str:
        """ "Pain at 6 months" names its visit already."""
        if not {"at", "after"} & set(self.name.casefold().split()):
            return f"{self.name} at {visit}"
        return self.name if visit == "follow-up" else f"Outcome at {visit}"

    def with_unit(self, text: str) -> str:
        return f"{text}{'' if self.unit in ('', '%') else ' '}{self.unit}"

    def titled(self, text: str) -> str:
        return f"{text} ({self.unit})" if self.unit else text

    def amount(self, value: float) -> str:
        return self.with_unit(number(value, self.value_decimals))

    @property
    def effect_name(self) -> str:
        if self.ratio:
            return f"Ratio of geometric means, {self.treatment} over {self.control}"
        return self.titled(f"Difference, {self.treatment} minus {self.control}")

    @property
    def effect_heading(self) -> Heading:
        return Heading(f"{'Ratio' if self.ratio else 'Difference'} ({self.ci})", ESTIMATE_PARTS)

    @property
    def sizes_heading(self) -> Heading:
        return Heading("Analysed", tuple(self.arm_titles))

    def effect_cell(self, result: Result) -> Cell:
        return estimate_cell(result.estimate, result.ci_low, result.ci_high, self.decimals(result))

    def p_cell(self, p: float | None, decimals: int = 3) -> Cell:
        return p_cell(p, decimals, self.alpha)

    @property
    def covariates(self) -> list[str]:
        trial = self.analysis.trial
        return [label(each.name) for each in trial.covariates] + [label(each.name) for each in trial.factors]

    def method_line(self, result: Result) -> str:
        """Such as "ANCOVA I, adjusted for baseline; robust standard error (HC2)"."""
        method, estimator, plan = METHODS[result.method], VARIANCES[result.variance], self.analysis.plan
        text = f"{method.name} ({method.plain[0].lower()}{method.plain[1:]})"
        if method.takes_covariates and self.covariates:
            text += f" with {count(len(self.covariates), 'covariate')}: {listed(self.covariates)}"
        text += f"; {estimator.plain.lower()} standard error ({estimator_name(result)})"
        if plan.missing != "complete" and not method.repeated and self.analysis.first.sensitivity:
            text += f"; {MISSING[plan.missing].name} for missing follow-up values"
            if self.analysis.outcome.delta:
                text += f", shifted by {self.shift(self.analysis.outcome.delta)} in {self.treatment}"
        return text

    def shift(self, delta: float) -> str:
        text = "+" * (delta > 0) + exact(delta)
        return f"{text} on the log scale" if self.ratio else self.with_unit(text)


def estimator_name(result: Result | Fit) -> str:
    name = VARIANCES[result.variance].name
    return f"{name}, {COVARIANCES[result.covariance].name}" if result.covariance else name


def sizes_cell(result: Result) -> Cell:
    return Cell(f"{result.n_control:,}\u00a0/\u00a0{result.n_treatment:,}", (result.n_control, result.n_treatment))


class Footnotes:
    """Numbers each distinct text once. A failed cell becomes a footnote."""

    def __init__(self) -> None:
        self._texts: list[str] = []

    def mark(self, *texts: str | None) -> str:
        self._texts += [text for text in dict.fromkeys(texts) if text and text not in self._texts]
        return "".join(f" [{self._texts.index(text) + 1}]" for text in texts if text)

    @property
    def lines(self) -> list[str]:
        return [f"[{index}] {text}" for index, text in enumerate(self._texts, 1)]
