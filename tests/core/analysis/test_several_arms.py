import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from fitting import fitted
from prepost_core import DataError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Trial
from prepost_gui.cli import main
from support import REFERENCE, findings_of, row, run

DOSES = REFERENCE / "synthetic" / "four-doses.csv"
NAMES = np.array(["Placebo", "A", "B", "C"])


def arms_trial(sizes=(25, 20, 30), seed=1, dropout=0.0):
    generator = np.random.default_rng(seed)
    arm = np.repeat(np.arange(len(sizes)), sizes)
    pre = generator.normal(80, 10, len(arm))
    post = 30 + (0.8 - 0.1 * arm) * pre + 4 * arm + generator.normal(0, 4 + arm)
    post[generator.random(len(arm)) < dropout] = np.nan
    return pd.DataFrame({"arm": NAMES[arm], "pre": pre, "post": post, "sex": generator.choice(["F", "M"], len(arm))})


def headlines(analysis):
    return [each.primary for each in analysis.treatments]


def test_the_plain_anova_is_scipys_dunnett_and_f():
    frame = arms_trial()
    analysis = run(frame, all_arms=True, methods="anova-post", variance="ols")
    control, *treatments = (frame.post[frame.arm == name] for name in NAMES[:3])
    expected = stats.dunnett(*treatments, control=control, rng=1)
    assert [each.p_adjusted for each in headlines(analysis)] == pytest.approx(expected.pvalue, abs=3e-4)
    assert analysis.overall[0].result.p == pytest.approx(stats.f_oneway(control, *treatments).pvalue)


def test_ancova2_gives_each_arm_its_slopes_and_adds_their_covariance():
    frame = arms_trial()
    arms, centred = np.column_stack([frame.arm == "A", frame.arm == "B"]), (frame.pre - frame.pre.mean()).to_numpy()
    fit = sm.OLS(frame.post.to_numpy(), sm.add_constant(np.c_[arms, centred, arms * centred[:, None]])).fit(
        cov_type="HC2"
    )
    expected = fit.cov_params()[1:3, 1:3] + np.outer(fit.params[4:], fit.params[4:]) * centred.var(ddof=1) / len(frame)
    found = headlines(run(frame, all_arms=True, methods="ancova2"))
    assert [each.estimate for each in found] == pytest.approx(fit.params[1:3])
    assert np.array(found[0].adjusted.covariance) == pytest.approx(expected)


def test_the_bootstrap_agrees_with_the_sandwich_in_every_arm():
    analysis = run(arms_trial((150, 120, 180)), all_arms=True, factor="sex", variance="default,bootstrap")
    for method in ("ancova1", "ancova2"):
        rows = [each for each in analysis.comparisons if each.method == method]
        assert np.array(rows[2].adjusted.covariance) == pytest.approx(np.array(rows[0].adjusted.covariance), rel=0.1)


def test_four_equal_arms_have_a_family_wise_error_near_five_percent():
    generator, arm, trials, errors = np.random.default_rng(2026), np.repeat(np.arange(4), 25), 1200, np.zeros(2)
    for _ in range(trials):
        baseline, noise = generator.standard_normal((2, 100))
        trial = Trial(tuple(NAMES), arm, baseline, (baseline + noise)[None], arm)
        rows = fitted(trial, "ancova1").results
        errors += min(each.p_adjusted for each in rows) < 0.05, min(each.p for each in rows) < 0.05
    assert errors[0] / trials == pytest.approx(0.05, abs=3 * (0.05 * 0.95 / trials) ** 0.5)
    assert errors[1] / trials > 0.1


def test_an_arm_with_nobody_analysable_is_named_and_does_not_count():
    frame = arms_trial((25, 20, 30, 15))
    frame.loc[frame.arm == "A", "post"] = np.nan
    analysis, without = run(frame, all_arms=True), run(frame[frame.arm != "A"], all_arms=True)
    assert "Nobody in “A”" in analysis.primary.unavailable
    assert any("no result for “A”" in note for note in analysis.notes)
    shown = [(each.estimate, each.p_adjusted) for each in analysis.comparisons if each.treatment != "A"]
    assert np.array(shown) == pytest.approx(
        np.array([(each.estimate, each.p_adjusted) for each in without.comparisons])
    )
    assert "Nobody in “A”" in run(frame, all_arms=True, missing="as-control").primary.unavailable


