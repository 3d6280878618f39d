"""The methods and results paragraphs of a manuscript, with their references."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import percent
from prepost_core.model.messages.words import label, listed, spaced, titled, verb
from prepost_core.model.results.additions import MarginTest, Standardised, TippingPoint
from prepost_core.model.results.result import ChiSquareTest, FTest
from prepost_core.model.results.summaries import ClusterSummary
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.document import Block, Paragraph
from prepost_core.report.prose.citations import REFERENCES, Citations, Cite
from prepost_core.report.prose.contrasts import compared_sentences, unadjusted_sentence
from prepost_core.report.prose.crossover import carry_over_sentences, design_sentences
from prepost_core.report.prose.dropouts import sensitivities_of
from prepost_core.report.prose.finding import comparisons_allowed_for, holm_scope
from prepost_core.report.prose.model_prose import model_name, model_sentences
from prepost_core.report.prose.named.beside import beside_methods_sentences
from prepost_core.report.prose.named.classics import classic_methods_sentences
from prepost_core.report.prose.over_time import change_over_time_test, tested_over_time
from prepost_core.report.prose.population import analysed_as, estimand, population
from prepost_core.report.prose.results_paragraph import results_paragraphs
from prepost_core.report.prose.subgroups import subgroups_of
from prepost_core.report.prose.verdicts import margin_name
from prepost_core.report.voice import Voice
from prepost_core.version import __version__

_PLANNED = {True: ", chosen before the data were seen,", False: ", chosen after the data were seen,", None: ""}


def manuscript_blocks(voices: list[Voice], options: ReportOptions) -> list[Block]:
    cite, first = Citations(), voices[0]
    sentences = [
        *_design(first, "primary outcome" if voices[1:] else "outcome"),
        *dict.fromkeys(label(sentence) for voice in voices for sentence in voice.trial.preparation),
        *_primary(first, options.prespecified, cite),
        *_secondary(voices, cite),
        *(sentence for voice in voices for sentence in beside_methods_sentences(voice, cite, len(voices) > 1)),
        *(sentence for voice in voices for sentence in _margin(voice)),
        *(sentence for voice in voices for sentence in _sensitivity(voice, len(voices) > 1)),
        *_further(voices),
        *classic_methods_sentences(voices, cite),
        *_changes(voices, options),
        f"Confidence intervals (CI) are {first.level} and, unless stated, p-values are two-sided.",
        f"Analyses used PrePost {__version__}.",
    ]
    references = [f"[{index}] {REFERENCES.get(key, key)}" for index, key in enumerate(cite.used, 1)]
    blocks: list[Block] = [
        Paragraph("Statistical methods", "heading"),
        Paragraph(" ".join(sentences)),
        Paragraph("Results", "heading"),
        *map(Paragraph, results_paragraphs(voices)),
    ]
    if references:
        blocks += [Paragraph("References", "heading"), Paragraph("\n".join(references), "small")]
    return blocks


def _design(voice: Voice, role: str) -> list[str]:
    sentences = [*design_sentences(voice), *compared_sentences(voice)]
    if voice.several_visits:
        at_visits = f"at {listed(voice.visits)}"
        measured = (
            f", measured at baseline and {at_visits}" if voice.follows_from_baseline else f", measured {at_visits}"
        )
        when = "of their average" if (at := voice.trial.primary_visit) is None else voice.when(at)
        sentences.append(f"The {role} was {voice.defined(voice.name)}{measured}; the primary comparison was {when}.")
    else:
        sentences.append(f"The {role} was {voice.defined(voice.subject)}.")
    if clusters := voice.analysis.clusters:
        column = label(clusters.column)
        if not clusters.randomized:
            sentences.append(_treated_in_groups(voice, clusters))
        elif sum(each.clusters for each in clusters.by_arm) > clusters.clusters:
            sentences.append(f"Participants were grouped in clusters ({column}), some of which held several arms.")
        else:
            sentences.append(f"Participants were randomized in clusters ({column}).")
    if strata := [label(each.name) for each in voice.trial.stratified_by]:
        sentences.append(f"Randomization was stratified by {listed(strata, 100)}.")
    return sentences


def _treated_in_groups(voice: Voice, clusters: ClusterSummary) -> str:
    groups = f"were then treated in groups ({label(clusters.column)}), which the analysis takes as clusters"
    grouped = [arm for arm, sizes in zip(voice.arms, clusters.by_arm, strict=True) if sizes.largest > 1]
    if len(grouped) in (0, len(voice.arms)):
        return f"Participants were randomized individually, and {groups}."
    return (
        f"Participants were randomized individually. Those in {voice.listed(grouped)} {groups}; everyone else is a "
        "cluster of one."
    )


def _primary(voice: Voice, prespecified: bool | None, cite: Cite) -> list[str]:
    if not voice.fitted:
        return [f"The primary analysis, {voice.method.in_full}, could not be done."]
    return [
        f"The primary analysis{_PLANNED[prespecified]} was {model_name(voice, cite)}.",
        *model_sentences(voice, cite),
        *_multiplicity(voice, cite),
        f"The analysis included {population(voice, ('participant', 'participants'))}.",
        *analysed_as(voice),
        estimand(voice),
        *carry_over_sentences(voice),
    ]


def _multiplicity(voice: Voice, cite: Cite) -> list[str]:
    arms = voice.nouns.arms
    models = f"Each comparison used its own two {arms}" if voice.method.model.pairwise else f"One model held all {arms}"
    if adjustment := adjustment_of(voice.fitted):
        return [
            f"{models}, and intervals and p-values were adjusted for the {comparisons_allowed_for(voice)} "
            f"comparisons by {adjustment.in_full}{cite(adjustment.id)}."
        ]
    if adjustment := adjustment_of(voice.analysis.main_rows(voice.method.id)):
        return [
            f"At visits where several {arms} could be compared, intervals and p-values were adjusted by "
            f"{adjustment.in_full}{cite(adjustment.id)}."
        ]
    if voice.trial.family.adjustment or len(voice.arms) == 2:
        return []
    sentences = [spaced(f"{models}.", unadjusted_sentence(voice))]
    if voice.analysis.outcomes_in_holm == 1:  # with more, it is said after the secondary outcomes
        sentences.append(f"Holm's adjustment of p-values was applied over {holm_scope(voice)}{cite('holm')}.")
    return sentences


def _secondary(voices: list[Voice], cite: Cite) -> list[str]:
    first, *others = voices
    if not others:
        return []
    same = model_sentences(first, cite) if first.fitted else []
    names = listed((titled(voice.short_subject, voice.event) for voice in others), 100)
    sentences = [f"The secondary {verb(len(others), 'outcome was', 'outcomes were')} {names}."]
    alike = []
    for voice in others:
        if not voice.fitted:
            sentences.append(f"The analysis of {voice.short_subject} could not be done.")
            continue
        model, details = model_name(voice, cite), model_sentences(voice, cite)
        if first.fitted and (model, details) == (model_name(first, cite), same):
            alike.append(voice.short_subject)
        else:
            sentences += [f"For {voice.short_subject}, the analysis was {model}.", *details]
            if adjustment_of(voice.fitted) not in (None, adjustment_of(first.fitted)):
                sentences += _multiplicity(voice, cite)
    if alike:
        which = verb(len(others), "it", "them") if len(alike) == len(others) else listed(alike, 100)
        sentences.insert(1, f"We analysed {which} in the same way.")
    if any(each.holm_p is not None for voice in voices for each in voice.analysis.treatments):
        return [*sentences, f"Holm's adjustment of p-values was applied over {holm_scope(first)}{cite('holm')}."]
    return [*sentences, "There was no adjustment for testing several outcomes."]


def _margin(voice: Voice) -> list[str]:
    tests = [each.margin for each in voice.analysis.treatments if isinstance(each.margin, MarginTest)]
    if not tests:
        return []
    hypothesis, level = voice.analysis.outcome.hypothesis, f"at the {percent(tests[0].alpha)} level"
    how = f"two one-sided tests, each {level}" if len(voice.margins) == 2 else f"a one-sided test {level}"
    if any(test.holm_p is not None for test in tests):
        how += ", with Holm's adjustment over all margins"
    return [f"For {hypothesis} on {voice.short_subject}, the margin was {margin_name(voice)}, judged by {how}."]


def _sensitivity(voice: Voice, named: bool) -> list[str]:
    by_arm = sensitivities_of(voice)
    done = [
        voice.approach_name(name) for each in by_arm for name, row in each.by_approach.items() if not row.unavailable
    ]
    done += [METHODS[row.method].in_full for each in by_arm for row in each.observed if not row.unavailable]
    if len(set(done)) < 2:
        return []
    points = (point for each in by_arm for point in (each.tipping, each.tipping_control))
    sought = any(isinstance(point, TippingPoint) for point in points)
    subject = f"Sensitivity analyses of {voice.short_subject}" if named else "Sensitivity analyses"
    text = f"{subject} compared {listed(dict.fromkeys(done))}"
    if by_arm[0].method != voice.method.id:
        text += f" (with {METHODS[by_arm[0].method].in_full} where no model is named)"
    if sought:
        text += ", and sought the shift in each arm's imputed values that would change the conclusion"
    return [f"{text}."]


def _further(voices: list[Voice]) -> list[str]:
    voice, sentences = voices[0], []
    if (test := change_over_time_test(voice)) and isinstance(test.result, FTest):
        model = "the same model" if test.method == voice.method.id else METHODS[test.method].in_full
        what = tested_over_time(voice)
        sentences.append(f"Whether the {what} was the same at every follow-up was tested in {model}.")
    if any(isinstance(test.result, ChiSquareTest) for own in voices for test in own.analysis.overall):
        sentences.append("Beside the Mann-Whitney tests, all arms were compared at once by the Kruskal-Wallis test.")
    fitted = dict.fromkeys(row.method for row in voice.at_primary_visit if not row.unavailable)
    said = {voice.method.id, *(each.analysis.plan.primary for each in voice.analysis.beside)}
    if others := [METHODS[id].worded_for(voice.trial.outline).in_full for id in fitted if id not in said]:
        whose = " with the primary outcome's result" if voices[1:] else ""
        sentences.append(f"{f'For comparison{whose} we also' if voice.fitted else 'We'} fitted {listed(others)}.")
    if any(isinstance(each.standardised, Standardised) for own in voices for each in own.analysis.treatments):
        sentences.append("The standardised effect is the estimate over the pooled within-arm standard deviation.")
    if tested := [each for each in subgroups_of(voice) if isinstance(each.interaction_p, float)]:
        sentences.append(f"An exploratory analysis tested the interaction of arm with {label(tested[0].factor)}.")
    return sentences


def _changes(voices: list[Voice], options: ReportOptions) -> list[str]:
    """Only if the report shows them."""
    has_table = "changes" not in options.omitted_sections
    if not (has_table or options.change_columns) or not any(voice.analysis.changes for voice in voices):
        return []
    if voices[0].trial.clusters:
        how = "cluster-robust (CR2) intervals"
    else:
        how = "paired t-tests and Wilcoxon signed-rank tests" if has_table else "paired t intervals"
    changes = f"Changes from baseline {voices[0].nouns.within_each}"
    return [f"{changes}, which are not treatment effects, are described with {how}."]
