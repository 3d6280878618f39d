"""How one outcome is spoken of: its names, its unit and its rounding."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification
from prepost_core.model.messages.numerals import clear_of, decimals_for, df_text, exact, number, p_phrase, percent
from prepost_core.model.messages.words import capitalised, label, listed, shortened
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Effect, FTest, Overall, Result, Unavailable
from prepost_core.model.settings.catalogue import COVARIANCES, MISSING, VARIANCES
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import At
from prepost_core.preparing.values.display_names import arm_prefix
from prepost_core.reading.language.notation import is_number
from prepost_core.report.document import Cell, Heading, text_heading
from prepost_core.report.formatting import estimate_cell, p_cell
from prepost_core.report.tables.parts import ESTIMATE_PARTS


class Voice:
    def __init__(self, analysis: Analysis, time_column: str | None = None) -> None:
        self.analysis, self.trial = analysis, analysis.trial
        self.time_column = time_column
        outcome, trial = analysis.outcome, analysis.trial
        self.name = label(outcome.name)
        if (
            len(outcome.visits) > 1
            and not outcome.label.strip()
            and outcome.name in (outcome.baseline, *outcome.visits)
        ):
            self.name = label(f"{outcome.visits[0]}–{outcome.visits[-1]}")  # one visit's column cannot stand for all
        self.unit = label(outcome.unit)
        self.ratio = outcome.scale == "ratio"
        self.alpha = 1 - analysis.plan.level
        self.level = percent(analysis.plan.level)
        self.ci = f"{self.level}\u00a0CI"
        prefix = arm_prefix(trial.arms)
        self.arms = [prefix + label(arm) for arm in trial.arms]
        self.control = self.arms[0]
        self.arm_titles = [capitalised(arm) if prefix else arm for arm in self.arms]
        self.preposition = "in" if prefix else "with"
        self.several_arms, self.several_visits = len(trial.arms) > 2, len(trial.visits) > 1
        self.treatments = "each arm" if self.several_arms else self.arms[1]
        self.visits = [self._spoken(visit.name, time_column) for visit in trial.visits]
        self.headlines = [each.primary for each in analysis.treatments]
        self.fitted = [row for row in self.headlines if not row.unavailable]
        self.primary = (self.fitted or self.headlines)[0]  # it speaks for the model that they share
        self.method, self.record = METHODS[self.primary.method], self.primary.record
        if self.record.dropout_model and not self.record.dropout_model.missing:  # only an arm with no result had gaps
            self.record = replace(self.record, missing="complete", dropout_model=None)
        self._gives_reasons = True
        self.at_primary_visit = [row for row in analysis.comparisons if row.at == trial.primary_visit]
        comparable = (r.effect for r in (self.primary, *self.at_primary_visit) if not METHODS[r.method].own_unit)
        self._typical = next((effect for effect in comparable if isinstance(effect, Effect)), None)
        spreads = [arm.followup.sd or abs(arm.followup.mean or 0) for arm in analysis.arms]
        self.value_decimals = decimals_for(max(spreads), 3)
        if self._typical and not self.ratio:
            self.value_decimals = max(decimals_for(max(spreads), 2), self._rough_decimals(self._typical))

    def _spoken(self, visit: str, time_column: str | None) -> str:
        """A visit as it follows the outcome's name: "pain at 6m" for the column pain_6m, and "at week 12" for 12."""
        outcome = self.analysis.outcome
        if any(visit == name for _, name in outcome.visit_names):
            return label(visit)
        if time_column:
            return label(f"{time_column} {visit}" if is_number(visit) else visit)
        if not self.several_visits:
            return "follow-up"
        stem = Outcome(visits=outcome.visits).name
        rests = {each.name: each.name.removeprefix(stem).lstrip("_.- ") for each in self.trial.visits}
        return label(rests[visit] if all(any(map(str.isalpha, rest)) for rest in rests.values()) else visit)

    @staticmethod
    def _rough_decimals(effect: Effect) -> int:
        """Two significant digits of the half-width of an ordinary interval."""
        return decimals_for(min(2 * effect.se, effect.estimate - effect.ci_low), 2)

    def base_decimals(self, result: Result) -> int:
        effect = result.effect if METHODS[result.method].own_unit else self._typical
        if not isinstance(effect, Effect):
            return self.value_decimals
        if self.is_ratio(result):
            return max(2, decimals_for(effect.estimate - effect.ci_low, 2))
        return self._rough_decimals(effect)

    def decimals(self, result: Result, plain: bool = False) -> int:
        """Enough that an interval's side of no effect, and of the margin, can be read off."""
        effect = result.effect if plain else result.headline
        ends = [effect.ci_low, effect.ci_high] if isinstance(effect, Effect) else []
        return clear_of(ends, [self.no_effect(result), *self.margins], self.base_decimals(result))

    def is_ratio(self, result: Result) -> bool:
        return self.ratio and not METHODS[result.method].own_unit

    def no_effect(self, result: Result) -> float:
        return 1.0 if self.is_ratio(result) else 0.0

    def is_proportion(self, result: Result) -> bool:
        return self.analysis.yes_no and not METHODS[result.method].own_unit

    @property
    def margins(self) -> tuple[float, ...]:
        tests = (each.margin for each in self.analysis.treatments)
        return next((test.bounds for test in tests if isinstance(test, MarginTest)), ())

    def visit_title(self, at: At) -> str:
        return "Average" if at is None else "Follow-up" if self.visits[at] == "follow-up" else self.visits[at]

    def when(self, at: At) -> str:
        if at is not None:
            return f"at {self.visits[at]}"
        return f"averaged over {listed(self.visits) if len(self.visits) <= 4 else f'the {len(self.visits)} follow-ups'}"

    @property
    def _names_its_visit(self) -> bool:
        """As "Pain at 6 months" does."""
        return bool({"at", "after"} & set(self.name.casefold().split()))

    @property
    def subject(self) -> str:
        """The outcome with its primary visit."""
        if self._names_its_visit and self.visits == ["follow-up"]:
            return self.name
        return f"{self.name} {self.when(self.trial.primary_visit)}"

    @property
    def short_subject(self) -> str:
        """For titles, where "at follow-up" would say nothing."""
        return self.name if self.visits == ["follow-up"] else self.subject

    @property
    def at_baseline(self) -> str:
        outcome = self.analysis.outcome
        if self.name == label(outcome.followup):  # "weight_6m at baseline" would puzzle
            return f"Baseline ({label(self.trial.baseline_visit.name)})"
        return f"{'Outcome' if self._names_its_visit else self.name} at baseline"

    def for_manuscript(self) -> "Voice":
        """Why a figure is lacking comes with a remedy, which is for the author and not for their readers."""
        other = copy(self)
        other._gives_reasons = False
        return other

    def lacks(self, sentence: str, figure: Unavailable) -> str:
        return f"{sentence} {figure.reason}" if self._gives_reasons else sentence

    def listed(self, items: Sequence[str]) -> str:
        """Of phrases that hold arms' names: "Exercise and Exercise and CBT" would be a riddle."""
        if len(items) > 1 and any(" and " in arm or "," in arm for arm in self.arms):
            return f"{'; '.join(items[:-1])}; and {items[-1]}" if len(items) > 2 else ", and ".join(items)
        return listed(items)

    def with_unit(self, text: str) -> str:
        return f"{text}{'' if self.unit in ('', '%') else ' '}{self.unit}"

    def titled(self, text: str) -> str:
        return f"{text} ({self.unit})" if self.unit else text

    def row_title(self, with_visit: bool = True) -> str:
        """With what its effect is measured in, for a table of several outcomes."""
        unit = self.method.own_unit or ("ratio" if self.ratio else "proportion" if self.analysis.yes_no else self.unit)
        return (self.short_subject if with_visit else self.name) + f" ({unit})" * bool(unit)

    def kind(self, result: Result) -> str:
        """What the figure is, such as "difference in means"."""
        method = METHODS[result.method]
        if method.own_unit:
            return f"difference in mean {method.quantity}"
        changes = method.quantity == "change"
        if self.ratio:
            return "ratio of relative changes" if changes else "ratio of geometric means"
        if self.analysis.yes_no:
            return "difference in change of proportions" if changes else "difference in proportions"
        return "difference in mean change" if changes else "difference in means"

    def effect_name(self, arm: int | None = None) -> str:
        """For rows of any method, of one treatment arm or of all."""
        treatment = self.treatments if arm is None else self.arms[arm]
        if self.ratio:
            return f"Ratio, {treatment} over {self.control}"
        return self.titled(f"Difference{' in proportions' * self.analysis.yes_no}, {treatment} minus {self.control}")

    @property
    def effect_heading(self) -> Heading:
        return Heading(f"{'Ratio' if self.ratio else 'Difference'} ({self.ci})", ESTIMATE_PARTS)

    @property
    def sizes_heading(self) -> Heading:
        names = self.arm_titles[0], "this arm" if self.several_arms else self.arm_titles[1]
        control, treated = (shortened(name, 16) for name in names)
        gap = " " if len(control + treated) < 14 else "\n"
        return Heading(f"Analysed,\n{control} /{gap}{treated}", names)

    @property
    def arm_heading(self) -> list[Heading]:
        """A column that a table needs only if it holds several comparisons."""
        return [text_heading("Arm")] * self.several_arms

    def arm_cell(self, result: Result) -> list[Cell]:
        return [Cell(self.arm_titles[result.arm])] * self.several_arms

    def effect_cell(self, result: Result, plain: bool = False) -> Cell:
        """With Dunnett's interval if there is one, unless the plain one is asked for."""
        if not isinstance(effect := result.effect if plain else result.headline, Effect):
            return estimate_cell(None, None, None, 0)
        return estimate_cell(effect.estimate, effect.ci_low, effect.ci_high, self.decimals(result, plain))

    def p_cell(self, p: float | None, decimals: int = 3) -> Cell:
        return p_cell(p, decimals, self.alpha)

    def headline_p_cell(self, result: Result) -> Cell:
        return self.p_cell(result.adjusted.p if result.adjusted else result.p)

    def approach_name(self, missing: str) -> str:
        """Over several visits, imputation as if control is known by another name."""
        return "copy reference" if missing == "as-control" and self.several_visits else MISSING[missing].name

    def shift(self, delta: float) -> str:
        if self.ratio:
            return f"a ratio of {exact(math.exp(max(min(delta, 700), -700)), 3)}"
        return self.with_unit("+" * (delta > 0) + exact(delta))

    def test_of(self, row: Result, test: str) -> Overall | None:
        """The overall test from the same fit as this row."""
        wanted = (row.method, row.variance, row.covariance, test, row.visit if test == "arms" else None)
        found = self.analysis.overall
        return next((t for t in found if (t.method, t.variance, t.covariance, t.test, t.visit) == wanted), None)

    def f_phrase(self, test: FTest) -> str:
        return f"F({test.df1}, {df_text(test.df2)})\u00a0=\u00a0{number(test.f, 2)}, {p_phrase(test.p, self.alpha)}"


def estimator_name(result: Result | Specification | Overall) -> str:
    name = VARIANCES[result.variance].name
    return f"{name}, {COVARIANCES[result.covariance].name}" if result.covariance else name


def shares_a_family(results: Sequence[Result]) -> bool:
    """With one result left, Dunnett's figures are the plain ones."""
    return any(row.adjusted and row.adjusted.comparisons > 1 for row in results)
