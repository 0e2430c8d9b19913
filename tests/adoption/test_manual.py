"""The manual's commands print what it says, and real genomes give the known hits."""

import os
import re

import pytest

FORWARD, REVERSE = "GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT"


@pytest.mark.parametrize("page", ["README.md", "docs/recipes.md", "docs/program.md"])
def test_console_blocks(root, run, page):
    path = f"{root / 'build'}:/usr/bin:{os.environ['PATH']}"
    blocks = re.findall(r"```console\n(.*?)```", (root / page).read_text(), re.S)
    assert blocks
    for step in re.split(r"^\$ ", "".join(blocks), flags=re.M)[1:]:
        command, expected = step.replace("\\\n", "").split("\n", 1)
        assert run("bash", "-c", command, cwd=root, env={"PATH": path}).split() == expected.split()


@pytest.mark.parametrize("engine", ["auto", "naive", "bitslice", "filter", "fft"])
def test_known_hits(root, run, engine):
    def hits(genome, k, *patterns):
        options = [word for pattern in patterns for word in ("-p", pattern)]
        rows = run(
            root / "build/gpmatch",
            "search",
            "--engine",
            engine,
            "-k",
            k,
            *options,
            root / "build/data" / genome,
        )
        return [row.split("\t") for row in rows.splitlines()[1:]]

    found = [hits("NC_008253.fna.gz", k, FORWARD, REVERSE) for k in (0, 2, 3)]
    assert list(map(len, found)) == [14, 15, 24]
    assert found[0][0][2:4] == ["+", "228445"]
    assert len(hits("hs37chrXtrunc.fa.gz", 3, FORWARD)) == 8
