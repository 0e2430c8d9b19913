"""Gaps of varying length, and anchors."""

import random
import subprocess

import pytest

PROTEIN = ["search", "--rule", "protein"]


def places(gpmatch, *arguments, **options):
    return [" ".join(row.split()[-5:]) for row in gpmatch.rows(*arguments, **options)]


@pytest.mark.parametrize(
    "pattern, expected",
    [
        ("C-x(2,4)-C", ["+ 3 6 0 CAKC", "+ 3 8 0 CAKCWC"]),
        ("C-x(2, 4)-C-[PW](0,1)-R.", ["+ 3 10 0 CAKCWCPR"]),
        ("<M-x(0,2)-[AC]", ["+ 1 3 0 MMC", "+ 1 4 0 MMCA"]),
        ("[<A]-M", ["+ 1 1 0 M"]),
        ("x(1,2)-R>", ["+ 8 10 0 CPR", "+ 9 10 0 PR"]),
        ("P-R-[G>].", ["+ 9 10 0 PR"]),
        ("<C", []),
    ],
)
def test_prosite(gpmatch, pattern, expected):
    assert places(gpmatch, *PROTEIN, "-p", pattern, stdin=">r\nMMCAKCWCPR\n") == expected


def test_anchors_follow_the_strand(gpmatch):
    text = ">r\nGATTCCGATTCAATC\n"
    assert places(gpmatch, "search", "-p", "^GATT", stdin=text) == [
        "+ 1 4 0 GATT",
        "- 12 15 0 GATT",
    ]
    assert places(gpmatch, "search", "-p", "GAAT C$", stdin=text) == ["- 1 5 0 GAATC"]


def test_mismatches_are_those_of_the_best_spelling(gpmatch):
    job = ["search", "-k", 1, "-p", "GACCN(0,5)TTGCA"]
    assert places(gpmatch, *job, stdin=">r\nGACCaaTTCCA\n") == ["+ 1 11 1 GACCAATTcCA"]
    assert places(gpmatch, *job, stdin=">r\nTGCAAGGGAC\n") == ["- 1 10 1 GtCCCTTGCA"]


@pytest.mark.parametrize(
    "content",
    ["C-x(2,4)-C\n", "name,pattern\nzf,C-x(2,4)-C\n", 'zf,"C-x(2,4)-C"\n', ">zf\nC-x(2,4)-C\n"],
)
def test_a_range_is_one_cell(gpmatch, content):
    assert len(gpmatch.rows(*PROTEIN, "-f", gpmatch.file("p", content), stdin=">r\nCAKCWC\n")) == 2


@pytest.mark.parametrize("circular", [[], ["--circular"]])
@pytest.mark.parametrize("indexed", [False, True])
def test_shards_of_a_mixed_batch(gpmatch, circular, indexed):
    chance = random.Random(1)
    text = gpmatch.file(
        "t.fa", "".join(f">r{n}\n{''.join(chance.choices('AT', k=n))}\n" for n in (40, 3, 25))
    )
    if indexed:
        subprocess.run(["samtools", "faidx", text], cwd=gpmatch.folder, check=True)
    job = [
        "search",
        "-k",
        1,
        "-f",
        gpmatch.file("p", "ATTN(0,2)TA\nATTTTA\n^AAT\nAN(0,5)TT$\n"),
        *circular,
        text,
    ]
    whole = gpmatch.run(*job)
    assert len({row.split("\t")[1] for row in whole.splitlines()[1:]}) == 4
    assert "".join(gpmatch.run(*job, "--shard", f"{i}/17") for i in range(1, 18)) == whole


@pytest.mark.parametrize(
    "options, cause",
    [
        (["search", "-p", "AN(4,2)C"], "swapped; write (2,4)"),
        (["search", "-p", "AN(0,20001)C"], "limit of 20000"),
        (["search", "-p", "AN(0,15000)CN(0,15000)"], "up to 20000"),
        (["search", "-p", "AN(2,)C"], "x(2,4)"),
        (["search", "-p", "N(0,2)"], "could be empty"),
        (["search", "-p", "AN(0,2)(3)"], "cannot be repeated"),
        (["search", "-p", "AC$GT"], "at character 3, the anchor '$' belongs at the pattern's end"),
        (["search", "-p", "A[<C]GT"], "pattern's start"),
        (["search", "-p", "ACGT", "--pam", "GG$"], "plain letters"),
        (["search", "-p", "ACGN(0,2)T", "--edits", 1], "indels"),
        (["mismatches", "-p", "^ACGT"], "search for it instead"),
    ],
)
def test_refusals(gpmatch, options, cause):
    gpmatch.refuses(*options, stdin=">r\nACGTACGT\n", saying=[cause])
