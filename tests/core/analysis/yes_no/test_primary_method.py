"""When two proportions take over from logistic regression, and the cautions where they do not."""

import pytest

from prepost_core.analysis.fitting.cautions import FEW_EVENTS
from prepost_core.model.settings.filters import Exclusion
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from yes_no_trials import FACTORIAL, analysis_for, counted_trial, event, pain_trial, responder

SWITCHED = "in place of logistic regression, because"
RARELY_MET = Responder("fall", 3.7)


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([(5, 30), (25, 30)], None),
        ([(4, 30), (15, 30)], "fewer than 5 of the people analysed in “Placebo” had the event"),
        ([(15, 30), (26, 30)], "fewer than 5 of the people analysed in “Drug” did not have the event"),
        ([(15, 30), (15, 30), (0, 30)], "fewer than 5 of the people analysed in “Exercise” had the event"),
    ],
)
def test_under_5_of_either_value_in_any_arm_switches_every_comparison(counts, cause):
    analysis = analysis_for(counted_trial(*counts), event(), Plan(methods=("logistic",)))
    expected = "proportions" if cause else "logistic"
    assert {each.primary.method for each in analysis.treatments} == {analysis.plan.primary} == {expected}
    assert analysis.plan.methods == tuple(dict.fromkeys(("logistic", expected)))
    assert [cause in note for note in analysis.notes if SWITCHED in note] == ([True] if cause else [])
    assert analysis.primary.caution is None


def test_so_does_separation():
    frame = pain_trial().assign(age=lambda rows: rows.age + 100 * (rows.cured == "Yes"))
    analysis = analysis_for(frame, event(), covariates=("age",))
    assert analysis.primary.method == "proportions"
    assert f"{SWITCHED} that model has no fit" in " ".join(analysis.notes)


def test_values_that_were_filled_in_count():
    frame = counted_trial((15, 30), (22, 30))
    frame.loc[56:, "cured"] = ""
    assert analysis_for(frame, event()).primary.method == "proportions"
    assert analysis_for(frame, event(), Plan(missing="no-event")).primary.method == "logistic"


@pytest.mark.parametrize(
    ("frame", "outcome", "plan", "roles"),
    [
        (counted_trial((4, 30), (15, 30)), event(), Plan(primary="logistic"), {}),
        (counted_trial((4, 30), (15, 30)), event(method="logistic"), Plan(), {}),
        (counted_trial((4, 30), (15, 30), (9, 30), (9, 30)), event(), Plan(), FACTORIAL),
        (pain_trial(), responder(RARELY_MET), Plan(), {"cluster": "clinic"}),
        (pain_trial(), responder(RARELY_MET), Plan(missing="impute"), {}),
    ],
    ids=["named", "named for the outcome", "pools", "clusters", "imputation"],
)
def test_where_there_is_no_switch_there_is_a_caution(frame, outcome, plan, roles):
    analysis = analysis_for(frame, outcome, plan, **roles)
    assert (analysis.primary.method, analysis.primary.caution) == ("logistic", FEW_EVENTS)
    assert FEW_EVENTS in analysis.notes


def test_the_result_for_everyone_has_the_same_method():
    frame = counted_trial((6, 30), (15, 30)).assign(id=range(60))
    exclusions = tuple(Exclusion("Broke the protocol", id, "id") for id in "012")
    analysis = analysis_for(frame, event(), exclusions=exclusions)
    assert (analysis.primary.method, analysis.everyone.primary.method) == ("proportions", "proportions")
    assert analysis.everyone.primary.estimate == pytest.approx(0.3)
