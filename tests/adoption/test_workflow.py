"""The Snakemake workflow, with awkward names, a job that is killed, and a run that resumes."""

import json
import random
import subprocess
import sys

import pytest

# Stands in front of the program, and is killed on one shard for as long as a marker file exists.
WRAPPER = """#!/bin/sh
echo "$*" >>calls
case "$*" in *second*3/3*) [ -e sabotage ] && kill -9 $$ ;; esac
exec {program} "$@"
"""


@pytest.fixture
def snakemake(root):
    workflow = root / "examples/workflow/Snakefile"
    options = ["--cores", "1", "--keep-going", "--configfile", "config.json"]
    return [sys.executable, "-m", "snakemake", "-s", workflow, *options]


def test_scatter_gather_and_resume(root, run, snakemake, tmp_path):
    program = root / "build/gpmatch"
    genomes = [tmp_path / "it's genome {1}.fa", tmp_path / 'the "second" $one.fa']
    for number, genome in enumerate(genomes):
        genome.write_text(
            f">g{number}\n" + "".join(random.Random(number).choices("ACGT", k=20000)) + "\n"
        )
    run("samtools", "faidx", genomes[0])
    (tmp_path / "my {primers}.txt").write_text("ACGTAC\nTTGACA\n")
    (tmp_path / "wrapper").write_text(WRAPPER.format(program=program))
    (tmp_path / "wrapper").chmod(0o755)
    config = {
        "genomes": list(map(str, genomes)),
        "patterns": "my {primers}.txt",
        "shards": 3,
        "options": "-k 1",
        "gpmatch": "./wrapper",
    }
    (tmp_path / "config.json").write_text(json.dumps(config))

    (tmp_path / "sabotage").touch()
    assert subprocess.run(snakemake, cwd=tmp_path, capture_output=True, check=False).returncode != 0
    assert not (tmp_path / "hits.tsv").exists()
    assert (tmp_path / "calls").read_text().count("\n") == 5 + 3

    (tmp_path / "sabotage").unlink()
    (tmp_path / "calls").unlink()
    run(*snakemake, cwd=tmp_path)
    assert (tmp_path / "calls").read_text().count("\n") == 1
    expected = [
        f"{row}\t{genome}"
        for genome in genomes
        for row in run(
            program, "search", "-k", 1, "-f", "my {primers}.txt", genome, cwd=tmp_path
        ).splitlines()[1:]
    ]
    assert len(expected) > 100
    assert (tmp_path / "hits.tsv").read_text().splitlines()[1:] == expected


@pytest.mark.parametrize("command, output", [("amplicons", "hits.tsv"), ("grep", "records.txt")])
def test_commands_without_shards(root, run, snakemake, tmp_path, command, output):
    program = root / "build/gpmatch"
    genomes = [str(tmp_path / name) for name in ("a.fa", "b.fa")]
    for name in ("a", "b"):
        (tmp_path / f"{name}.fa").write_text(f">{name}\nTGATTCGGAAACATGCTAAGG\n>none\nAAAA\n")
    (tmp_path / "primers").write_text("p_F,GATTCGGA\np_R,CCTTAGCA\n")
    config = {
        "command": command,
        "genomes": genomes,
        "patterns": "primers",
        "gpmatch": str(program),
    }
    (tmp_path / "config.json").write_text(json.dumps(config))
    run(*snakemake, cwd=tmp_path)
    labels = ["--with-file"] * (command == "amplicons")
    expected = run(program, command, "-f", "primers", *labels, *genomes, cwd=tmp_path)
    assert expected.count("\n") >= 3
    assert (tmp_path / output).read_text() == expected.replace("\tfile\n", "\tgenome\n")
