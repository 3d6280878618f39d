"""The results of the primary outcome's further analyses."""

from collections.abc import Sequence

from prepost_core.model.messages.numerals import p_phrase
from prepost_core.model.messages.words import capitalised, count, label, spaced, verb, with_unit
from prepost_core.model.results.additions import TippingPoint
from prepost_core.model.results.analysis import Analysis, Beside
from prepost_core.model.results.group_by_time import RepeatedAnova
from prepost_core.model.results.result import Effect, FTest, Unavailable
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.report.formatting import Figures
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.dropouts import approaches, sensitivities_of
from prepost_core.report.prose.journal.effects import (
    effect_clause,
    margin_clauses,
)
from prepost_core.report.prose.journal.further import shows, varying_over_time
from prepost_core.report.prose.journal.journal_voice import JournalVoice
from prepost_core.report.prose.journal.per_protocol import per_protocol_results
from prepost_core.report.prose.named.beside import beside_name
from prepost_core.report.prose.named.group_by_time import anova_figures
from prepost_core.report.prose.over_time import change_over_time_test
from prepost_core.report.prose.population import some_put_back, what_was_excluded
from prepost_core.report.prose.subgroups import subgroups_of
from prepost_core.report.prose.tipping import departure, side_of


def further_results(voice: JournalVoice, options: ReportOptions) -> list[str]:
    if not voice.fitted:
        return []
    return [
        _everyone(voice),
        per_protocol_results(voice),
        *beside_results(voice, voice.analysis.beside),
        *([_range_of_approaches(voice), *_tipping_points(voice)] if shows(options, "missing") else ()),
        _over_time(voice) if shows(options, "over-time") else "",
        *(_group_by_time(voice) if shows(options, "group-by-time") else ()),
        _subgroups(voice) if shows(options, "subgroups") else "",
    ]


def _everyone(voice: JournalVoice) -> str:
    if not isinstance(everyone := voice.analysis.everyone, Analysis) or not (whole := voice.of(everyone)).fitted:
        return ""
    who = f"{what_was_excluded(voice)} were"
    if gained := some_put_back(voice, whole):
        excluded = f"the {voice.trial.removed_by_choice:,} excluded participants"
        who = f"of {excluded}, {gained:,} could be analysed and {verb(gained, 'was', 'were')}"
    total = count(whole.record.analysed, "participant")
    return spaced(
        f"{capitalised(who)} included in a sensitivity analysis ({total} in total).",
        f"In that analysis, {effect_clause(whole)}.",
        *map(capitalised, margin_clauses(whole)),
    )


def _margins_in_that(other: JournalVoice) -> list[str]:
    return [f"In that analysis, {clause}" for clause in margin_clauses(other)]


def beside_results(voice: JournalVoice, beside: Sequence[Beside]) -> list[str]:
    sentences = []
    for each in beside:
        other = voice.of(each.analysis)
        whose = f" of {voice.name}" if voice.is_secondary else ""
        how = f"{beside_name(other, each)}; {count(other.record.analysed, 'participant')}"
        sentences.append(f"In a supplementary analysis{whose} ({how}), {effect_clause(other)}.")
        sentences += _margins_in_that(other) if voice.margins else []
    return sentences


def _range_of_approaches(voice: JournalVoice) -> str:
    measure, ranges = voice.scale.measure, []
    for sensitivity in sensitivities_of(voice):
        rows = [row for _, row in approaches(voice, sensitivity)]
        estimates = [row.effect.estimate for row in rows if isinstance(row.effect, Effect)]
        if len(estimates) > 1:
            shown = Figures(measure, voice.base_decimals(rows[0]))
            low, high = shown.number(min(estimates)).text, shown.number(max(estimates)).text
            span = f"from {low} to {with_unit(high, measure.unit(voice.unit))}"
            ranges.append(span + voice.contrasts.whose(rows[0].contrast))
    if not ranges:
        return ""
    return f"Across the sensitivity analyses, the {measure.term('follow-up')} ranged {voice.listed(ranges)}."


def _tipping_points(voice: JournalVoice) -> list[str]:
    clauses = []
    for findings in voice.analysis.treatments:
        if not (sensitivity := findings.sensitivity):
            continue
        points = [each for each in (sensitivity.tipping, sensitivity.tipping_control) if isinstance(each, TippingPoint)]
        if not points:
            continue
        interval = f"the {voice.ci}{voice.contrasts.whose(findings.primary.contrast)}"
        shifts = [
            f"{departure(voice, point.shift)} {voice.in_side(point.shifted)}"
            for point in points
            if point.shift is not None
        ]
        until = f"until the imputed values were made {' or '.join(shifts)}" if shifts else "whatever the shift"
        clauses.append(f"{interval} {_position(voice, points[0])} {until}.")
    return [f"In the tipping-point analysis, {clauses[0]}", *map(capitalised, clauses[1:])] if clauses else []


def _position(voice: JournalVoice, point: TippingPoint) -> str:
    if point.conclusion != "no effect":
        return f"{'supported' if point.holds else 'did not support'} {voice.analysis.outcome.hypothesis}"
    none = voice.scale.measure.no_effect_name
    return f"lay entirely {side_of(point)} {none}" if point.holds else f"included {none}"


def _evidence(p: float, alpha: float) -> str:
    """A large p is never said to show that there is none."""
    return "There was evidence" if p < alpha else "There was no clear evidence"


def _over_time(voice: JournalVoice) -> str:
    if not ((test := change_over_time_test(voice)) and isinstance(test.result, FTest)):
        return ""
    what, test_name = varying_over_time(voice), f"(arm-by-visit interaction, {p_phrase(test.result.p, voice.alpha)})"
    return f"{_evidence(test.result.p, voice.alpha)} that {what} varied across follow-up visits {test_name}."


def _group_by_time(voice: JournalVoice) -> list[str]:
    if not (found := voice.analysis.group_by_time):
        return []
    sentences = []
    if isinstance(found.anova, RepeatedAnova) and found.record:
        who = count(found.record.analysed, "participant")
        anova = spaced("repeated-measures analysis of variance", voice.scale.aside)
        sentences.append(
            f"In the {anova} ({who}), the test of the group-by-time interaction gave "
            f"{anova_figures(voice, found.anova.arm_by_time)}."
        )
    for test in found.mixed[:1]:
        if isinstance(test.result, FTest):
            which = "the corresponding test" if sentences else "the test of the group-by-time interaction"
            who = count(test.row.record.analysed, "participant")
            model = "the mixed model that treated baseline as a visit"
            sentences.append(f"In {model} ({who}), {which} gave {voice.f_phrase(test.result)}.")
    return sentences


def _subgroups(voice: JournalVoice) -> str:
    tests: dict[str, list[str]] = {}  # by what they are evidence of
    for each in subgroups_of(voice):
        if not isinstance(p := each.interaction_p, Unavailable):
            claim = (
                f"{_evidence(p, voice.alpha)} that the treatment effect differed by {in_sentence(label(each.factor))}"
            )
            tests.setdefault(claim, []).append(p_phrase(p, voice.alpha) + voice.contrasts.whose(each.contrast))
    return spaced(*(f"{claim} (interaction {voice.listed(figures)})." for claim, figures in tests.items()))
