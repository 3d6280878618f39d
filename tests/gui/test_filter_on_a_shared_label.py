"""A filter on a label that two codes share, answered in the window."""

import numpy as np
import pyreadstat

from prepost_core.model.settings.filters import Filter
from prepost_core.reading.file_reader import read_table
from prepost_core.study.study_file import Study, encode_study
from support import settings_for
from unobserved import assert_as_meant, complete


def test_one_of_the_codes_is_chosen(person, tmp_path):
    frame, path = complete().assign(site=np.arange(50) % 3 + 1), tmp_path / "trial.sav"
    pyreadstat.write_sav(frame, path, variable_value_labels={"site": {1: "General", 2: "General", 3: "North"}})
    settings = settings_for(filters=(Filter("site", ("General",)),))
    table = read_table(path.read_bytes(), path.name, settings.reading)
    (tmp_path / "trial.prepost").write_bytes(encode_study(Study(table, settings)))
    person.drop(tmp_path / "trial.prepost")
    person.click("Filter by code 2 alone")
    assert_as_meant(person.window.session.findings.analyses[0], frame[frame.site == 2])
