"""The primary outcome's main result, with what describes and qualifies it."""

from prepost_core.model.messages.numerals import number, p_phrase
from prepost_core.model.messages.words import capitalised, count, listed, spaced, with_unit
from prepost_core.model.results.additions import Standardised
from prepost_core.model.results.result import ChiSquareTest, FTest
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.preparing.values.outcome_names import FOLLOW_UP, NAMELESS
from prepost_core.report.formatting import percentage
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.contrasts import interaction_meaning, interaction_of
from prepost_core.report.prose.crossover import period_effects
from prepost_core.report.prose.journal.effects import (
    effect_clause,
    figures,
    margin_clauses,
    unestimated,
)
from prepost_core.report.prose.journal.further import shows
from prepost_core.report.prose.journal.journal_voice import JournalVoice
from prepost_core.report.prose.named.events import counted_events, counts_qualifier, other_measures_text
from prepost_core.report.prose.named.populations import within_population
from prepost_core.report.tables.arm_figures import GEOMETRIC, figure_cell, followup_figure


def primary_sentences(voice: JournalVoice, options: ReportOptions, table: str) -> list[str]:
    observed = _events(voice) if voice.trial.event else _observed(voice)
    if not voice.fitted:
        return [observed, "The treatment effect could not be estimated."]
    subject = "" if observed else f"for {voice.subject},"
    see = f"(see {table})" if voice.contrasts.too_many_to_list else ""
    return [
        observed,
        capitalised(within_population(voice, f"{spaced(subject, effect_clause(voice), see)}.")),
        unestimated(voice),
        *map(capitalised, margin_clauses(voice)),
        _interaction(voice),
        _overall(voice),
        other_measures_text(voice),
        _standardised(voice),
        _imputation(voice),
        _periods(voice) if shows(options, "periods") else "",
    ]


def _observed(voice: JournalVoice) -> str:
    if not voice.scale.is_continuous:  # the table has the counts
        return ""
    figure, cells = followup_figure(voice), []
    are_others = any(arm.followup.n != arm.analysed for arm in voice.analysis.arms)
    for arm in voice.analysis.arms:
        text = figure_cell(voice, figure, arm.followup).text
        centre, _, spread = text.partition(" ")
        # A percent sign clings to its figure, and a geometric SD has no unit.
        is_first = voice.unit == "%" or figure == GEOMETRIC
        text = spaced(voice.with_unit(centre), spread) if is_first else voice.with_unit(text)
        if are_others:
            text += f" (n\u00a0=\u00a0{arm.followup.n:,})"
        cells.append(text if arm.followup.n else "not available")
    is_all_analysed = voice.record.missing == "complete" and not (voice.trial.holds_filled_in or are_others)
    average = figure.in_full if is_all_analysed else f"{voice.trial.observed} {figure.in_full}"
    return f"The {average} {voice.subject} was {voice.by_arm(cells)}."


def _events(voice: JournalVoice) -> str:
    counted = counted_events(voice)
    counts: list[str] = []
    for arm in voice.treated_first:
        if arm in counted:
            events, size = counted[arm]
            of = f"{size:,}" if counts else count(size, "participant")
            counts.append(f"{events:,} of {of} ({percentage(events, size)}) {voice.in_arm(arm)}")
    if not counts:
        return ""
    what = "a response" if voice.trial.responder else f"the event ({voice.event})"
    text = f"{what} occurred in {voice.listed(counts)}."
    if qualifier := counts_qualifier(voice):
        text = f"{qualifier}, {text}"
    if voice.name != in_sentence(NAMELESS):
        return f"For {voice.short_subject}, {text}"
    return capitalised(text if voice.visits == [FOLLOW_UP] else f"{voice.when(voice.trial.primary_visit)}, {text}")


def _interaction(voice: JournalVoice) -> str:
    if not (interaction := interaction_of(voice)):
        return ""
    row = voice.analysis.findings_of(interaction).primary
    if row.unavailable:
        return "The interaction could not be estimated."
    return f"The interaction ({interaction_meaning(voice, interaction)}) was {figures(voice, row)}."


def _overall(voice: JournalVoice) -> str:
    test = voice.test_of(voice.primary, "arms")
    if not (test and isinstance(test.result, FTest | ChiSquareTest)):
        return ""
    name = "overall" if isinstance(test.result, FTest) else "Kruskal-Wallis"
    return f"The {name} test of differences among the {voice.nouns.arms} gave {voice.f_phrase(test.result)}."


def _standardised(voice: JournalVoice) -> str:
    sizes = [
        f"{number(size.estimate, 2)} ({voice.ci} {number(size.ci_low, 2)} to {number(size.ci_high, 2)})"
        + voice.contrasts.whose(each.primary.contrast)
        for each in voice.analysis.treatments
        if isinstance(size := each.standardised, Standardised)
    ]
    return f"The standardized effect size was {voice.listed(sizes)}." if sizes else ""


def _imputation(voice: JournalVoice) -> str:
    shares = [
        f"{number(100 * row.pooling.missing_information, 0)}%{voice.contrasts.whose(row.contrast)}"
        for row in voice.fitted
        if row.pooling and voice.record.missing != "complete"
    ]
    return f"The fraction of missing information was {voice.listed(shares)}." if shares else ""


def _periods(voice: JournalVoice) -> str:
    measure, effects = voice.measure, []
    for first, period, effect, decimals in period_effects(voice):
        estimate, low, high = (
            measure.figure(each, decimals) for each in (effect.estimate, effect.ci_low, effect.ci_high)
        )
        effects.append(
            f"{with_unit(estimate, measure.spoken_unit(voice.unit))} ({voice.ci} {low} to {high}; "
            f"{p_phrase(effect.p, voice.alpha)}) for {in_sentence(period)} versus {in_sentence(first)}"
        )
    return f"The period effect was {listed(effects)}." if effects else ""
