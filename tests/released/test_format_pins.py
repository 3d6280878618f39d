"""A released app calls a study with an unknown key damaged. So the keys cannot change unless the version does."""

import hashlib

import pytest

from prepost_core.study.study_file import FORMAT_VERSION
from released.record import FOLDER
from released.study_keys import study_keys

# A version is listed here once it is released. Its keys then never change.
RELEASED = {1: "6fcba28b7f6ffd3c", 2: "f68641e33b107496"}
MIGRATED = {1: {"settings.roles.treatment", "settings.plan.delta"}}


def pinned(version):
    return (FOLDER / "formats" / f"{version}.txt").read_text(encoding="utf-8")


def names(keys):
    return {line.partition(":")[0] for line in keys}


def test_the_keys_are_those_of_this_version():
    assert study_keys() == pinned(FORMAT_VERSION).splitlines()


@pytest.mark.parametrize("version", RELEASED)
def test_a_released_version_is_never_edited(version):
    assert hashlib.sha256(pinned(version).encode()).hexdigest().startswith(RELEASED[version])


@pytest.mark.parametrize("version", RELEASED)
def test_every_released_key_is_still_read_or_is_migrated(version):
    assert names(pinned(version).splitlines()) - names(study_keys()) == MIGRATED.get(version, set())