def test_margins_and_tipping_points_use_the_simultaneous_interval():
    frame, options = arms_trial(dropout=0.2), {"all_arms": True, "methods": "ancova1", "missing": "impute"}
    frame["post"] += 10 * (frame.arm == "B")
    second = headlines(run(frame, **options))[1]
    between = (second.ci_high + second.ci_high_adjusted) / 2
    assert not run(frame, **options, margin=between, better="lower").treatments[1].margin.shown
    at_limit = run(frame, **options, margin=second.ci_high_adjusted, better="lower").treatments[1]
    assert at_limit.margin.p == pytest.approx(0.025, abs=1e-6)
    assert at_limit.sensitivity.tipping.shift == pytest.approx(0, abs=1e-4)
    assert not run(frame, **options).overall


def test_ratios_and_subgroups_come_for_each_arm():
    frame = arms_trial()
    logged = run(frame.assign(pre=np.log(frame.pre), post=np.log(frame.post)), all_arms=True)
    analysis = run(frame, all_arms=True, scale="ratio", subgroup="sex")
    assert [np.log(r.ci_low_adjusted) for r in headlines(analysis)] == pytest.approx(
        [r.ci_low_adjusted for r in headlines(logged)]
    )
    alone = run(frame, treatment="B", scale="ratio", subgroup="sex").first.subgroups
    assert analysis.treatments[1].subgroups.interaction_p == pytest.approx(alone.interaction_p)


def test_holm_covers_every_arm_of_every_outcome():
    outcomes = Outcome("pre", "w12"), Outcome("pre", "w4")
    analyses = findings_of(
        DOSES, Settings(roles=Roles("arm", "Placebo", all_arms=True), outcomes=outcomes, plan=Plan(holm=True))
    ).analyses
    plain, holm = zip(*sorted((t.primary.p, t.holm_p) for a in analyses for t in a.treatments), strict=True)
    assert holm == pytest.approx(np.minimum(np.maximum.accumulate(np.array(plain) * np.arange(len(plain), 0, -1)), 1))


def test_a_test_with_no_result_counts_in_holm_and_eases_no_other():
    """It must count as p = 1. As p = 0 it would take the first place, and the others would each step down one."""
    outcomes = Outcome("pre", "w12"), Outcome("pre", "w4"), Outcome("pre", "flat")
    content = pd.read_csv(DOSES).assign(flat=1.5).to_csv(index=False)
    settings = Settings(roles=Roles("arm", "Placebo", ("Active 20 mg",)), outcomes=outcomes, plan=Plan(holm=True))
    *tested, failed = (analysis.first for analysis in findings_of(content, settings).analyses)
    assert (failed.primary.p, failed.holm_p) == (None, None)
    smallest = min(tested, key=lambda each: each.primary.p)
    assert smallest.holm_p == pytest.approx(3 * smallest.primary.p)


def test_the_command_line_chooses_and_orders_arms(capsys):
    def call(*options, status=0):
        columns = ["--arm=arm", "--control=Placebo", "--baseline=pre", "--followup=w12", "--json"]
        assert main(["analyze", str(DOSES), *columns, *options]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    assert "--all-arms" in call(status=2)
    everything = call("--all-arms")
    doses = [float(each["treatment"].split()[1]) for each in everything["treatments"]]
    assert doses == sorted(doses)
    assert (len(everything["arms"]), len(everything["all_arms"])) == (2, len(doses) + 1)
    first, *_, last = (each["treatment"] for each in everything["treatments"])
    both = "--treatment", last, "--treatment", first
    assert [each["treatment"] for each in call("--all-arms", *both)["treatments"]] == [last, first]
    assert [each["treatment"] for each in call(*both)["treatments"]] == [first]
    assert "only the last" in call(*both)["notes"][0]


def test_thirteen_arms_are_refused():
    frame = arms_trial((65,)).assign(arm=["Placebo", *(f"Site {number}" for number in range(12))] * 5)
    with pytest.raises(DataError, match="13 arms, and one analysis holds at most 12"):
        run(frame, all_arms=True)
    assert row(run(frame[frame.arm != "Site 0"], all_arms=True), "ancova1").adjusted.comparisons == 11
