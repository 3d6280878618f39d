"""How missing values were handled. A text that may open with the outcomes' names begins in lower case."""

from functools import partial

from prepost_core.model.messages.words import label, listed, spaced
from prepost_core.model.results.fit_record import DropoutModel
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes, listed_apart
from prepost_core.report.prose.population import has_gaps


def missing_data_sentences(outcomes: Outcomes, cite: Cite) -> list[str]:
    said_once = outcomes.said_once
    return [
        *said_once(partial(_handling, cite=cite), where_it_applies=True),
        *said_once(partial(_shift, cite=cite)),
        *said_once(_responder_rule, where_it_applies=True),
        *said_once(partial(_pooling, cite=cite), where_it_applies=True),
        *said_once(_at_other_visits),
        *said_once(partial(_filled, cite=cite)),
    ]


def _handling(voice: JournalVoice, cite: Cite) -> str:
    record = voice.record
    if record.missing == "locf":
        baseline = ", including the baseline value" if voice.follows_from_baseline else ""
        carried = f"the last observation carried forward{baseline}{cite('single-imputation')}"
        return f"missing follow-up values were replaced by {carried}."
    if record.missing == "no-event":
        return (
            "participants with a missing outcome were counted as not having had the event (non-responder imputation)"
            f"{cite('no-event')}."
        )
    if (model := record.dropout_model) and record.missing in IMPUTING:
        return _imputation(voice, model, cite)
    if model:
        return (
            "participants with a follow-up value were weighted by the inverse of their probability of having "
            f"one{cite('weighting')}, on the assumption that data were missing at random. The probabilities were "
            f"estimated in each arm{_regressed_on(model, 'logistic regression')}, and were treated as known."
        )
    if voice.method.model.all_visits and has_gaps(voice):
        return (
            f"the model used all {voice.trial.observed} values of the participants analysed; missing values were "
            "assumed to be missing at random and were not imputed."
        )
    return _complete_cases(voice) if record.lost else ""


def _complete_cases(voice: JournalVoice) -> str:
    if voice.trial.pairing:
        which = "both treatments" if len(voice.arms) == 2 else "at least two treatments"
        included = f"only participants with data for {which} were included in the treatment comparison"
        if len(voice.arms) == 2:
            included += " (complete-case analysis)"
        return f"{included}, on the assumption that missingness was unrelated to the treatment effect."
    return (
        "participants were omitted from any comparison for which they had missing data (complete-case analysis), on "
        "the assumption that data were missing at random given the variables in the analysis."
    )


def _regressed_on(model: DropoutModel, regression: str) -> str:
    """Empty if the model had a constant alone."""
    names = [in_sentence(label(name)) for name in model.covariates]
    if model.uses_baseline:
        names.insert(0, "the baseline value")
    if len(model.visits) > 1:
        names.append("earlier follow-up values")
    return f" by {regression} on {listed_apart(names)}" if names else ""


def _imputation(voice: JournalVoice, model: DropoutModel, cite: Cite) -> str:
    missing, control = voice.record.missing, voice.groups[0]
    from_control = missing == "as-control" or (missing == "jump" and len(model.visits) < 2)
    if model.shared:
        where = "in one model with a term for arm"
    else:
        where = f"from a model fitted in {control}" if from_control else "separately in each arm"
    how = _regressed_on(model, "Bayesian linear regression") or " from a Bayesian normal model"
    handled = "missing follow-up values were handled by multiple imputation"
    drawn = f"We generated {voice.analysis.plan.imputations:,} imputed data sets{how}, {where}."
    if missing == "impute":
        assumed = f"{handled}, on the assumption that they were missing at random."
    elif from_control:
        assumed = f"{handled}, as if the participant had been in {control} (copy reference){cite('reference')}."
    else:
        assumed = (
            f"{handled}, with the means of the participant's own arm up to their last visit and those of {control} "
            f"thereafter (jump to reference){cite('reference')}."
        )
    gaps = "Intermittently missing values were imputed from the participant's own arm by data augmentation."
    return spaced(assumed, drawn, gaps if len(model.visits) > 1 and model.gaps else "")


def _imputation_model(voice: JournalVoice) -> DropoutModel | None:
    return voice.record.dropout_model if voice.record.missing in IMPUTING else None


def _shift(voice: JournalVoice, cite: Cite) -> str:
    if not (voice.record.shift and (model := _imputation_model(voice))):
        return ""
    which = "values imputed after the last visit" if len(model.visits) > 1 else "imputed values"
    shift = voice.shift(voice.record.shift)
    return f"{which} in {voice.listed(voice.groups[1:])} were shifted by {shift} (delta adjustment){cite('tipping')}."


def _responder_rule(voice: JournalVoice) -> str:
    return (
        "response was derived in each imputed data set." if voice.trial.responder and _imputation_model(voice) else ""
    )


def _pooling(voice: JournalVoice, cite: Cite) -> str:
    if not _imputation_model(voice):
        return ""
    return (
        f"estimates from the imputed data sets were combined by Rubin's rules{cite('rubin')}, with Barnard-Rubin "
        f"degrees of freedom{cite('impute')}."
    )


def _at_other_visits(voice: JournalVoice) -> str:
    """The primary visit may have had nothing to fill in."""
    rows = voice.analysis.main_rows(voice.method.id)
    used = {row.record.missing for row in rows if row.at != voice.primary.at} - {"complete", voice.record.missing}
    names = listed(voice.approach_name(name) for name in sorted(used))
    return f"missing values at the other visits were handled by {names}." if used else ""


def _filled(voice: JournalVoice, cite: Cite) -> str:
    numbers, factors = list[str](), list[str]()
    for each in voice.record.filled:
        if each.name is None:
            numbers.append("baseline values")
        else:
            (factors if each.is_factor else numbers).append(f"values of {in_sentence(label(each.name))}")
    clauses = []
    if numbers:
        clauses.append(f"missing {listed_apart(numbers)} were replaced by the overall mean")
    if factors:
        clauses.append(f"missing {listed_apart(factors)} were treated as a separate category")
    return f"{', and '.join(clauses)}{cite('missing-baseline')}." if clauses else ""
