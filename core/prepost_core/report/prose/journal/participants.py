"""The opening of the results: who was allocated, and who was analysed.

The file may lack some who were randomized, so the total is that of the data set.
"""

from collections.abc import Sequence

from prepost_core.analysis.advising.dropouts import arms_analysed
from prepost_core.model.messages.words import count, label, listed, verb
from prepost_core.model.results.summaries import ClusterSummary
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.formatting import percentage
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.crossover import by_sequence
from prepost_core.report.prose.journal.journal_voice import JournalVoice, listed_apart
from prepost_core.report.prose.population import allocated, correlation_text, losses


def participant_sentences(voice: JournalVoice) -> list[str]:
    clusters = voice.analysis.clusters
    return [
        _allocated(voice),
        *([_clusters(voice, clusters)] if clusters else ()),
        *([_analysed(voice), *_filled_in(voice)] if voice.fitted else ()),
        *([correlation_text(voice, clusters)] if clusters else ()),
    ]


def _by_arm(voice: JournalVoice, sizes: Sequence[int]) -> str:
    return voice.by_arm([f"{size:,}" for size in sizes])


def _allocated(voice: JournalVoice) -> str:
    sizes, others = allocated(voice.trial), sum(len(group.rows) for group in voice.trial.left_out)
    opening = f"The data set comprised {count(sum(sizes) + others, 'participant')}"
    if voice.trial.pairing:
        if others:
            opening += f", of whom {sum(sizes):,} received the treatments compared"
        return f"{opening}{by_sequence(voice, sizes)}."
    if others:
        return f"{opening}, of whom {sum(sizes):,} were in the {arms_analysed(voice.trial)} ({_by_arm(voice, sizes)})."
    first, *rest = voice.treated_first
    arms = [f"{sizes[first]:,} allocated to {voice.groups[first]}"]
    arms += [f"{sizes[arm]:,} to {voice.groups[arm]}" for arm in rest]
    return f"{opening}: {listed_apart(arms)}."


def _analysed(voice: JournalVoice) -> str:
    total, analysed = sum(allocated(voice.trial)), voice.record.analysed
    if analysed == total:
        return f"All {total:,} participants were included in the primary analysis."
    if crossover := voice.analysis.crossover:
        sizes = [each.analysed for each in crossover.sequences]
        detail = f" ({listed(f'{size:,}' for size in sizes)}, respectively)" if by_sequence(voice, sizes) else ""
    else:
        detail = f" ({_by_arm(voice, voice.record.sizes)})"
    included = f"{count(analysed, 'participant')}{detail}{_from_clusters(voice)}"
    return f"The primary analysis included {included}. {_others(losses(voice))}"


def _others(causes: dict[str, int]) -> str:
    total = sum(causes.values())
    if len(causes) == 1:
        return f"The other {verb(total, 'participant', f'{total:,} participants')} {next(iter(causes))}."
    each = [f"{size:,} {cause}" for cause, size in causes.items()]
    return f"Of the other {total:,} participants, {listed(each, len(each))}."


def _from_clusters(voice: JournalVoice) -> str:
    """Empty unless a whole cluster was lost."""
    summary, clusters = voice.analysis.clusters, voice.trial.clusters
    if not (summary and clusters and summary.randomized):
        return ""
    analysed = len(set(clusters.codes[voice.record.people].tolist()))
    every = summary.clusters + sum(voice.trial.clusters_excluded)
    return "" if analysed == every else f" from {analysed:,} of the {every:,} clusters"


def _filled_in(voice: JournalVoice) -> list[str]:
    record, sentences = voice.record, []
    if record.missing in IMPUTING and (model := record.dropout_model):
        share = percentage(model.missing, record.analysed)
        sentences.append(f"The outcome was imputed for {count(model.missing, 'participant')} ({share}).")
    if filled := sum(record.filled_once):
        how = "carried forward" if record.missing == "locf" else "counted as no event"
        who = f"{count(filled, 'participant')} ({_by_arm(voice, record.filled_once)})"
        sentences.append(f"The outcome was missing, and was {how}, for {who}.")
    blanks = []
    for each in record.filled:
        what = "baseline value" if each.name is None else f"value for {in_sentence(label(each.name))}"
        blanks.append(f"{each.people:,} had no {what}")
    if blanks:
        sentences.append(f"Of those analysed, {listed(blanks, len(blanks))}.")
    return sentences


def _clusters(voice: JournalVoice, clusters: ClusterSummary) -> str:
    excluded = voice.trial.clusters_excluded
    numbers = [sizes.clusters + gone for sizes, gone in zip(clusters.by_arm, excluded, strict=True)]
    whole = sum(excluded)
    ending = f", of which {whole:,} {verb(whole, 'was', 'were')} excluded entirely." if whole else "."
    if clusters.randomized:
        return f"There were {count(clusters.clusters + whole, 'cluster')} ({_by_arm(voice, numbers)}){ending}"
    shared = [arm for arm in voice.treated_first if clusters.by_arm[arm].largest > 1]
    groups = [f"{count(numbers[arm], 'group')} {voice.in_arm(arm)}" for arm in shared]
    return f"Treatment was delivered in {voice.listed(groups)}{ending}" if groups else "No participants shared a group."
