"""The per-protocol analysis beside the primary one, for a manuscript."""

from prepost_core.analysis.advising.dropouts import arms_analysed
from prepost_core.model.messages.words import count, spaced
from prepost_core.model.results.analysis import Analysis
from prepost_core.report.prose.journal.effects import effect_clause, margin_clauses
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes
from prepost_core.report.prose.named.per_protocol import left_out, why_left_out
from prepost_core.report.prose.named.populations import analyses_all


def per_protocol_methods(outcomes: Outcomes) -> str:
    voice = outcomes.primary
    if not any(isinstance(each.analysis.per_protocol, Analysis) for each in outcomes.all):
        return ""
    if not voice.trial.off_protocol:
        return spaced(_principle(outcomes), "No further participants were excluded from the per-protocol population.")
    hypotheses = dict.fromkeys(each.analysis.outcome.hypothesis for each in outcomes.all if each.margins)
    return spaced(
        _principle(outcomes),
        "A per-protocol analysis used the same methods, including the handling of missing data.",
        f"It excluded {left_out(voice, 'participants')} and was therefore not a randomized comparison.",
        why_left_out(voice),
        f"We assessed {' and '.join(hypotheses)} in both populations." if hypotheses else "",
    )


def _principle(outcomes: Outcomes) -> str:
    trial = outcomes.primary.trial
    if not trial.keeps_everyone:
        return ""
    who = "in the data set"
    if trial.left_out:  # the file has others, with no arm or in another
        who = "who had the treatments compared" if trial.pairing else f"in the {arms_analysed(trial)}"
    principle = "The primary analysis followed the intention-to-treat principle"
    if analyses_all(outcomes.all):
        return f"{principle} and included all participants {who}."
    return (
        f"{principle} as far as the data allowed: it included all participants {who} for whom the required values were "
        "available."
    )


def per_protocol_results(voice: JournalVoice) -> str:
    found = voice.analysis.per_protocol
    if found is None or not voice.trial.off_protocol:
        return ""
    if not isinstance(found, Analysis) or not (other := voice.of(found)).fitted:
        return "The per-protocol effect could not be estimated."
    return spaced(
        f"In the per-protocol analysis ({count(other.record.analysed, 'participant')}), {effect_clause(other)}.",
        *(f"In that analysis, {clause}" for clause in margin_clauses(other)),
    )
