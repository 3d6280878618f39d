import numpy as np
import pytest

from made_up_trials import PEOPLE, described, wide
from prepost_core.recognising.arm_column import named_control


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
