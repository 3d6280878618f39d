"""Clusters whose numbers restart, and people who were only treated in groups."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from reports import block_of, words_of
from support import REFERENCE, findings_of, random_trial, run, settings_for

THERAPY = REFERENCE / "misleading" / "therapy-groups.csv"
# R: clubSandwich's CR2, with everyone on the waiting list a cluster of one.
IN_GROUPS = pytest.approx((-2.307874085, 1.504143089, 18.42396162))


def schools(*counts):
    """Each arm numbers its own from 1."""
    arms = np.repeat(["Placebo", "Drug", "Diet"][: len(counts)], [5 * count for count in counts])
    numbers = np.concatenate([np.repeat(np.arange(1, count + 1), 5) for count in counts])
    return random_trial(1, len(arms), 0).assign(arm=arms, school=numbers)


@pytest.mark.parametrize("counts", [(6, 6), (6, 12), (18, 6), (4, 4, 16)])
def test_numbers_that_restart_are_doubted_under_any_allocation(counts):
    def analysed(**answer):
        return run(schools(*counts), cluster="school", all_arms=True, **answer)

    assert any("--clusters-restart yes" in note for note in analysed().notes)
    assert analysed(clusters_restart=True).clusters.clusters == sum(counts)
    assert not any("may restart" in note for note in analysed(clusters_restart=False).notes)


def test_a_few_shared_clusters_raise_no_question():
    frame = schools(8, 8)
    frame["school"] += 6 * (frame.arm == "Drug")
    notes = " ".join(run(frame, cluster="school").notes)
    assert "2 of the 14 clusters" in notes
    assert "restart" not in notes


@pytest.mark.parametrize("no_group", ["0", "waiting", "G1"])
def test_one_value_throughout_an_arm_means_no_group_only_if_the_user_says_so(no_group):
    frame = pd.read_csv(THERAPY).fillna({"therapy_group": no_group})
    unsaid = run(frame, control="Waitlist", cluster="therapy_group")
    assert unsaid.primary.unavailable
    assert any("--treated-in-groups" in note for note in unsaid.notes)
    said = run(frame, control="Waitlist", cluster="therapy_group", treated_in_groups=True).primary
    assert (said.estimate, said.se, said.df) == IN_GROUPS


def test_groups_in_one_arm_were_not_randomized():
    findings = findings_of(THERAPY, settings_for(control="Waitlist", cluster="therapy_group"))
    primary, words = findings.analyses[0].primary, words_of(findings)
    assert (primary.estimate, primary.se, primary.df) == IN_GROUPS
    assert "randomized individually. Those in Group CBT were then treated in groups" in words
    assert "Treatment was delivered in 6 groups in Group CBT." in words
    assert "randomized in clusters" not in words
    assert "66" not in words_of(findings, "summary", "participants")


def test_groups_in_every_arm_were_randomized_unless_the_user_says_otherwise():
    def words(**roles):
        settings = settings_for(cluster="school", clusters_restart=True, **roles)
        return words_of(findings_of(schools(6, 6).to_csv(index=False), settings), "manuscript")

    assert "randomized in clusters" in words()
    assert "randomized individually and were then treated in groups" in words(treated_in_groups=True)


def test_a_cluster_that_is_excluded_whole_stays_in_the_counts():
    kept = (Filter("pp", ("Y",)),)
    settings = settings_for(Outcome("sbp_0", "sbp_3"), control="Usual", cluster="clinic", filters=kept)
    findings = findings_of(REFERENCE / "misleading" / "cluster-excluded.csv", settings)
    words = words_of(findings)
    assert "in the usual arm) from 15 of the 16 clusters" in words
    assert (
        "There were 16 clusters (8 in the Coach arm and 8 in the usual arm), of which 1 was excluded entirely." in words
    )
    flow = block_of(findings, "flow")
    assert "Clusters (clinic): 16" in flow.everyone
    assigned, excluded, *_ = flow.rows_of_arms[0][1]
    assert assigned.endswith("in 8 clusters")
    assert "Entire clusters excluded: 1\nRemaining: 7 clusters" in excluded


def test_a_cluster_counts_under_the_reason_that_took_its_last_person():
    frame = schools(6, 6)
    in_school = (frame.arm == "Drug") & (frame.school == 2)
    frame["moved"] = np.where(in_school & (frame.index % 2 == 0), "Y", "N")
    frame["closed"] = np.where(in_school, "Y", "N")
    trial = run(frame, cluster="school", clusters_restart=True, exclude={"moved": ["Y"], "closed": ["Y"]}).trial
    assert [group.clusters for group in trial.excluded] == [(), (0, 1)]


@pytest.mark.parametrize(("added", "warned"), [(12, False), (13, True)])
def test_one_cluster_with_over_a_third_of_its_arm_is_cautioned(added, warned):
    frame = schools(8, 8)  # 5 of 40, and so 17 of 52 or 18 of 53
    frame = pd.concat([frame, random_trial(2, added, 0).assign(school=1)])
    notes = " ".join(run(frame, cluster="school", clusters_restart=True).notes)
    assert ("One cluster holds 34% of the people analysed in “Placebo”" in notes) == warned


def test_controls_with_a_code_each_were_not_randomized_in_clusters():
    frame = pd.read_csv(THERAPY)
    frame["therapy_group"] = frame.therapy_group.fillna("alone " + frame.id.astype(str))
    analysis = run(frame, control="Waitlist", cluster="therapy_group")
    assert (analysis.primary.estimate, analysis.primary.se, analysis.primary.df) == IN_GROUPS
    assert not analysis.clusters.randomized


def test_the_sample_with_one_large_cluster_is_cautioned():
    notes = run(
        pd.read_csv(REFERENCE / "misleading" / "one-large-cluster.csv"), control="Usual", cluster="clinic"
    ).notes
    assert any("One cluster holds" in note for note in notes)
