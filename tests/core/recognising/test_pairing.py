"""Names propose a pair of columns, and values bear it out or not."""

import numpy as np
import pyreadstat
import pytest

from made_up_trials import PEOPLE, described, long, offered, series, wide
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from support import table_of


def correlated(names, correlation, seed=0, **others):
    generator = np.random.default_rng(seed)
    shared = np.sqrt(correlation) * generator.normal(size=PEOPLE)
    own = (np.sqrt(1 - correlation) * generator.normal(size=PEOPLE) for _ in names.split("|"))
    return wide(
        **{name: (50 + 8 * (shared + each)).round(1) for name, each in zip(names.split("|"), own, strict=True)},
        **others,
    )


@pytest.mark.parametrize(
    ("names", "correlation"),
    [
        ("W_KG|WT_FINAL", 0.7),
        ("Weight (kg)|wt_12w|wt_24w", 0.7),
        ("Nivel_hb|hb_post", 0.7),
        ("Baselinedepressionscore|Depressionindex3mths|Depressionindex6mths", 0.5),
        ("Body mass index at entry|BMI 6 months", 0.7),
        ("mass|final_weight", 0.9),
        ("entry_mass|final_weight", 0.96),
        ("LDL|t_LDL", 0.7),
        ("crp_0|crp_2w|crp_3kk|crp_6kk", 0.7),
        ("tfg.basal|tfg.4s|tfg.3m|tfg.1a", 0.7),
        ("crp_baseline|crp_3kk|crp_6kk", 0.7),
    ],
)
def test_values_pair_columns_whose_names_hardly_do(names, correlation):
    frame = correlated(names, correlation, height=series(1, 7, 55)[0])
    assert (offered(frame), described(frame).measures[0].sure) == ([names], False)


@pytest.mark.parametrize("names", ["W_KG|WT_FINAL", "mass|final_weight", "LDL|t_LDL", "Gewicht davor|Gewicht danach"])
def test_but_not_if_they_are_unrelated(names):
    assert offered(correlated(names, 0)) == []


@pytest.mark.parametrize(
    "names",
    [
        "AndroidRegionFat1|GynoidRegionFat1",
        "bmd_femur_1|bmd_radius_1",
        "bmd_femur_bl|bmd_radius_bl",
        "bmd_femur_12m|bmd_radius_12m",
        "bmd_femur_pre|bmd_radius_post",
        "FemurBMD|RadiusBMD",
        "bmd1_femur|bmd1_radius",
        "grip_left|grip_right",
        "fat_trunk|fat_legs",
        "waist_pre|hip_post",
        "fat_region1|fat_region2",
        "fev_predicted|fev_12w",
    ],
)
def test_two_things_that_go_together_are_not_two_visits(names):
    assert offered(correlated(names, 0.9)) == []


@pytest.mark.parametrize("other", ["fvc_pred", "fvc_pct_predicted_baseline", "fvc_lying_baseline"])
def test_visits_from_1_do_not_take_another_kind_of_value_as_their_baseline(other):
    assert offered(correlated(f"fvc1|fvc2|fvc3|{other}", 0.8)) == ["fvc1|fvc2|fvc3"]


def test_what_is_labelled_as_a_baseline_is_no_follow_up(tmp_path):
    labels = {"sbp1": "SBP at baseline", "sbp2": "SBP at baseline, repeated", "sbp3": "SBP 12 weeks from baseline"}
    pyreadstat.write_sav(wide("sbp1|sbp2|sbp3"), tmp_path / "trial.sav", column_labels=labels)
    (measure,) = describe(table_of(tmp_path / "trial.sav"), Settings()).measures
    assert (measure.baseline, measure.visits) == ("sbp1", ("sbp3",))


@pytest.mark.parametrize("numbers", ["_1|_2", "_T1|_T2", "0|1"])
@pytest.mark.parametrize("scaled", [lambda raw: (3 * raw + 20).round(), lambda raw: raw + 2, lambda raw: raw / 50 - 1])
def test_scaled_scores_are_a_measure_of_their_own(numbers, scaled):
    frame = wide("vocab_pre|vocab_post")
    first, second = (f"vocab{each}" for each in numbers.split("|"))
    frame = frame.assign(**{first: scaled(frame.vocab_pre), second: scaled(frame.vocab_post)})
    assert offered(frame) == ["vocab_pre|vocab_post", f"{first}|{second}"]


def test_numbered_visits_between_named_ones_are_kept():
    assert offered(wide("bdi_pre|bdi_1|bdi_2|bdi_post")) == ["bdi_pre|bdi_1|bdi_2|bdi_post"]


