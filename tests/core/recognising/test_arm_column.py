import numpy as np
import pyreadstat
import pytest
from scipy.stats import binom

from made_up_trials import PEOPLE, described, series, wide
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from prepost_core.recognising.arm_column import named_control
from prepost_core.recognising.arms.evidence import balance
from support import table_of


@pytest.mark.parametrize(
    "labels",
    [
        "Placebo|Drug",
        "TAU|BtheB",
        "CNTL|MA",
        "Cont|CBT|FT",
        "business-as-usual|standardized",
        "Usual care|Usual care + exercise",
        "Standard care|Standard care plus app",
        "Wait-list control|CBT",
        "Sham tDCS|Active tDCS",
        "Placebo + CBT|Sertraline + CBT",
        "Education (control)|Exercise",
        "No exercise|Exercise",
        "No treatment|Splint",
        "Placebo|Standard|New",
        "Control|Motor control exercise",
        "Kontrollgruppe|Interventionsgruppe",
        "Grupo control|Grupo experimental",
        "témoin|traité",
        "对照组|试验组",
    ],
)
def test_a_label_can_say_which_arm_is_the_control(labels):
    assert named_control(sorted(labels.split("|"))) == labels.split("|")[0]


@pytest.mark.parametrize(
    "labels",
    [
        "0|1",
        "A|B",
        "C|T",
        "No|Yes",
        "Morphine|Fentanyl",
        "Motor control exercise|Graded activity",
        "Tight control|Relaxed",
        "Standard dose|High dose",
        "Placebo|Waitlist|Drug",
        "Usual care|Sham needling|Needling",
        "No sugar|Low fat",
    ],
)
def test_otherwise_the_control_is_not_guessed(labels):
    assert named_control(labels.split("|")) is None


def columns(**levels):
    generator = np.random.default_rng(3)
    drawn = {name: generator.permutation(np.resize(each.split("|"), PEOPLE)) for name, each in levels.items()}
    return wide("pre|post").drop(columns="arm").assign(**drawn)


@pytest.mark.parametrize(
    ("levels", "sure"),
    [
        ({"sex": "M|F", "age_group": "old|young", "group": "1|2"}, True),
        ({"drug": "No|Yes", "treatment": "TAU|BtheB"}, True),
        ({"treatment_completed": "0|1", "Randomisation": "A|B|C"}, True),
        ({"comorbidity": "none|some", "x": "Placebo|Aspirin"}, True),
        ({"Geschlecht": "m|w", "Versuchsgruppe": "A|B"}, True),
        ({"site": "1|2", "TRT01P": "A|B"}, True),
        ({"group": "1|2", "treatment": "A|B"}, False),
        ({"sex": "M|F", "x": "A|B"}, False),
    ],
)
def test_the_arm_is_the_last_column_here(levels, sure):
    found = described(columns(**levels))
    assert (found.arm, found.arm_is_sure) == (list(levels)[-1], sure)


def test_a_code_beside_its_label_leaves_no_doubt():
    frame = columns(arm="Yoga|Walking")
    found = described(frame.assign(trt=frame.arm.map({"Yoga": 1, "Walking": 2})))
    assert (found.arm, found.arm_is_sure) == ("arm", True)


def test_a_label_that_one_person_has_is_marked():
    frame = wide("pre|post")
    frame.loc[0, "arm"] = "Plac"
    found = described(frame)
    assert [(arm.label, arm.people) for arm in found.arms if arm.stray] == [("Plac", 1)]
    assert found.control == "Placebo"


@pytest.mark.parametrize(
    ("heading", "codes", "control"),
    [
        ("GROUP (Control=0, Treatment=1)", "0|1", "0"),
        ("Group (Treatment=0, Control=1)", "0|1", "1"),
        ("Arm [1 = exercise; 2 = usual care]", "1|2", "2"),
        ("Allocation 1-placebo 2-low dose 3-high dose", "1|2|3", "1"),
        ("Group: 1: yoga, 2: waiting list", "1|2", "2"),
        ("Grupo (1 intervención / 2 control)", "1|2", "2"),
        ("Treatment=1 Control=2 (as randomized)", "1|2", "2"),
        ("Treatment (T) Control (C)", "C|T", "C"),
        ("Arm (A=placebo, B=aspirin)", "A|B", "A"),
        ("group (0=control)", "0|1", "0"),
        ("Group (1=placebo, 2=drug 10 mg)", "1|2", "1"),
        ("group (1=treatment)", "0|1", None),
        ("Intervention (1=yes, 0=no)", "0|1", None),
        ("Arm (1=motor control exercise, 2=walking)", "1|2", None),
        ("Treatment or control (1/2)", "1|2", None),
        ("Drug or placebo (1 or 2)", "1|2", None),
        ("Treatment vs control 0 1", "0|1", None),
        ("Treatment (1) control (2) group", "1|2", None),
    ],
)
def test_a_heading_can_say_which_code_is_the_control(heading, codes, control):
    found = described(columns(**{"Sex (1=male, 2=female)": "1|2", heading: codes}))
    assert (found.arm, found.control) == (heading, control)


