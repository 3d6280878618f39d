"""The methods and results paragraphs of a manuscript, with their references."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import percent
from prepost_core.model.messages.words import label, listed, spaced, verb
from prepost_core.model.results.additions import MarginTest, Standardised, TippingPoint
from prepost_core.model.results.result import FTest
from prepost_core.model.results.summaries import ClusterSummary
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.document import Block, Paragraph
from prepost_core.report.prose.classics import classic_methods_sentences
from prepost_core.report.prose.contrasts import compared_sentences, unadjusted_sentence
from prepost_core.report.prose.dropouts import sensitivities_of
from prepost_core.report.prose.finding import holm_scope
from prepost_core.report.prose.model_prose import Cite, model_name, model_sentences
from prepost_core.report.prose.over_time import change_over_time_test, tested_over_time
from prepost_core.report.prose.population import analysed_as, estimand, population
from prepost_core.report.prose.results_paragraph import results_paragraphs
from prepost_core.report.prose.subgroups import subgroups_of
from prepost_core.report.prose.verdicts import margin_name
from prepost_core.report.voice import Voice
from prepost_core.version import __version__

REFERENCES = {
    "wan": "Wan F. Statistical analysis of two arm randomized pre-post designs with one post-treatment measurement. "
    "BMC Med Res Methodol 2021;21:150.",
    "hc": "MacKinnon JG, White H. Some heteroskedasticity-consistent covariance matrix estimators with improved finite "
    "sample properties. J Econom 1985;29:305–25.",
    "kr": "Kenward MG, Roger JH. Small sample inference for fixed effects from restricted maximum likelihood. "
    "Biometrics 1997;53:983–97.",
    "crm": "Liang KY, Zeger SL. Longitudinal data analysis of continuous and discrete responses for pre-post designs. "
    "Sankhyā B 2000;62:134–48.",
    "bootstrap": "Efron B, Tibshirani RJ. An Introduction to the Bootstrap. New York: Chapman & Hall; 1993.",
    "impute": "Barnard J, Rubin DB. Small-sample degrees of freedom with multiple imputation. "
    "Biometrika 1999;86:948–55.",
    "holm": "Holm S. A simple sequentially rejective multiple test procedure. Scand J Stat 1979;6:65–70.",
    "bm": "Bell RM, McCaffrey DF. Bias reduction in standard errors for linear regression with multi-stage samples. "
    "Surv Methodol 2002;28:169–81.",
    "cr2": "Pustejovsky JE, Tipton E. Small-sample methods for cluster-robust variance estimation and hypothesis "
    "testing in fixed effects models. J Bus Econ Stat 2018;36:672–83.",
    "dunnett": "Dunnett CW. A multiple comparison procedure for comparing several treatments with a control. "
    "J Am Stat Assoc 1955;50:1096–121.",
    "tukey": "Kramer CY. Extension of multiple range tests to group means with unequal numbers of replications. "
    "Biometrics 1956;12:307–10.",
    "bonferroni": "Bland JM, Altman DG. Multiple significance tests: the Bonferroni method. BMJ 1995;310:170.",
    "shift": "Hodges JL, Lehmann EL. Estimates of location based on rank tests. Ann Math Stat 1963;34:598–611.",
    "win": "Zou G, Zou L, Qiu SF. Parametric and nonparametric methods for confidence intervals and sample size "
    "planning for win probability in parallel-group randomized trials with Likert item and Likert scale data. "
    "Pharm Stat 2023;22:418–39.",
    "standardised-risks": "Ge M, Durham LK, Meyer RD, Xie W, Thomas N. Covariate-adjusted difference in proportions "
    "from clinical trials using logistic regression and weighted risk differences. Drug Inf J 2011;45:481–93.",
    "score": "Miettinen O, Nurminen M. Comparative analysis of two rates. Stat Med 1985;4:213–26.",
    "nnt": "Altman DG. Confidence intervals for the number needed to treat. BMJ 1998;317:1309–12.",
    "sphericity": "Greenhouse SW, Geisser S. On methods in the analysis of profile data. Psychometrika 1959;24:95–112.",
    "reference": "Carpenter JR, Roger JH, Kenward MG. Analysis of longitudinal trials with protocol deviation: a "
    "framework for relevant, accessible assumptions, and inference via multiple imputation. "
    "J Biopharm Stat 2013;23:1352–71.",
}
_PLANNED = {True: ", chosen before the data were seen,", False: ", chosen after the data were seen,", None: ""}


class _Citations:
    def __init__(self) -> None:
        self.used: list[str] = []

    def __call__(self, *keys: str) -> str:
        """A key that is not among the references is itself one."""
        self.used += [key for key in keys if key not in self.used]
        return f" [{', '.join(map(str, sorted(self.used.index(key) + 1 for key in keys)))}]" if keys else ""


def manuscript_blocks(voices: list[Voice], options: ReportOptions) -> list[Block]:
    cite, first = _Citations(), voices[0]
    sentences = [
        *_design(first, "primary outcome" if voices[1:] else "outcome"),
        *dict.fromkeys(label(sentence) for voice in voices for sentence in voice.trial.preparation),
        *_primary(first, options.prespecified, cite),
        *_secondary(voices, cite),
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
    sentences = compared_sentences(voice)
    if voice.several_visits:
        at_visits = f"at {listed(voice.visits)}"
        measured = f", measured at baseline and {at_visits}" if voice.trial.has_baseline else f", measured {at_visits}"
        when = "of their average" if (at := voice.trial.primary_visit) is None else voice.when(at)
        sentences.append(f"The {role} was {voice.titled(voice.name)}{measured}; the primary comparison was {when}.")
    else:
        sentences.append(f"The {role} was {voice.titled(voice.subject)}.")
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
    ]


def _multiplicity(voice: Voice, cite: Cite) -> list[str]:
    if adjustment := adjustment_of(voice.fitted):
        return [
            f"One model held all arms, and intervals and p-values were adjusted for the {len(voice.fitted)} "
            f"comparisons by {adjustment.in_full}{cite(adjustment.id)}."
        ]
    if adjustment := adjustment_of(voice.analysis.main_rows(voice.method.id)):
        return [
            "At visits where several arms could be compared, intervals and p-values were adjusted by "
            f"{adjustment.in_full}{cite(adjustment.id)}."
        ]
    if voice.trial.family.adjustment or len(voice.arms) == 2:
        return []
    sentences = [spaced("One model held all arms.", unadjusted_sentence(voice))]
    if voice.analysis.outcomes_in_holm == 1:  # with more, it is said after the secondary outcomes
        sentences.append(f"Holm's adjustment of p-values was applied over {holm_scope(voice)}{cite('holm')}.")
    return sentences


def _secondary(voices: list[Voice], cite: Cite) -> list[str]:
    first, *others = voices
    if not others:
        return []
    same = model_sentences(first, cite) if first.fitted else []
    names = listed((voice.short_subject for voice in others), 100)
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
        sentences.append(f"Whether the {what} changed over time was tested by the arm-by-visit terms of {model}.")
    fitted = dict.fromkeys(row.method for row in voice.at_primary_visit if not row.unavailable)
    if others := [METHODS[id].worded_for(voice.trial.outline).in_full for id in fitted if id != voice.method.id]:
        sentences.append(f"{'For comparison we also' if voice.fitted else 'We'} fitted {listed(others)}.")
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
    return [f"Changes from baseline within each arm, which are not treatment effects, are described with {how}."]
