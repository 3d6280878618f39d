"""Whether the effect differs by subgroup."""

from prepost_core.model.messages.numerals import p_phrase
from prepost_core.model.messages.words import label
from prepost_core.model.results.additions import Subgroups
from prepost_core.model.results.result import Unavailable
from prepost_core.report.names import in_sentence
from prepost_core.report.voice import Voice


def subgroups_of(voice: Voice) -> list[Subgroups]:
    """For each contrast, or for none."""
    return [each.subgroups for each in voice.analysis.treatments if each.subgroups]


def subgroup_verdicts(voice: Voice) -> list[str]:
    verdicts, reasons_given = [], set()
    for subgroups in subgroups_of(voice):
        factor, p = in_sentence(label(subgroups.factor)), subgroups.interaction_p
        effect = f"effect of {voice.contrasts.name(subgroups.contrast)}" if voice.contrasts.several else "effect"
        if isinstance(p, Unavailable):
            untested = f"Whether the {effect} differs by {factor} could not be tested."
            verdicts.append(untested if p in reasons_given else voice.lacks(untested, p))
            reasons_given.add(p)
            continue
        claim = f"The {effect} may differ" if p < 0.05 else f"There is no clear evidence that the {effect} differs"
        verdicts.append(f"{claim} by {factor} (test of interaction, {p_phrase(p)}).")
    return verdicts
