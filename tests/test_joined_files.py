"""The arm in another file or sheet, by person or by site, on the command line and in a study."""

import io
import json
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from prepost_gui.cli import main
from support import REFERENCE, random_trial

TRIAL = random_trial(7, 20, 20).round(1).assign(id=range(1, 41), name="Ann Secret", clinic=np.repeat(range(1, 9), 5))
DATA = TRIAL.drop(columns="arm")
BY_PERSON = TRIAL[["id", "arm"]].assign(nurse="Bob Secret").sample(frac=1, random_state=1)
BY_SITE = TRIAL[["clinic", "arm"]].drop_duplicates().assign(nurse="Bob Secret")
OPTIONS = ["--arm=arm", "--control=Placebo", "--baseline=pre", "--followup=post", "--methods=ancova1", "--json"]


def ancova(frame):
    design = np.column_stack([np.ones(len(frame)), frame.arm == "Drug", frame.pre])
    return pytest.approx(np.linalg.lstsq(design, frame.post, rcond=None)[0][1])


@pytest.fixture
def analysed(capsys):
    def analysed(*words):
        assert main(["analyze", *map(str, words)]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return analysed


def saved(folder, data=DATA, other=BY_SITE):
    data.to_csv(folder / "data.csv", index=False)
    other.to_csv(folder / "arms.csv", index=False, sep=";")
    return folder / "data.csv", folder / "arms.csv"


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize(
    ("other", "keys"),
    [
        (BY_PERSON, []),
        (BY_PERSON.rename(columns={"id": "Patient no"}), []),
        (BY_SITE, []),
        (BY_SITE.assign(ID=range(1, 9)), []),
        (BY_SITE.rename(columns={"clinic": "Clinic number"}), []),
        (BY_SITE.rename(columns={"clinic": "Vieta"}), ["clinic", "Vieta"]),
    ],
)
def test_the_arm_comes_from_another_file(analysed, tmp_path, other, keys, long):
    frame = DATA.melt(["id", "name", "clinic"], ["pre", "post"], "visit", "score") if long else DATA
    data, arms = saved(tmp_path, frame, other)
    layout = ["--id=id", "--time=visit", "--value=score"] if long else []
    study = tmp_path / "trial.prepost"
    output = analysed(data, *OPTIONS, *layout, "--join-file", arms, *keys, "--save", study, "--only-used-columns")
    assert output["primary"]["estimate"] == ancova(TRIAL)
    assert any("File “arms.csv” was joined" in note for note in output["notes"])
    data.unlink()
    arms.unlink()
    assert analysed(study, "--json") == output
    with ZipFile(study) as archive:
        stored = b"".join(map(archive.read, archive.namelist())).decode()
    assert "Secret" not in stored
    assert tmp_path.name not in stored


def test_a_list_of_people_stays_out_of_a_study_that_has_no_ids(analysed, tmp_path):
    data, arms = saved(
        tmp_path, DATA.assign(id="MRN" + DATA.id.astype(str)), BY_PERSON.assign(id=lambda f: "MRN" + f.id.astype(str))
    )
    for flags, members in (([], True), (["--only-used-columns"], False)):
        analysed(data, *OPTIONS, "--join-file", arms, "--save", tmp_path / "trial.prepost", *flags)
        with ZipFile(io.BytesIO((tmp_path / "trial.prepost").read_bytes())) as archive:
            assert ("joined-1.csv" in archive.namelist(), b"MRN" in archive.read("data.csv")) == (members, members)


def test_by_site_from_a_sheet_of_this_or_another_workbook(analysed, tmp_path):
    data, _ = saved(tmp_path)
    with pd.ExcelWriter(book := tmp_path / "book.xlsx", engine="xlsxwriter") as writer:
        DATA.to_excel(writer, sheet_name="Data", index=False)
        BY_SITE.to_excel(writer, sheet_name="Sites", index=False)
    assert analysed(book, *OPTIONS, "--join", "Sites")["primary"]["estimate"] == ancova(TRIAL)
    output = analysed(data, *OPTIONS, "--join-file", book, "clinic", "clinic", "Sites")
    assert output["primary"]["estimate"] == ancova(TRIAL)
    assert any("Sheet “Sites” of file “book.xlsx” was joined" in note for note in output["notes"])


def test_people_with_no_site_or_an_unlisted_one_get_no_arm(analysed, tmp_path):
    blank = DATA.id % 5 > 2
    data, arms = saved(tmp_path, DATA.assign(clinic=DATA.clinic.mask(blank)), BY_SITE[BY_SITE.clinic < 8])
    output = analysed(data, *OPTIONS, "--join-file", arms)
    assert output["primary"]["estimate"] == ancova(TRIAL[~blank & (TRIAL.clinic < 8)])
    assert any("19 rows in the data had no row there" in note for note in output["notes"])


def test_sites_that_are_coded_in_one_file_and_named_in_the_other(analysed, tmp_path):
    towns = dict(enumerate("ABCDEFGH", 1))
    _, arms = saved(tmp_path, other=BY_SITE.assign(clinic=BY_SITE.clinic.map(towns)))
    pyreadstat.write_sav(DATA, tmp_path / "data.sav", variable_value_labels={"clinic": towns})
    assert analysed(tmp_path / "data.sav", *OPTIONS, "--join-file", arms)["primary"]["estimate"] == ancova(TRIAL)


@pytest.mark.parametrize("flag", ["--save", "--xlsx", "--pdf"])
def test_nothing_is_written_over_the_other_file(analysed, capsys, tmp_path, flag):
    data, arms = saved(tmp_path)
    before, study = arms.read_bytes(), tmp_path / "trial.prepost"
    analysed(data, *OPTIONS, "--join-file", arms, "--save", study)
    for words in ([data, *OPTIONS, "--join-file", arms], [study]):
        assert main(["analyze", *map(str, words), flag, str(arms)]) == 2
        assert "holds your data" in capsys.readouterr().err
    assert arms.read_bytes() == before


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (pd.concat([BY_SITE, BY_SITE[:1].assign(arm="Drug")]), "with different values of “arm”"),
        (BY_SITE.rename(columns={"clinic": "Vieta"}), "or their columns of sites"),
        (BY_SITE.rename(columns={"clinic": "No"}), "Name the columns"),
        (None, "There is no such file"),
    ],
)
def test_a_file_that_cannot_be_matched_is_refused(capsys, tmp_path, other, message):
    data, arms = saved(tmp_path, other=BY_SITE if other is None else other)
    assert main(["analyze", str(data), *OPTIONS, "--join-file", f"{arms}x" if other is None else str(arms)]) == 2
    assert message in capsys.readouterr().err


def test_the_sample_is_inspected_with_its_sites(capsys):
    data, sites = (str(REFERENCE / f"misreads/arm-elsewhere{end}.csv") for end in ("", "-sites"))
    assert main(["inspect", data, "--json", "--join-file", sites]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["arm"], found["arms"], found["cluster"]) == ("Tx or Ctrl", {"0": 20, "1": 20}, "Site Number")
