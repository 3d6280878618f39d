"""Trials and option sets that try the edges: rare levels, tiny arms, empty visits, copies and blanks."""

import numpy as np
import pandas as pd

from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.catalogue import IMPUTING, MISSING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.model.settings.roles import Pool, Roles
from prepost_core.model.settings.settings import Settings

FACTORIAL_POOLS = (
    Pool("A", ("Low", "High")),
    Pool("No A", ("Placebo", "Middle")),
    Pool("B", ("Middle", "High")),
    Pool("No B", ("Placebo", "Low")),
)
OF_MEANS = [id for id, method in METHODS.items() if not (method.of_ranks or method.of_events)]
OF_NUMBERS = [id for id in MISSING if id not in ("locf", "no-event")]


def awkward_trial(seed):
    """A CSV's text, and its settings."""
    generator = np.random.default_rng(seed)

    def chance(share):
        return bool(generator.random() < share)

    def pick(*choices):
        return choices[generator.integers(len(choices))]

    def with_blanks(values, share):
        return pd.Series(values).mask(generator.random(len(arm)) < share)

    arms, visits = pick(2, 2, 3, 4), [f"y_w{4 * each}" for each in range(1, pick(2, 2, 3, 5))]
    arm = np.repeat(np.arange(arms), [pick(1, 2, 5, 9, 20, 20, 20, 35, 35, 60) for _ in range(arms)])
    level = generator.normal(50, 8, len(arm))
    frame = pd.DataFrame({"arm": np.array(["Placebo", "Low", "Middle", "High"])[arm]})
    frame["y_w0"] = with_blanks(level + generator.normal(0, 4, len(arm)), pick(0, 0, 0.1))
    for visit in visits:
        frame[visit] = with_blanks(level - arm + generator.normal(0, 4 + arm), pick(0, 0.1, 0.4)).abs() + 1
        if chance(0.06):
            frame.loc[arm == generator.integers(arms), visit] = np.nan
        if chance(0.04):
            frame[visit] = frame[visit] * 0 + 5
    yes_no = chance(0.08)
    if yes_no:
        frame[["y_w0", *visits]] = (frame[["y_w0", *visits]] // 50).clip(0, 1) + pick(0, 1)
    frame["age"] = with_blanks(generator.normal(60, 9, len(arm)).round(), pick(0, 0.15))
    frame["copy"], frame["rare"] = 2.2 * frame.y_w0, (generator.random(len(arm)) < 0.04) * 1
    frame["site"] = with_blanks(generator.choice(list("ABCD"), len(arm), p=[0.5, 0.4, 0.07, 0.03]), pick(0, 0.05))
    frame["ward"] = with_blanks(10 * arm + generator.integers(pick(1, 2, 7), size=len(arm)), pick(0, 0, 0.03))
    if chance(0.15):
        frame.loc[generator.integers(len(arm)), "arm"] = None

    def some(*names):
        return tuple(name for name in names if chance(0.25))

    roles = Roles(
        "arm",
        "Placebo",
        ("Low",) if chance(0.2) else (),
        covariates=some("age", "copy", "rare"),
        factors=some("site", "site", "ward")[:2],
        subgroup="site" if chance(0.25) else None,
        all_arms=True,
        cluster="ward" if chance(0.25) else None,
    )
    missing, ratio, average = pick("complete", *OF_NUMBERS), chance(0.2), len(visits) > 1 and chance(0.25)
    margin = 1.2 if ratio else 0.1 if yes_no else 4.0
    outcome = Outcome(
        "y_w0",
        "" if average else pick(*visits),
        better="lower",
        scale="ratio" if ratio else "difference",
        margin=margin if chance(0.3) else None,
        hypothesis=pick("non-inferiority", "equivalence"),
        delta=0.1 if missing in IMPUTING and chance(0.3) else 0.0,
        visits=tuple(visits) if len(visits) > 1 else (),
        average=average,
    )
    plan = Plan(
        pick(("default",), ("all",), ("ancova1",)),
        pick("default", "default", *OF_MEANS),
        pick("heterogeneous", "heterogeneous", "homogeneous"),
        pick(("default",), ("default",), ("default", "ols", "bootstrap", "empirical"), ("hc3", "satterthwaite")),
        pick(("default",), ("default",), ("compound",), ("shared-baseline", "by-arm")),
        resamples=100,
        missing=missing,
        imputations=5,
        sensitivity=chance(0.3),
        standardised=chance(0.3),
        df=pick("auto", "auto", "bell-mccaffrey", "residual"),
        fill_baseline=chance(0.25),
    )
    return frame.to_csv(index=False), Settings(roles=roles, outcomes=(outcome,), plan=plan)


def with_other_contrasts(content, settings, seed):
    """Every pair, one arm against another, a pool or a factorial: whatever the trial's arms allow."""
    arms = [arm for arm in ("Placebo", "Low", "Middle", "High") if f"\n{arm}," in content]
    if seed % 2:
        changes = {"compare": "pairs"}
    elif len(arms) == 4:
        changes = {"pools": FACTORIAL_POOLS, "contrasts": (("A", "No A"), ("B", "No B"))}
    elif len(arms) == 3:
        changes = {"pools": (Pool("Any", tuple(arms[1:])),), "contrasts": (("Any", arms[0]), (arms[1], arms[2]))}
    else:
        changes = {"contrasts": (("Placebo", "Low"),)}
    return settings.with_roles(treatments=(), **changes).with_plan(holm=seed % 3 == 0)


def with_a_named_analysis(content, settings, seed):
    """Ranks, a responder rule or values carried forward, with what else a protocol might name."""
    generator, outcome = np.random.default_rng([seed, 1]), settings.outcomes[0]
    missing = generator.choice([settings.plan.missing, "locf", "no-event"]).item()
    flags = dict(zip(("group_by_time", "common_effects", "balance_tests"), generator.random(3) < 0.4, strict=True))
    settings = settings.with_plan(missing=missing, **{name: bool(on) for name, on in flags.items()})
    settings = settings.with_outcome(0, delta=outcome.delta if missing in IMPUTING else 0.0)
    if generator.random() < 0.3:
        settings = with_other_contrasts(content, settings, seed // 3)
    if seed % 3 == 0:
        return settings.with_plan(primary=generator.choice(["win", "rank-change", "rank-post"]).item())
    if seed % 3 == 1:
        rule = [Responder("fall", 1.0), Responder("rise-percent", 5.0), Responder("at-most", 50.0)][seed // 3 % 3]
        visit = outcome.followup or outcome.visits[-1]
        settings = settings.with_outcome(
            0, responder=rule, average=False, followup=visit, margin=outcome.margin and 0.2
        )
        return settings.with_plan(primary=generator.choice(["default", "logistic", "proportions"]).item())
    return settings
