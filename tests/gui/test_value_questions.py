"""Values that are not what they seem reach their right numbers through the window."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import statsmodels.formula.api as smf

from support import REFERENCE, random_trial, saved

MISREADS = REFERENCE / "misreads"


def ancova(frame, more=""):
    fit = smf.ols(f"post ~ treated + pre {more}", frame.assign(treated=1 * (frame.arm != "Placebo"))).fit()
    return pytest.approx(fit.params["treated"], rel=1e-6)


def estimate(person):
    return person.window.session.findings.analyses[0].primary.estimate


def test_one_button_converts_hba1c(person):
    long = pd.read_csv(MISREADS / "two-units.csv")
    long["y"] = np.where(long.unit == "%", long.y, 0.09148 * long.y + 2.152)
    person.open_to_results(MISREADS / "two-units.csv")
    assert person.window.session.findings is None
    person.click("Convert to %")
    assert estimate(person) == ancova(long.pivot_table("y", ["id", "arm"], "visit").reset_index())
    person.tab("Data")
    person.click("Ask again")
    assert person.find("Convert to mmol/mol").isEnabled()


def test_a_factor_is_typed_for_the_unit_that_was_chosen(person, tmp_path):
    frame, molar = random_trial(2), np.arange(50) % 3 == 0
    mixed = frame.assign(unit=np.where(molar, "mmol/L", "mg/dL"))
    mixed.loc[molar, ["pre", "post"]] /= 20
    person.open_to_results(saved(mixed, tmp_path))
    person.click("Use mmol/L instead")
    person.click("Convert to mmol/L")
    assert "must be a number above zero" in person.reads()
    person.type("Factor for mg/dL", "0,05")
    person.click("Convert to mmol/L")
    assert estimate(person) == ancova(frame.assign(pre=frame.pre / 20, post=frame.post / 20))


def test_units_that_were_converted_already_are_confirmed(person, tmp_path):
    frame = random_trial(2).assign(unit=np.resize(["kg", "lb"], 50))
    person.open_to_results(saved(frame, tmp_path))
    person.click("They are in one unit already")
    assert "Check their units" not in person.reads()
    assert estimate(person) == ancova(frame)


def test_nines_in_an_item_are_made_missing(person, tmp_path):
    generator = np.random.default_rng(1)
    frame = random_trial(1, 40, 40).assign(pre=generator.integers(0, 4, 80), post=generator.integers(0, 4, 80))
    frame.loc[[3, 50], "post"], frame.loc[7, "pre"] = 9, 8
    person.open_to_results(saved(frame, tmp_path))
    person.click("Treat all 2 codes as missing")
    assert estimate(person) == ancova(frame.drop(index=[3, 7, 50]))


def test_an_unusual_code_goes_with_the_usual_ones(person, tmp_path):
    frame = random_trial(1).round(1)
    frame.loc[[3, 4, 30], "post"] = 444, 888, 999
    person.open_to_results(saved(frame, tmp_path))
    person.click("Treat all 3 codes as missing")
    assert estimate(person) == ancova(frame.drop(index=[3, 4, 30]))


@pytest.mark.parametrize(("answer", "last"), [("They differ: keep them apart", 1), ("They mean the same", 2)])
def test_two_sites_with_one_label(person, answer, last):
    frame = pyreadstat.read_sav(MISREADS / "two-codes-one-label.sav")[0]
    person.open_to_results(MISREADS / "two-codes-one-label.sav")
    person.tick("Categories, such as site", "site")
    person.click(answer)
    assert estimate(person) == ancova(frame.assign(site=frame.site.clip(lower=last)), "+ C(site)")


def test_two_control_arms_with_one_label(person, tmp_path):
    frame = random_trial(1, 30, 30).assign(arm=np.repeat([1, 2, 3], [15, 15, 30]))
    labels = {"arm": {1: "Placebo", 2: "Placebo", 3: "Drug"}}
    pyreadstat.write_sav(frame, tmp_path / "trial.sav", variable_value_labels=labels)
    person.open_to_results(tmp_path / "trial.sav")
    person.click("They differ: keep them apart")
    person.choose("Control", "Placebo (code 1)")
    person.click("Only Drug")
    assert estimate(person) == ancova(frame[frame.arm != 2].replace({"arm": {1: "Placebo"}}))


def test_scores_out_of_two_maximums(person, tmp_path):
    frame, maximum = (random_trial(3).set_index("arm") // 10).astype(int).reset_index(), np.resize([20, 25], 50)
    written = {name: [f"{a} / {b}" for a, b in zip(frame[name], maximum, strict=True)] for name in ("pre", "post")}
    person.open_to_results(saved(frame.assign(**written), tmp_path))
    person.click("As a percentage")
    assert estimate(person) == ancova(frame.assign(pre=100 * frame.pre / maximum, post=100 * frame.post / maximum))


def test_decimals_with_a_slash_in_latin_digits(person, tmp_path):
    frame = random_trial(3).round(1)
    written = {name: frame[name].astype(str).str.replace(".", "/") for name in ("pre", "post")}
    person.open_to_results(saved(frame.assign(**written), tmp_path))
    person.click("The slash is a decimal mark")
    assert estimate(person) == ancova(frame)


def test_a_ten_with_a_footnote(person, tmp_path):
    frame = random_trial(3).round()
    frame.loc[0, "post"] = 10
    person.open_to_results(saved(frame.assign(post=["10²", *frame.post[1:]]), tmp_path))
    person.click("It marks a footnote")
    assert estimate(person) == ancova(frame)
