"""Three arms and four visits, wide and long, are the same trial however they were saved."""

import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from answering import answered
from prepost_core.model.settings.outcome import Outcome
from support import REFERENCE, settings_for

WIDE = pd.read_csv(REFERENCE / "synthetic" / "arms-and-visits.csv")
VISITS = "pain_0", "pain_6w", "pain_3m", "pain_6m"
LONG = WIDE.melt(["id", "arm", "age", "site"], var_name="visit", value_name="pain").sort_values("id", kind="stable")


def workbook(*blocks):
    """Each block is a frame, and where it goes."""
    output = io.BytesIO()
    with pd.ExcelWriter(output, engine="xlsxwriter") as writer:
        for frame, place in blocks:
            frame.to_excel(writer, index=False, **place)
    return output.getvalue()


def statistical(kind):
    def save(frame, folder):
        getattr(pyreadstat, f"write_{kind}")(frame, folder / "x")
        return folder / "x"

    return save


def halves(frame):
    return frame[frame.id <= 160], frame[frame.id > 160][frame.columns[::-1]]


def stacked(frame, _):
    first, second = halves(frame)
    return workbook((first, {}), (second, {"startrow": len(first) + 2}))


def on_first_rows(frame, _):
    frame = frame.sort_values("arm", kind="stable")
    return frame.assign(arm=frame.arm.where(frame.arm != frame.arm.shift())).to_csv(index=False)


SAVERS = {
    "German Excel": [lambda frame, _: frame.to_csv(index=False, sep=";", decimal=",").encode("utf-8-sig")],
    "Unicode text": [lambda frame, _: frame.to_csv(index=False, sep="\t").encode("utf-16")],
    "R": [lambda frame, _: frame.to_csv(na_rep="NA", quoting=2)],
    "shuffled": [lambda frame, _: frame.sample(frac=1, random_state=1)[frame.columns[::-1]].to_csv(index=False)],
    "under a title": [
        lambda frame, _: workbook((pd.DataFrame(columns=["Pain"]), {}), (frame, {"startrow": 3, "startcol": 1}))
    ],
    "numbers as text": [lambda frame, _: workbook((frame.astype(str).fillna("n/a"), {}))],
    "SPSS": [statistical("sav")],
    "Stata": [statistical("dta")],
    "SAS transport": [statistical("xport")],
    "stacked": [stacked],
    "side by side": [
        lambda frame, _: workbook(*((half, {"startcol": 10 * i}) for i, half in enumerate(halves(frame))))
    ],
    "transposed": [lambda frame, _: frame.T.to_csv(header=False), "Yes, turn"],
    "arm on first rows": [on_first_rows, "Yes, fill"],
    "a sheet for each arm": [
        lambda frame, _: workbook(
            *((rows.drop(columns="arm"), {"sheet_name": arm}) for arm, rows in frame.groupby("arm"))
        ),
        "Each holds a part",
    ],
}


@pytest.mark.parametrize("long", [False, True], ids=["wide", "long"])
@pytest.mark.parametrize("way", SAVERS)
def test_the_same_people_with_the_same_values(way, long, tmp_path):
    save, *answers = SAVERS[way]
    outcome = Outcome(VISITS[0], VISITS[-1], "pain" if long else None, visits=VISITS[1:])
    layout = {"id": "id", "time": "visit"} if long else {}
    settings = settings_for(outcome, control="Usual care", all_arms=True, covariates=("age",), **layout)
    trial = answered(save(LONG if long else WIDE, tmp_path), settings, *answers)
    values = np.column_stack([trial.covariates[0].values, trial.baseline, trial.followups.T])
    found = pd.DataFrame(values, columns=["age", *VISITS]).assign(arm=np.array(trial.arms)[trial.arm])
    names = list(found.columns)
    pd.testing.assert_frame_equal(
        *(frame[names].sort_values(names, ignore_index=True) for frame in (found, WIDE)), check_dtype=False, rtol=1e-12
    )
