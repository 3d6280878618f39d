"""Columns of two values are offered beside the measures, and change nothing else that is found."""

from dataclasses import replace

import numpy as np

from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from support import random_trial, table_of


def found_in(frame):
    return describe(table_of(frame.to_csv(index=False)), Settings())


def answers(seed, *values, size=50):
    return np.random.default_rng(seed).choice(values, size)


def test_a_wide_file_offers_what_may_be_an_outcome():
    plain = random_trial(1)
    found = found_in(
        plain.assign(
            sex=answers(1, "F", "M"),
            smoker_baseline=answers(2, "Yes", "No"),
            dummy=(plain.arm == "Drug") * 1,
            grade=answers(3, "mild", "moderate", "severe"),
            healed=answers(4, "Yes", "yes", "No", "", "NA"),
            fell=answers(5, 0, 1),
            rash="No",
            consented="Y",
        )
    )
    assert [each.name for each in found.yes_no] == ["healed", "fell", "rash"]
    assert found.yes_no[0].outcome().baseline is None
    assert replace(found, yes_no=()) == found_in(plain)


def test_a_long_file_offers_each_at_the_visits_that_have_it():
    wide = random_trial(1).rename(columns={"pre": "baseline", "post": "week 6"}).reset_index(names="id")
    wide = wide.assign(**{"week 12": wide["week 6"] + answers(9, 1, 2, 3)}, died=answers(1, "Y", "N"))
    long = wide.melt(["id", "arm", "died"], var_name="visit", value_name="pain")
    later = long.visit != "baseline"
    long = long.assign(ill=answers(2, "Y", "N", size=150), sick=np.where(later, answers(3, "Y", "N", size=150), ""))
    offered = {each.value: (each.baseline, each.visits) for each in found_in(long).yes_no}
    both = "week 6", "week 12"
    assert offered == {"died": ("", ("week 12",)), "ill": ("baseline", both), "sick": ("", both)}
