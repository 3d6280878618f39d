"""Who is left out of a crossover, what is dropped from its model, and what it cannot do."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from fitted_crossovers import THREE, WITHIN, crossover_rows, said, within
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.messages.errors import DataError, PrePostError, SettingsError
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from support import findings_of, row, settings_for

PARALLEL_WORDS = re.compile(r"\b(arms?|groups?|rows?|cRM|MMRM)\b")


def blanked(frame, column, *entries):
    """Each entry is a person and a period."""
    return frame.assign(**{column: frame[column].mask(frame.set_index(["id", "period"]).index.isin(entries))})


def with_dropouts():
    frame = blanked(crossover_rows(), "post", (1, 2), (3, 2), (2, 2), (4, 1), (5, 1), (5, 2))
    return blanked(frame, "pre", (6, 1))


def test_everyone_left_out_is_counted_as_a_person():
    analysis = within(with_dropouts())
    flows = {each.name: each for each in analysis.crossover.sequences}
    first, second = flows["Placebo, then Drug"], flows["Drug, then Placebo"]
    assert (first.people, first.with_value, first.analysed, first.left_after_one_period) == (12, (11, 9), 9, 2)
    assert (second.people, second.with_value, second.analysed, second.left_after_one_period) == (12, (11, 11), 9, 1)
    assert (
        "Of the 24 people, the analysis leaves out 3 who had a value in the first period only (1 in “Drug, then "
        "Placebo” and 2 in “Placebo, then Drug”), 1 who had a follow-up value under one treatment only, 1 who had a "
        "follow-up value under none of the treatments compared and 1 who lacked a baseline or a "
        "covariate. With so many missing, the result may be biased, and the data cannot show by how much."
    ) in analysis.notes
    record = analysis.primary.record
    assert (sum(each.people.astype(int) for each in record.lost) + record.people == 1).all()
    assert (analysis.primary.n_control, row(analysis, "anova-post").n_treatment) == (18, 19)
    assert not PARALLEL_WORDS.search(said(analysis))


def test_someone_who_came_back_for_an_early_visit_did_not_leave_after_one_period():
    frame = blanked(blanked(crossover_rows(), "post", (1, 2), (3, 2)), "early", (1, 2))
    assert sum(each.left_after_one_period for each in within(frame, visits=["early", "post"]).crossover.sequences) == 1


def test_someone_who_had_none_of_the_treatments_compared_is_counted():
    frame = crossover_rows(12, THREE).query("id < 12 or arm == 'High'")
    analysis = within(frame, treatment=["Low"], covariate=["age"])
    assert sum(analysis.characteristics.sizes) == 12
    assert "1 who had a follow-up value under none of the treatments compared" in said(analysis)


def test_going_on_to_a_treatment_that_is_not_compared_is_not_leaving():
    orders = [("Placebo", "Low"), ("Low", "Placebo"), ("Low", "High")]
    analysis = within(blanked(crossover_rows(orders=orders), "post", (1, 2)), treatment=["Low"])
    assert sum(each.left_after_one_period for each in analysis.crossover.sequences) == 1


def test_the_json_has_the_sequences_means_and_period_effects():
    frame = with_dropouts()
    output = findings_json(findings_of(frame.to_csv(index=False), settings_for(**WITHIN)))
    found = json.loads(json.dumps(output, allow_nan=False))["crossover"]
    means = {(each["treatment"], int(each["period"])): each["followup"]["mean"] for each in found["means"]}
    assert means == pytest.approx(frame.groupby(["arm", "period"]).post.mean().to_dict())
    assert [each["analysed"] for each in found["sequences"]] == [9, 9]
    assert [(each["period"], each["against"], each["df"]) for each in found["period_effects"]] == [("2", "1", 15)]


def test_table_1_counts_each_person_once():
    frame = crossover_rows(21)
    table = within(frame, covariate=["age", "sleep"], factor=["sex"]).characteristics
    rows, first = {(each.name, each.level): each for each in table.rows}, frame.query("period == 1")
    assert table.sizes == (10, 11)
    for name, column in {None: "pre", "age": "age", "sleep, first period": "sleep"}.items():
        expected = first.groupby("arm")[column].mean()[["Drug", "Placebo"]]
        assert [each.mean for each in rows[name, None].summaries] == pytest.approx(list(expected))
    assert sum(rows["sex", "F"].counts) == (first.sex == "F").sum()


def test_without_periods_table_1_has_each_treatments_baseline():
    frame = crossover_rows()
    table = within(frame, period=None).characteristics
    expected = {f"Baseline, {arm}": mean for arm, mean in frame.groupby("arm").pre.mean().items()}
    assert {each.name: each.summaries[0].mean for each in table.rows} == pytest.approx(expected)


@pytest.mark.parametrize("is_repeated", [True, False])
def test_what_is_constant_within_people_is_dropped_and_costs_nobody(is_repeated):
    frame = blanked(crossover_rows(), "age", (1, 1), (1, 2))
    frame["pre"] = frame.groupby("id").pre.transform("first").where(is_repeated | (frame.period == 1))
    analysis = within(frame, covariate=["age"], factor=["sex"])
    record = analysis.primary.record
    assert [(each.name, each.why) for each in record.dropped] == [
        (name, "constant within people") for name in ("Baseline", "age", "sex")
    ]
    assert (record.analysed, record.is_adjusted) == (24, False)
    assert analysis.primary.effect == row(analysis, "anova-post").effect
    assert "The baseline was dropped" in said(analysis)
    assert "worn off" not in said(analysis)


def test_covariates_that_repeat_the_period_or_the_treatment_are_dropped():
    frame = crossover_rows()
    frame = frame.assign(day=frame.age + 14 * frame.period, load=frame.age + 5 * (frame.arm == "Drug"))
    analysis = within(frame, covariate=["day", "load"])
    dropped = {each.name: each.why for each in analysis.primary.record.dropped}
    assert dropped == {"day": "repeats other columns", "load": "tells the arms apart"}
    assert analysis.primary.se == pytest.approx(within(frame).primary.se)
    assert not PARALLEL_WORDS.search(said(analysis))


@pytest.mark.parametrize(
    ("orders", "reason"),
    [
        ([("Placebo", "Drug")], "same order"),
        ([THREE], "same order"),
        ([THREE, ("Placebo", "High", "Low")], "too little"),
    ],
)
def test_a_treatment_that_cannot_be_told_from_period_is_refused(orders, reason):
    with pytest.raises(DataError, match=f"{reason}.*cannot be told from that of period"):
        within(crossover_rows(orders=orders), all_arms=True)


def test_a_visit_that_only_one_sequence_has_is_unavailable():
    frame = crossover_rows()
    frame["early"] = frame.early.mask(frame.id % 2 == 0)
    analysis = within(frame, visits=["early", "post"])
    early, post, average = analysis.main_rows("ancova1")
    assert "same order" in early.unavailable == average.unavailable
    assert post.effect == within(frame).primary.effect
    assert "lacks a result at early" in said(analysis)


def test_anova_on_follow_up_stands_beside_the_methods_that_use_the_baseline():
    frame = crossover_rows()
    assert within(frame).plan.methods == within(frame, methods="all").plan.methods
    assert set(within(frame).plan.methods) == {"ancova1", "anova-change", "anova-post"}
    analysis = within(frame, methods="anova-change")
    assert (analysis.plan.primary, analysis.plan.methods) == ("anova-change", ("anova-change", "anova-post"))
    assert "Carry-over is assumed to be absent" in said(analysis)
    assert "ANOVA on change also assumes that any earlier treatment has worn off" in said(analysis)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"methods": "crm"}, "cRM was not fitted, because it needs a trial in which each person had only one"),
        ({"primary": "win"}, "ANCOVA I is this outcome's primary method instead"),
        ({"missing": "impute", "delta": 2}, "Multiple imputation is unavailable"),
        ({"missing": "weight"}, "weighting is unavailable"),
        ({"missing": "locf"}, "carried forward is unavailable"),
        ({"fill_baseline": True}, "Nothing was filled in"),
        ({"sensitivity": True}, "sensitivity analysis is unavailable"),
        ({"standardised": True}, "effect in SDs is unavailable"),
        ({"group_by_time": True}, "repeated-measures ANOVA is unavailable"),
        ({"balance_tests": True}, "baseline balance are unavailable"),
        ({"subgroup": "sex"}, "Subgroups by “sex” are unavailable"),
    ],
)
def test_what_is_unavailable_says_so_and_changes_nothing(options, words):
    analysis = within(with_dropouts(), **options)
    assert words in said(analysis)
    assert analysis.primary.effect == within(with_dropouts()).primary.effect


def test_yes_no_outcomes_and_clusters_are_refused():
    frame = crossover_rows()
    with pytest.raises(SettingsError, match="yes/no outcome"):
        within(frame, responder=("fall", 2))
    with pytest.raises(PrePostError, match="luster"):
        within(frame.assign(ward=frame.id % 5), cluster="ward")


def test_other_standard_errors_are_unavailable():
    analysis = within(crossover_rows(), variance="all")
    assert {each.variance for each in analysis.results if not each.unavailable} == {"ols", "cr2"}
    assert "as independent" in row(analysis, "ancova1", "hc2").unavailable


def test_cr2_is_unavailable_if_a_sequence_has_one_person():
    orders = [("Drug", "Placebo"), *[("Placebo", "Drug")] * 11]
    analysis = within(crossover_rows(12, orders=orders), variance="ols,cr2")
    assert analysis.primary.se > 0
    assert "one person" in row(analysis, "anova-post", "cr2").unavailable


def test_a_slip_of_the_keyboard_is_one_person():
    frame = crossover_rows()
    frame.loc[7, "post"] *= 3
    assert "For 1 person, the difference between treatments lies more than 6 SDs" in said(within(frame))
    assert "6 SDs" not in said(within(crossover_rows()))


def test_the_result_for_everyone_stands_beside_exclusions():
    frame = crossover_rows()
    analysis = within(frame, keep={"sex": ["F"]})
    assert analysis.primary.effect == within(frame.query("sex == 'F'")).primary.effect
    assert analysis.everyone.primary.effect == within(frame).primary.effect


def test_margins_and_holm_rest_on_the_fit_within_people():
    outcomes = Outcome("pre", "post", margin=1.0, better="lower"), Outcome(None, "early")
    settings = replace(settings_for(plan=Plan(holm=True), **WITHIN), outcomes=outcomes)
    first, second = findings_of(crossover_rows().to_csv(index=False), settings).analyses
    smaller = min(first.first, second.first, key=lambda each: each.primary.p)
    assert smaller.holm_p == pytest.approx(2 * smaller.primary.p)
    assert first.first.margin.shown == (first.primary.ci_high < 1)
    assert "baseline" not in said(second)


@pytest.mark.parametrize("seed", range(40))
def test_tiny_and_patchy_trials_give_figures_or_reasons(seed):
    generator = np.random.default_rng(seed)
    frame = crossover_rows(int(generator.integers(3, 9)), THREE[: 2 + seed % 2], seed=seed)
    for column in ("pre", "post", "sleep"):
        frame[column] = (frame[column] // [0.1, 8][seed % 3 == 0]).mask(generator.random(len(frame)) < 0.15)
    roles = WITHIN | {"all_arms": True, "covariates": ("sleep",), "period": None if seed % 5 == 0 else "period"}
    findings = findings_of(frame.to_csv(index=False), settings_for(plan=Plan(variance=("ols", "cr2")), **roles))
    json.dumps(findings_json(findings), allow_nan=False)
    for each in findings.analyses[0].comparisons:
        if isinstance(each.effect, Unavailable):
            assert not PARALLEL_WORDS.search(each.unavailable)
        else:
            assert each.se > 1e-6
