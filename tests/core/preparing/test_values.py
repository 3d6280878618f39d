import numpy as np
import pytest

from prepost_core.cells.corrections import carried_over
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Correction
from support import MESSY, notes_of, random_trial, settings_for, table_of, trial_of

CENSORED = MESSY / "censored-value.csv"
LONG = {"id": "id", "time": "visit", "outcome": Outcome("pre", "post", "weight")}


def with_arms(*arms, last="70"):
    rows = (f"{i},{arm},{60 + i},{last if i == len(arms) - 1 else 65 + i % 7}" for i, arm in enumerate(arms))
    return "\n".join(["id,arm,pre,post", *rows])


@pytest.mark.parametrize("label", ["None", "NA", "nan", "null", "0", "Unknown", "-"])
def test_no_real_arm_is_mistaken_for_missing(label):
    assert trial_of(with_arms(*["Placebo", label] * 4)).arms == ("Placebo", label)


def test_a_rare_na_among_two_arms_is_no_arm():
    trial = trial_of(with_arms(*["Placebo", "Drug"] * 5, "NA", ""))
    assert [(group.reason, group.rows.tolist()) for group in trial.left_out] == [("no arm recorded", [12, 13])]


def test_na_is_north_america_among_regions_and_missing_among_names():
    def levels(*sites):
        rows = (f"{('Placebo', 'Drug')[i % 2]},{i},{i},{site}" for i, site in enumerate(sites * 4))
        return trial_of("\n".join(["arm,pre,post,site", *rows]), factors=("site",)).factors[0].levels

    assert levels("EU", "NA", "ROW") == ("EU", "NA", "ROW")
    assert levels("Leeds", "NA", "York") == ("Leeds", "York")


def test_spellings_are_one_arm_with_a_note_and_others_can_be_merged():
    content = with_arms(*["Placebo", "Drug"] * 3, " DRUG.", "Ｄｒｕｇ", "Drgu")
    with pytest.raises(QuestionError, match="3 arms"):
        trial_of(content)
    trial = trial_of(content, arm_merges=(("Drgu", "Drug"),))
    assert trial.arm.sum() == 6
    assert "differ only in case, spacing" in notes_of(trial)
    assert "merged “Drgu” into “Drug”" in notes_of(trial)


def test_other_arms_are_left_out_and_their_cells_cannot_block():
    trial = trial_of(with_arms("Placebo", "Drug", *["Diet"] * 3, last="<60"), treatments=("Drug",))
    assert trial.left_out[0].reason == "in another arm (Diet)"


@pytest.mark.parametrize("code", ["999", "-99", "-9", "-1", "9999", "0"])
def test_an_undeclared_code_is_warned_of_and_kept(code):
    content = with_arms(*["Placebo", "Drug"] * 6, last=code)
    assert f"holds {code}, which looks like a code" in notes_of(trial_of(content))
    assert trial_of(content).followup[-1] == float(code)
    declared = trial_of(content, missing_codes=(f"{code}.0",))
    assert np.isnan(declared.followup[-1])
    assert "looks like" not in notes_of(declared)


def test_an_oxygen_saturation_of_98_or_99_is_no_code():
    frame = random_trial(1).assign(post=[92, 93, 93, 94, 94, 95, 96, 97, 98, 99] * 5)
    assert "code" not in notes_of(trial_of(frame.to_csv(index=False)))


def test_a_plausible_77_is_no_code():
    assert notes_of(trial_of(with_arms(*["Placebo", "Drug"] * 6, last="77"))) == ""


@pytest.mark.parametrize("text", ["<60", "ND", "nil", "60 kg", "60?", "1e400", "8.99e307"])
def test_text_in_an_outcome_is_never_guessed_at(text):
    with pytest.raises(QuestionError, match="column “post”, row 5") as asked:
        trial_of(with_arms(*["Placebo", "Drug"] * 2, last=text))
    assert text in str(asked.value)


@pytest.mark.parametrize(
    ("value", "expected", "words"), [("59,5", 59.5, "corrected"), (None, np.nan, "treated as missing")]
)
def test_a_decision_is_applied_and_counted_without_naming_the_cell(value, expected, words):
    trial = trial_of(CENSORED, corrections=(Correction(8, "post", "<60", value),))
    np.testing.assert_equal(trial.followup[6], expected)
    assert notes_of(trial) == f"In “post”, 1 cell was {words} in PrePost. The file itself is unchanged."


