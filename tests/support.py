"""Data and shortcuts that the tests share."""

import io
import json
import os
import re
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from prepost_core import analyze
from prepost_core.analysis.findings import analyse_table
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.file_reader import read_table

REFERENCE = Path(__file__).parent / "reference"
DROPOUT = REFERENCE / "synthetic" / "dropout.csv"
UNBALANCED = REFERENCE / "synthetic" / "table3-heterogeneous-unbalanced.csv"
MESSY = REFERENCE / "messy"
R = json.loads((REFERENCE / "answers.json").read_text(encoding="utf-8"))
CASES = json.loads((REFERENCE / "cases.json").read_text(encoding="utf-8"))
COLUMNS = ["--arm=arm", "--control=Placebo", "--baseline=pre", "--followup=post"]
EVERYTHING = {"methods": "all", "variance": "all", "covariance": "all", "resamples": 200}


def outside(name):
    """Other people's data, which the project may not carry."""
    folder = os.environ.get("PREPOST_REFERENCE")
    if not folder:
        pytest.skip("PREPOST_REFERENCE does not name the folder of published data sets")
    return Path(folder, name)


def run(frame=None, **options):
    columns = {"arm": "arm", "control": "Placebo", "baseline": "pre", "followup": "post"}
    return analyze(pd.read_csv(DROPOUT) if frame is None else frame, **columns | options)


def command_line_of(case):
    words = ["analyze", str(REFERENCE / case["file"]), "--json"]
    for name, given in case["options"].items():
        for value in given if isinstance(given, list) else [given]:
            words += [f"--{name}", *([] if value is True else value if isinstance(value, list) else [str(value)])]
    return words


def row(analysis, method, variance=None, covariance=None):
    return next(
        each
        for each in analysis.results
        if each.method == method and variance in (None, each.variance) and covariance in (None, each.covariance)
    )


def assert_effect(effect, expected, rel=1e-8):
    assert asdict(effect) == pytest.approx(expected, rel=rel)


def random_trial(seed, control=20, treatment=30):
    generator = np.random.default_rng(seed)
    treated = np.arange(control + treatment) >= control
    pre = generator.normal(80, 10, len(treated))
    post = 30 + (0.8 - 0.3 * treated) * pre + 20 * treated + generator.normal(0, 4 + 3 * treated)
    return pd.DataFrame({"arm": np.where(treated, "Drug", "Placebo"), "pre": pre, "post": post})


def settings_for(outcome=None, plan=None, reading=None, **roles):
    roles = Roles(**{"arm": "arm", "control": "Placebo"} | roles)
    return Settings(reading or ReadOptions(), roles, (outcome or Outcome("pre", "post"),), plan or Plan())


def table_of(content, name="trial.csv", **reading):
    if isinstance(content, Path):
        content, name = content.read_bytes(), content.name
    return read_table(content.encode() if isinstance(content, str) else content, name, ReadOptions(**reading))


def trial_of(content, settings=None, **roles):
    settings = settings or settings_for(**roles)
    return build_trials(table_of(content, **asdict(settings.reading)), settings)[0]


def saved(frame, folder):
    frame.to_csv(folder / "trial.csv", index=False)
    return folder / "trial.csv"


def findings_of(content=DROPOUT, settings=None):
    return analyse_table(table_of(content), settings or settings_for())


def notes_of(trial):
    return " ".join(note.with_flags for note in trial.notes)


def squeezed(text):
    return re.sub(r"\s+", " ", text)


def pdf_pages(content):
    content = content.read_bytes() if isinstance(content, Path) else content
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(content)).pages]
