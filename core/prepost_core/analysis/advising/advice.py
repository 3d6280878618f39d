"""Warnings and advice. They rest on the design alone, never on which p-value is smallest."""

from collections.abc import Sequence

from prepost_core.analysis.fitting.cautions import unequal
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, listed, people, quoted, quoted_list, verb
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Result
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

PEOPLE_PER_COLUMN = 10
SMALL_ARM = 10
FEW_CLUSTERS = 6


def design_notes(trial: Trial, asked: Plan, plan: Plan, headlines: Sequence[Result]) -> list[Note]:
    primary, record = METHODS[plan.primary], headlines[0].record
    notes = _covariate_notes(trial, plan, headlines[0])
    for method in (METHODS[id] for id in asked.methods if id in METHODS and id not in plan.methods):
        notes.append(Note(f"{method.name} was not fitted, because it needs {method.needs}.", "model"))
    sizes = [int(arm.sum()) for arm in trial.in_arm]
    if primary.advice_if_unequal and unequal(sizes) and not trial.clusters:
        text = f"The arms are unequal in size ({listed(f'{size:,}' for size in sizes)})."
        notes.append(Note(f"{text} {primary.advice_if_unequal}", "advice"))
    if primary.advice:
        notes.append(Note(primary.advice, "advice"))
    if all(row.unavailable for row in headlines):
        return notes
    notes += _strata_notes(trial, record)
    for row in headlines:
        if row.unavailable:
            text = f"There is no result for {quoted(row.treatment)}, which does not count in the adjustment for several"
            notes.append(Note(f"{text} arms. {row.unavailable}", "warning"))
    compared = {arm for row in headlines if not row.unavailable for arm in row.contrast.arms}
    analysed = {record.sizes[arm] for arm in compared}
    which = "Each" if len(analysed) == 1 else "The smaller" if len(compared) == 2 else "The smallest"
    if min(analysed) < SMALL_ARM:
        text = f"{which} arm has only {people(min(analysed))} in the analysis."
        notes.append(Note(f"{text} With so few, intervals are approximate and can be too narrow.", "warning"))
    if record.clusters and (fewest := min(record.clusters[arm] for arm in compared)) < FEW_CLUSTERS:
        text = f"One arm has only {count(fewest, 'cluster')} in the analysis. With fewer than {FEW_CLUSTERS}, intervals"
        notes.append(Note(f"{text} are wide and approximate, however many people the clusters hold.", "warning"))
    return notes


def _strata_notes(trial: Trial, record: FitRecord) -> list[Note]:
    # What only repeats other terms is held by them, as a country is by its sites.
    repeats = [each.name for each in record.dropped if each.why == "repeats other columns"]

    def held(name: str) -> bool:
        return name in record.covariates or any(f"{term}: ".startswith(f"{name}: ") for term in repeats)

    ignored = [
        each.name
        for each in trial.stratified_by
        if not (record.adjusted_for_baseline if each.is_baseline else held(each.name))
    ]
    text = (
        f"Randomization was stratified by {quoted_list(ignored)}, which the primary analysis does not adjust for. "
        "The interval may then be too wide and the p-value too large. Adjust for the strata, unless the protocol "
        "says otherwise."
    )
    return [Note(text, "warning")] if ignored else []


def _covariate_notes(trial: Trial, plan: Plan, headline: Result) -> list[Note]:
    if not trial.covariates and not trial.factors:
        return []
    primary, record, notes = METHODS[plan.primary], headline.record, []
    if unadjusted := [METHODS[id].name for id in plan.methods if not METHODS[id].takes_covariates]:
        text = f"{listed(unadjusted)} {verb(len(unadjusted), 'is', 'are')} not adjusted for the covariates."
        notes.append(Note(text, "model" if primary.takes_covariates else "warning"))
    notes += [
        Note(f"{quoted(each.name)} has only one level, so there was nothing to adjust for.", "model")
        for each in trial.factors
        if len(each.levels) == 1 and primary.takes_covariates and each.name not in record.covariates
    ]
    if not record.covariates:
        return notes
    terms = 1 + sum(each.name in record.covariates for each in trial.covariates)
    terms += sum(len(each.levels) - 1 for each in trial.factors if each.name in record.covariates)
    smallest, crowded = min(size for size in record.sizes if size), None
    if record.analysed < PEOPLE_PER_COLUMN * terms:
        crowded = people(record.analysed)
    elif primary.model.separate_slopes and smallest < PEOPLE_PER_COLUMN * terms:
        crowded = f"{primary.name} with {people(smallest)} in the smallest arm"
    if crowded:
        text = (
            f"There are too many covariates for {crowded}: with the baseline they take {count(terms, 'term')}, and "
            f"each should have about {PEOPLE_PER_COLUMN} people. Keep those that the protocol names, or merge factor "
            "levels."
        )
        notes.append(Note(text, "warning"))
    return notes
