"""Each warning about the data: that it is raised, that its remedy gives the right trial, and that it stays quiet."""

import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prepost_core.cells.review import Review
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.study.study_file import Study
from prepost_core.study.trimming import trimmed
from prepost_gui.cli import main
from tests.support import COLUMNS, REFERENCE, notes_of, outside, random_trial, run, settings_for, table_of

TRAPS = REFERENCE / "traps"
LONG = {"id": "id", "time": "visit"}


class Case:
    def __init__(self, data, outcome=None, **roles):
        self.table = table_of(data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data)
        self.settings, self.review = settings_for(outcome, **roles), Review()
        self.trial = build_trials(self.table, self.settings, self.review)[0]
        self.warnings = warnings_of(self.trial)

    def after(self, label):
        """The trial once that button is pressed. No warning is left."""
        (answer,) = [a for each in self.review.suggestions.values() for a in each.answers if a.label == label]
        trial = build_trials(self.table, answer.apply(self.settings))[0]
        assert not warnings_of(trial)
        return trial


def warnings_of(trial):
    return " ".join(note.with_flags for note in trial.notes if note.kind == "warning")


def changes():
    return pd.read_csv(TRAPS / "change-column.csv")


@pytest.mark.parametrize("name", ["chg_w12", "result"])
def test_a_change_is_traced_to_its_follow_up(name):
    case = Case(changes().rename(columns={"chg_w12": name}), Outcome("pre", name))
    assert f"“{name}” is a change from baseline" in case.warnings
    np.testing.assert_array_equal(case.after("Use w12").followup, changes().w12)


@pytest.mark.parametrize(
    ("name", "change", "button", "rule"),
    [
        ("chg_w12", lambda d: d.w12 - d.pre, "+", "difference"),
        ("reduction", lambda d: d.pre - d.w12, "−", "reduction"),
        ("% change", lambda d: 100 * (d.w12 / d.pre - 1), "+ %", "percent"),
    ],
)
def test_a_follow_up_that_the_file_lacks_is_rebuilt(name, change, button, rule):
    data = changes()[["arm", "pre"]].assign(**{name: change(changes())})
    case = Case(data, Outcome("pre", name))
    assert f" {rule}.)" in case.warnings
    trial = case.after(f"Rebuild: baseline {button} change")
    np.testing.assert_allclose(trial.followup, changes().w12)
    assert "(rebuilt)” was computed as “pre”" in trial.preparation[0]
    expected = run(changes(), followup="w12", methods="anova-change").primary.p
    assert run(data, followup=name, rebuild={name: rule}, methods="anova-change").primary.p == pytest.approx(expected)


@pytest.mark.parametrize("baseline", ["base", "Baseline"])
def test_a_change_in_a_long_file(baseline):
    data = pd.read_csv(TRAPS / "baseline-twice.csv").eval("chg = score - base")
    case = Case(data, Outcome(baseline, "Week 12", "chg"), **LONG)
    np.testing.assert_array_equal(case.after("Use score").followup, data.query("visit == 'Week 12'").score)


def test_a_measure_that_is_called_a_change_is_left_alone():
    data = random_trial(1).rename(columns={"pre": "diff_pre", "post": "diff_post"})
    assert not Case(data, Outcome("diff_pre", "diff_post")).warnings


def with_columns(*names):
    data, generator = random_trial(4), np.random.default_rng(4)
    shared = generator.normal(30, 5, len(data))
    return data.assign(**{name: (shared + generator.normal(0, 2, len(data))).round(1) for name in names})


@pytest.mark.parametrize(
    "names",
    [
        ["post_week6"],
        ["weight_6m", "weight_0"],
        ["weight_3m", "weight"],
        ["bmi_post", "bmi_pre"],
        ["mood_t2", "mood_t0"],
        ["cd820", "cd80"],
        ["BMI at week 12"],
        ["weight_change"],
        ["adherence"],
        ["sleep_followup"],
        ["mood_v2", "mood_v1"],
        *(["chol_final"], ["crp_end"], ["qol3m"], ["midpoint_score"], ["n_sessions"]),
    ],
    ids=lambda names: names[0],
)
def test_a_covariate_from_after_randomization(names):
    case = Case(with_columns(*names), covariates=names[:1])
    assert f"“{names[0]}” seems to have been measured after randomization" in case.warnings
    assert case.after("Do not adjust for it").covariates == ()
    if len(names) > 1:
        assert [each.name for each in case.after(f"Adjust for {names[1]}").covariates] == [names[1]]


