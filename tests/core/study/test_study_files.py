import io
import json
from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prepost_core.analysis.findings import analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.settings.catalogue import MISSING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.model.settings.roles import Correction, Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.model.source import Source
from prepost_core.reading.formats.data_frame import table_from_frame
from prepost_core.report.document_builder import build_document
from prepost_core.study.opening import open_data
from prepost_core.study.recheck import recheck, rechecked
from prepost_core.study.study_file import Study, decode_study, encode_study
from prepost_core.study.trimming import trimmed
from prepost_resources import SELF_CHECK
from support import CASES, DROPOUT, MESSY, row, settings_for, table_of

VERSION_1 = SELF_CHECK / "version-1.prepost"
texts = st.text(max_size=8) | st.sampled_from(["=1+1", "'", "1,5", "007", "-3", 'a"b', "a\r\nb", "NA"])
cells = st.none() | st.floats() | texts
any_settings = st.builds(
    Settings,
    st.builds(ReadOptions, st.none() | texts, decimal=st.sampled_from([None, ".", ","])),
    st.builds(
        Roles,
        texts,
        texts,
        st.lists(texts, max_size=2).map(tuple),
        cluster=st.none() | texts,
        covariates=st.tuples(texts),
        missing_codes=st.tuples(texts, texts),
        corrections=st.tuples(st.builds(Correction, st.integers(1, 99), texts, texts, st.none() | texts)),
        arm_merges=st.tuples(st.tuples(texts, texts)),
    ),
    st.lists(
        st.builds(
            Outcome, texts, texts, unit=texts, visits=st.tuples(texts, texts), margin=st.none() | st.floats(1e-9, 1e9)
        ),
        min_size=1,
        max_size=3,
    ).map(tuple),
    st.builds(
        Plan,
        st.just(tuple(METHODS)),
        level=st.floats(0.5, 0.999),
        seed=st.integers(0, 999),
        missing=st.sampled_from(list(MISSING)),
    ),
    st.builds(ReportOptions, texts, prespecified=st.none() | st.booleans()),
)


def reopened(study):
    return decode_study(encode_study(study), "x.prepost")


def contents(table):
    columns = [
        (c.name, c.label, c.aliases, c.value_labels, c.declared_missing, [c.cells.value(i) for i in c.positions])
        for c in table.columns
    ]
    return table.source, table.rows.tolist(), table.notes, columns


@settings(max_examples=80)
@given(
    st.lists(st.tuples(cells, cells, cells), min_size=1, max_size=8),
    st.lists(texts, min_size=3, max_size=3),
    any_settings,
)
def test_saving_and_opening_changes_nothing(rows, names, chosen):
    table = table_from_frame(pd.DataFrame(rows, columns=names, dtype=object), Source("é.csv", "ab", "Text"))
    again = reopened(Study(table, chosen))
    assert again.settings == chosen
    assert contents(again.table) == contents(table)


@pytest.mark.parametrize("case", [c for c in CASES if c["group"] == "files"], ids=lambda case: case["name"])
def test_the_report_is_the_same_after_reopening(case):
    options, table = case["options"], table_of(MESSY / case["name"])
    outcome = Outcome(options["baseline"], options["followup"], options.get("value"))
    chosen = settings_for(outcome, **{key: options.get(key) for key in ("arm", "control", "id", "time")})
    study = Study(table, chosen)
    for again in (reopened(study), reopened(trimmed(study))):
        assert build_document(analyse_table(again.table, again.settings)) == build_document(
            analyse_table(table, chosen)
        )


def test_only_the_columns_in_use():
    frame = pd.read_csv(DROPOUT).assign(surname="Secret")
    chosen = settings_for(corrections=(Correction(2, "surname", "Secret", "Other"),))
    with ZipFile(io.BytesIO(encode_study(trimmed(Study(table_of(frame.to_csv(index=False)), chosen))))) as archive:
        assert archive.namelist() == ["study.json", "results.json", "data.csv"]
        assert archive.read("data.csv").startswith(b'"row","arm","pre","post"\r\n2,"Drug"')
        assert not any(b"Secret" in archive.read(name) for name in archive.namelist())


