"""The secondary outcomes' results, in few words. All are given or none: never only those with a small p."""

from prepost_core.model.messages.numerals import p_phrase
from prepost_core.model.messages.words import capitalised, spaced, verb
from prepost_core.model.results.group_by_time import RepeatedAnova
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.preparing.values.outcome_names import FOLLOW_UP
from prepost_core.report.prose.journal.design import own_time_point
from prepost_core.report.prose.journal.effects import effect_term, figures, margin_clauses
from prepost_core.report.prose.journal.further import shows
from prepost_core.report.prose.journal.further_results import beside_results
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes, grouped, listed_apart
from prepost_core.report.prose.named.beside import not_an_outcome

_MOST_EFFECTS = 10  # more than this read better in the table alone


def secondary_sentences(outcomes: Outcomes, options: ReportOptions, table: str) -> list[str]:
    if not outcomes.secondary:
        return []
    fitted = [voice for voice in outcomes.secondary if voice.fitted]
    which = verb(len(outcomes.secondary), "outcome", "outcomes")
    sentences = [f"Results for the secondary {which} are shown in {table}."]
    if sum(len(voice.fitted) for voice in fitted) <= _MOST_EFFECTS:
        sentences += _effects(outcomes, fitted)
    for voice in fitted:
        if verdicts := margin_clauses(voice):
            sentences += [f"For {outcomes.name(voice)}, {verdicts[0]}", *map(capitalised, verdicts[1:])]
        if shows(options, "secondary"):
            sentences += beside_results(voice, not_an_outcome(voice, outcomes.all))
    if shows(options, "group-by-time"):
        sentences.append(_group_by_time(outcomes))
    return sentences


def _effects(outcomes: Outcomes, voices: list[JournalVoice]) -> list[str]:
    """A sentence for each contrast, time point and measure."""
    words, sentences = outcomes.primary.contrasts, []
    for contrast in words.effects:
        has_result = [voice for voice in voices if any(row.contrast == contrast for row in voice.fitted)]
        between = f"for {words.between(contrast)}"
        for index, (when, at_once) in enumerate(grouped(has_result, own_time_point).items()):
            if index and not when:  # or they would seem to share the one before
                when = f"at {FOLLOW_UP}"
            for term, alike in grouped(at_once, effect_term).items():
                if len(alike) == 1:  # its name need not wait until after the figures
                    row = alike[0].analysis.findings_of(contrast).primary
                    effect = f"the {term} for {words.between(contrast)} was {figures(alike[0], row)}"
                    sentences.append(f"For {alike[0].short_subject}, {effect}.")
                    continue
                each = [
                    f"{figures(voice, voice.analysis.findings_of(contrast).primary)} for {voice.name}"
                    for voice in alike
                ]
                opening = spaced(between, when)
                text = f"the {term} was {listed_apart(each)}."
                sentences.append(capitalised(f"{opening}, {text}" if opening else text))
                between = when = ""  # they hold for the sentences that follow
    return sentences


def _group_by_time(outcomes: Outcomes) -> str:
    tests = [
        f"{p_phrase(found.anova.arm_by_time.p, voice.alpha)} for {outcomes.name(voice)}"
        for voice in outcomes.secondary
        if (found := voice.analysis.group_by_time) and isinstance(found.anova, RepeatedAnova)
    ]
    if not tests:
        return ""
    return f"In repeated-measures analysis of variance, the group-by-time interaction gave {listed_apart(tests)}."
