"""Settings that release 1.1.0 stored come back whole. Its studies are never saved again."""

from pathlib import Path

import pytest

from prepost_core.analysis.findings import analyse_table
from prepost_core.study.recheck import recheck
from prepost_core.study.study_file import decode_study

FOLDER = Path(__file__).with_name("1.1.0") / "studies"


def opened(name):
    return decode_study((FOLDER / f"{name}.prepost").read_bytes(), name)


@pytest.mark.parametrize("name", ["saved-arms-and-visits", "saved-clusters"])
def test_a_study_opens_with_its_numbers(name):
    study = opened(name)
    findings = analyse_table(study.table, study.settings)
    assert len(findings.analyses[0].arms) == 3
    assert not recheck(findings, study).unexplained


def test_a_study_keeps_its_design_and_names():
    settings = opened("saved-arms-and-visits").settings
    (outcome,) = settings.outcomes
    assert (outcome.visits, outcome.delta, outcome.margin) == (("pain_6w", "pain_3m", "pain_6m"), 1, 5)
    assert outcome.visit_names == (("pain_6m", "6 months"),)
    assert (settings.plan.missing, settings.plan.fill_baseline) == ("jump", True)
    assert [each.reason for each in settings.roles.exclusions] == ["withdrew consent"]
    assert (settings.roles.stratified_by, settings.roles.column_names[0].name) == (("site",), "Centre")
    assert opened("saved-clusters").settings.roles.cluster == "clinic"
