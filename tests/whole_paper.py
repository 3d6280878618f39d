"""The trial with eight measures, named as an author would name them."""

from dataclasses import replace

from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.study.opening import open_data
from prepost_core.study.study_file import Study, encode_study
from reports import EIGHT, measure
from support import findings_of

NAMES = {
    "Pain": ("Pain (VAS)", "cm", "lower"),
    "ODI": ("Disability", "points", "lower"),
    "Flexion": ("Lumbar flexion", "degrees", "higher"),
    "Grip": ("Grip strength", "kg", "higher"),
    "TUG": ("Timed Up and Go", "s", "lower"),
    "Walk": ("Six-minute walk", "m", "higher"),
    "TSK": ("Fear of movement", "points", "lower"),
    "CRP": ("CRP", "mg/L", "lower"),
}


def named(stem, **changes):
    label, unit, better = NAMES[stem]
    return replace(measure(stem, label=label, unit=unit, better=better), **changes)


def paper(*outcomes, content=EIGHT, **plan):
    settings = Settings(roles=Roles(arm="Group", control="Control"), outcomes=outcomes or tuple(map(named, NAMES)))
    return findings_of(content, settings.with_plan(**plan))


def paper_as_study(folder, *outcomes):
    settings, path = paper(*outcomes).settings, folder / "paper.prepost"
    path.write_bytes(encode_study(Study(open_data(EIGHT.read_bytes(), EIGHT.name, settings), settings, None)))
    return path
