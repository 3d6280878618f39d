"""What the window keeps from one edit to the next must be what it would compute afresh."""

import operator
import random
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from made_up_crossovers import crossover
from prepost_core.analysis.findings import analyse_trials
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.regression.sample import RegressionSample
from prepost_core.analysis.fitting.repeated import model
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.alike import alike
from prepost_core.model.messages.questions import Answer
from prepost_core.model.progress import no_progress
from prepost_core.model.settings.filters import Exclusion
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.preparing import trial_builder
from prepost_core.report import document_builder
from prepost_core.report.document import Deferred
from prepost_gui.state import work
from prepost_gui.state.origin import Origin
from support import settings_for
from yes_no_trials import event, pain_trial, responder

PLAN = Plan(methods=("ancova1", "anova-change", "crm", "logistic"), imputations=20)
OF_AN_OUTCOME = {
    "label": ["", "Pain", "Ache", "Relief"],
    "unit": ["", "cm", "points"],
    "better": ["lower", "higher"],
    "margin": [None, None, 0.2, 5.0],
    "hypothesis": ["non-inferiority", "equivalence"],
    "method": ["", "", "anova-post", "rank-post"],
    "scale": ["difference", "difference", "ratio"],
    "visit_names": [(), (("post", "12 weeks"),)],
}
OF_THE_PLAN = {
    "holm": [True, False],
    "level": [0.9, 0.95],
    "population": ["homogeneous", "heterogeneous"],
    "missing": ["complete", "impute", "locf"],
    "sensitivity": [True, False],
}
OF_THE_ROLES = {
    "covariates": [(), ("age",)],
    "exclusions": [(), (Exclusion("withdrew", "3", "id"),)],
    "arm_names": [(), (("Drug", "Aspirin"),)],
}
OF_THE_REPORT = {"title": ["", "A trial"], "change_columns": [True, False], "prespecified": [True, False]}


def parallel():
    """A number, its responder, a yes/no outcome, and a number with two values. Someone lacks the baseline."""
    frame = pain_trial(size=24).assign(id=range(48), walks=lambda frame: (frame.early < 6) * 1)
    frame.loc[4, "pre"] = np.nan
    number = Outcome("pre", "post", visits=("early", "post"), better="lower")
    outcomes = (number, responder(visits=number.visits), event(), Outcome(None, "walks"))
    return frame, replace(settings_for(plan=PLAN, id="id"), outcomes=outcomes)


def per_protocol():
    frame, settings = parallel()
    return frame, settings.with_roles(protocol_exclusions=(Exclusion("missed sessions", "7", "id"),))


def within_person():
    frame = crossover().assign(age=lambda frame: 30 + frame.id * 7 % 40, other=lambda frame: frame.post[::-1].values)
    settings = settings_for(arm="treatment", id="id", period="period", within_person=True)
    return frame, replace(settings, outcomes=(Outcome("pre", "post"), Outcome(None, "other")))


def loaded_from(frame, settings):
    return work.load(Origin("trial.csv", data=frame.to_csv(index=False).encode()), settings, True, {}, no_progress)


def edited(settings, draw):
    def one_of(options):
        name = draw.choice(list(options))
        return {name: draw.choice(options[name])}

    index = draw.randrange(len(settings.outcomes))
    edits = [
        settings.with_outcome(index, label=draw.choice(OF_AN_OUTCOME["label"])),
        settings.with_outcome(index, unit=draw.choice(OF_AN_OUTCOME["unit"])),
        settings.with_outcome(index, **one_of(OF_AN_OUTCOME)),
        settings.with_outcome(index, **one_of(OF_AN_OUTCOME)),
        settings.with_plan(**one_of(OF_THE_PLAN)),
        settings.with_roles(**one_of(OF_THE_ROLES)),
        settings.with_report(**one_of(OF_THE_REPORT)),
        replace(settings, outcomes=settings.outcomes[index:] + settings.outcomes[:index]),
    ]
    return draw.choice(edits)


def spelled_out(value, settings):
    """As plain values. A button is what it would make of the settings."""
    if isinstance(value, Answer):
        return value.label, value.apply(settings)
    if is_dataclass(value):
        return {field.name: spelled_out(getattr(value, field.name), settings) for field in fields(value)}
    if isinstance(value, dict):
        return spelled_out(list(value.items()), settings)
    if isinstance(value, tuple | list | Deferred):
        return [spelled_out(each, settings) for each in value]
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)


