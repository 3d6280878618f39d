import numpy as np
import pyreadstat
import pytest

from made_up_trials import PEOPLE, described, offered, series, wide
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from support import table_of

CLEAR = [
    "pre|post",
    "PreScore|PostScore",
    "pretest|posttest",
    "Pre-test|Post-test|Follow-up",
    "Prewt|Postwt",
    "bdipre|bdipost|bdifu",
    "bdi.pre|bdi.2m|bdi.3m|bdi.12m",
    "BL.PD.avg|V3.PD.avg|V5.PD.avg",
    "hba1c_bl|hba1c_12w|hba1c_6m",
    "HbA1c (%) at baseline|HbA1c (%) at 3 months|HbA1c (%) at 1 year",
    "phq9_pre|phq9_post|phq9_6m",
    "phq9_bl|phq9_fu1|phq9_fu2",
    "phq9_0|phq9_6|phq9_12",
    "PHQ-9 Baseline|PHQ-9 Week 6|PHQ-9 Week 12",
    "T0_SF36|T1_SF36|T2_SF36",
    "pain_pre|pain_post_6m",
    "6MWT_pre|6MWT_post",
    "walk_6m_pre|walk_6m_post",
    "sbp24h_w0|sbp24h_w4|sbp24h_w12",
    "FEV1_0|FEV1_12|FEV1_24",
    "fev10|fev112|fev124",
    "t3_before|t3_after",
    "VAS_T1|VAS_T2",
    "epworth1|epworth2",
    "w0|w4|w10|w24",
    "t0|t0.5|t1|t1.5|t2",
    "Pretest|Posttest|Delayed posttest",
    "day_-1|day_1|day_7",
    "hr_0|hr_6|hr_12",
    "week 0|week 2|week 12",
    "Baseline|3 months|6 months",
    "a_pain0|b_pain5|c_pain120",
    "vas_preop|vas_30min|vas_2h|vas_24h|vas_pod3",
    "start_weight|end_weight",
    "Initial weight (kg)|Final weight (kg)",
    "pres_pre|pres_pst",
    "Preoperative pain|Postoperative pain",
    "Hb pre-operative|Hb 1PO|Hb 3PO|Hb 10PO",
    "EVA préopératoire|EVA postopératoire",
    "jump_pretraining|jump_posttraining",
    "crp.baseline|crp.6w|crp.6m|crp.1a|crp.5a",
    "score_baseline|score_midline|score_endline",
    "Gewicht vorher|Gewicht nachher",
    "Schmerz_Baseline|Schmerz_6Wochen|Schmerz_3Monate",
    "douleur_J0|douleur_J7|douleur_J30",
    "EVA_J0|EVA_M3|EVA_M6",
    "poids avant|poids après",
    "peso_basal|peso_3meses|peso_final",
    "dor_pré|dor_pós",
    "dolore prima|dolore dopo",
    "pijn_voor|pijn_na",
    "vikt före|vikt efter",
    "ağrı önce|ağrı sonra",
    "nyeri sebelum|nyeri sesudah",
    "вес до|вес после",
    "治疗前血压|治疗后血压",
    "体重_介入前|体重_介入後",
    "통증_사전|통증_사후",
]
IN_DOUBT = [
    "pk1|pk2|pk5",
    "PEGS_bl|PEGS",
    "weight|weight_6m|weight_12m",
    "phq9|phq9_fu",
    "baseline|number3m|number12m",
    "Start Abd score|end_abd",
    "base|Y1|Y2|Y3|Y4",
    "score2015|score2016",
    "week4|week8",
    "weight_A|weight_B",
    "sbpbl|sbpw4|sbpw12",
    "Gewicht davor|Gewicht danach",
]


@pytest.mark.parametrize("names", CLEAR + IN_DOUBT)
def test_a_measure_is_found_under_many_habits_of_naming(names):
    frame = wide(names, age=np.resize([41, 57, 63, 38, 72], PEOPLE))
    assert offered(frame) == [names]
    assert described(frame).measures[0].sure == (names in CLEAR)


@pytest.mark.parametrize(
    "names", ["pain_0|pain_6w|pain_3m|pain_12m", "pre|post|followup", "hba1c_bl|hba1c_12w", "k_0|k_4w|k_3m|k_1a|k_2a"]
)
def test_the_order_of_the_columns_does_not_matter(names):
    frame = wide(names)
    assert offered(frame[sorted(frame.columns)]) == offered(frame[frame.columns[::-1]]) == [names]


