"""The figures of each person's values, held against pandas, SciPy and statsmodels."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import special, stats

from awkward import awkward_trial, with_a_named_analysis, with_other_contrasts
from prepost_core import PrePostError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.report.charts import drawing
from prepost_core.report.charts.data_plots import data_charts
from prepost_core.report.charts.people import MOST_IN_A_COLUMN, MOST_LINES
from prepost_core.report.document import Chart, Document, Section
from prepost_core.report.voice import Voice
from prepost_core.report.writers.pdf import render_pages
from prepost_gui.cli import main
from reports import EIGHT, block_of, doses, measure, of_eight, pain
from support import REFERENCE, findings_of, pdf_pages, random_trial, settings_for, squeezed

FRAME = pd.read_csv(EIGHT)
CONTROL, TREATED = (FRAME[FRAME.Group == arm] for arm in ("Control", "Manual therapy"))


def figures_of(findings, points_with="box"):
    return data_charts(Voice(findings.analyses[0]), points_with)


def people_in(chart):
    return [layer for layer in chart.layers if layer.rows]


def inked(chart, kind):
    return [layer for layer in chart.layers if layer.style == drawing.INK and layer.kind == kind]


def read_off(axis, heights, position=float):
    """As a reader would, from the labels of the first and last ticks."""
    (low, first), (high, last) = (
        (height, position(float(text.replace("−", "-")))) for height, text in (axis.ticks[0], axis.ticks[-1])
    )
    return [first + (last - first) * (height - low) / (high - low) for height in heights]


def effects_in(chart, position=float):
    """Each one's lower limit, estimate and upper limit."""
    bars = [layer for layer in inked(chart, "line") if layer.x[0] == layer.x[1]]
    pairs = zip(bars, inked(chart, "points"), strict=True)
    return [read_off(chart.right, [bar.y[0], point.y[0], bar.y[1]], position) for bar, point in pairs]


def test_every_value_is_a_point_at_its_own_height_with_its_own_row():
    chart = block_of(of_eight(measure("Pain")), "values")
    columns = [(visit, arm) for visit in ("baseline", "6wk", "12wk") for arm in (CONTROL, TREATED)]
    for layer, (visit, arm) in zip(people_in(chart), columns, strict=True):
        expected = arm[f"Pain_{visit}"].dropna()
        assert dict(zip(layer.rows, layer.y, strict=True)) == dict(zip(expected.index + 2, expected, strict=True))
        assert len(set(zip(layer.x, layer.y, strict=True))) == len(expected)
    edges = [end for layer in people_in(chart) for end in (min(layer.x), max(layer.x))]
    assert edges == sorted(edges)
    assert chart == block_of(of_eight(measure("Pain")), "values")


def test_a_box_is_tukeys():
    chart, values = block_of(of_eight(measure("CRP")), "values"), CONTROL.CRP_baseline
    lower, median, upper = values.quantile([0.25, 0.5, 0.75])
    inside = values[values.between(lower - 1.5 * stats.iqr(values), upper + 1.5 * stats.iqr(values))]
    assert len(inside) < len(values)
    whiskers = next(layer for layer in chart.layers if layer.kind == "segments")
    assert list(whiskers.y) == pytest.approx([inside.min(), lower, upper, inside.max()])
    assert inked(chart, "line")[0].y[0] == pytest.approx(median)


@pytest.mark.parametrize(
    ("scale", "position", "words"), [("difference", np.asarray, "the mean"), ("ratio", np.log, "the geometric mean")]
)
def test_the_mean_and_interval_are_on_the_scale_of_the_analysis(scale, position, words):
    chart, values = figures_of(of_eight(measure("CRP", scale=scale)), "mean")[0], position(CONTROL.CRP_baseline)
    assert inked(chart, "line")[0].y[0] == pytest.approx(values.mean())
    assert inked(chart, "segments")[0].y[:2] == pytest.approx(list(stats.ttest_1samp(values, 0).confidence_interval()))
    assert f"Bars show {words} and" in chart.caption


def test_the_choice_is_a_flag_that_the_study_keeps(tmp_path):
    flags = "--arm=Group", "--control=Control", "--baseline=Pain_baseline", "--followup=Pain_12wk", "--points-with=mean"
    assert main(["analyze", str(EIGHT), *flags, f"--save={tmp_path / 'a.prepost'}", "--json"]) == 0
    assert main(["analyze", str(tmp_path / "a.prepost"), f"--pdf={tmp_path / 'a.pdf'}", "--json"]) == 0
    assert "observed value. Bars show the mean" in squeezed(" ".join(pdf_pages(tmp_path / "a.pdf")))


