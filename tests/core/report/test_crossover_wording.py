"""What the report says when each person had every treatment. The figures are R's, or counted here."""

import re

import pandas as pd
import pytest

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.report.document import Figure
from prepost_core.report.document_builder import build_document
from reports import block_of, shown, tables_of, words_of
from support import REFERENCE, findings_of, settings_for

TWO, THREE, PAIRED = (
    REFERENCE / "synthetic" / f"{name}.csv" for name in ("crossover-two", "crossover-three", "paired")
)


def within(content=TWO, outcome=None, plan=None, **roles):
    roles = {"arm": "treatment", "id": "id", "period": "period", "within_person": True} | roles
    return findings_of(
        content, settings_for(outcome or Outcome("pre", "post", label="SBP", unit="mmHg"), plan, **roles)
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"outcome": Outcome("pre", "post", scale="ratio", margin=1.05, hypothesis="equivalence")},
        {"outcome": Outcome(None, "post"), "plan": Plan(("all",), variance=("hc2", "cr2", "default"))},
        {"content": THREE, "all_arms": True},
        {"content": THREE, "compare": "pairs", "plan": Plan(primary="anova-change")},
        {"content": THREE, "treatments": ("Spinach",)},
        {"content": PAIRED, "control": "Sham", "period": None},
    ],
)
def test_nothing_speaks_of_arms_or_groups(options):
    findings = within(**options)
    document = build_document(findings)
    figures = [f"{each.description} {each.caption}" for each in document.blocks() if isinstance(each, Figure)]
    titles = [document.title, *(each.title for each in document.sections)]
    text = " ".join([words_of(findings), *figures, *titles])
    text = re.sub("two arm randomized|to group means|--arm|--all-arms", "", text)  # the titles of papers, and flags
    assert not re.findall(r"(?i).{0,50}\b(?:arms?|groups?)\b.{0,20}", text)


def test_the_summary_states_the_assumptions_with_the_result_that_needs_no_baseline():
    text = words_of(within(), "summary")
    assert "was 4.4 mmHg lower with Drug than with Placebo (95% CI 1.1 to 7.7 lower; p = 0.012)" in text
    assert "assumed to be absent. It was not tested" in text
    assert "had worn off before that baseline was measured" in text
    assert (
        "adjustment for baseline, SBP was 4.6 mmHg lower with Drug than with Placebo (95% CI 1.6 to 7.6 lower" in text
    )
    assert "It includes 19 of the 22 people in the file." in text


def test_the_flow_chart_and_table_1_go_by_sequence():
    findings, first = within(), pd.read_csv(TWO).query("period == 1").groupby("treatment").pre
    (columns,) = block_of(findings, "flow").rows_of_arms
    assert [each[0] for each in columns] == ["Drug, then Placebo: 12", "Placebo, then Drug: 10"]
    assert columns[1][1:] == [
        "With a value in period 1: 10\nin period 2: 8",
        "In the primary analysis: 8\nNot analysed: 2\n(data for the first period only)",
    ]
    (table,) = tables_of(findings, "baseline")
    assert table.title == "Baseline characteristics by sequence"
    assert [cell.numbers[0] for cell in table.rows[0][1:]] == pytest.approx(first.mean()[["Drug", "Placebo"]].tolist())


def test_the_means_by_treatment_and_period_and_the_period_effect():
    findings, frame = within(plan=Plan(primary="anova-post")), pd.read_csv(TWO)
    means = frame.groupby(["treatment", "period"]).post.mean()
    (table,) = tables_of(findings, "periods")
    assert [row[-1].numbers[0] for row in table.rows] == pytest.approx([*means["Placebo"], *means["Drug"]])
    wide = frame.pivot(index="id", columns="period").dropna()
    later = (wide.post[2] - wide.post[1]).groupby(wide.treatment[1]).mean().mean()
    assert f"SBP was {shown(-later)} mmHg lower in period 2" in words_of(findings, "periods")


@pytest.mark.parametrize(("primary", "terms"), [("ancova1", "baseline and treatment"), ("anova-post", "treatment")])
def test_the_period_effect_names_all_that_it_is_adjusted_for(primary, terms):
    assert f"adjusted for {terms}." in words_of(within(plan=Plan(primary=primary)), "periods")


def test_a_line_joins_each_persons_values():
    both = pd.read_csv(TWO).pivot(index="id", columns="treatment", values="post").dropna()
    lines = [list(layer.y) for layer in block_of(within(), "joined").layers if layer.kind == "line"]
    assert lines == both[["Placebo", "Drug"]].to_numpy().tolist()


def test_a_paired_trial_has_no_periods():
    text = words_of(within(PAIRED, control="Sham", period=None), "summary", "baseline", "periods", "manuscript")
    assert "This was a paired trial" in text
    assert not re.search("period|sequence", text)


def test_the_methods_say_why_each_term_was_left_out():
    frame = pd.read_csv(TWO)
    frame = frame.assign(age=30 + frame.id, load=frame.id % 7 + 5 * (frame.treatment == "Drug"))
    text = words_of(within(frame.to_csv(index=False), covariates=("age", "load")), "manuscript")
    assert "The term for age was omitted because it was constant within each participant;" in text
    assert "the term for load was omitted because it was collinear with treatment." in text


@pytest.mark.parametrize("primary", ["ancova1", "anova-change"])
def test_a_single_baseline_need_not_have_worn_off(primary):
    frame, plan = pd.read_csv(TWO), Plan(primary=primary)
    once = frame.assign(pre=frame.groupby("id").pre.transform("first"))
    assert "worn off" in words_of(within(plan=plan))
    assert "worn off" not in words_of(within(once.to_csv(index=False), plan=plan))


def test_periods_that_are_named_by_ordinals():
    frame = pd.read_csv(TWO)
    frame = frame.assign(period=frame.period.map({1: "First", 2: "Second"}))
    text = words_of(within(frame.to_csv(index=False)), "periods")
    assert re.search("Compared with the first period, .* in the second period", text)


def test_a_paired_trial_of_three_treatments_assumes_no_carry_over_from_any():
    findings = within(pd.read_csv(THREE).drop(columns="period").to_csv(index=False), period=None, all_arms=True)
    assert "no treatment affects the value measured under another" in words_of(findings, "summary")


def test_a_single_baseline_is_not_said_to_be_adjusted_for():
    frame = pd.read_csv(TWO)
    text = words_of(within(frame.assign(pre=frame.groupby("id").pre.transform("first")).to_csv(index=False)), "summary")
    assert "Primary analysis: ANCOVA I; model-based" in text
    assert "adjusted for baseline" not in text
