"""How one outcome is spoken of: its names, its unit and its rounding."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from prepost_core.analysis.advising.two_values import baseline_is_another_measure
from prepost_core.analysis.findings import Findings
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification
from prepost_core.model.contrasts import Contrast, Side
from prepost_core.model.measures.measure import Measure, Topic
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.numerals import clear_of, decimals_for, df_text, number, p_phrase, percent
from prepost_core.model.messages.words import capitalised, label, listed, quoted, titled, with_unit
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import ChiSquareTest, Effect, FTest, Overall, Result, Unavailable
from prepost_core.model.results.summaries import Summary
from prepost_core.model.settings.catalogue import COVARIANCES, MISSING, VARIANCES
from prepost_core.model.trial import At
from prepost_core.preparing.values.outcome_names import (
    FOLLOW_UP,
    NAMELESS,
    number_name,
    outcome_name,
    says_when,
    visit_names,
)
from prepost_core.report.contrast_words import ContrastWords
from prepost_core.report.document import Cell, Heading
from prepost_core.report.formatting import Figures, p_cell
from prepost_core.report.names import as_a_title, as_an_arm, in_sentence
from prepost_core.report.tables.parts import ESTIMATE_PARTS


def _spread(summary: Summary) -> float:
    """Of the middle half, where quartiles are what describes the values."""
    lower, _, upper = summary.quartiles or (0.0, 0.0, 0.0)
    return upper - lower or summary.sd or abs(summary.mean or 0)


class Voice:
    def __init__(
        self, analysis: Analysis, time_column: str | None = None, name: str = "", is_secondary: bool = False
    ) -> None:
        outcome = analysis.outcome
        self.analysis, self.trial, self.scale = analysis, analysis.trial, analysis.scale
        self.time_column, self.is_secondary = time_column, is_secondary
        self.name, self.unit = name or as_a_title(outcome_name(outcome)), label(outcome.unit)
        self.alpha = 1 - analysis.plan.level
        self.level = percent(analysis.plan.level)
        self.ci = f"{self.level}\u00a0CI"
        self.contrasts = ContrastWords(self.trial)
        self.arms, self.arm_titles = self.contrasts.arms, self.contrasts.arm_titles
        self.control, self.nouns = self.arms[0], self.contrasts.nouns
        # What people were randomized to: the arms or, if each had every treatment, its sequences.
        self.groups, self.group_titles = list(map(as_an_arm, self.arms)), self.arm_titles
        if pairing := self.trial.pairing:
            self.group_titles = list(map(label, pairing.sequences.levels))
            self.groups = [f"the sequence “{title}”" for title in self.group_titles]
        self.several_visits = len(self.trial.visits) > 1
        self.visits = visit_names(outcome, self.name, [visit.name for visit in self.trial.visits], time_column)
        self.findings = [each for each in analysis.treatments if each.primary.contrast.is_effect]
        self.headlines = [each.primary for each in self.findings]
        self.fitted = [row for row in self.headlines if not row.unavailable]
        self.primary = (self.fitted or self.headlines)[0]  # it speaks for the model that they share
        self.method = METHODS[self.primary.method].worded_for(self.trial.outline)
        self.measure, self.record = self.primary.measure, self.primary.record
        if self.record.common_effects:
            self.method = self.method.with_common_effects()
        if self.record.dropout_model and not self.record.dropout_model.missing:  # only an arm with no result had gaps
            self.record = replace(self.record, missing="complete", dropout_model=None)
        # Rows in the measure of the outcome's scale are all rounded like this one.
        self._typical = self._first_on_scale([self.primary]) or self._first_on_scale(self.at_primary_visit)
        self.value_decimals = self._value_decimals()
        self.effect_decimals = self._effect_decimals()
        if self.measure.in_outcome_units:  # an outcome's values and its effects are then rounded alike
            self.value_decimals = self.effect_decimals = max(self.value_decimals, self.effect_decimals)

    def _first_on_scale(self, rows: Sequence[Result]) -> Effect | None:
        effects = (row.effect for row in rows if row.measure == self.scale.measure)
        return next((effect for effect in effects if isinstance(effect, Effect)), None)

    def _effect_decimals(self) -> int:
        """For the primary method's effects at every visit. The findings decide, if there are any."""
        rows = self.fitted or [row for row in self.analysis.main_rows(self.method.id) if not row.unavailable]
        return max(map(self._needed_decimals, rows), default=0)

    def _value_decimals(self) -> int:
        if self.trial.event:  # only its baseline can be a number
            return decimals_for(max(map(_spread, (arm.baseline for arm in self.analysis.arms))), 2)
        spread = max(_spread(arm.followup) for arm in self.analysis.arms)
        if self.method.of_ranks:
            return decimals_for(spread, 2)
        if (effect := self._typical) and self.scale.measure.in_outcome_units:
            return max(decimals_for(spread, 2), self.scale.measure.decimals(effect.estimate, effect.ci_low, effect.se))
        return decimals_for(spread, 3)

    @property
    def every_measure(self) -> list[Result]:
        """The primary method's rows at the primary visit."""
        return [row for row in self.analysis.own.rows if row.at == self.trial.primary_visit]

    @property
    def at_primary_visit(self) -> list[Result]:
        """By every method, in its first measure."""
        return [row for row in self.analysis.comparisons if row.at == self.trial.primary_visit and row.leads]

    @property
    def summary_notes(self) -> list[Note]:
        """A report prints no other method's result for a secondary outcome, so its Summary warns of none."""
        notes = self.analysis.own.notes if self.is_secondary else self.analysis.remarks
        return [note for note in notes if note.kind in ("warning", "advice")]

    @property
    def method_notes(self) -> list[Note]:
        """What is left for the comparison of methods to say."""
        said = {note.text for note in self.summary_notes}
        return [note for note in self.analysis.remarks if note.kind != "data" and note.text not in said]

    @property
    def shared_measure(self) -> Measure:
        """For a table or chart of all the methods: that of the outcome's scale, unless none of them gives it."""
        if any(row.measure == self.scale.measure for row in self.at_primary_visit):
            return self.scale.measure
        return self.measure

    def base_decimals(self, result: Result) -> int:
        effect = self._typical if self._typical and result.measure == self.scale.measure else result.effect
        if not isinstance(effect, Effect):
            return self.value_decimals
        return result.measure.decimals(effect.estimate, effect.ci_low, effect.se)

    def decimals(self, result: Result, plain: bool = False) -> int:
        """A finding is rounded in a sentence as it is in Table 2."""
        needed = self._needed_decimals(result, plain)
        return max(needed, self.effect_decimals) if any(result is row for row in self.fitted) else needed

    def _needed_decimals(self, result: Result, plain: bool = False) -> int:
        """Enough that an interval's side of no effect, and of the margin, can be read off."""
        effect = result.effect if plain else result.headline
        ends = effect.interval if isinstance(effect, Effect) else None
        return clear_of(ends or (), [result.measure.no_effect, *self.margins], self.base_decimals(result))

    @property
    def margins(self) -> tuple[float, ...]:
        tests = (each.margin for each in self.analysis.treatments)
        return next((test.bounds for test in tests if isinstance(test, MarginTest)), ())

    @property
    def complete_sizes(self) -> list[int]:
        """By arm, the people who have the primary follow-up and any baseline."""
        return list(self.trial.sizes(~self.trial.incomplete))

    @property
    def treated_first(self) -> list[int]:
        """The arms in the order of a contrast, which ends with the control."""
        return [*range(1, len(self.arms)), 0]

    @property
    def shown_times(self) -> list[At]:
        """The follow-ups, and their average only if it was asked for as primary."""
        return [at for at in self.trial.times if at is not None or self.trial.primary_visit is None]

    def in_arm(self, arm: int) -> str:
        return f"with {self.arms[arm]}" if self.trial.pairing else f"in {self.groups[arm]}"

    def in_side(self, side: Side) -> str:
        return f"in the arms pooled as “{self.contrasts.side(side)}”" if side.is_pool else self.in_arm(side.arms[0])

    def with_sides(self, text: str) -> str:
        """Fills in a measure's {left} and {right}."""
        if not self.contrasts.several:
            left, right = self.in_side(self.primary.contrast.left), self.in_side(self.primary.contrast.right)
        elif self.contrasts.by_arm:
            left, right = "in a treatment arm", self.in_arm(0)
        else:
            left, right = "in the first arm named", "in the second"
        return text.format(left=left, right=right)

    def visit_title(self, at: At) -> str:
        return "Average" if at is None else capitalised(self.visits[at])

    def when(self, at: At) -> str:
        visits = list(map(in_sentence, self.visits))
        if at is not None:
            return f"at {visits[at]}"
        return f"averaged over {listed(visits) if len(visits) <= 4 else f'the {len(visits)} follow-ups'}"

    @property
    def noun(self) -> str:
        """The name as a sentence has it."""
        return "the outcome" if self.name == NAMELESS else in_sentence(self.name)

    def opening(self, text: str) -> str:
        """Of a sentence or a title. A name keeps its own first letter, as "eGFR" must."""
        if self.name != NAMELESS and text.startswith(self.noun):
            return self.name + text.removeprefix(self.noun)
        return capitalised(text)

    @property
    def subject(self) -> str:
        """The outcome with its primary visit, within a sentence."""
        if says_when(self.name) and self.visits == [FOLLOW_UP]:
            return self.noun
        return f"{self.noun} {self.when(self.trial.primary_visit)}"

    @property
    def short_subject(self) -> str:
        """For titles, where "at follow-up" would say nothing."""
        return self.name if self.visits == [FOLLOW_UP] else f"{self.name} {self.when(self.trial.primary_visit)}"

    @property
    def follows_from_baseline(self) -> bool:
        """Whether the outcome itself was measured at baseline. A number there is no yes or no."""
        return self.trial.has_baseline and not (self.trial.event and baseline_is_another_measure(self.trial))

    @property
    def baseline_name(self) -> str:
        """Of what was measured at baseline, with its unit. A yes/no outcome's name does not describe a number."""
        outcome = self.analysis.outcome
        unit = self.unit if self.trial.responder or not self.trial.event else ""
        name = as_a_title(number_name(outcome)) if self.trial.responder else self.name
        is_own = self.trial.responder or self.follows_from_baseline
        if is_own and not says_when(name) and name != as_a_title(label(outcome.followup)):  # "weight_6m" would puzzle
            return titled(name, unit)
        if outcome.label.strip() or not self.trial.baseline_visit:
            return titled(f"Baseline value for {self.name}", unit)
        return titled(label(self.trial.baseline_visit.name), unit)

    def of(self, other: Analysis) -> "Voice":
        """For another analysis of this outcome, or of the number behind it, under the names of this one."""
        if self.trial.responder and not other.trial.responder:
            name = "" if other.outcome.label.strip() else as_a_title(number_name(self.analysis.outcome))
            return Voice(other, self.time_column, name)
        return Voice(other, self.time_column, self.name)

    def lacks(self, sentence: str, figure: Unavailable) -> str:
        return f"{sentence} {figure.reason}"

    def listed(self, items: Sequence[str]) -> str:
        return self.contrasts.listed(items)

    def spoken(self, measure: Measure) -> Measure:
        return measure.for_sentences(self.analysis.outcome.better)

    def meaning(self, direction: str) -> str:
        """Of an effect that is "lower" or "higher" than none."""
        if self.trial.event:
            return (
                f"{'more' if direction == 'higher' else 'fewer'} {'responders' if self.trial.responder else 'events'}"
            )
        return f"a tendency to {direction} values" if self.method.of_ranks else f"a {direction} value"

    def with_unit(self, text: str) -> str:
        return with_unit(text, self.unit)

    def titled(self, text: str) -> str:
        return titled(text, self.unit)

    @property
    def event(self) -> str:
        """What a yes/no outcome counts, such as "“Yes”" or "a fall of at least 2 cm from baseline"."""
        if (responder := self.trial.responder) is None:
            return quoted(label(self.trial.event.value)) if self.trial.event else ""
        return responder.definition(self.unit)

    @property
    def number_noun(self) -> str:
        """Of the number behind a responder, if the outcome's name holds it: the "pain" of "Pain relief"."""
        number = as_a_title(number_name(self.analysis.outcome))
        return in_sentence(number) if self.name.casefold().startswith(f"{number.casefold()} ") else ""

    def defined(self, text: str) -> str:
        """The outcome's name or subject, with its unit or its event."""
        return titled(text, self._unnamed_event if self.trial.event else self.unit)

    @property
    def _unnamed_event(self) -> str:
        """The window names a responder after its rule, and the “Yes” of "Back at work" goes without saying."""
        if responder := self.trial.responder:
            return "" if self.name.endswith(responder.title) else self.event
        return "" if self.counts_yes else self.event

    @property
    def counts_yes(self) -> bool:
        return not self.trial.responder and self.event.casefold() == quoted("yes")

    def row_title(self) -> str:
        """With what its effect is measured in, for a table of several outcomes."""
        tag = "; ".join(filter(None, (self._unnamed_event, self.measure.tag(self.unit))))
        return titled(self.short_subject, tag)

    @property
    def topic(self) -> Topic:
        when = self.when(self.trial.primary_visit)
        short_subject = self.noun if self.visits == [FOLLOW_UP] else self.subject
        topic = Topic(self.noun, when, self.subject, short_subject, self.method.quantity)
        if self.trial.responder:
            topic = replace(topic, proportion=f"for {self.defined(short_subject)}, the proportion of responders")
        elif self.trial.event and self.name == NAMELESS:
            at = "" if self.visits == [FOLLOW_UP] else f" {when}"
            topic = replace(topic, proportion=f"the proportion with the outcome {self.event}{at}")
        elif self.trial.event:
            topic = replace(topic, proportion=f"for {short_subject}, the proportion with {self.event}")
        return topic

    @property
    def kind(self) -> str:
        """What the primary figure is, such as "difference in means"."""
        return self.measure.kind(self.method.quantity)

    def effect_name(self, measure: Measure, contrast: Contrast | None = None) -> str:
        """For rows of any method, of one contrast or of all."""
        between = self.contrasts.between(contrast, measure.operator)
        name = capitalised(between) if contrast and not contrast.is_effect else f"{measure.title()}, {between}"
        unit = measure.unit(self.unit)
        return f"{name}, in {unit}" if unit and name.endswith(")") else titled(name, unit)  # the brackets are an arm's

    def effect_heading(self, measure: Measure) -> Heading:
        return Heading(f"{capitalised(measure.name)} ({self.ci})", ESTIMATE_PARTS)

    def effect_cell(self, result: Result, plain: bool = False) -> Cell:
        """With the adjusted interval if there is one, unless the plain one is asked for."""
        return Figures(result.measure, self.decimals(result, plain)).effect(result.effect if plain else result.headline)

    def p_cell(self, p: float | None, decimals: int = 3) -> Cell:
        return p_cell(p, decimals, self.alpha)

    def headline_p_cell(self, result: Result) -> Cell:
        return self.p_cell(result.adjusted.p if result.adjusted else result.p)

    def approach_name(self, missing: str) -> str:
        """Journals know imputation as if control by another name."""
        return "copy-reference imputation" if missing == "as-control" else MISSING[missing].name

    def shift(self, delta: float) -> str:
        return self.scale.shift(delta, self.unit)

    def test_of(self, row: Result, test: str) -> Overall | None:
        """The overall test from the same fit as this row."""
        wanted = (row.method, row.variance, row.covariance, test, row.visit if test == "arms" else None)
        found = self.analysis.own.overall if row.method == self.method.id else self.analysis.overall
        return next((t for t in found if (t.method, t.variance, t.covariance, t.test, t.visit) == wanted), None)

    def f_phrase(self, test: FTest | ChiSquareTest) -> str:
        if isinstance(test, FTest):
            statistic = f"F({test.df1}, {df_text(test.df2)})\u00a0=\u00a0{number(test.f, 2)}"
        else:
            statistic = f"χ²({test.df1})\u00a0=\u00a0{number(test.chi_square, 2)}"
        return f"{statistic}, {p_phrase(test.p, self.alpha)}"


def voices_of(findings: Findings) -> list[Voice]:
    """No two are called alike. Those that only their columns tell apart keep the columns' whole names."""

    def voice_of(index: int, name: str = "") -> Voice:
        return Voice(findings.analyses[index], findings.settings.roles.time, name, is_secondary=index > 0)

    voices = list(map(voice_of, range(len(findings.analyses))))
    numbers = {voice.name for voice in voices if not voice.trial.event}
    for index, voice in enumerate(voices):
        if voice.trial.responder and voice.name in numbers:
            voices[index] = voice_of(index, f"{voice.name} response")
    columns = defaultdict[str, set[str]](set)
    for voice in voices:
        columns[voice.subject].add(voice.analysis.outcome.name)
    for index, voice in enumerate(voices):
        if len(columns[voice.subject]) > 1:
            voices[index] = voice_of(index, outcome_name(voice.analysis.outcome, whole=True))
    return voices


def estimator_name(result: Result | Specification | Overall) -> str:
    if not result.variance:
        return "none"
    name = VARIANCES[result.variance].name
    return f"{name}, {COVARIANCES[result.covariance].name}" if result.covariance else name