def test_each_line_joins_one_persons_two_values():
    chart = block_of(of_eight(measure("Pain")), "before-after")
    lines = [layer for layer in chart.layers if layer.kind == "segments"]
    for layer, arm in zip(lines, (CONTROL, TREATED), strict=True):
        expected = arm[["Pain_baseline", "Pain_12wk"]].dropna()
        assert sorted(zip(layer.y[::2], layer.y[1::2], strict=True)) == sorted(
            expected.itertuples(index=False, name=None)
        )


@pytest.mark.parametrize(
    ("scale", "position", "label"),
    [("difference", np.float64, "Adjusted difference"), ("ratio", np.log, "Adjusted ratio")],
)
def test_the_effect_beside_the_change_is_the_ancovas(scale, position, label):
    chart = block_of(of_eight(measure("CRP", scale=scale), plan=Plan(primary="ancova1")), "estimation")
    frame = FRAME.assign(before=position(FRAME.CRP_baseline), after=position(FRAME.CRP_12wk))
    fit = smf.ols("after ~ Group + before", frame).fit()
    ((low, estimate, high),) = effects_in(chart, position)
    assert estimate == pytest.approx(fit.params.iloc[1])
    primary = of_eight(measure("CRP", scale=scale)).analyses[0].primary
    assert [low, high] == pytest.approx([position(primary.ci_low), position(primary.ci_high)])
    assert chart.right.label == label
    changes = (frame.after - frame.before)[frame.Group == "Control"].dropna()
    assert list(people_in(chart)[0].y) == pytest.approx(sorted(changes))


@pytest.mark.parametrize(
    ("fields", "left", "right"),
    [
        ({"method": "anova-change"}, "Change from baseline (cm)", "Difference (cm)"),
        ({"method": "anova-post"}, "Pain (cm)", "Difference (cm)"),
        ({"method": "rank-post"}, "Pain (cm)", "Shift (cm)"),
        ({"method": "rank-change", "scale": "ratio"}, "Change from baseline (cm)", "Shift (cm)"),
        ({"method": "percent-change"}, "Change from baseline (cm)", "Difference (percentage points)"),
        ({"baseline": None}, "Pain (cm)", "Difference (cm)"),
    ],
)
def test_the_points_are_what_the_method_compares_and_each_axis_says_what_it_is(fields, left, right):
    findings = of_eight(replace(measure("Pain", unit="cm"), **fields))
    chart, primary = block_of(findings, "estimation"), findings.analyses[0].primary
    assert (chart.y.label, chart.right.label) == (left, right)
    assert effects_in(chart) == [pytest.approx([primary.ci_low, primary.estimate, primary.ci_high])]


def test_a_win_probability_is_read_from_its_own_axis():
    findings = of_eight(measure("Pain", method="win"))
    chart, primary = block_of(findings, "estimation"), findings.analyses[0].primary
    expected = special.logit([primary.ci_low, primary.estimate, primary.ci_high])
    assert effects_in(chart, special.logit) == [pytest.approx(list(expected))]
    assert "Boxes show the median" in chart.caption


def test_several_arms_each_have_their_simultaneous_interval():
    findings = pain()
    chart = block_of(findings, "estimation")
    rows = [each.primary for each in findings.analyses[0].treatments]
    assert effects_in(chart) == [
        pytest.approx([row.adjusted.ci_low, row.estimate, row.adjusted.ci_high]) for row in rows
    ]
    assert "are adjusted for multiple comparisons (Dunnett's method)" in chart.caption


def test_a_yes_no_outcome_has_no_points():
    assert figures_of(of_eight(measure("Pain", responder=Responder("fall", 2)))) == []


def test_a_large_trial_is_thinned_and_says_so_but_its_summaries_are_of_everyone():
    frame = random_trial(1, 2000, 2000)
    values, lines, change, _ = figures_of(findings_of(frame.to_csv(index=False)))
    before = frame.pre[frame.arm == "Placebo"]
    first = people_in(values)[0]
    assert (len(first.y), min(first.y), max(first.y)) == (
        MOST_IN_A_COLUMN,
        pytest.approx(before.min()),
        pytest.approx(before.max()),
    )
    assert inked(values, "line")[0].y[0] == pytest.approx(before.median())
    assert len(people_in(lines)[0].y) == 2 * MOST_LINES
    assert all("Of a larger group" in chart.caption for chart in (values, lines, change))


