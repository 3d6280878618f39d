import os

import pytest
from hypothesis import settings

from prepost_gui.widgets import theme

os.environ["QT_QPA_PLATFORM"] = os.environ.get("PREPOST_TEST_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """No test reads or writes the real profile."""
    folder = tmp_path_factory.mktemp("profile")
    monkeypatch.setenv("PREPOST_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def qapp_args():
    return ["PrePost", *theme.STYLE_ARGUMENTS]
