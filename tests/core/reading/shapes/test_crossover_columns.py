"""A crossover with a row for each person gives the entries of the same one with a row for each period."""

import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from prepost_core.analysis.findings import analyse_table
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.report.tables.provenance import provenance_blocks
from prepost_core.report.writers.plain_text import render_text
from prepost_core.study.opening import open_data
from prepost_gui.cli import main
from tests.crossover_files import asked, assert_holds, first_treatment, prepared, sequences, three, two, within
from tests.support import REFERENCE, notes_of, random_trial, saved, squeezed, table_of

WIDE = REFERENCE / "synthetic/crossover-two-wide.csv"
COLUMNS = "--arm=treatment --control=Placebo --baseline=pre --followup=post --within-person --id=id --period=period"


def wide(frame, by, name, values=("pre", "post"), **of_people):
    columns = frame.pivot(index="id", columns=by, values=list(values))
    columns.columns = [name.format(visit=visit, block=block) for visit, block in columns.columns]
    return pd.concat([frame.assign(**of_people).groupby("id")[list(of_people)].first(), columns], axis=1).reset_index()


def coded(drug_first, placebo_first):
    return lambda frame: np.where(first_treatment(frame) == "Drug", drug_first, placebo_first)


def opened(content, settings=None):
    data = content if isinstance(content, bytes) else content.to_csv(index=False).encode()
    return open_data(data, "trial", settings or Settings())


def answered(content, *labels, **choices):
    """The file is opened with nothing chosen, and each question gets the answer that starts with the next label."""
    settings = Settings()
    for label in labels:
        (answer,) = [each for each in opened(content, settings).obstacle.answers if each.label.startswith(label)]
        settings = answer.apply(settings)
    settings = within(reading=settings.reading, **choices)
    return build_trials(opened(content, settings), settings)[0]