def test_a_correction_follows_its_person_into_an_updated_file():
    old = "id,arm,pre,post\n1,Placebo,5,<60\n2,Drug,6,<60\n3,Drug,7,<60\n"
    new = "id,arm,pre,post\n0,Placebo,4,<60\n1,Placebo,5,<60\n2,Drug,6,58\n3,Drug,7,<60\n"
    settings = settings_for(corrections=(Correction(2, "post", "<60", "51"), Correction(3, "post", "<60", "52")))
    assert carried_over(table_of(old), table_of(new), settings) == (Correction(3, "post", "<60", "51"),)


def test_a_correction_for_a_changed_cell_is_not_applied():
    trial = trial_of(with_arms("Placebo", "Drug"), corrections=(Correction(3, "post", "<60", "1"),))
    assert trial.followup[1] == 70
    assert "no longer matches" in notes_of(trial)


def test_the_ratio_scale_refuses_zero_by_name():
    with pytest.raises(DataError, match="“post”, row 3, “0” is zero or less"):
        trial_of(with_arms("Placebo", "Drug", last="0"), settings_for(Outcome("pre", "post", scale="ratio")))


def test_a_person_entered_twice_is_warned_of():
    assert "1 ID in “id” is on more than one row" in notes_of(trial_of(with_arms("Placebo", "Drug") + "\n1,Drug,61,70"))


def test_long_with_values_given_once_and_rows_absent():
    content = "id,arm,age,visit,weight\n1,Placebo,50,pre,60\n1,,,post,61\n2,,,post,71\n2,Drug,40,pre,70\n"
    content += "3,Drug,30,pre,80\n1,,,mid,?!\n"
    trial = trial_of(content, covariates=("age",), **LONG)
    np.testing.assert_array_equal(
        [trial.baseline, trial.followup, trial.covariates[0].values], [[60, 70, 80], [61, 71, np.nan], [50, 40, 30]]
    )


def test_long_with_the_baseline_in_a_column_of_its_own():
    content = "id,arm,visit,weight,start\n1,Placebo,1,59,60\n1,Placebo,2.0,61,60\n2,Drug,2,71,70\n"
    trial = trial_of(content, **LONG | {"outcome": Outcome("start", "2", "weight")})
    assert (trial.baseline.tolist(), trial.followup.tolist()) == ([60, 70], [61, 71])


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ("P7,Placebo,pre,70", "“P7” has two different values for the arm"),
        ("P7,Drug,post,72", "“P7” has two.*“71” in row 3"),
        ("P8,Drug,pre,70\nP9,Drug,pre,70\n,Drug,pre,70", "Row 6 has no ID"),
    ],
)
def test_contradictory_rows_name_the_person(last, words):
    with pytest.raises(DataError, match=words):
        trial_of(f"id,arm,visit,weight\nP1,Placebo,pre,61\nP7,Drug,post,71\n{last}\n", **LONG)


def test_a_remark_in_the_arm_column_stays_out_of_the_notes():
    trial = trial_of(with_arms(*["Placebo", "Drug"] * 3, "Mr Secret withdrew"), treatments=("Drug",))
    assert [group.reason for group in trial.left_out] == ["labelled as neither arm, perhaps by a typing error"]


def test_a_covariate_from_a_later_visit_is_warned_of():
    content = "id,arm,bmi,visit,weight\n1,Placebo,,pre,60\n1,Placebo,25,post,61\n2,Drug,24,pre,70\n2,Drug,22,post,71\n"
    trial = trial_of(content, covariates=("bmi",), **LONG)
    assert trial.covariates[0].values.tolist() == [25, 24]
    assert "For 1 person, “bmi” was taken from a visit other than the baseline" in notes_of(trial)


@pytest.mark.parametrize("ids", [("007", "7", "2", "2.0"), ("7", "", "2", "")])
def test_one_person_however_the_id_is_written(ids):
    rows = "Placebo,pre,60", "Placebo,post,61", "Drug,pre,70", "Drug,post,71"
    trial = trial_of("\n".join(["id,arm,visit,weight", *map(",".join, zip(ids, rows, strict=True))]), **LONG)
    assert (trial.baseline.tolist(), trial.followup.tolist()) == ([60, 70], [61, 71])