@pytest.mark.parametrize(
    "names",
    [
        *(["weight_0", "weight_6m"], ["bmi_pre", "bmi_post"], ["cd80", "cd820", "cd40", "cd420"], ["il6", "il1"]),
        *(["postcode"], ["post_menopausal"], ["months_post_stroke"], ["falls_past_12_months"], ["walk_6min"]),
        *(["glucose_2h"], ["Na"], ["age_years"], ["sf36"], ["weight_loss"], ["stage_of_change"], ["gait_10m"]),
        *(["baseline_adherence"], ["end_diastolic_volume"], ["fev1_post_bronchodilator"], ["T4"], ["vitamin_d3"]),
        *(["mood_v1", "mood_v2"], ["gait_speed_6m"], ["mid_arm"], ["bmi_kg_m2"], ["final_diagnosis"]),
    ],
    ids=lambda names: names[0],
)
def test_a_baseline_covariate_raises_nothing(names):
    assert not Case(with_columns(*names), covariates=names[:1]).warnings


def test_a_visit_after_number_0_is_late_even_if_the_values_are_unrelated():
    data = with_columns("crp0").assign(crp1=lambda d: 100 - d.crp0)
    assert "a later visit of “crp0”" in Case(data, covariates=("crp1",)).warnings


def test_a_trial_may_be_randomized_at_its_second_visit():
    data = with_columns("bmi_v1", "bmi_v2", "bmi_v3").rename(columns={"pre": "y_v2", "post": "y_v3"})
    assert not Case(data, Outcome("y_v2", "y_v3"), covariates=("bmi_v1", "bmi_v2")).warnings
    assert "a later visit of “bmi_v2”" in Case(data, Outcome("y_v2", "y_v3"), covariates=("bmi_v3",)).warnings


def test_the_baseline_ticked_as_a_covariate_is_named():
    case = Case(random_trial(1), covariates=("pre",))
    assert "“pre” is this outcome's baseline" in case.warnings
    assert case.after("Remove it from the covariates").covariates == ()


def test_a_baseline_after_its_follow_up():
    case = Case(random_trial(1), Outcome("post", "pre"))
    assert "The baseline, “post”, seems to come after the follow-up “pre”" in case.warnings
    np.testing.assert_allclose(case.after("Swap them").followup, random_trial(1).post)
    assert "“Week 12”" in Case(TRAPS / "visits-as-text.csv", Outcome("Week 12", "Week 2", "score"), **LONG).warnings


def test_follow_ups_out_of_order():
    case = Case(changes(), Outcome("pre", "w12", visits=("w12", "w4")))
    trial = case.after("Put them in time order")
    assert ([visit.name for visit in trial.visits], trial.primary_visit) == (["w4", "w12"], 1)


@pytest.mark.parametrize(("baseline", "other"), [("base", "Baseline"), ("Baseline", "base")])
def test_a_baseline_column_that_disagrees_with_the_visit(baseline, other):
    data, outcome = pd.read_csv(TRAPS / "baseline-twice.csv"), Outcome(baseline, "Week 12", "score")
    assert not Case(data, outcome, **LONG).warnings
    data.loc[data.id.isin([101, 105]), "base"] += 4
    case = Case(data, outcome, **LONG)
    assert f"For 2 of {data.id.nunique()} people, the baseline in column “base” is not" in case.warnings
    (answer,) = next(iter(case.review.suggestions.values())).answers
    assert answer.apply(case.settings).outcomes[0].baseline == other


def test_placebo_as_the_treatment():
    case = Case(random_trial(1), control="Drug")
    assert "“Placebo” is analysed as a treatment" in case.warnings
    assert case.after("Make Placebo the control").arms == ("Placebo", "Drug")
    assert not Case(random_trial(1).replace("Drug", "Usual care"), control="Usual care").warnings


@pytest.mark.parametrize("name", ["id", "code"])
@pytest.mark.parametrize("repeated", [50, 4])
def test_copied_rows_are_taken_once(name, repeated):
    data = random_trial(1).round(1).assign(**{name: range(701, 751)})
    case = Case(pd.concat([data, data[:repeated]]))
    assert f"{repeated} IDs in “{name}” are on more than one row, with the same values" in case.warnings
    assert case.after("One row for each person").followup.tolist() == data.post.tolist()


def test_two_sides_can_be_averaged():
    left, right = (random_trial(seed).assign(code=range(701, 751)) for seed in (1, 2))
    case = Case(pd.concat([left, right]))
    assert "emove" not in case.warnings
    np.testing.assert_allclose(case.after("Average each person's rows").followup, (left.post + right.post) / 2)


