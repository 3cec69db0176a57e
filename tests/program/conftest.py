import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left to share/scripts/test --long")
    config.addinivalue_line("markers", "study: left to share/scripts/test --studies, which CI has no time for")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
