"""Another PC draws other random numbers. Another seed stands in for that."""

import io
import json
from dataclasses import replace
from zipfile import ZipFile

import pytest

from answering import zipped
from prepost_core.analysis.findings import analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.messages.notes import Note
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.study.recheck import recheck, rechecked
from prepost_core.study.study_file import Study, decode_study, encode_study
from support import DROPOUT, settings_for, table_of

PLANS = [Plan(variance=("default", "bootstrap"), resamples=1000), Plan(missing="impute", standardised=True)]


def saved_elsewhere(plan, scale="difference", seed=2):
    table, settings = table_of(DROPOUT), settings_for(Outcome("pre", "post", scale=scale), plan)
    results = json.loads(json.dumps(findings_json(analyse_table(table, settings.with_plan(seed=seed)))))
    return analyse_table(table, settings), Study(table, settings, results)


@pytest.mark.parametrize("scale", ["difference", "ratio"])
@pytest.mark.parametrize("plan", PLANS)
def test_other_random_draws_are_accepted_and_mentioned(plan, scale):
    findings, study = saved_elsewhere(plan, scale)
    assert not recheck(findings, study).changed
    assert "agree within Monte Carlo error" in rechecked(findings, study).analyses[0].notes[0]


@pytest.mark.parametrize(
    ("plan", "row", "key", "factor"),
    [(0, 0, "se", 1.001), (0, 1, "se", 1.25), (0, 1, "estimate", 1.001), (1, 0, "estimate", 1.4), (1, 2, "p", 1.01)],
)
def test_a_real_change_is_still_caught(plan, row, key, factor):
    findings, study = saved_elsewhere(PLANS[plan])
    study.results["results"][row][key] *= factor
    assert [each.path for each in recheck(findings, study).unexplained] == [("results", key)]


def test_with_the_same_draws_a_changed_tipping_point_is_no_chance():
    findings, study = saved_elsewhere(PLANS[1], seed=1)
    study.results["sensitivity"]["tipping_point"] += 0.1
    assert "1 number now differs" in rechecked(findings, study).analyses[0].notes[0]


@pytest.mark.parametrize(("version", "kind"), [(2, "warning"), (3, "data")])
def test_formulas_that_an_earlier_release_calculated_are_doubted(version, kind):
    note = Note("40 formulas had no saved result, and were calculated on opening.", "data")
    saved = ZipFile(io.BytesIO(encode_study(Study(replace(table_of(DROPOUT), notes=(note,)), settings_for()))))
    members = {name: saved.read(name) for name in saved.namelist()}
    members["study.json"] = json.dumps(json.loads(members["study.json"]) | {"version": version})
    (found,) = decode_study(zipped(members), "old.prepost").table.notes
    assert (found.kind, "save it again" in found.text) == (kind, version == 2)
