"""Dropout that depends on baseline, which biases a comparison of completers."""

import numpy as np

from fitting import fitted
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

TRIALS, EFFECT = 600, -3


def test_imputation_and_crm_keep_their_coverage_where_completers_do_not():
    generator = np.random.default_rng(2026)
    treated = np.arange(200) >= 100
    rho = np.where(treated, 0.6, 0.9)
    covered = dict.fromkeys(("impute", "crm", "complete"), 0)
    for seed in range(TRIALS):
        z = generator.standard_normal((2, 200))
        followup = EFFECT * treated + 15 * (rho * z[0] + np.sqrt(1 - rho**2) * z[1])
        followup[generator.random(200) < 1 / (1 + np.exp(1 - 1.5 * z[0] * treated))] = np.nan
        trial = Trial(("Placebo", "Drug"), treated.astype(int), 14 * z[0], followup[None], np.arange(200))
        imputing = Plan(missing="impute", imputations=40, seed=seed)
        by_approach = {
            "impute": fitted(trial, "ancova1", imputing),
            "crm": fitted(trial, "crm"),
            "complete": fitted(trial, "anova-post"),
        }
        for name, method in by_approach.items():
            covered[name] += method.results[0].ci_low < EFFECT < method.results[0].ci_high
    three_errors = 3 * (0.95 * 0.05 / TRIALS) ** 0.5
    assert abs(covered["impute"] / TRIALS - 0.95) < three_errors
    assert abs(covered["crm"] / TRIALS - 0.95) < three_errors
    assert covered["complete"] / TRIALS < 0.85
