"""The package is judged by the program's output, which the oracle judges in tests/library."""

import os
import random
import subprocess
from pathlib import Path

import pytest

PROGRAM = os.environ.get("GPMATCH", str(Path(__file__).parents[2] / "build" / "gpmatch"))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    """Gives the rows under the header, as dicts."""

    def rows(*arguments):
        result = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        header, *lines = (line.split("\t") for line in result.stdout.splitlines())
        return [
            {name: int(cell) if cell.isdigit() else cell for name, cell in zip(header, line)}
            for line in lines
        ]

    return rows


@pytest.fixture
def reads():
    """Also saved as reads.fa, where they are named r0, r1 and so on."""
    chance = random.Random(17)
    texts = ["".join(chance.choices("AACGTT", k=length)) for length in (3000, 0, 4, 150, 6000)]
    Path("reads.fa").write_text("".join(f">r{n} x\n{text}\n" for n, text in enumerate(texts)))
    return texts