@pytest.mark.parametrize(
    "measures",
    [
        ["cd40|cd420|cd496", "cd80|cd820"],
        ["il61|il62", "il101|il102"],
        ["cd4|cd4_fu", "cd8|cd8_fu"],
        ["sf12_pre|sf12_post", "sf36_pre|sf36_post"],
        ["delayed_recall_pre|delayed_recall_post", "recall_pre|recall_post"],
        ["pre|post", "na_0|na_6", "po2_0|po2_6"],
        ["panas_pos_t0|panas_pos_t1", "panas_neg_t0|panas_neg_t1"],
        ["base_excess_0|base_excess_6h", "end_tidal_0|end_tidal_6h"],
        ["pre|post", "time_pre|time_post"],
        ["q1a_pre|q1a_post", "q2a_pre|q2a_post"],
        ["t1_sbp|t2_sbp", "t1_dbp|t2_dbp"],
        ["grip_left_0|grip_left_6", "grip_right_0|grip_right_6"],
    ],
)
def test_measures_are_kept_apart(measures):
    assert offered(wide(*measures)) == measures


@pytest.mark.parametrize("names", ["pre|post|baseline", "pain_bl|pain_6m|pain"])
def test_a_third_column_that_may_belong_to_a_pair_leaves_a_doubt(names):
    assert described(wide(names)).in_doubt
    assert not described(wide(names.rpartition("|")[0])).in_doubt


def test_minutes_are_not_taken_for_digits_that_run_together():
    generator = np.random.default_rng(0)
    walk = 50 + np.cumsum(generator.normal(0, [[9], [3], [1], [3]], (4, PEOPLE)), axis=0).round(1)
    assert offered(wide(**dict(zip(["hr10", "hr15", "hr20", "hr25"], walk, strict=True)))) == ["hr10|hr15|hr20|hr25"]


def test_what_is_no_outcome_is_not_offered():
    pre, post = series(2)
    frame = wide(
        "pain_0|pain_6",
        X1=np.arange(PEOPLE) + 1,
        X2=np.arange(PEOPLE) + 1,
        age_pre=pre,
        age_post=post,
        seen_pre=[f"2024-01-{1 + day % 28:02}" for day in range(PEOPLE)],
        seen_post=[f"2024-03-{1 + day % 28:02}" for day in range(PEOPLE)],
        dose_pre=5,
        dose_post=5,
        change_3=post - pre,
        change_6=pre - post,
        sysbp=2.6 * pre,
        diasbp=1.7 * post,
    )
    frame["pain_9"] = frame["pain_6"] - frame["pain_0"]
    assert offered(frame) == ["pain_0|pain_6"]


def test_totals_come_before_their_items_and_items_are_no_visits():
    generator = np.random.default_rng(0)
    items = {f"gad{item}_{when}": generator.integers(0, 4, PEOPLE) for when in ("pre", "post") for item in range(1, 8)}
    totals = {f"gad_total_{when}": sum(items[f"gad{item}_{when}"] for item in range(1, 8)) for when in ("pre", "post")}
    once = {f"q{item}": generator.integers(1, 6, PEOPLE) for item in range(1, 6)}
    found = offered(wide(**once, **items, **totals))
    assert found == ["gad_total_pre|gad_total_post", *(f"gad{item}_pre|gad{item}_post" for item in range(1, 8))]


def test_labels_speak_where_names_do_not(tmp_path):
    labels = {"v17": "Pain at 12 weeks", "x3": "Pain at baseline", "k": "Pain at 4 weeks"}
    pyreadstat.write_sav(wide("v17|x3|k"), tmp_path / "trial.sav", column_labels=labels)
    (measure,) = describe(table_of(tmp_path / "trial.sav"), Settings()).measures
    assert (measure.baseline, measure.visits, measure.sure) == ("x3", ("k", "v17"), True)


@pytest.mark.parametrize("form", ["{} €", "€{}", "{}%", "{}£"])
def test_numbers_with_a_sign_are_numbers(form):
    pre, post = ([form.format(value) for value in each] for each in series(2))
    assert offered(wide(cost_pre=pre, cost_post=post)) == ["cost_pre|cost_post"]
