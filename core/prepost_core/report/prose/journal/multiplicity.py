"""What was and was not adjusted for multiple comparisons: between arms, across outcomes and across visits."""

from functools import partial

from prepost_core.model.messages.words import listed
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.names import spelled
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.finding import comparisons_allowed_for
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes


def multiplicity_sentences(outcomes: Outcomes, cite: Cite) -> list[str]:
    return [*outcomes.said_once(partial(_between_arms, cite=cite)), *_across(outcomes, cite)]


def _between_arms(voice: JournalVoice, cite: Cite) -> str:
    arms = voice.nouns.arms
    models = f"all {arms} were analysed in one model"
    if voice.method.model.pairwise:
        models = f"each comparison used only its own two {arms}"
    adjusted = "confidence intervals and p-values were adjusted"
    if adjustment := adjustment_of(voice.fitted):
        comparisons = f"the {spelled(comparisons_allowed_for(voice))} comparisons"
        return f"{models}, and {adjusted} for {comparisons} by {adjustment.in_full}{cite(adjustment.id)}."
    if adjustment := adjustment_of(voice.analysis.main_rows(voice.method.id)):
        return (
            f"at visits where several {arms} could be compared, {adjusted} by "
            f"{adjustment.in_full}{cite(adjustment.id)}."
        )
    return "" if voice.trial.family.adjustment or len(voice.arms) == 2 else f"{models}."


def _across(outcomes: Outcomes, cite: Cite) -> list[str]:
    if not outcomes.fitted:
        return []
    primary = outcomes.primary
    visits = ["time points"] if any(voice.several_visits for voice in outcomes.fitted) else []
    tests = ["outcomes"] if outcomes.secondary else []
    if not any(each.holm_p is not None for voice in outcomes.all for each in voice.analysis.treatments):
        contrasts = ["treatment contrasts"] if primary.trial.family.is_unadjusted else []
        across = listed([*contrasts, *tests, *visits], last="or")
        return [f"No adjustment was made for multiple comparisons across {across}."] if across else []
    if primary.contrasts.several:
        tests.append(f"comparisons between {primary.nouns.arms}")
    return [
        f"Holm's method{cite('holm')} was used to adjust p-values, but not confidence intervals, for multiple testing "
        f"across all {listed(tests)}.",
        "It was applied at each outcome's primary time point only." if visits else "",
    ]
