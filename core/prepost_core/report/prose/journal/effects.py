"""An effect as a journal prints it: signed, with its measure named, and the same figures as the tables."""

from prepost_core.analysis.fitting.inference import required
from prepost_core.model.messages.numerals import p_phrase
from prepost_core.model.messages.words import with_unit
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.report.prose.journal.journal_voice import JournalVoice
from prepost_core.report.prose.verdicts import is_clear, the_margin


def effect_term(voice: JournalVoice) -> str:
    """Such as "adjusted mean difference"."""
    term = voice.measure.term(voice.method.quantity)
    return f"adjusted {term}" if voice.record.is_adjusted else term


def figures(voice: JournalVoice, row: Result) -> str:
    """Such as "−3.4 kg (95% CI −5.9 to −0.9; p = 0.008)"."""
    effect, measure, decimals = required(row.headline), row.measure, voice.decimals(row)
    precision = []
    if effect.interval:
        low, high = (measure.figure(end, decimals) for end in effect.interval)
        precision.append(f"{voice.ci} {low} to {high}")
    if effect.p is not None:
        precision.append(p_phrase(effect.p, voice.alpha))
    if (holm_p := voice.analysis.findings_of(row.contrast).holm_p) is not None:
        precision.append(f"Holm-adjusted {p_phrase(holm_p, voice.alpha)}")
    estimate = with_unit(measure.figure(effect.estimate, decimals), measure.spoken_unit(voice.unit))
    return f"{estimate} ({'; '.join(precision)})" if precision else estimate


def effect_clause(voice: JournalVoice) -> str:
    """Of every contrast that has a result. It begins in lower case."""
    words, term = voice.contrasts, effect_term(voice)
    if words.too_many_to_list:
        return f"the {term} was estimated for each of {len(voice.fitted)} comparisons"
    if not words.several:
        return f"the {term} for {words.between()} was {figures(voice, voice.primary)}"
    each = [figures(voice, row) + words.whose(row.contrast) for row in voice.fitted]
    return f"the {term} was {voice.listed(each)}"


def unestimated(voice: JournalVoice) -> str:
    lacking = [voice.contrasts.between(row.contrast) for row in voice.headlines if row.unavailable]
    return f"No estimate could be obtained for {voice.listed(lacking)}." if lacking else ""


def margin_clauses(voice: JournalVoice) -> list[str]:
    """Each begins in lower case."""
    clauses = []
    for each in voice.analysis.treatments:
        whose = voice.contrasts.whose(each.primary.contrast)
        if isinstance(each.margin, Unavailable):
            clauses.append(f"the margin could not be tested{whose}.")
        elif each.margin:
            clauses.append(_verdict(voice, each.primary, each.margin, whose))
    return clauses


def _verdict(voice: JournalVoice, row: Result, test: MarginTest, whose: str) -> str:
    hypothesis, clear, two_sided = voice.analysis.outcome.hypothesis, is_clear(voice, row, test), len(test.bounds) == 2
    if clear:
        lay = "lay entirely within" if two_sided else "lay entirely on the favourable side of"
    else:
        lay = "lay entirely beyond" if test.beyond else "crossed"
    kind = "Holm-adjusted one-sided" if test.holm_p is not None else "one-sided"
    p = p_phrase(test.p if test.holm_p is None else test.holm_p, test.alpha)
    evidence = f"the {voice.ci} {lay} {the_margin(voice)}"
    if test.caveat and test.shown:
        cause, _, _remedy = test.caveat.partition(". ")
        return f"{hypothesis} could not be concluded{whose}, although {evidence}. {cause.rstrip('.')}."
    verdict = f"{hypothesis} was {'shown' if test.shown else 'not shown'}{whose} ({kind} {p})"
    if test.holm_p is not None and clear != test.shown:
        return f"{verdict}, although before that adjustment {evidence}."
    return f"{verdict}: {evidence}."
