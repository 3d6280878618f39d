"""A yes/no outcome's events, its other measures and the number needed to treat."""

from prepost_core.analysis.descriptions.descriptives import events_analysed
from prepost_core.analysis.fitting.inference import required
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.words import capitalised, people, spaced
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.formatting import percentage
from prepost_core.report.prose.named.number_needed import number_needed_text
from prepost_core.report.voice import Voice

_FILLED = {"locf": "with values carried forward", "no-event": "with missing outcomes counted as no event"}


def events_text(voice: Voice) -> str:
    """What follows the finding, which gives the risk difference."""
    return spaced(_counts(voice), other_measures_text(voice)) if voice.trial.event else ""


def other_measures_text(voice: Voice) -> str:
    if not voice.trial.event or voice.contrasts.too_many_to_list:
        return ""
    return spaced(_ratios(voice), _disagreement(voice), number_needed_text(voice))


def counted_events(voice: Voice) -> dict[int, tuple[int, int]]:
    """By arm, the events and the people: those analysed, unless their events were imputed or there is no result."""
    trial, record = voice.trial, voice.record
    summaries = [arm.followup for arm in voice.analysis.arms]
    if voice.fitted and record.missing not in IMPUTING:
        summaries = events_analysed(trial, record, trial.primary_visit)
    return {arm: (round(each.mean * each.n), each.n) for arm, each in enumerate(summaries) if each.mean is not None}


def counts_qualifier(voice: Voice) -> str:
    """Empty if the counts are simply what was observed and analysed."""
    if voice.record.missing in IMPUTING:
        return "before imputation"
    return _FILLED[voice.record.missing] if voice.fitted and any(voice.record.filled_once) else ""


def _counts(voice: Voice) -> str:
    counted, counts = counted_events(voice), list[str]()
    for arm in voice.treated_first:
        if arm in counted:
            events, size = counted[arm]
            of = f"{size:,}" if counts else people(size)
            where = f"{voice.contrasts.preposition} {voice.arms[arm]}"
            counts.append(f"{events:,} of {of} ({percentage(events, size)}) {where}")
    if not counts:
        return ""
    what = "a response occurred" if voice.trial.responder else f"the outcome was {voice.event}"
    sentence, qualifier = f"{what} in {voice.listed(counts)}.", counts_qualifier(voice)
    return capitalised(f"{qualifier}, {sentence}" if qualifier else sentence)


def _ratios(voice: Voice) -> str:
    rows = [row for row in voice.every_measure if not (row.leads or row.unavailable)]
    sentences = []
    for measure in dict.fromkeys(row.measure for row in rows):
        figures = [
            f"{measure.figure(required(row.headline).estimate, voice.decimals(row))} ({_interval(voice, row)})"
            + voice.contrasts.whose(row.contrast)
            for row in rows
            if row.measure == measure and row.contrast.is_effect and required(row.headline).interval
        ]
        adjusted = "adjusted " if voice.record.is_adjusted else ""
        if figures:
            sentences.append(f"The {adjusted}{measure.name} was {voice.listed(figures)}.")
    return spaced(*sentences)


def _disagreement(voice: Voice) -> str:
    """Near the border, one measure's interval can hold no effect while another's does not."""
    verdicts: dict[Contrast, set[bool]] = {}
    for row in voice.every_measure:
        if not row.unavailable and row.contrast.is_effect and (ends := required(row.headline).interval):
            verdicts.setdefault(row.contrast, set()).add(ends[0] <= row.measure.no_effect <= ends[1])
    if all(len(each) == 1 for each in verdicts.values()):
        return ""
    return "These intervals differ on whether they include no effect; the conclusion follows the risk difference."


def _interval(voice: Voice, row: Result) -> str:
    low, high = required(row.headline).interval or (0.0, 0.0)
    return f"{voice.ci} {row.measure.interval(low, high, voice.decimals(row))}"