def printed(capsys, path, flags):
    assert main(["analyze", str(path), "--json", *flags.split()]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_wide_sample_gives_the_numbers_of_the_long_one(capsys, tmp_path):
    long = printed(capsys, REFERENCE / "synthetic/crossover-two.csv", COLUMNS)
    study = tmp_path / "trial.prepost"
    found = printed(capsys, WIDE, f"{COLUMNS} --shape=treatment-columns --save={study} --only-used-columns")
    for result in (found, printed(capsys, study, "")):
        assert (result["comparisons"], result["crossover"]) == (long["comparisons"], long["crossover"])


def test_the_question_shows_its_result_and_names_the_flags():
    question = table_of(WIDE).obstacle
    assert "“first” seems to give their order" in question.text
    assert question.preview[:2] == (
        ("id", "treatment", "period", "pre", "post", "first"),
        ("1", "Drug", "1", "156", "156", "Drug"),
    )
    assert "--within-person --id id --arm treatment --period period" in question.command_line


@pytest.mark.parametrize(
    "labels",
    [
        ("Drug", "Placebo"),
        ("drug first", "placebo first"),
        ("Drug-Placebo", "Placebo-Drug"),
        ("Drug then Placebo", "Placebo then Drug"),
        ("Drug -> Placebo", "Placebo -> Drug"),
    ],
)
@pytest.mark.parametrize(("by", "name"), [("treatment", "{visit} ({block})"), ("period", "P{block}_{visit}")])
def test_orders_in_words(labels, by, name):
    trial = answered(
        wide(two(), by, name, order=coded(*labels)), "Yes", arm_names=(("Drug", "Drug"), ("Placebo", "Placebo"))
    )
    assert_holds(trial, two())


@pytest.mark.parametrize("labels", [("DP", "PD"), ("D/P", "P/D"), ("D then P", "P then D"), ("Drug", "Placebo")])
def test_the_order_is_found_by_its_values(labels):
    data = wide(two(), "treatment", "{block}_{visit}", preferred=coded("Placebo", "Drug"), x=coded(*labels))
    assert_holds(answered(data, "Yes"), two())


@pytest.mark.parametrize("name", ["{visit}{block}", "Period {block} {visit}", "{visit}_period_{block}"])
def test_periods_with_lettered_orders(name):
    data = wide(two(), "period", name, group=coded("AB", "BA"))
    assert_holds(answered(data, "Yes", control="B", arm_names=(("A", "Drug"), ("B", "Placebo"))), two())


def test_periods_that_each_name_their_treatment():
    data = wide(three(), "period", "{visit}{block}", ("treatment", "pre", "post"))
    trial = answered(data, "Yes", all_arms=True)
    assert_holds(trial, three())


@pytest.mark.parametrize(("by", "name"), [("treatment", "{block} {visit}"), ("period", "{visit}_{block}")])
def test_three_treatments_keep_the_order_of_someone_who_left(by, name):
    whole = three().query("id not in (1, 11)").assign(order=lambda d: d.groupby("id").treatment.transform("/".join))
    gone = (whole.id == 2) & (whole.period > 1)
    frame = whole.assign(pre=whole.pre.mask(gone), post=whole.post.mask(gone))
    trial = answered(wide(frame, by, name, order=frame.order), "Yes", all_arms=True)
    assert_holds(trial, frame)
    assert sequences(trial) == sequences(prepared(whole, all_arms=True))


@pytest.mark.parametrize("codes", [(1, 2), (2, 1), ("AB", "BA")])
def test_codes_are_asked_about(codes, capsys, tmp_path):
    data = wide(two(), "treatment", "{block}_{visit}", sequence=coded(*codes))
    assert_holds(answered(data, "Yes", f"“{codes[0]}” is Drug, then Placebo"), two())
    assert_holds(answered(data, "Yes", "It is no order", period=None), two().drop(columns="period"))
    path, flags = (
        saved(data.rename(columns={"sequence": "x"}), tmp_path),
        f"{COLUMNS} --shape=treatment-columns --sequence=x",
    )
    assert main(["analyze", str(path), *flags.split()]) == 2
    assert f"--order {codes[0]} Drug Placebo" in capsys.readouterr().err
    found = printed(capsys, path, f"{flags} --order {codes[0]} Drug Placebo --order {codes[1]} Placebo Drug")
    assert found["crossover"] == printed(capsys, REFERENCE / "synthetic/crossover-two.csv", COLUMNS)["crossover"]


def test_periods_with_codes_get_lettered_treatments():
    data = wide(two(), "period", "P{block}_{visit}", sequence=coded(1, 2))
    names = (("A", "Drug"), ("B", "Placebo"))
    assert_holds(answered(data, "Yes", "“1” is A, then B", control="B", arm_names=names), two())


def test_a_slip_in_the_order_is_asked_about_and_a_blank_named():
    data = pd.read_csv(WIDE)
    slip, blank = (data.assign(first=data["first"].mask(data.id == 3, text)) for text in ("Palcebo", ""))
    assert_holds(answered(slip, "Yes", "“Palcebo” is Placebo, then Drug"), two())
    with pytest.raises(QuestionError, match="Person “3” has no period"):
        answered(blank, "Yes")


def test_a_paired_trial_is_asked_about_in_place_of_columns_for_each_arm():
    data = wide(two(), "treatment", "{block} {visit}")
    trial = answered(data, "Yes", period=None)
    assert_holds(trial, two().drop(columns="period"))
    assert "there are no periods" in notes_of(trial)
    assert answered(data, "No, each arm", arm="arm", within_person=False, period=None).size == 41
    assert "Does each hold different people?" in opened(data.drop(columns="id")).obstacle.text


@pytest.mark.parametrize(("name", "followup"), [("{block}", "value"), ("pain_{block}", "pain")])
def test_one_column_for_each_treatment_and_one_baseline(name, followup):
    data = wide(two(), "treatment", name, ("post",), baseline=two().pre, age=50 + two().id)
    trial = answered(data, "Yes", period=None, outcome=Outcome("baseline", followup))
    assert_holds(trial, two().drop(columns="period").assign(pre=two().groupby("id").pre.transform("first")))


def test_several_measures_with_the_treatment_in_the_middle_and_no_id():
    parts = [
        wide(two(), "treatment", measure + "_{block}_{visit}", first=first_treatment) for measure in ("DBP", "SBP")
    ]
    data = parts[0].merge(parts[1]).drop(columns="id")
    assert_holds(answered(data, "Yes", outcome=Outcome("SBP_pre", "SBP_post")), two())


def test_an_spss_file_with_labelled_orders(tmp_path):
    data = wide(two(), "treatment", "{block}_{visit}", x=coded(1, 2))
    pyreadstat.write_sav(data, tmp_path / "a.sav", variable_value_labels={"x": {1: "Drug first", 2: "Placebo first"}})
    assert_holds(answered((tmp_path / "a.sav").read_bytes(), "Yes"), two())


@pytest.mark.parametrize(
    "names",
    [
        ("pain1", "pain2", "sleep1", "sleep2"),
        ("control_pre", "control_post", "mastery_pre", "mastery_post"),
        ("P1", "P2", "N1", "N2"),
        ("Metformin_pre", "Metformin_post", "Fat_pre", "Fat_post"),
    ],
)
@pytest.mark.parametrize("arm", ["group", "x"])
def test_a_parallel_trial_is_not_asked_about(names, arm):
    first, second = random_trial(1), random_trial(2)
    measures = dict(zip(names, (first.pre, first.post, second.pre, second.post), strict=True))
    data = pd.DataFrame({"id": range(50), arm: first.arm, "sex": ["M", "F"] * 25, "seq": range(50)} | measures)
    assert opened(data).obstacle is None


def test_columns_that_are_named_as_they_stand_are_not_asked_about():
    settings = within(outcome=Outcome(None, "Drug_post"), arm="first", id=None, period=None, within_person=False)
    assert opened(WIDE.read_bytes(), settings).obstacle is None


def test_a_row_for_each_treatment_takes_its_periods_from_the_sequence():
    data = two().assign(order=coded("D-P", "P-D")).drop(columns="period")
    assert_holds(prepared(data, period=None, sequence="order"), two())
    data["order"] = data.order.map({"D-P": 1, "P-D": 2})
    answer = asked(data, period=None, sequence="order").answers[0]
    assert_holds(prepared(data, answer.apply(within(period=None, sequence="order"))), two())
    assert "--sequence order" in notes_of(prepared(data.assign(order=coded("DP", "PD")), period=None))


def test_people_who_never_started_are_counted():
    data = pd.concat([pd.read_csv(WIDE), pd.DataFrame({"id": [23, 24], "first": ["Drug", ""]})])
    trial = answered(data, "Yes")
    assert list(sequences(trial).values()) == [13, 10]
    assert [(each.reason, len(each.rows)) for each in trial.left_out] == [("no treatment recorded", 1)]


def test_two_of_three_treatments_for_each_person():
    frame = three().query("period < 3").assign(order=lambda d: d.groupby("id").treatment.transform("-".join))
    trial = answered(wide(frame, "treatment", "{block}_{visit}", order=frame.order), "Yes", all_arms=True)
    assert_holds(trial, frame)
    assert "Spinach, then Placebo" in sequences(trial)


def test_an_order_that_is_given_overrules_the_initials_and_is_in_the_provenance():
    data = wide(two(), "treatment", "{block}_{visit}", x=coded("PD", "DP"))
    orders = ("PD", ("Drug", "Placebo")), ("DP", ("Placebo", "Drug"))
    settings = within(reading=ReadOptions(shape=("treatment-columns",), orders=orders), sequence="x")
    findings = analyse_table(opened(data, settings), settings)
    assert_holds(findings.analyses[0].trial, two())
    text = squeezed(render_text(provenance_blocks(findings)))
    assert "person in column “id”; period in column “period”; sequence in column “x”" in text
    assert "--order PD Drug Placebo" in text
