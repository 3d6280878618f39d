import numpy as np
import pandas as pd
import pytest

from made_up_trials import long
from prepost_core.model.settings.outcome import Outcome
from prepost_core.recognising.clusters import unnamed_cluster
from support import REFERENCE, notes_of, settings_for, table_of, trial_of

CLUSTERS = REFERENCE / "synthetic" / "clusters.csv"


def found(arms, **columns):
    table = table_of(pd.DataFrame({"arm": arms, **columns}).to_csv(index=False))
    return unnamed_cluster(table, np.arange(len(arms)), np.asarray(arms), ["arm"])


@pytest.mark.parametrize(("clusters", "size"), [(4, 10), (14, 8), (300, 2), (50, 600)])
def test_units_that_hold_one_arm_are_found_in_any_order(clusters, size):
    generator = np.random.default_rng(0)
    units = generator.permutation(np.repeat(np.arange(clusters), size))
    others = {"age": generator.integers(20, 80, len(units)), "pre": generator.normal(size=len(units))}
    assert found(units % 2, **others, x=[f"U{unit}" for unit in units]) == "x"


@pytest.mark.parametrize(("pairs", "expected"), [(8, None), (10, "x")])
def test_the_chance_of_so_many_pure_units_must_be_under_one_in_a_thousand(pairs, expected):
    units = np.repeat(np.arange(pairs), 2)  # each is pure with chance 1/2: 1/256 and 1/1024
    assert found(units % 2, x=units) == expected


@pytest.mark.parametrize(("mixed", "expected"), [(2, "x"), (3, None)])
def test_nine_in_ten_units_must_be_pure(mixed, expected):
    units = np.repeat(np.arange(20), 10)
    arms = units % 2
    arms[: 10 * mixed : 10] ^= 1
    assert found(arms, x=units) == expected


def test_what_is_no_cluster():
    generator = np.random.default_rng(0)
    arms, site = np.arange(400) % 2, np.arange(400) // 40
    assert not found(
        arms,
        site=site,
        stratum=[f"{each}-{arm}" for each, arm in zip(site, arms, strict=True)],
        dose=arms * generator.integers(1, 4, 400),
        label=np.where(arms, "Drug", "Placebo"),
        initials=np.minimum(np.arange(400), 340 + np.arange(400) % 20),
        tablets_left=np.where(arms, generator.integers(1, 9, 400).astype(str), ""),
        dose_group=arms * generator.integers(1, 4, 400),
    )


@pytest.mark.parametrize("name", ["clinic", "x"])
@pytest.mark.parametrize("label", ["{unit}", "K{unit:02}", "{pair}{side}", "Health post {unit}"])
def test_clinics_that_were_matched_in_pairs_are_found(name, label):
    units = np.repeat(np.arange(12), 10)
    labels = [label.format(unit=unit, pair=unit // 2 + 1, side=unit % 2 + 1) for unit in units]
    assert found(units % 2, district=units // 2, **{name: labels}) == name


@pytest.mark.parametrize("label", ["{site} {arm}", "{arm}_{site}", "{arm[0]}{site}"])
def test_a_stratum_whose_labels_spell_out_the_arm_is_no_cluster(label):
    arms, site = np.arange(120) % 2, np.arange(120) // 20
    labels = [label.format(site=each, arm=["Placebo", "Drug"][arm]) for each, arm in zip(site, arms, strict=True)]
    assert found(arms, arm=np.array(["Placebo", "Drug"])[arms], site=site, cell=labels) is None


@pytest.mark.parametrize("name", ["therapy_group", "Therapist ID", "yogaClass", "Kursgruppe"])
@pytest.mark.parametrize("others", ["", "0", "none", "waiting list"])
@pytest.mark.parametrize("arms", [2, 3])
def test_groups_in_some_arms_only_are_found_by_their_name(name, others, arms):
    arm = np.arange(90) % arms
    groups = np.where(arm, (10 * arm + np.arange(90) // 18).astype(str), others)
    assert found(arm, **{name: groups}) == name
    assert found(arm, visits_made=groups) is None


@pytest.mark.parametrize(
    ("name", "form"),
    [("x", "%Y-%m-%d"), ("x", "%d/%m/%Y"), ("x", "%d%b%Y"), ("x", "%B %d, %Y"), ("x", "%Y%m%d"), ("StartDate", "%j")],
)
def test_a_date_is_never_proposed(name, form):
    units = np.repeat(np.arange(12), 10)
    days = pd.Timestamp("2024-01-08") + pd.to_timedelta(7 * units, "D")
    assert found(units % 2, **{name: days.strftime(form)}) is None


def test_the_clinic_is_named_before_what_describes_it_and_pairs_do_not_hide_it():
    units = np.repeat(np.arange(12), 10)
    assert found(units % 2, beds=100 + 7 * units, pair=units // 2, clinic=units) == "clinic"


def test_individually_randomized_trials_raise_nothing():
    generator = np.random.default_rng(1)
    for people in (12, 30, 100):
        columns = {f"x{index}": generator.integers(0, 2 + index, people) for index in range(60)}
        assert found(np.arange(people) % 2, **columns) is None


def test_an_analysis_warns_of_them_until_the_user_has_answered():
    def warned(**answer):
        settings = settings_for(Outcome("sbp_0", "sbp_12m"), control="Usual care", **answer)
        return "“clinic” are nearly always in the same arm" in notes_of(trial_of(CLUSTERS, settings))

    assert (warned(), warned(factors=("clinic",))) == (True, True)
    assert (warned(cluster="clinic"), warned(individual=True)) == (False, False)


def test_a_long_file_is_searched_on_one_row_for_each_person():
    frame = long(["pre", "post", "later"]).assign(initials=lambda rows: "P" + rows.id.astype(str))
    settings = settings_for(Outcome("pre", "post", "score"), id="id", time="visit")
    assert "same arm" not in notes_of(trial_of(frame.to_csv(index=False), settings))
    frame["ward"] = frame.id % 8
    assert "“ward” are nearly always" in notes_of(trial_of(frame.to_csv(index=False), settings))


@pytest.mark.parametrize("label", ["{pair}{letter}", "P{pair}-{number}", "Clinic {pair} {side}"])
@pytest.mark.parametrize("names", [("Usual", "New"), ("0", "1")])
def test_a_suffix_that_only_tells_a_pairs_clinics_apart_does_not_spell_out_the_arm(label, names):
    units = np.repeat(np.arange(12), 10)
    arms, pairs = units % 2, units // 2 + 1
    labels = [
        label.format(pair=pair, letter="ab"[arm], number=arm + 1, side=["East", "West"][arm])
        for pair, arm in zip(pairs, arms, strict=True)
    ]
    assert found(arms, arm=np.array(names)[arms], region=pairs, x=labels) == "x"


@pytest.mark.parametrize("strays", [0, 3])
@pytest.mark.parametrize("others", ["", "none", "own {person}"])
def test_groups_in_one_arm_are_found_beside_codes_of_one_and_a_few_strays(others, strays):
    arms = np.repeat([0, 1], 48)
    groups = [f"G{person // 8}" if arm else others.format(person=person) for person, arm in enumerate(arms)]
    groups[:strays] = ["G6", "G6", "G7"][:strays]
    assert found(arms, therapy_group=groups) == "therapy_group"
