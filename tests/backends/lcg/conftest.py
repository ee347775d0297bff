import pytest


@pytest.fixture(autouse=True)
def checked_explanations(monkeypatch):
    monkeypatch.setenv("GSYMEX_CHECK_EXPLANATIONS", "1")
