import os

import pytest

from program import DUALYM, ENVIRONMENT


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left to share/scripts/test --long")
    config.addinivalue_line("markers", "study: left to share/scripts/test --studies")
    # These make pytest align both sides of a failed comparison, which for the bytes of two files never ends.
    for name in ("CI", "BUILD_NUMBER"):
        os.environ.pop(name, None)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def with_the_built_program(monkeypatch):
    """For tests that start it through the Python module."""
    root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1"}
    for name, value in {"DUALYM_PROGRAM": str(DUALYM), **root}.items():
        monkeypatch.setitem(ENVIRONMENT, name, value)
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