def test_version_1_opens_for_ever():
    study = decode_study(VERSION_1.read_bytes(), VERSION_1.name)
    findings = analyse_table(study.table, study.settings)
    found = recheck(findings, study)
    assert not found.unexplained
    assert {each.approach for each in found.changed} == {"as-control"}
    assert (study.settings.plan.df, len(findings.analyses[0].arms)) == ("residual", 2)
    assert study.settings.roles.corrections == (Correction(2, "post", "<100", "99.3"),)
    assert study.settings.report.title == "Format version 1: Übung, вес"
    for expected in next(case for case in CASES if case["name"] == "dropout-adjusted")["results"]:
        found = row(findings.analyses[0], expected["method"], expected["variance"], expected["covariance"])
        assert found.estimate == pytest.approx(expected["estimate"], abs=1e-5 * expected["se"])


def test_a_number_that_has_changed_is_announced():
    table, chosen = table_of(DROPOUT), settings_for()
    findings = analyse_table(table, chosen)
    saved = findings_json(findings)
    saved["results"][0]["se"] = 1.25
    study = reopened(Study(table, chosen, saved, "0.9.0"))
    note = rechecked(findings, study).analyses[0].notes[0]
    assert all(words in note for words in ("1 number now differs", "PrePost 0.9.0", "ANCOVA I's se: it was 1.25"))
    changed = replace(findings, settings=chosen.with_plan(seed=2))
    assert rechecked(changed, study) is changed


def rewritten(member, change):
    output = io.BytesIO()
    with ZipFile(VERSION_1) as old, ZipFile(output, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return output.getvalue()


def test_a_newer_file_says_so():
    newer = rewritten(
        "study.json", lambda content: json.dumps(json.loads(content) | {"version": 99, "saved_by": "9.0", "new": 1})
    )
    with pytest.raises(UnreadableFileError, match=r"newer PrePost \(9\.0\).*Update"):
        open_data(newer, "x.prepost", Settings())


@pytest.mark.parametrize(
    "content",
    [
        b"",
        VERSION_1.read_bytes()[:3000],
        rewritten("data.csv", lambda content: content[: content.rindex(b"\n", 0, 900) + 1]),
        rewritten("study.json", lambda content: content.replace(b'"level": 0.95', b'"level": "high"')),
        rewritten("study.json", lambda content: content.replace(b'"primary": "ancova1"', b'"primary": "magic"')),
        rewritten("study.json", lambda content: b"[]"),
        rewritten("results.json", lambda content: b"{"),
    ],
    ids=range(7),
)
def test_a_damaged_file_says_so(content):
    with pytest.raises(UnreadableFileError, match=r"“x\.prepost”.*damaged study file"):
        open_data(content, "x.prepost", Settings())


def test_a_flipped_byte_is_caught_or_harmless():
    content, whole = VERSION_1.read_bytes(), decode_study(VERSION_1.read_bytes(), "x")
    for position in np.random.default_rng(1).integers(len(content), size=150):
        try:
            study = decode_study(content[:position] + bytes([content[position] ^ 0x41]) + content[position + 1 :], "x")
        except UnreadableFileError:
            continue
        assert (study.settings, contents(study.table)) == (whole.settings, contents(whole.table))


def test_a_study_cannot_name_the_folder_of_a_joined_file():
    def with_a_folder(text):
        manifest = json.loads(text)
        manifest["settings"]["reading"]["joins"] = [{"sheet": "", "file": "/elsewhere/arms.csv"}]
        return json.dumps(manifest)

    (join,) = decode_study(rewritten("study.json", with_a_folder), "trial.prepost").settings.reading.joins
    assert join.file == "arms.csv"
