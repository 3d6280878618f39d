"""The per-protocol result beside the primary one, for the Summary."""

from prepost_core.analysis.additions.protocol_population import left_out_per_protocol
from prepost_core.model.messages.words import count, spaced
from prepost_core.model.results.additions import ContrastFindings, MarginTest
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Unavailable
from prepost_core.report.prose.finding import finding, holm_text
from prepost_core.report.prose.named.exclusions import by_arm, clusters_removed, number_in, reasons_text
from prepost_core.report.prose.verdicts import margin_texts
from prepost_core.report.voice import Voice

NOT_RANDOMIZED = "so it is not a randomized comparison"


def per_protocol_text(voice: Voice) -> str:
    found = voice.analysis.per_protocol
    if found is None:
        return ""
    if isinstance(found, Unavailable):
        return voice.lacks("There is no per-protocol result.", found)
    if not voice.trial.off_protocol:
        return "The per-protocol analysis leaves out nobody, so its result is the same."
    other = voice.of(found)
    if not other.fitted:
        return f"There is no per-protocol result. {other.primary.unavailable}"
    result = finding(other, " ")
    if voice.contrasts.too_many_to_list:
        result = "The per-protocol results have a table of their own."
    return spaced(
        result,
        f"That analysis includes {count(other.record.analysed, 'person', 'people')}.",
        f"It leaves out {left_out(voice, 'people')}, {NOT_RANDOMIZED}.",
        why_left_out(voice),
        *(f"Per protocol, {text[0].lower()}{text[1:]}" for text in (*margin_texts(other), holm_text(other)) if text),
        _disagreement(voice.analysis, found),
    )


def left_out(voice: Voice, noun: str) -> str:
    """`noun` is plural."""
    groups = left_out_per_protocol(voice.trial)
    everyone = voice.trial.pairing.people if voice.trial.pairing else voice.trial.size
    which = noun if voice.trial.keeps_everyone else f"remaining {noun}"
    return f"{number_in(groups):,} of the {everyone:,} {which} ({by_arm(voice, groups)})"


def why_left_out(voice: Voice) -> str:
    groups = left_out_per_protocol(voice.trial)
    return spaced(reasons_text(groups), clusters_removed(groups))


def is_established(findings: ContrastFindings) -> bool | None:
    """The verdict on a margin, if there is one."""
    test = findings.margin
    return test.shown and not test.caveat if isinstance(test, MarginTest) else None


def _disagreement(primary: Analysis, per_protocol: Analysis) -> str:
    pairs = zip(map(is_established, primary.treatments), map(is_established, per_protocol.treatments), strict=True)
    if any({one, other} == {True, False} for one, other in pairs):
        return f"The two analyses reach different verdicts on {primary.outcome.hypothesis}. Report both."
    return ""
