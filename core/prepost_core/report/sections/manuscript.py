"""A methods paragraph that can go into a manuscript, with its references."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.catalogue import COVARIANCES, VARIANCES
from prepost_core.model.words import listed
from prepost_core.report.document import Block, Paragraph
from prepost_core.report.formatting import exact, label
from prepost_core.report.sections.voice import Voice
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
}


class _Citations:
    def __init__(self) -> None:
        self.used: list[str] = []

    def __call__(self, key: str) -> str:
        if key not in self.used:
            self.used.append(key)
        return f"[{self.used.index(key) + 1}]"


def manuscript_blocks(voices: list[Voice], prespecified: bool | None) -> list[Block]:
    cite = _Citations()
    sentences = [
        *_primary(voices[0], prespecified, cite),
        *_missing(voices, cite),
        *(sentence for voice in voices for sentence in _scale_and_margin(voice)),
        *_further(voices, cite),
        f"Confidence intervals are {voices[0].level} and, unless stated, p-values are two-sided.",
        f"Analyses used PrePost {__version__}.",
    ]
    references = (Paragraph(f"[{index}] {REFERENCES[key]}", "small") for index, key in enumerate(cite.used, 1))
    return [Paragraph(" ".join(sentences)), Paragraph("References", "heading"), *references]


def _primary(voice: Voice, prespecified: bool | None, cite: _Citations) -> list[str]:
    primary, plan = voice.analysis.primary, voice.analysis.plan
    method = METHODS[primary.method]
    planned = {True: ", chosen before the data were seen,", False: ", chosen after the data were seen,", None: ""}
    model = f"The primary analysis{planned[prespecified]} was {method.manuscript} {cite('wan')}"
    if primary.method == "crm":
        model += cite("crm")
    if primary.record.covariates:
        how = {"ancova2": ", each centred and crossed with arm", "crm": ", each with its own effect at each visit"}
        model += (
            f", with adjustment for {listed(map(label, primary.record.covariates), 100)}{how.get(primary.method, '')}"
        )
    sentences = [f"We compared {voice.name} between {voice.treatments} and {voice.control}.", f"{model}."]
    if primary.covariance:
        described = COVARIANCES[primary.covariance].help
        sentences.append(f"The covariance structure was: {described[0].lower()}{described[1:]}")
    if primary.variance == "ols":
        errors = "were model-based, assuming equal residual variance in the two arms"
    elif primary.variance == "bootstrap":
        errors = f"came from {plan.resamples:,} bootstrap resamples of participants within arm {cite('bootstrap')}"
    elif primary.variance == "kr":
        errors = f"and degrees of freedom were by the Kenward-Roger method {cite('kr')}"
    elif primary.variance == "satterthwaite":
        errors = "were model-based, with Satterthwaite degrees of freedom"
    elif primary.variance == "empirical":
        errors = "were empirical (sandwich), clustered by participant"
    elif primary.variance == "ahc":
        errors = f"were heteroscedasticity-consistent (HC2) {cite('hc')}, allowing for the estimated centre"
    else:
        errors = f"were heteroscedasticity-consistent ({VARIANCES[primary.variance].name}) {cite('hc')}"
    return [*sentences, f"Standard errors {errors}."]


def _missing(voices: list[Voice], cite: _Citations) -> list[str]:
    analysis = voices[0].analysis
    plan, primary = analysis.plan, analysis.primary
    everyone, analysed = analysis.trial.size, primary.record.analysed
    who = f"all {everyone:,} participants" if analysed == everyone else f"{analysed:,} of {everyone:,} participants"
    compared = any(voice.analysis.first.sensitivity for voice in voices)
    sentences = [f"The analysis included {who}."]
    predictors = "baseline and the covariates" if primary.record.covariates else "baseline"
    if METHODS[primary.method].repeated:
        if any(arm.change.n < arm.in_file for arm in analysis.arms):
            sentences.append("Participants with only one value were kept, assuming that values were missing at random.")
    elif plan.missing == "complete" or not compared:
        if analysed < everyone:
            sentences.append("The others lacked a value that the model needs (complete-case analysis).")
    elif plan.missing == "weight":
        sentences.append(
            "Completers were weighted by the inverse of their probability of having a follow-up value, from a logistic "
            f"regression in each arm on {predictors}; the weights were treated as known."
        )
    else:
        source = (
            "in each arm separately" if plan.missing == "impute" else "fitted in the control arm and applied to both"
        )
        sentences.append(
            f"Missing follow-up values were imputed {plan.imputations:,} times by Bayesian linear regression on "
            f"{predictors}, {source}, and results were pooled by Rubin's rules {cite('impute')}."
        )
        if analysis.outcome.delta:
            sentences.append(
                f"Imputed values in {voices[0].treatments} were shifted by {voices[0].shift(analysis.outcome.delta)}."
            )
    if compared:
        sentences.append(
            "Sensitivity analyses compared complete cases, multiple imputation, imputation as if control, "
            "inverse-probability weighting and cRM, and sought the tipping point."
        )
    return sentences


def _scale_and_margin(voice: Voice) -> list[str]:
    outcome, sentences = voice.analysis.outcome, []
    if voice.ratio:
        sentences.append(f"Values of {voice.name} were log-transformed, and effects are ratios of geometric means.")
    if voice.margins:
        bounds = listed(exact(bound, 4 if voice.ratio else 10) for bound in voice.margins)
        margin = f"a ratio of {bounds}" if voice.ratio else f"a difference of {voice.with_unit(bounds)}"
        sentences.append(
            f"For {outcome.hypothesis} on {voice.name}, the confidence interval was compared with {margin}."
        )
    return sentences


def _further(voices: list[Voice], cite: _Citations) -> list[str]:
    analysis, sentences = voices[0].analysis, []
    plan = analysis.plan
    if len(voices) > 1:
        multiplicity = (
            f"with Holm's adjustment over all outcomes {cite('holm')}"
            if plan.holm
            else "without adjustment for multiplicity"
        )
        sentences.append(
            f"Secondary outcomes ({listed((v.name for v in voices[1:]), 100)}) were analysed likewise, {multiplicity}."
        )
    if others := [
        method.name for method in METHODS.values() if method.id in plan.methods and method.id != plan.primary
    ]:
        sentences.append(f"For comparison we also fitted {listed(others)}.")
    if plan.standardised:
        sentences.append("The standardised effect is the estimate over the pooled within-arm SD at follow-up.")
    if analysis.first.subgroups:
        sentences.append(
            f"An exploratory analysis tested the interaction of arm with {label(analysis.first.subgroups.factor)}."
        )
    return sentences
