"""--edits, --indels and --all-ends."""

import os
import pty
import random
import subprocess

import pytest

# The pattern with a base missing, with one more on the reverse strand, and with one changed.
PATTERN = "GACTGGTCAGTA"
TEXT = ">r\nCCGACTGTCAGTACCCTACTGTACCAGTCCCCGACTGGTCTGTACC\n"
JOB = ["search", "--edits", 1, "-p", PATTERN]


def test_rows(gpmatch):
    assert gpmatch.run(*JOB, "--with-file", stdin=TEXT).replace("\t", " ").splitlines() == [
        "record pattern strand start end mismatches matched indels cigar file",
        f"r {PATTERN} + 3 13 0 GACTGTCAGTA 1 4=1I7= -",
        f"r {PATTERN} - 17 29 0 GACTGGTaCAGTA 1 7=1D5= -",
        f"r {PATTERN} + 33 44 1 GACTGGTCtGTA 0 8=1X3= -",
    ]
    assert gpmatch.rows(*JOB, "--no-matched", stdin=TEXT)[0] == f"r {PATTERN} + 3 13 0 1 4=1I7="
    assert gpmatch.rows(*JOB, "--bed", stdin=TEXT)[0] == f"r 16 29 {PATTERN} 1 -"
    assert gpmatch.rows(*JOB, "--best", 1, stdin=TEXT)[0].endswith("8=1X3=")
    assert len(gpmatch.rows(*JOB, "-k", 0, stdin=TEXT)) == 2
    assert gpmatch.run("search", "-k", 1, "--indels", 1, "--count", "-p", PATTERN, stdin=TEXT) == (
        f"pattern\thits\ted0\ted1\ted2\n{PATTERN}\t3\t0\t3\t0\n"
    )


def test_no_indels_is_the_plain_search(gpmatch):
    job = ["search", "-k", 6, "-p", PATTERN]
    plain = gpmatch.rows(*job, stdin=TEXT)
    assert len(plain) > 2
    assert [row.rsplit(" ", 2)[0] for row in gpmatch.rows(*job, "--indels", 0, stdin=TEXT)] == plain


def test_other_symbols(gpmatch):
    job = ["search", "--edits", 1, "-p"]
    words = gpmatch.rows(*job, "to be or not", "--format", "words", stdin="so to be a or not be")
    assert words == ["- to be or not + 2 6 0 to be a or not 1 2=1D2="]
    assert gpmatch.rows(*job, "grey", stdin="a gr\tey day!") == ["- grey + 3 7 0 gr\\tey 1 2=1D2="]


def test_a_record_shorter_than_the_pattern(gpmatch):
    assert len(gpmatch.rows(*JOB, stdin=f">r\n{PATTERN[1:]}\n")) == 1
    assert gpmatch.stderr == ""


@pytest.mark.parametrize("circular", [[], ["--circular"]])
@pytest.mark.parametrize("indexed", [False, True])
def test_shards_join_up(gpmatch, circular, indexed):
    chance = random.Random(1)
    records = (f">r{size}\n{''.join(chance.choices('AT', k=size))}\n" for size in (90, 4, 60))
    text = gpmatch.file("t.fa", "".join(records))
    if indexed:
        subprocess.run(["samtools", "faidx", text], cwd=gpmatch.folder, check=True)
    job = ["search", "--edits", 2, "-p", "ATTATAAT", *circular, text]
    whole = gpmatch.run(*job)
    assert whole.count("\n") > 20
    assert "".join(gpmatch.run(*job, "--shard", f"{i}/11") for i in range(1, 12)) == whole


def test_colour_is_for_terminals(gpmatch):
    def on_terminal(no_color):
        ours, theirs = pty.openpty()
        gpmatch.run(*JOB, stdin=TEXT, stdout=theirs, env={**os.environ, "NO_COLOR": no_color})
        shown = os.read(ours, 4096).decode()
        os.close(ours)
        os.close(theirs)
        return shown

    for marked in ("GACT\x1b[4;33mG\x1b[0mTC", "GT\x1b[1;36ma\x1b[0mCA", "TC\x1b[1;31mt\x1b[0mGT"):
        assert marked in on_terminal("")
    assert on_terminal("1").replace("\r", "") == gpmatch.run(*JOB, stdin=TEXT)


def test_refusals(gpmatch):
    job = ["search", "-p", "ACGT", gpmatch.file("t.fa", TEXT)]
    gpmatch.refuses(*job, "--edits", 4, saying=["pattern 1 has 4 symbols", "4 edits"])
    gpmatch.refuses(*job, "-k", 3, "--indels", 1, saying=["4 edits"])
    gpmatch.refuses(*job, "--all-ends", saying=["--edits or --indels"])
    for engine in ("filter", "fft", "sparse", "intervals", "hash-d", "code-s"):
        gpmatch.refuses(*job, "--edits", 1, "--engine", engine, saying=[engine, "no indels"])