def on_show(computed):
    shown = [computed.document, computed.problem, computed.statuses, computed.review.suggestions, computed.review.marks]
    return computed.findings and findings_json(computed.findings), spelled_out(shown, computed.settings)


@pytest.mark.parametrize(("design", "seed"), [(parallel, 0), (parallel, 1), (per_protocol, 2), (within_person, 3)])
def test_a_chain_of_edits_shows_what_would_be_computed_afresh(design, seed):
    (frame, settings), draw = design(), random.Random(seed)
    loaded, results = loaded_from(frame, settings), 0
    computed = work.compute(loaded, settings, None, no_progress)
    for _ in range(16):
        changed = edited(settings, draw)
        computed = work.compute(loaded, changed, computed, no_progress, put_off=range(1, 4))
        assert on_show(computed) == on_show(work.compute(loaded, changed, None, no_progress))
        if computed.findings:
            settings, results = changed, results + 1
            assert [each.outcome for each in computed.findings.analyses] == list(settings.outcomes)
        else:  # as Undo would
            computed = work.compute(loaded, settings, computed, no_progress)
    assert results >= 10


class Editor:
    """Counts what each edit costs."""

    def __init__(self, monkeypatch, **plan):
        frame, settings = parallel()
        self.settings = settings.with_plan(**plan).with_roles(exclusions=OF_THE_ROLES["exclusions"][1])
        self._loaded = loaded_from(frame, self.settings)
        self.computed = work.compute(self._loaded, self.settings, None, no_progress)
        self.fitted, self.prepared = set(), False
        fit, assembled = OutcomeFitter.fit, trial_builder.assembled

        def counted_fit(fitter, method):
            self.fitted.add(fitter.outcome.followup)
            return fit(fitter, method)

        def counted_assembled(*arguments):
            self.prepared = True
            return assembled(*arguments)

        monkeypatch.setattr(OutcomeFitter, "fit", counted_fit)
        monkeypatch.setattr(trial_builder, "assembled", counted_assembled)

    def edit(self, settings):
        self.computed = work.compute(self._loaded, settings, self.computed, no_progress)
        return self.computed.findings


def test_a_name_or_unit_needs_no_fit_and_reaches_every_analysis_that_bears_it(monkeypatch):
    editor = Editor(monkeypatch, sensitivity=True, holm=True)
    settings = editor.settings.with_outcome(0, label="Pain", unit="cm").with_outcome(1, label="Relief", unit="cm")
    number, relief, *_ = editor.edit(settings).analyses
    assert (editor.fitted, editor.prepared) == (set(), False)
    assert (number.outcome.name, number.everyone.outcome.name, number.everyone.outcome.unit) == ("Pain", "Pain", "cm")
    assert (relief.outcome.name, relief.beside[0].analysis.outcome.name) == ("Relief", "Pain")


@pytest.mark.parametrize(("option", "prepares"), [({"method": "proportions"}, False), ({"event": "No"}, True)])
def test_one_outcomes_option_fits_only_that_outcome(monkeypatch, option, prepares):
    editor = Editor(monkeypatch, holm=True)
    assert editor.edit(editor.settings.with_outcome(2, **option))
    assert (editor.fitted, editor.prepared) == ({"cured"}, prepares)


def test_only_the_outcomes_that_bear_a_new_name_are_worded_again(monkeypatch):
    """The responder borrows its number's name."""
    editor = Editor(monkeypatch, holm=True)
    before = editor.computed.own_blocks
    editor.edit(editor.settings.with_outcome(0, label="Pain"))
    assert list(map(operator.is_, before, editor.computed.own_blocks)) == [False, False, True, True]


def test_sections_that_are_made_when_read_are_those_that_would_be_made_at_once(monkeypatch):
    frame, settings = parallel()
    settings = replace(settings, outcomes=settings.outcomes[::-1])
    deferring = work.compute(loaded_from(frame, settings), settings, None, no_progress)
    deferred = {each.id for each in deferring.document.sections if isinstance(each.blocks, Deferred)}
    assert deferred >= {"methods", "figures", "models", "overview", "manuscript", "results"}
    monkeypatch.setattr(document_builder, "_MOST_TO_DEFER", 0)
    at_once = document_builder.build_document(deferring.findings)
    assert spelled_out(deferring.document, settings) == spelled_out(at_once, settings)