def test_a_short_interval_gets_a_scale_on_which_it_can_be_seen():
    findings = findings_of(random_trial(1, 2000, 2000).to_csv(index=False))
    chart, primary = block_of(findings, "estimation"), findings.analyses[0].primary
    low, high = inked(chart, "line")[-1].y
    assert high - low > 0.1 * (chart.y.high - chart.y.low)
    assert effects_in(chart) == [pytest.approx([primary.ci_low, primary.estimate, primary.ci_high])]
    assert "The two axes differ in scale." in chart.caption


@pytest.mark.parametrize("arms", [2, 4])
def test_one_outcomes_figures_take_one_page(arms):
    findings = findings_of(doses(arms).to_csv(index=False), settings_for(all_arms=True))
    document = Document("Trial", [], [Section("figures", "Figures", figures_of(findings))], "", "letter")
    assert len(render_pages(document, 10)) == 1


@pytest.mark.parametrize("seed", range(400, 445))
def test_on_an_awkward_trial_everything_drawn_lies_within_its_axes(seed):
    content, settings = awkward_trial(seed)
    if seed % 3:
        settings = (with_other_contrasts if seed % 3 == 1 else with_a_named_analysis)(content, settings, seed)
    try:
        findings = findings_of(content, settings)
    except PrePostError:
        return
    for chart in (each for each in figures_of(findings, "mean" if seed % 2 else "box") if isinstance(each, Chart)):
        assert not re.search(r"\b(nan|inf|None)\b", f"{chart.description} {chart.caption}")
        for layer in chart.layers:
            assert chart.x.low <= min(layer.x) <= max(layer.x) <= chart.x.high
            assert chart.y.low <= min(layer.y) <= max(layer.y) <= chart.y.high


def cluster_interval(values, clusters):
    """CR2 for a mean, with Bell and McCaffrey's degrees of freedom, from their matrices."""
    n = len(values)
    annihilator = np.eye(n) - 1 / n
    members = pd.get_dummies(clusters).to_numpy(float)
    columns = annihilator @ members / np.sqrt(1 - members.sum(axis=0) / n) / n
    roots = np.linalg.eigvalsh(columns.T @ columns)
    se = np.linalg.norm(columns.T @ values.to_numpy())
    return stats.t.interval(0.95, roots.sum() ** 2 / (roots**2).sum(), values.mean(), se)


@pytest.mark.parametrize(("scale", "position"), [("difference", np.asarray), ("ratio", np.log)])
def test_with_clusters_every_drawn_interval_allows_for_them(scale, position):
    path = REFERENCE / "synthetic" / "clusters.csv"
    settings = settings_for(Outcome("sbp_0", "sbp_12m", scale=scale), control="Usual care", cluster="clinic")
    findings, frame = findings_of(path, settings), pd.read_csv(path)
    frame = frame.assign(before=position(frame.sbp_0), after=position(frame.sbp_12m)).eval("change = after - before")
    arms = [frame[frame.arm == arm] for arm in ("Usual care", "Coaching")]

    def expected(column):
        return [cluster_interval(arm[column].dropna(), arm.clinic[arm[column].notna()]) for arm in arms]

    charts = {chart.id: chart for chart in figures_of(findings, "mean")}
    for id, intervals in (("values", expected("before") + expected("after")), ("estimation", expected("change"))):
        assert np.array([bar.y[:2] for bar in inked(charts[id], "segments")]) == pytest.approx(np.array(intervals))
    bars = [each.y for each in block_of(findings, "profiles").layers if each.kind == "line" and each.x[0] == each.x[1]]
    by_arm = np.stack([expected("before"), expected("after")], axis=1).reshape(-1, 2)
    assert position(bars) == pytest.approx(by_arm)


def test_a_long_file_in_any_order_draws_each_persons_own_values():
    long = FRAME.melt(["ID", "Group"], ["Pain_baseline", "Pain_6wk", "Pain_12wk"], "visit", "pain")
    long = long.dropna().sample(frac=1, random_state=1).reset_index(drop=True)
    settings = settings_for(measure("Pain", value="pain"), arm="Group", control="Control", id="ID", time="visit")
    charts = {chart.id: chart for chart in figures_of(findings_of(long.to_csv(index=False), settings))}
    for arm, lines, changes in zip(
        (CONTROL, TREATED), people_in(charts["before-after"]), people_in(charts["estimation"]), strict=True
    ):
        pairs = arm.set_index("ID")[["Pain_baseline", "Pain_12wk"]].dropna()
        whose = long.ID[np.array(lines.rows[::2]) - 2]
        assert sorted(whose) == list(pairs.index)
        assert list(lines.y) == pairs.loc[whose].to_numpy().ravel().tolist()
        change = (pairs.Pain_12wk - pairs.Pain_baseline).loc[long.ID[np.array(changes.rows) - 2]]
        assert list(changes.y) == pytest.approx(change.tolist())
