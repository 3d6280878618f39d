"""Sentences on group by time, for its section and the summary."""

from dataclasses import replace

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import df_text, number, p_phrase
from prepost_core.model.messages.words import count, listed, people, spaced, titled, verb
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.group_by_time import AnovaTerm, GroupByTime, MixedTest
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.report.contrast_words import COVARIANCE_WORDS, adjustment_names
from prepost_core.report.prose import finding
from prepost_core.report.voice import Voice

ETA_DECIMALS = 3  # as SPSS prints it
_TEST = "test of the group-by-time interaction"


def anova_text(voice: Voice, found: GroupByTime) -> str:
    if isinstance(found.anova, Unavailable):
        return voice.lacks(f"There is no repeated-measures ANOVA of group by time for {voice.noun}.", found.anova)
    anova = spaced(f"In a repeated-measures ANOVA of {voice.noun}", voice.scale.aside)
    result = f"{anova}, the {_TEST} gave {anova_figures(voice, found.anova.arm_by_time)}."
    return spaced(result, *_who(voice, found.record) if found.record else ())


def anova_figures(voice: Voice, term: AnovaTerm) -> str:
    details = f"partial η²\u00a0=\u00a0{number(term.eta_squared, ETA_DECIMALS)}"
    if term.epsilon is not None:
        details = f"Greenhouse-Geisser corrected; {details}"
    return f"{_f_phrase(voice, term)} ({details})"


def _f_phrase(voice: Voice, term: AnovaTerm) -> str:
    """With the corrected df, if there are any."""
    epsilon, plain = term.epsilon or 1.0, term.plain
    df = f"{df_text(epsilon * plain.df1)}, {df_text(epsilon * plain.df2)}"
    return f"F({df})\u00a0=\u00a0{number(plain.f, 2)}, {p_phrase(term.p, voice.alpha)}"


def _who(voice: Voice, record: FitRecord) -> list[str]:
    everyone, left_out = people(voice.trial.size), voice.trial.size - record.analysed
    if voice.trial.excluded:
        everyone += " who remained after the exclusions"
    if left_out:
        sentences = [f"Of the {everyone}, the ANOVA included the {record.analysed:,} with a value at every visit."]
    else:
        sentences = [f"The ANOVA included all {everyone}."]
    if filled := sum(record.filled_once):
        sentences.append(f"For {filled:,} of those included, an earlier value was carried forward.")
    if absent := [arm for arm, size in zip(voice.groups, record.sizes, strict=True) if not size]:
        sentences.append(f"Nobody in {voice.listed(absent)} had every value, so it compares the other arms alone.")
    return sentences


def mixed_text(voice: Voice, test: MixedTest, with_covariance: bool = False) -> str:
    model = "a mixed model that treats baseline as a visit"
    if with_covariance and test.row.covariance:
        model += f" (with {COVARIANCE_WORDS[test.row.covariance]})"
    if isinstance(test.result, Unavailable):
        return voice.lacks(f"Group by time could not be tested in {model}.", test.result)
    record = test.row.record
    who = f"the {people(record.analysed)} with any value"
    if len(record.arms) < len(voice.arms):
        who += f" in the {len(record.arms)} arms that have a follow-up"
    return f"In {model}, fitted to {who}, the {_TEST} gave {voice.f_phrase(test.result)}."


def ancova_text(voice: Voice, found: GroupByTime) -> str:
    fitted = [row for row in found.ancova if row.contrast.is_effect and not row.unavailable]
    method = METHODS[found.ancova[0].method]
    if not fitted:
        return voice.lacks(f"{method.name} could not be done.", Unavailable(found.ancova[0].unavailable or ""))
    subject = fitted[0].measure.short_subject(replace(voice.topic, quantity=method.quantity))
    terms = finding.adjusted_for(fitted[0])
    analysis = "the" if method.id == voice.primary.method else "an additional"
    how = f"In {analysis} {method.in_full} {voice.when(fitted[0].at)}"
    if (missing := fitted[0].record.missing) != "complete":
        how += f" ({voice.approach_name(missing)})"
    if terms:
        how += f", adjusted for {terms}"
    if voice.contrasts.too_many_to_list:
        return f"{how}, {subject} has {len(fitted)} comparisons, which the section on group by time gives."
    results = listed(finding.comparison(voice, row) for row in fitted)
    who = f"That analysis included {in_ancova(fitted[0], 'person', 'people')}."
    if adjustment := adjustment_names(fitted):
        who += f" Its intervals and p-values are adjusted for multiple comparisons between arms ({adjustment} method)."
    return f"{how}, {subject} was {results}. {who}"


def in_ancova(row: Result, one: str, several: str) -> str:
    are_complete_cases = row.record.lost and row.record.missing == "complete"
    return titled(count(row.record.analysed, one, several), "complete cases only" if are_complete_cases else "")


def difference_text(voice: Voice) -> str:
    changes = verb(len(voice.visits), "changes from baseline", "changes from baseline across all visits")
    at_one = verb(len(voice.visits), "", f" {voice.when(voice.trial.primary_visit)}")
    return (
        f"The group-by-time test compares the arms' {changes}. Analysis of covariance estimates the effect{at_one}, "
        "adjusted for baseline, and is usually more precise than an analysis of change."
    )