def crossover():
    first = random_trial(1).assign(code=range(1, 51), period=1)
    second = first.assign(arm=first.arm.map({"Drug": "Placebo", "Placebo": "Drug"}), post=first.post + 1, period=2)
    return first, pd.concat([second, first])


def test_a_crossover_is_named_and_its_first_period_offered():
    first, data = crossover()
    case = Case(data)
    assert "By “code”, 50 people are in more than one arm" in case.warnings
    assert "That is a crossover trial" in case.warnings
    assert "--within-person --id code --period period" in case.warnings
    assert case.after("Each person had every treatment").pairing.periods.levels == ("1", "2")
    trial = case.after("Use the first period")
    np.testing.assert_allclose(trial.followup, first.post)
    assert not trial.excluded


def test_a_crossover_with_a_row_for_each_visit():
    first, data = crossover()
    table = table_of(data.melt(["code", "arm", "period"], ["pre", "post"], "visit", "y").to_csv(index=False))
    settings = settings_for(Outcome("pre", "post", "y"), id="code", time="visit")
    with pytest.raises(QuestionError, match=r"crossover trial.*--keep period 1") as asked:
        build_trials(table, settings)
    np.testing.assert_allclose(
        build_trials(table, asked.value.question.answers[1].apply(settings))[0].followup, first.post
    )


def test_a_paired_design_with_no_period():
    case = Case(TRAPS / "each-person-in-both-arms.csv")
    assert "By “rid”" in case.warnings
    assert "crossover or paired design" in case.warnings
    assert case.after("They are different people").size == case.trial.size


def test_the_published_crossover():
    case = Case(outside("files/crossover.csv"), Outcome("Time1", "Time3"), arm="Treatment", control="P")
    assert 2 * case.after("Use the first period").size == case.trial.size


@pytest.mark.parametrize("seed", range(20))
def test_ordinary_columns_are_not_taken_for_ids(seed):
    generator, data = np.random.default_rng(seed), random_trial(seed, 24, 24).round()
    columns = {
        "age": generator.integers(20, 80, 48),
        "number": [*range(1, 25), *range(1, 25)],
        "block": [*range(101, 113)] * 4,
        "copy": data.pre,
        "gain": data.post - data.pre,
    }
    assert "row" not in notes_of(Case(data.assign(**columns)).trial)


@pytest.mark.parametrize(("code", "warned"), [(99, True), (999, False)])
def test_a_declared_code_among_ordinary_values_is_pointed_out(code, warned):
    frame = random_trial(1)
    frame.loc[3, "post"] = code
    assert ("lies among" in notes_of(Case(frame, missing_codes=(str(code),)).trial)) == warned


def test_no_and_yes_are_never_missing_codes():
    table = table_of(TRAPS / "binary.csv")
    labelled = table.with_column(replace(table.column("post"), value_labels={"0": "Not done", "1": "Lost weight"}))
    assert "code" not in notes_of(build_trials(labelled, settings_for())[0])


@pytest.mark.parametrize(
    "case",
    [
        lambda: Case(with_columns("weight_3m", "weight"), covariates=("weight_3m",)),
        lambda: Case(changes(), Outcome("pre", "chg_w12")),
        lambda: Case(crossover()[1]),
        lambda: Case(REFERENCE / "synthetic/clusters.csv", Outcome("sbp_0", "sbp_12m"), control="Usual care"),
    ],
)
def test_saving_only_the_columns_in_use_silences_no_warning(case):
    case = case()
    study = trimmed(Study(case.table, case.settings))
    assert warnings_of(build_trials(study.table, study.settings)[0]) == case.warnings != ""


@pytest.mark.parametrize(
    ("data", "followup"),
    [
        (lambda: changes()[["arm", "pre", "chg_w12"]], "chg_w12"),
        (lambda: pd.concat([random_trial(1).assign(code=range(701, 751))] * 2), "post"),
        (lambda: crossover()[1], "post"),
        (lambda: pd.read_csv(TRAPS / "each-person-in-both-arms.csv"), "post"),
    ],
)
def test_the_flags_that_a_warning_names_settle_it(data, followup, tmp_path, capsys):
    data().to_csv(tmp_path / "trial.csv", index=False)
    command = ["analyze", str(tmp_path / "trial.csv"), *COLUMNS[:3], f"--followup={followup}", "--json"]

    def named_flags(*flags):
        assert main([*command, *flags]) == 0
        return re.findall(r"On the command line: (.*?)\.\)", " ".join(json.loads(capsys.readouterr().out)["notes"]))

    (flags,) = named_flags()
    for alternative in flags.split(", or "):
        assert named_flags(*shlex.split(alternative)) == []