@pytest.mark.parametrize("names", ["sbp_pre|sbp_post", "sbp0|sbp12", "sbp_bl|sbp_xyz"])
def test_thresholds_of_a_measure_are_not_its_visits(names):
    frame = wide(names)
    flags = {f"sbp{cut}": (frame.iloc[:, -1] > cut).astype(int) for cut in (45, 50, 55)}
    assert offered(frame.assign(**flags)) == [names]


@pytest.mark.parametrize("change", [lambda post: 100 - post, lambda post: post / 100])
def test_plain_names_are_in_doubt_where_the_values_speak_against_them(change):
    frame = wide("qol_pre|qol_post")
    (measure,) = described(frame.assign(qol_post=change(frame.qol_post))).measures
    assert (measure.baseline, measure.sure) == ("qol_pre", False)


def test_the_letter_of_a_repeated_heading_is_no_time():
    answers = np.random.default_rng(0).integers(0, 5, (PEOPLE, 70))
    lines = [",".join(map(str, row)) for row in ([*range(1, 36)] * 2, *answers)]
    found = describe(table_of("\n".join(lines), header_row=1), Settings())
    assert (found.arm, found.measures) == (None, ())


@pytest.mark.parametrize("arm", ["arm", "snack"])
@pytest.mark.parametrize("shift", [-45, -10, 10, 300])
@pytest.mark.parametrize(
    "names", ["pre|post", "pain1|pain2", "W_KG|WT_FINAL", "mass|final_weight", "qol_bl|qol", "il_3|il_9", "ldl_A|ldl_B"]
)
def test_the_size_of_the_effect_changes_no_offer(names, shift, arm):
    frame = wide(names, "grip_0|grip_6", arm=np.resize(["Almonds", "Biscuits"], PEOPLE)).rename(columns={"arm": arm})
    frame = frame.drop(columns=["grip_0", "grip_6"]) if "ldl" in names else frame
    before, followup = described(frame), names.split("|")[1]
    assert before.arm == arm
    assert names in offered(frame)
    frame.loc[frame[arm] == "Almonds", followup] += shift
    assert described(frame) == before


@pytest.mark.parametrize("shift", [-45, 300])
def test_nor_in_a_long_file(shift):
    frame = long([4, 8]).assign(base=np.repeat(series(3)[2], 2), other=np.ravel(series(2, 5), "F"))
    before = described(frame)
    assert (before.measures[0].value, before.measures[0].baseline) == ("score", "base")
    frame.loc[frame.arm == "Drug", "score"] += shift
    assert described(frame) == before


@pytest.mark.parametrize(
    ("names", "label"), [("base|sbp1|sbp2", "Blood pressure"), ("base|sbp_6w|sbp_12w", "SBP 6 weeks from baseline")]
)
def test_a_label_that_only_sounds_like_a_baseline_does_not_make_one(names, label, tmp_path):
    pyreadstat.write_sav(wide(names), tmp_path / "trial.sav", column_labels={names.split("|")[1]: label})
    (measure,) = describe(table_of(tmp_path / "trial.sav"), Settings()).measures
    assert "|".join((measure.baseline, *measure.visits)) == names


@pytest.mark.parametrize("names", ["MoCA A (total)|MoCA B (total)|MoCA C (total)", "HAM I|HAM II|HAM III|HAM IV"])
def test_visits_may_be_counted_in_letters_beside_other_measures(names):
    before, after = series(2, 7, 5)
    frame = correlated(names, 0.7, pain_pre=before, pain_post=after)
    assert sorted(offered(frame)) == [names, "pain_pre|pain_post"]
    assert [each.sure for each in described(frame).measures if each.baseline in names] == [False]


def test_lettered_columns_that_are_unrelated_are_no_visits():
    assert offered(correlated("Vitamin A (serum)|Vitamin B (serum)|Vitamin C (serum)", 0)) == []


@pytest.mark.parametrize("names", ["pain_post|pain_fu", "BMD_femur|BMD_radius", "chol_total|chol_ldl"])
def test_neither_a_post_test_nor_a_part_is_a_baseline(names):
    assert offered(correlated(names, 0.8)) == []


@pytest.mark.parametrize(
    "names",
    [
        "pain_fu0|pain_fu1",
        "wt_b|wt_f",
        "GFR_Basis|GFR_6Mo|GFR_1J|GFR_2J",
        "EVA ini|EVA fin",
        "VAS pre|VAS immediately after",
    ],
)
def test_short_words_for_when(names):
    assert offered(correlated(names, 0.7)) == [names]


def test_bare_numbers_leave_no_doubt_only_as_visits_1_and_2():
    assert [described(correlated(names, 0.7)).measures[0].sure for names in ("fev1|fev2", "fev1|fev6")] == [True, False]


def test_visits_from_1_take_no_baseline_that_is_unrelated_to_them():
    assert offered(correlated("time1|time2", 0.7, stigma_bl=series(1, 7)[0])) == ["time1|time2"]
