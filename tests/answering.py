"""Opens a file and answers its questions as the window's buttons do."""

import io
import json
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.file_reader import read_table
from support import REFERENCE, settings_for

SHAPES = REFERENCE / "shapes"
SHAPE_CASES = {case["file"]: case for case in json.loads((SHAPES / "answers.json").read_text(encoding="utf-8"))}


def settings_of(name):
    options = dict(SHAPE_CASES[name]["options"])
    outcome = Outcome(*(options.pop(key, None) for key in ("baseline", "followup", "value")))
    options.pop("treatment", None)
    return settings_for(outcome, covariates=tuple(options.pop("covariate", ())), **options)


def zipped(members):
    output = io.BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def assert_right(name, estimate, se):
    for found, (expected, tolerance) in ((estimate, SHAPE_CASES[name]["estimate"]), (se, SHAPE_CASES[name]["se"])):
        assert found == pytest.approx(expected, abs=tolerance)


def built(content, settings):
    data = content.read_bytes() if isinstance(content, Path) else content
    data = data.encode() if isinstance(data, str) else data
    return build_trials(read_table(data, "trial", settings.reading), settings)[0]


def question_of(content, settings):
    with pytest.raises(QuestionError) as asked:
        built(content, settings)
    return asked.value.question


def answered(content, settings, *labels):
    """The trial, after one question for each label, whose answer starts with it."""
    for label in labels:
        answers = question_of(content, settings).answers
        chosen = [answer for answer in answers if answer.label.startswith(label)]
        assert chosen, [answer.label for answer in answers]
        settings = chosen[0].apply(settings)
    return built(content, settings)
