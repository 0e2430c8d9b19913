"""These tests need what ./dev adoption builds and fetches."""

import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def run():
    def run(*words, **options):
        result = subprocess.run(
            list(map(str, words)), capture_output=True, text=True, check=False, **options
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run
