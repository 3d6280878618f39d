"""On awkward trials nothing crashes, everyone is counted once, and the prose says what the fit did."""

import json
import re

import pytest

from awkward import awkward_trial, with_a_named_analysis, with_other_contrasts
from prepost_core import PrePostError
from prepost_core.analysis.json_output import findings_json
from prepost_core.report.document import Figure, Flow, Paragraph
from prepost_core.report.document_builder import build_document
from prepost_core.report.writers.plain_text import render_text
from prepost_core.report.writers.r.script import r_script
from support import findings_of, squeezed


def last_numbers(box):
    return [int(found[1]) for line in box.split("\n") if (found := re.search(r": (\d+)\)?$", line))]


def assert_everyone_is_counted_once(flow, rows, record):
    counted = sum(last_numbers(flow.aside))
    for boxes, analysed in zip((arm for row in flow.rows_of_arms for arm in row), record.sizes, strict=True):
        inside, outside, *reasons = last_numbers(boxes[-1])
        if boxes[-1].count("\n(") == 1:  # a lone reason has no count of its own
            reasons = [outside]
        assert (inside, inside + outside, sum(reasons)) == (analysed, last_numbers(boxes[0])[0], outside)
        counted += inside + outside
    assert counted == last_numbers(flow.everyone)[0] == rows
    assert (sum(each.people * 1 for each in record.lost) + record.people == 1).all()


def assert_methods_are_the_fits(text, analysis):
    primary = next(each.primary for each in analysis.treatments if not each.primary.unavailable)
    record = primary.record
    model = "".join(re.findall(r"The model also included [^.]*", text))
    assert {name for name in ("age", "copy", "rare", "site", "ward") if re.search(rf"\b{name}\b", model)} == set(
        record.covariates
    )
    adjusted = (row.adjusted for row in analysis.main_rows(primary.method) if row.adjusted)
    adjustment = next((each.adjustment.name for each in adjusted if each.comparisons > 1), None)
    for words, done in (
        ("imputed data sets", bool(primary.pooling)),
        ("were weighted", record.missing == "weight"),
        ("replaced by the overall mean", any(not each.is_factor for each in record.filled)),
        ("treated as a separate category", any(each.is_factor for each in record.filled)),
        ("Bell-McCaffrey", record.small_sample_df),
        ("were shifted by", bool(record.shift)),
        ("Dunnett", adjustment == "Dunnett"),
        ("Tukey", adjustment == "Tukey"),
        ("Bonferroni", adjustment == "Bonferroni"),
        ("replaced by the last observation carried forward", record.missing == "locf"),
        ("counted as not having had the event", record.missing == "no-event"),
    ):
        assert (words in text) == done, words


def assert_participants_are_the_fits(text, rows, analysis):
    record = next(each.primary for each in analysis.treatments if not each.primary.unavailable).record
    counts = re.search(r"comprised (\d+) .*(?:All|The primary analysis included) (\d+)", text)
    assert (int(counts[1]), int(counts[2])) == (rows, record.analysed)


@pytest.mark.parametrize("seed", range(80))
def test_an_awkward_trial(seed):
    assert_sound(*awkward_trial(seed))


@pytest.mark.parametrize("seed", range(100, 160))
def test_an_awkward_trial_with_other_contrasts(seed):
    content, settings = awkward_trial(seed)
    assert_sound(content, with_other_contrasts(content, settings, seed))


@pytest.mark.parametrize("seed", range(200, 260))
def test_an_awkward_trial_with_no_baseline_never_speaks_of_one(seed):
    content, settings = awkward_trial(seed)
    if findings := assert_sound(content, settings.with_outcome(0, baseline=None)):
        document = build_document(findings)
        blocks = [block for each in document.sections if each.id != "baseline" for block in each.blocks]
        figures = [f"{each.description} {each.caption}" for each in blocks if isinstance(each, Figure)]
        text = squeezed(" ".join([render_text(blocks), *figures]))
        # The covariates do date from baseline, a method that was asked for says why it is absent, and flags stay.
        # So do the titles of papers.
        allowed = (
            r"Completers and dropouts at baseline|because it needs a baseline|-baseline|missing baseline measurements"
        )
        text = re.sub(allowed, "", text)
        assert not re.findall(r"(?i).{0,60}(?:baseline|mean change|change from|change in|change,).{0,20}", text)


@pytest.mark.parametrize("seed", range(300, 390))
def test_an_awkward_trial_with_a_named_analysis(seed):
    content, settings = awkward_trial(seed)
    assert_sound(content, with_a_named_analysis(content, settings, seed))


def assert_sound(content, settings):
    try:
        findings = findings_of(content, settings)
    except PrePostError as refusal:
        findings, why = None, str(refusal)
    if findings is None:
        assert re.search(
            "has a follow-up value|ratio scale|has no arm|needs two arms|has no values|rule|tie|a fall or a rise", why
        )
        return None
    json.dumps(findings_json(findings), allow_nan=False)
    r_script(findings, "data.csv")
    document, (analysis,), rows = build_document(findings), findings.analyses, content.count("\n") - 1
    assert not re.search(r"\b(nan|inf|None)\b", render_text(document.blocks()))
    flow = next(block for block in document.blocks() if isinstance(block, Flow))
    assert_everyone_is_counted_once(flow, rows, analysis.primary.record)
    paragraphs = [block.text for block in document.blocks() if isinstance(block, Paragraph)]
    methods = squeezed(" ".join(paragraphs[paragraphs.index("Statistical methods") : paragraphs.index("Results")]))
    if all(each.primary.unavailable for each in analysis.treatments):
        assert "could not be performed" in methods
        assert "were compared using" not in methods
    else:
        assert_methods_are_the_fits(methods, analysis)
        assert_participants_are_the_fits(paragraphs[paragraphs.index("Results") + 1], rows, analysis)
    return findings
