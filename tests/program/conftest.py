import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left to share/scripts/test --long")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