def test_so_can_a_variables_label(tmp_path):
    frame = wide("pre|post", arm=np.resize([1, 2], PEOPLE))
    pyreadstat.write_sav(frame, tmp_path / "trial.sav", column_labels={"arm": "1 = Splint, 2 = Control"})
    assert describe(table_of(tmp_path / "trial.sav"), Settings()).control == "2"


@pytest.mark.parametrize(
    "decoy",
    [
        {"income_group": "Less than $50,000|Greater than $50,000"},
        {"agegroup": "1|2"},
        {"parity group": "<2|2-3|4+"},
        {"EducationGroup": "low|high"},
        {"wealth_group": "poor|rich"},
        {"covid": "yes|no|no"},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "arm", [{"voucher": "0%|15%|30%"}, {"subsidy": "0|10|20"}, {"snack": "almonds|biscuits|crackers"}, {"expgp": "1|2"}]
)
def test_groups_of_people_do_not_hide_an_arm_with_an_unusual_name(arm, decoy):
    assert described(columns(**decoy, **arm)).arm == next(iter(arm))


def halves(values):
    return (values > np.median(values)).astype(int)


@pytest.mark.parametrize(
    "others",
    [
        lambda frame: {"high": halves(frame.sbp_pre)},
        lambda frame: {"pressure group": halves(frame.sbp_pre)},
        lambda frame: {"sbp_high": halves(frame.sbp_post)},
        lambda frame: {"frail": halves(frame.sbp_pre + series(1, 4, 15)[0])},
        lambda frame: {"waist": (waist := series(1, 5)[0]), "obese": halves(waist)},
        lambda frame: {"sex": np.resize([1, 2], PEOPLE), "year": np.resize([1, 2, 3], PEOPLE)},
        lambda frame: {"diabetic": np.resize([0, 0, 0, 1], PEOPLE)},
        lambda frame: {name: np.resize([0, 1], PEOPLE) for name in ("q1", "q2")},
        lambda frame: {name: halves(series(1, seed)[0]) for seed, name in enumerate(("cough", "fever", "rash"), 1)},
    ],
)
def test_no_arm_is_offered_rather_than_a_poor_one(others):
    frame = wide("sbp_pre|sbp_post").drop(columns="arm")
    assert described(frame.assign(**others(frame))).arm is None


@pytest.mark.parametrize("arm", [lambda frame: halves(frame.pre), lambda frame: np.resize([0] * 11 + [1], PEOPLE)])
def test_a_clear_name_is_in_doubt_if_the_groups_do_not_look_randomized(arm):
    frame = wide("pre|post")
    found = described(frame.assign(arm=arm(frame)))
    assert (found.arm, found.arm_is_sure) == ("arm", False)


def test_a_dose_that_follows_from_the_arm_leaves_no_doubt():
    frame = wide("pre|post").sort_values("arm").assign(id=range(PEOPLE))
    assert described(frame.assign(minutes=series(1, 3)[0] + 100 * (frame.arm == "Drug"))).arm_is_sure


def test_the_odds_of_balance_are_those_of_the_binomial():
    assert balance([31, 29]) == pytest.approx(np.log(binom.pmf(31, 60, 0.5) * 61))


def test_a_yes_or_no_beside_other_facts_is_offered_only_if_it_is_as_even_as_blocks_make_it():
    frame = wide("pre|post").drop(columns="arm")
    frame.insert(1, "sex", np.resize([0, 0, 1], PEOPLE))
    frame.insert(2, "garden", np.resize([0, 1], PEOPLE))
    assert described(frame).arm == "garden"
    frame.loc[0, "garden"] = 1
    assert described(frame).arm is None
    assert described(frame.drop(columns="sex")).arm == "garden"


@pytest.mark.parametrize("other", [{"Eye": "Left|Right"}, {"Chronic condition": "yes|no"}, {"Hypertension": "0|1"}])
def test_a_side_or_an_illness_is_no_arm(other):
    assert described(columns(**other)).arm is None


def test_a_dose_that_differs_for_everyone_is_no_arm():
    frame = wide("pre|post").drop(columns="arm").head(12)
    assert described(frame.assign(dose=np.arange(12) * 7 % 12 + 20)).arm is None
