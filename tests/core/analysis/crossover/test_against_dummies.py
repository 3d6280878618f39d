"""Seeded files of every layout, through the command line, against least squares with a dummy for each person."""

import json
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from prepost_gui.cli import main

NAMES = ["Placebo", "Drug", "Herb", "Walk"]
PERIODS = ["first", "second", "third", "fourth"]
LAYOUTS = ["periods", "visits", "treatment-columns", "period-columns"]


@dataclass
class Case:
    rows: pd.DataFrame  # a row for each person and treatment, with nothing filtered
    compared: list[str]
    layout: str
    periods: bool
    baseline: str
    ratio: bool
    covariates: list[str]
    variant: int  # of a long file: 0 names the periods, 1 the sequence too, and 2 only the sequence
    options: list[str] = field(default_factory=list)
    gone: list[int] = field(default_factory=list)  # the people whom the options exclude


def made_up_rows(generator, names, baseline):
    people = int(generator.integers(14, 22)) + 4 * len(names)
    rows = [(id, at, name) for id in range(1, people + 1) for at, name in enumerate(generator.permutation(names))]
    rows = pd.DataFrame(rows, columns=["id", "at", "treatment"])
    person, size = rows.id - 1, len(rows)
    level = generator.normal(80, 8, people)[person]
    rows["sleep"], rows["age"] = generator.normal(7, 1, size), generator.integers(30, 70, people)[person]
    rows["site"] = generator.choice(["North", "South", "East"], people, p=[0.4, 0.4, 0.2])[person]
    rows["order"] = rows.groupby("id").treatment.transform("-".join)
    for name in ("bp", "pulse"):
        pre = pd.Series(level + generator.normal(0, 3, size) * (baseline == "each"))
        rows[f"{name}_pre"] = pre
        for visit in ("mid", "post"):
            mean = (level + pre) / 2 + rows["at"] + rows.sleep - 3 * (rows.treatment != "Placebo")
            rows[f"{name}_{visit}"] = (mean + generator.normal(0, 3, size)).mask(generator.random(size) < 0.06)
        if baseline == "each":
            rows[f"{name}_pre"] = pre.mask(generator.random(size) < 0.04)
    return rows[(generator.random(size) > 0.08) | (rows["at"] == 0)].round(2)


def made_up_case(seed):
    generator = np.random.default_rng(seed)
    layout, names = LAYOUTS[seed % 4], NAMES[: generator.choice([2, 2, 3, 3, 4])]
    baseline = generator.choice(["each", "each", "once", "none"])
    rows = made_up_rows(generator, names, baseline)
    compared = names[:2] if generator.random() < 0.3 else names
    periods, ratio = layout == "period-columns" or generator.random() < 0.75, generator.random() < 0.3
    covariates = ["sleep", "age"] if generator.random() < 0.4 else []
    if layout == "visits" and baseline == "once":
        covariates = covariates[1:]  # a covariate is read at the baseline visit, so it could not vary
    case = Case(rows, compared, layout, periods, baseline, ratio, covariates, variant=seed % 3)
    case.options += ["--all-arms"] if len(compared) > 2 else ["--treatment", compared[1]]
    case.options += ["--compare", "pairs"] if len(compared) > 2 and generator.random() < 0.4 else []
    case.options += ["--scale", "ratio"] if ratio else []
    case.options += ["--margin", "1.05" if ratio else "2", "--better", "lower"] if generator.random() < 0.3 else []
    if generator.random() < 0.4:
        case.options += ["--exclude", "site", "East"]
        case.gone += rows.id[rows.site == "East"].tolist()
    if generator.random() < 0.3:
        case.options += ["--exclude-person", "3", "withdrew consent"]
        case.gone.append(3)
    if periods and len(names) > 2 and generator.random() < 0.4:
        case.options += ["--exclude", "order", rows.order.iloc[0]]
        case.gone += rows.id[rows.order == rows.order.iloc[0]].tolist()
    return case


