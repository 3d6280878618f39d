"""SPSS keeps WEIGHT BY in the file, and applies it to every analysis. PrePost does not, and says so."""

import struct

import pandas as pd
import pyreadstat
import pytest

from prepost_core.study.study_file import Study, decode_study, encode_study
from prepost_core.study.trimming import trimmed
from support import notes_of, settings_for, table_of, trial_of

# Each number has one record, and the texts of 7 and 20 bytes have 1 and 3.
RECORDS = {"none": 0, "frequency_of_row": 7, "frequency_of_one": 8}
FRAME = pd.DataFrame(
    {
        "arm": ["Placebo", "Drug"] * 4,
        "remark": "x" * 20,
        "pre": [3.0, 4, 5, 6, 7, 8, 9, 5],
        "post": [4.0, 2, 6, 3, 9, 4, 8, 1],
        "frequency_of_row": [1.0, 2, 3, 1, 1, 5, 2, 1],
        "frequency_of_one": 1.0,
    }
)


def weighted_by(name, folder, **options):
    labels, missing = {"arm": "Allocation", "pre": "Pain"}, {"pre": [{"lo": 90, "hi": 99}], "post": [98, 99]}
    pyreadstat.write_sav(FRAME, folder / "x.sav", column_labels=labels, missing_ranges=missing, **options)
    content = (folder / "x.sav").read_bytes()
    return content[:76] + struct.pack("=i", RECORDS[name]) + content[80:]


@pytest.mark.parametrize("options", [{}, {"row_compress": True}, {"compress": True}], ids=["plain", "packed", "zsav"])
def test_the_weight_is_named_in_a_warning_and_changes_no_number(options, tmp_path):
    trial = trial_of(weighted_by("frequency_of_row", tmp_path, **options))
    (warning,) = [note for note in trial.notes if note.kind == "warning"]
    assert "weighted by “frequency_of_row”" in warning.text
    assert trial.followup.tolist() == FRAME.post.tolist()


@pytest.mark.parametrize("name", ["none", "frequency_of_one"])
def test_no_weight_or_one_that_is_always_1_is_not_mentioned(name, tmp_path):
    assert not table_of(weighted_by(name, tmp_path)).notes


def test_a_study_without_the_weights_column_keeps_the_warning(tmp_path):
    study = trimmed(Study(table_of(weighted_by("frequency_of_row", tmp_path)), settings_for()))
    assert "weighted by" in notes_of(decode_study(encode_study(study), "x").table)
