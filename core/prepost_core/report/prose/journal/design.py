"""The first paragraph of the methods: the design, the outcomes and who was analysed."""

from prepost_core.model.contrasts import TUKEY
from prepost_core.model.messages.words import label, spaced, titled, verb
from prepost_core.model.results.summaries import ClusterSummary
from prepost_core.preparing.values.outcome_names import NAMELESS
from prepost_core.report.names import in_sentence, spelled, what_a_cluster_is
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.contrasts import interaction_of
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes, grouped, listed_apart
from prepost_core.report.prose.population import analysed_as


def design_sentences(outcomes: Outcomes, cite: Cite) -> list[str]:
    primary = outcomes.primary
    return [
        *_allocation(primary, cite),
        *_comparisons(primary),
        _primary_outcome(outcomes),
        _secondary_outcomes(outcomes),
        *_events(outcomes),
        *dict.fromkeys(label(sentence) for voice in outcomes.all for sentence in voice.trial.preparation),
        *_population(primary),
    ]


def _allocation(voice: JournalVoice, cite: Cite) -> list[str]:
    sentences = []
    if (crossover := voice.analysis.crossover) and crossover.periods:
        sentences.append(f"This was a {spelled(len(crossover.periods))}-period crossover trial{cite('crossover')}.")
    elif voice.trial.pairing:
        sentences.append("This was a paired trial, in which treatments were compared within participants.")
    if clusters := voice.analysis.clusters:
        sentences.append(_clusters(voice, clusters))
    if strata := [in_sentence(label(each.name)) for each in voice.trial.stratified_by]:
        sentences.append(f"Randomization was stratified by {listed_apart(strata)}.")
    return sentences


def _clusters(voice: JournalVoice, clusters: ClusterSummary) -> str:
    what = what_a_cluster_is(label(clusters.column))
    defined = f", defined by {what}" if what else ""
    if clusters.randomized and sum(each.clusters for each in clusters.by_arm) > clusters.clusters:
        return f"Participants were in clusters{defined}, and some clusters included more than one arm."
    if clusters.randomized:
        return f"Participants were randomized in clusters{defined}."
    groups = f"were then treated in {titled('groups', what)}, which were analysed as clusters"
    arms = [arm for arm, sizes in zip(voice.groups, clusters.by_arm, strict=True) if sizes.largest > 1]
    if len(arms) in (0, len(voice.arms)):
        return f"Participants were randomized individually and {groups}."
    return (
        f"Participants were randomized individually. Those in {voice.listed(arms)} {groups}; every other participant "
        "formed a cluster of one."
    )


def _comparisons(voice: JournalVoice) -> list[str]:
    words = voice.contrasts
    if words.by_arm:
        control, treated, *others = voice.arms if voice.trial.pairing else voice.groups
        if others:
            treated = f"each of {spelled(len(others) + 1)} {voice.nouns.arms} ({voice.listed(voice.arms[1:])})"
        return [f"We compared {treated} with {control}."]
    arms = f"{spelled(len(voice.arms))} {voice.nouns.arms} ({voice.listed(voice.arms)})"
    if voice.trial.family.adjustment == TUKEY:
        return [f"We made all pairwise comparisons of the {arms}."]
    if interaction := interaction_of(voice):
        main = f"{words.side(interaction.first.left)} and {words.side(interaction.second.left)}"
        compared = (
            f"This was a 2×2 factorial trial with {arms}. We estimated the main effects of {main}, and their "
            "interaction."
        )
    else:
        pairs = voice.listed([words.between(contrast, "with") for contrast in words.effects])
        compared = f"There were {arms}. We compared {pairs}."
    return [compared, _pools(voice)]


def _pools(voice: JournalVoice) -> str:
    sides = (side for contrast in voice.contrasts.effects for side in (contrast.left, contrast.right))
    pools = [
        f"“{voice.contrasts.side(pool)}” combined {voice.listed([voice.arms[arm] for arm in pool.arms])}"
        for pool in dict.fromkeys(sides)
        if pool.is_pool
    ]
    return f"With equal weight given to each {voice.nouns.arm}, {'; '.join(pools)}." if pools else ""


def _primary_outcome(outcomes: Outcomes) -> str:
    voice = outcomes.primary
    role = "The primary outcome" if outcomes.secondary else "The outcome"
    is_named = voice.name != in_sentence(NAMELESS)
    visits = ["baseline", *voice.visits] if voice.follows_from_baseline else voice.visits
    if not voice.several_visits:
        subject = voice.short_subject if voice.trial.event else voice.subject
        return f"{role} was {subject}." if is_named else f"{role} was assessed at {listed_apart(visits)}."
    if (at := voice.trial.primary_visit) is None:
        primary = "the primary analysis was of the average over the follow-up visits"
    else:
        primary = f"the primary time point was {voice.visits[at]}"
    assessed = f"{voice.name}, assessed" if is_named else "assessed"
    return f"{role} was {assessed} at {listed_apart(visits)}; {primary}."


def own_time_point(voice: JournalVoice) -> str:
    """Such as "at 12 weeks". Empty for a single follow-up that has no name."""
    return "" if voice.short_subject == voice.name else voice.when(voice.trial.primary_visit)


def _secondary_outcomes(outcomes: Outcomes) -> str:
    if not outcomes.secondary:
        return ""
    opening = verb(len(outcomes.secondary), "The secondary outcome was", "The secondary outcomes were")
    if outcomes.primary.several_visits and len(set(map(_schedule, outcomes.all))) == 1:
        return f"{opening} {outcomes.names(outcomes.secondary)}, assessed at the same visits."
    # Those with no time point come last, or they would seem to share the next one's.
    by_time = sorted(grouped(outcomes.secondary, own_time_point).items(), key=lambda group: not group[0])
    phrases = []
    for when, voices in by_time:
        names = listed_apart([voice.name for voice in voices])
        phrases.append(f"{names}, all {when}" if when and len(voices) > 2 else spaced(names, when))
    if len(phrases) == len(outcomes.secondary):
        return f"{opening} {listed_apart(phrases)}."
    return f"{opening} {', and '.join(phrases)}."


def _schedule(voice: JournalVoice) -> object:
    return voice.follows_from_baseline, tuple(voice.visits), voice.trial.primary_visit


def _events(outcomes: Outcomes) -> list[str]:
    events = [voice for voice in outcomes.all if voice.trial.event and not voice.counts_yes]
    responses = [voice for voice in events if voice.trial.responder and voice.name.endswith(" response")]
    groups = grouped([voice for voice in events if voice not in responses], _event)
    return [
        *(f"We defined {outcomes.name(voice)} as {voice.event}." for voice in responses),
        *(outcomes.opened(text, voices, outcomes.all) for text, voices in groups.items()),
    ]


def _event(voice: JournalVoice) -> str:
    if responder := voice.trial.responder:
        return f"response was defined as {responder.definition(voice.unit, voice.number_noun)}."
    return f"the event of interest was a recorded {voice.event}."


def _population(voice: JournalVoice) -> list[str]:
    """The file may lack some who were randomized, so it cannot show that an analysis was by intention to treat."""
    if exclusions := analysed_as(voice):
        return exclusions
    if voice.trial.pairing or not voice.fitted:
        return []
    return ["Participants were analysed according to their recorded allocation."]