def file_of(case):
    """With the options that describe it."""
    rows, options = case.rows, []
    measured = [name for name in rows if name.startswith(("bp_", "pulse_"))]
    if case.layout.endswith("columns"):
        by_period = case.layout == "period-columns"
        once = [name for name in measured if name.endswith("_pre") and case.baseline == "once"]
        key = "period" + (rows["at"] + 1).astype(str) if by_period else rows.treatment
        own = [name for name in (*measured, "sleep") if name not in once]
        wide = rows.assign(key=key).pivot(index="id", columns="key", values=own)
        wide.columns = [f"{key}_{name}" for name, key in wide.columns]
        people = rows.groupby("id")[["site", "age", *once, *["order"] * case.periods]].first()
        rows, options = people.join(wide).reset_index(), ["--shape", case.layout]
    else:
        rows = rows.assign(period=np.array(PERIODS)[rows["at"]]).drop(columns="at")
        rows = rows if case.periods else rows.drop(columns=["period", "order"])
        options += ["--sequence", "order"] if case.periods and case.variant else []
        rows = rows.drop(columns="period") if case.periods and case.variant == 2 else rows
        if case.baseline == "once" and case.variant:  # it is written only in the first period
            rows.loc[case.rows["at"] > 0, ["bp_pre", "pulse_pre"]] = np.nan
    if case.layout == "visits":
        rest = [name for name in rows if name not in measured]
        rows = pd.wide_to_long(rows, ["bp", "pulse"], rest, "visit", "_", r"\w+").reset_index()
        rows = rows.dropna(subset=["bp", "pulse"], how="all") if case.baseline == "once" else rows
        options += ["--time", "visit"]
    for name in ("bp", "pulse"):
        stem = "" if case.layout == "visits" else f"{name}_"
        options += ["--baseline", "" if case.baseline == "none" else f"{stem}pre", "--followup", f"{stem}post"]
        options += ["--visits", f"{stem}mid", f"{stem}post", *([] if stem else ["--value", name])]
    options += ["--period", "period"] if case.periods and ("period" in rows or "--shape" in options) else []
    return rows.sample(frac=1, random_state=1), options + [f"--covariate={name}" for name in case.covariates]


def by_dummies(case, outcome, row):
    """The estimate, its model-based standard error, the df and the number of people."""
    rows = case.rows[case.rows.treatment.isin(case.compared) & ~case.rows.id.isin(case.gone)]
    scaled = np.log if case.ratio else np.asarray
    visits = ("mid", "post") if row["visit"] == "average" else (row["visit"].split("_")[-1],)
    pre = scaled(rows[f"{outcome}_pre"])
    y = np.mean([scaled(rows[f"{outcome}_{visit}"]) for visit in visits], axis=0)
    rows = rows.assign(pre=pre, y=y - pre if row["method"] == "anova-change" else y)
    adjusters = [*["pre"] * (case.baseline != "none"), *case.covariates] if row["method"] == "ancova1" else []
    rows = rows.dropna(subset=["y", *adjusters])
    rows = rows[rows.duplicated("id", keep=False)]
    dummies = [pd.get_dummies(rows[name], prefix=name) for name in ("treatment", "id", *["at"] * case.periods)]
    design = pd.concat([*dummies, rows[adjusters]], axis=1).astype(float)
    weights = 1.0 * (design.columns == f"treatment_{row['treatment']}")
    weights -= design.columns == f"treatment_{row['against']}"
    inverse = np.linalg.pinv(design.to_numpy(), 1e-10)
    residuals = rows.y.to_numpy() - design.to_numpy() @ inverse @ rows.y.to_numpy()
    df, influence = len(rows) - np.linalg.matrix_rank(design), weights @ inverse
    se = np.sqrt(residuals @ residuals / df * influence @ influence)
    return influence @ rows.y.to_numpy(), se, df, rows.id.nunique()


def command_of(case, folder):
    rows, options = file_of(case)
    rows.to_csv(folder / "trial.csv", index=False)
    design = ["--within-person", "--id", "id", "--arm", "treatment", "--control", "Placebo", "--variance", "ols"]
    return ["analyze", str(folder / "trial.csv"), *design, *options, *case.options]


def assert_agrees(case, found):
    for outcome, results in zip(("bp", "pulse"), (found, *found["secondary_outcomes"]), strict=True):
        assert results["comparisons"]
        for row in results["comparisons"]:
            estimate, se, df, people = by_dummies(case, outcome, row)
            expected = np.exp(estimate) if case.ratio else estimate, se, df
            assert (row["estimate"], row["se"], row["df"]) == pytest.approx(expected, rel=1e-7), row
            assert len(case.compared) > 2 or row["n_control"] == row["n_treatment"] == people
    sequences = found["crossover"]["sequences"]
    assert sum(each["people"] for each in sequences) == case.rows.id.nunique() - len(set(case.gone))
    primary = found["primary"] | {"treatment": "Drug", "against": "Placebo", "visit": "post"}
    assert sum(each["analysed"] for each in sequences) == by_dummies(case, "bp", primary)[-1]


@pytest.mark.parametrize("seed", range(12))
def test_every_layout_agrees_with_dummies(seed, tmp_path, capsys):
    case = made_up_case(seed)
    command = [*command_of(case, tmp_path), "--r-script", str(tmp_path / "trial.R")]
    assert main(command) == 0, capsys.readouterr().err  # which builds the whole report
    assert not re.search(r"(?i)\b(arms?|groups?)\b", capsys.readouterr().out)
    assert main([*command, "--json"]) == 0
    assert_agrees(case, json.loads(capsys.readouterr().out))
