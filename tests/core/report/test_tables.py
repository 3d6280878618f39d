import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import ColumnName
from prepost_core.report.document_builder import build_document, for_export
from reports import CLINICS, VISITS, block_of, pain, shown, words_of
from support import findings_of, random_trial, settings_for


@pytest.fixture(scope="module")
def frame():
    trial, generator = random_trial(1, 40, 40), np.random.default_rng(2)
    return trial.assign(
        age=generator.integers(40, 70, 80),
        crp=np.exp(generator.normal(0, 1.2, 80)),
        sex=["F", "M", "M", None] * 20,
        unit=np.arange(80) % 10,
        serial=np.arange(7001, 7081),
        surname=["Smith", "Jones"] * 40,
        comment=[f"Rang ward {n}" if n < 4 else None for n in range(80)],
        ferritin=[">secret", *generator.normal(100, 10, 79)],
    )


def table1(frame, *columns, **roles):
    findings = findings_of(frame.to_csv(index=False), settings_for(table1=columns, **roles))
    return {row[0]: row[1:] for row in block_of(findings, "Baseline characteristics").texts()}, words_of(findings)


def test_table_1_describes_the_chosen_columns_as_suits_each(frame):
    rows, _ = table1(frame, "age", "crp", "sex", column_names=(ColumnName("age", "Age", "years"),))
    control = frame[frame.arm == "Placebo"]
    assert control.age.mean() == pytest.approx(54.55, abs=1e-12)  # a half, which rounds up
    assert rows["Age (years), mean (SD)"][0] == f"54.6 ({control.age.std():.1f})"
    assert rows["crp, median (IQR)"][0] == "{:.1f} ({:.1f} to {:.1f})".format(*control.crp.quantile([0.5, 0.25, 0.75]))
    assert (rows["M"], rows["Missing"]) == (["20 (50%)"] * 2, ["10 (25%)"] * 2)


def test_numbers_that_are_codes_can_be_counted(frame):
    assert "unit, mean (SD)" in table1(frame, "unit")[0]
    assert table1(frame, "unit", table1_factors=("unit",))[0]["9"] == ["4 (10%)"] * 2


@pytest.mark.parametrize(
    ("column", "secret"),
    [("serial", "7,0"), ("surname", "Smith"), ("comment", "Rang"), ("ferritin", "secret"), ("post", "§")],
)
def test_a_column_that_will_not_do_is_named_and_shows_no_cell(frame, column, secret):
    rows, text = table1(frame, column, "age")
    assert f"Table 1 leaves out “{column}”" in text
    assert (secret in text, len(rows)) == (False, 3)


def test_describing_a_column_costs_the_analysis_nobody(frame):
    assert "It includes all 80 people in the file" in table1(frame, "sex")[1]


def test_table_2_has_every_arm_at_every_visit():
    findings, data = pain(Plan(primary="mmrm")), pd.read_csv(VISITS)
    rows = block_of(findings, "Pain by arm and visit").texts()[1:]
    assert [row[0] for row in rows[::3]] == ["Baseline", "6 weeks", "3 months", "6 months (primary)"]
    values = data.pain_3m[data.arm == "Exercise"]
    result = next(row for row in findings.analyses[0].main_rows("mmrm") if row.at == 1)
    assert rows[7][1:4] == ["Exercise", str(values.count()), f"{values.mean():.1f} ({values.std():.1f})"]
    assert (
        rows[7][5] == f"{shown(result.estimate)} ({shown(result.ci_low_adjusted)} to {shown(result.ci_high_adjusted)})"
    )
    assert rows[7][7] == f"{shown(result.ci_low)} to {shown(result.ci_high)}"


@pytest.mark.parametrize("primary", ["ancova2", "mmrm", "anova-change"])
def test_the_modelled_means_differ_by_the_headline(primary):
    control, *treated = block_of(pain(Plan(primary=primary)), "Pain at 6 months, by arm").rows
    for row in treated:
        assert row[-2].numbers[0] - control[-2].numbers[0] == pytest.approx(row[-1].numbers[0])


def test_the_figure_over_time_is_spaced_by_time_with_the_numbers_beneath():
    chart, data = block_of(pain(), "profiles"), pd.read_csv(VISITS)
    assert [position for position, _ in chart.x.ticks] == pytest.approx([0, 6 / 26, 0.5, 1], abs=0.005)
    assert dict(chart.counts)["Exercise"] == list(map(str, data[data.arm == "Exercise"].filter(like="pain").count()))


def test_who_has_which_visits():
    rows = {row[0]: row[-1] for row in block_of(pain(), "Patterns of available data").texts()}
    seen = pd.read_csv(VISITS).filter(like="pain").notna()
    assert rows["Every visit"] == str(seen.all(axis=1).sum())
    assert rows["Every visit up to 3 months"] == str((seen == [True, True, True, False]).all(axis=1).sum())


def test_clusters_are_counted_wherever_people_are():
    settings = settings_for(Outcome("sbp_0", "sbp_12m"), control="Usual care", all_arms=True, cluster="clinic")
    findings, data = findings_of(CLINICS, settings), pd.read_csv(CLINICS)
    sizes = data[data.arm == "Usual care"].groupby("clinic").size()
    described = f"in {len(sizes)} clusters (median size {sizes.median():g}, range {sizes.min()} to {sizes.max()})"
    assert described in block_of(findings, "flow").rows_of_arms[0][0][0]
    text, clusters = words_of(findings, "manuscript"), findings.analyses[0].clusters
    assert f"There were {data.clinic.nunique()} clusters" in text
    assert f"{clusters.plain_icc:.3f} ({clusters.adjusted_icc:.3f} after adjustment for the baseline" in text
    assert "cluster-robust (CR2) standard errors" in text


def test_the_sections_that_the_first_release_could_omit_still_go():
    omitted = "participants", "baseline", "methods", "missing", "subgroups", "figures", "checks", "models", "manuscript"
    findings = findings_of(settings=settings_for(plan=Plan(sensitivity=True), subgroup="site"))
    document = for_export(build_document(findings), findings.settings.with_report(omitted_sections=omitted).report)
    left = [section.id for section in document.sections]
    assert left == ["summary", "results", "changes", "means", "primary", "provenance"]