def test_an_option_of_all_outcomes_fits_each_and_prepares_none(monkeypatch):
    editor = Editor(monkeypatch)
    assert editor.edit(editor.settings.with_plan(level=0.9))
    assert (editor.fitted, editor.prepared) == ({"post", "cured", "walks"}, False)


@pytest.mark.parametrize(("option", "refits"), [({"level": 0.9}, False), ({"population": "homogeneous"}, True)])
def test_a_mixed_model_is_kept_unless_the_option_changes_it(monkeypatch, option, refits):
    editor, fits, fit_reml = Editor(monkeypatch, methods=("ancova1", "mmrm", "crm")), [], model.fit_reml
    monkeypatch.setattr(model, "fit_reml", lambda *arguments: fits.append(1) or fit_reml(*arguments))
    reused = editor.edit(editor.settings.with_plan(**option))
    assert bool(fits) == refits
    assert findings_json(reused) == findings_json(analyse_trials(reused.source, reused.trials, reused.settings))


@pytest.mark.parametrize(
    ("part", "option", "refitted"),
    [("with_plan", {"level": 0.9}, set()), ("with_roles", {"covariates": ("age",)}, {"ancova1", "ancova2"})],
)
def test_a_regression_is_kept_unless_the_option_changes_it(monkeypatch, part, option, refitted):
    (frame, settings), fitted, fit = parallel(), set(), RegressionSample.fit
    settings = replace(settings, outcomes=settings.outcomes[:1])
    loaded = loaded_from(frame, settings)
    before = work.compute(loaded, settings, None, no_progress)
    monkeypatch.setattr(RegressionSample, "fit", lambda sample: fitted.add(sample.method.id) or fit(sample))
    reused = work.compute(loaded, getattr(settings, part)(**option), before, no_progress).findings
    assert fitted == refitted
    assert findings_json(reused) == findings_json(analyse_trials(reused.source, reused.trials, reused.settings))


def test_a_refusal_and_a_remedy_know_a_renamed_outcome(monkeypatch):
    editor = Editor(monkeypatch)
    settings = editor.settings.with_outcome(3, label="Walking")
    buttons = [note.remedy for note in editor.edit(settings).analyses[3].remarks if "two values" in note.text]
    assert buttons[0].apply(settings) == settings.with_outcome(3, event="1")
    settings = settings.with_outcome(3, margin=5.0, better="higher")
    assert not editor.edit(settings)
    assert editor.computed.problem.text.startswith("“Walking” has two values")
    assert editor.computed.problem.answers[0].apply(settings) == settings.with_outcome(3, margin=0.05)


def test_a_question_about_the_cells_keeps_the_names():
    frame, settings = parallel()
    loaded, named = loaded_from(frame, settings), settings.with_outcome(2, label="Cure").with_outcome(3, unit="m")
    for change in (named.with_outcome(3, scale="ratio"), named.with_outcome(2, event="")):
        answers = work.compute(loaded, change, None, no_progress).problem.answers
        assert named in [answer.apply(change) for answer in answers]


def test_values_are_alike_only_if_every_element_is():
    values = np.array([1.0, np.nan])
    assert alike((values, Outcome("a")), (values.copy(), Outcome("a")))
    for other in ((values[::-1], Outcome("a")), (values, Outcome("b")), (values[:1], Outcome("a")), (values,)):
        assert not alike((values, Outcome("a")), other)


def test_no_other_method_is_fitted_to_a_secondary_outcome_until_it_is_read():
    frame, settings = parallel()
    number = settings.outcomes[0]
    settings = replace(settings, outcomes=(number, replace(number, followup="early")))
    computed = work.compute(loaded_from(frame, settings), settings, None, no_progress, put_off=[1])
    secondary = computed.findings.analyses[1]
    in_view = [each for each in computed.document.sections if each.outcome != 1 and each.id != "overview"]
    assert all(list(each.blocks) for each in in_view)
    assert computed.findings.put_off == {1}
    assert {row.method for row in secondary.comparisons} == {"ancova1", "anova-change", "crm"}
    assert any(row is secondary.primary for row in secondary.comparisons)
    assert not computed.findings.put_off
