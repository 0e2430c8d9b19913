"""Matcher and AmpliconFinder give the program's answers, in tables that other libraries take."""

import gzip
import inspect
import re
import subprocess
from pathlib import Path

import gpmatch
import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import PROGRAM
from gpmatch import AmpliconFinder, Matcher, Pattern, Relation

DNA = Relation.dna()
PATTERNS = ["ACGTTNA", "TTGRCAT"]
TYPED = ["-p", PATTERNS[0], "-p", PATTERNS[1]]


def hit_rows(hits, names):
    return [
        (f"r{h['record']}", names[h["pattern"]], h["strand"], h["position"] + 1)
        + (h["position"] + h["length"], h["mismatches"], h["indels"], h["edits"])
        for h in hits
    ]


def program_rows(rows):
    return [
        (r["record"], r["pattern"], r["strand"], r["start"], r["end"], r["mismatches"])
        + (r.get("indels", 0), r["mismatches"] + r.get("indels", 0))
        for r in rows
    ]


@pytest.mark.parametrize(
    "flags, options",
    [
        ("", {}),
        ("-k 1 --strand reverse", {"max_mismatches": 1, "strands": "reverse"}),
        ("-k 2 --exact-prefix 3", {"max_mismatches": 2, "exact_prefix": 3}),
        ("-k 2 --exact-suffix 3", {"max_mismatches": 2, "exact_suffix": 3}),
        ("-k 2 --pam NGG --pam5 T", {"max_mismatches": 2, "pam": "NGG", "pam5": "T"}),
        ("-k 4 --circular", {"max_mismatches": 4, "circular": True}),
        ("--best 5", {"best": 5}),
        ("-k 2 --best-per-record", {"max_mismatches": 2, "best_per_record": True}),
        ("--edits 2", {"max_edits": 2, "max_mismatches": None}),
        ("--edits 2 -k 0", {"max_edits": 2, "max_mismatches": 0}),
        ("-k 1 --indels 1 --all-ends", {"max_mismatches": 1, "max_indels": 1, "all_ends": True}),
        ("-k 1", {"max_mismatches": np.int64(1), "engine": "hash-d", "seed": 1, "threads": 2}),
        ("-k 1", {"max_mismatches": 1, "device": "cpu", "block_size": 7, "memory_limit": 1 << 26}),
    ],
)
def test_hits_are_the_programs(program, reads, flags, options):
    expected = program_rows(program("search", *TYPED, *flags.split(), "reads.fa"))
    matcher = Matcher(DNA, PATTERNS, **{"strands": "both", **options})
    assert expected
    assert hit_rows(matcher.find_in_each(reads), PATTERNS) == expected
    table = pd.DataFrame(matcher.find_in_files("reads.fa"))
    assert hit_rows(table.to_dict("records"), PATTERNS) == expected
    assert list(zip(table.record_name, table.pattern_name)) == [row[:2] for row in expected]
    if "best" not in options:
        first = [row for row in expected if row[0] == "r0"]
        assert hit_rows(matcher.find(reads[0]), PATTERNS) == first


def test_every_option_of_the_library_is_a_keyword():
    header = (Path(__file__).parents[2] / "include/gpmatch/options.hpp").read_text()
    members = re.findall(r"^  \w.* (\w+)(?:\{\}| = .*);$", header.split("struct Options")[1], re.M)
    assert set(members) - {"check_interrupt"} == set(gpmatch.Options.__annotations__)


def test_gapped_patterns(program, reads):
    typed = ["ACGN(0,3)T[AG]", "^NNA"]
    patterns = [gpmatch.io.parse_pattern(each, DNA) for each in typed]
    matcher = Matcher(DNA, patterns, strands="both")
    expected = program_rows(program("search", "-p", typed[0], "-p", typed[1], "reads.fa"))
    assert {row[1] for row in expected} == set(typed)
    assert hit_rows(matcher.find_in_each(reads), matcher.names()) == expected


def test_patterns_made_by_hand():
    own = Pattern(["a", gpmatch.any_of("bc"), gpmatch.none_of("d")], optional_positions=[1])
    loose = Pattern("abd", max_mismatches=1, end_tie="edge")
    matcher = Matcher(Relation.equality(), {"own": own, "loose": loose})
    assert matcher.names() == ["own", "loose"]
    assert matcher.find("adacd")[["position", "length", "pattern"]].tolist() == [
        (2, 2, 0),
        (2, 3, 1),
    ]


def test_counts_and_cigars(program, reads):
    Path("one.fa").write_text(f">r\n{reads[0]}\n")
    matcher = Matcher(DNA, PATTERNS, max_edits=2, strands="both")
    job = ["search", *TYPED, "--edits", 2, "one.fa"]
    tallies = program(*job, "--count")
    assert matcher.count(reads[0]).tolist() == [row["hits"] for row in tallies]
    assert matcher.count(reads[0], by_edits=True).tolist() == [
        [row[f"ed{edits}"] for edits in range(3)] for row in tallies
    ]
    cigars = [matcher.cigar(reads[0], hit) for hit in matcher.find(reads[0])]
    assert cigars == [row["cigar"] for row in program(*job)]

    rows = program("mismatches", *TYPED, "--strand", "both", "one.fa")
    counts = matcher.mismatches(reads[0], 1, "-")
    assert counts.dtype == np.uint32
    assert counts.tolist() == [
        row["mismatches"] for row in rows if (row["pattern"], row["strand"]) == (PATTERNS[1], "-")
    ]
    assert matcher.mismatches("AC").tolist() == []


@pytest.mark.parametrize("invert", [False, True])
def test_grep(reads, invert):
    with open("kept.fa.gz", "wb") as kept:
        Matcher(DNA, PATTERNS, strands="both").grep(
            "reads.fa", kept.write, invert=invert, bgzip=True
        )
    expected = subprocess.check_output([PROGRAM, "grep", *TYPED, "reads.fa"] + ["-v"] * invert)
    assert expected
    assert gzip.decompress(Path("kept.fa.gz").read_bytes()) == expected


@pytest.mark.parametrize("cross", [False, True])
def test_products_are_the_programs(program, reads, cross):
    Path("primers.csv").write_text("name,forward,reverse\na,ACGTTAA,TTGACAT\nb,GATTACA,CATTAGT\n")
    job = ["-k", 1, "--min-length", 30, "--max-length", 900] + ["--cross"] * cross
    expected = program("amplicons", "-f", "primers.csv", *job, "reads.fa")
    panel = gpmatch.io.read_primers("primers.csv", DNA)
    finder = AmpliconFinder(
        DNA, panel, max_mismatches=1, min_length=30, max_length=900, cross=cross
    )
    table = pd.DataFrame(finder.find_in_files(["reads.fa"]))
    rows = table.assign(
        record=table.record_name,
        pair=table.pair_name,
        start=table.position + 1,
        end=table.position + table.length,
    )
    assert rows[list(expected[0])].to_dict("records") == expected
    products = finder.find_in_each(reads)
    assert pd.DataFrame(products).equals(table[list(products.dtype.names)])
    assert finder.find(reads[0]).tolist() == products[products["record"] == 0].tolist()
    assert finder.plan(1000).parts[0].patterns == 8


@pytest.mark.parametrize("pattern", ["ACGTT", "G" * 30])
def test_results_go_into_pandas_and_polars(reads, pattern):
    Path("more.fa").write_text(">last\nACGTT\n")
    matcher = Matcher(DNA, pattern)
    hits, columns = matcher.find(reads[0]), matcher.find_in_files([Path("reads.fa"), b"more.fa"])
    for library in (pd, pl):
        assert list(library.DataFrame(hits)["position"]) == hits["position"].tolist()
        assert list(library.DataFrame(hits)["strand"]) == ["+"] * len(hits)
        assert list(library.DataFrame(columns)["file_name"])[-1:] == ["more.fa"][: len(hits)]
    schema = pl.DataFrame(columns).schema
    assert {schema[name] for name in ("file_name", "record_name", "pattern_name")} == {pl.String}


def test_the_plan_and_the_machine():
    plan = Matcher(Relation.within(2), [5, 9, 5], engine="fft").plan("mismatches", 10**5, np.int16)
    assert (plan.parts[0].engine, plan.guarantee) == ("fft", "exact")
    assert (plan.max_degree, plan.matching_pairs, plan.intervals) == (5, 10, 3)
    assert [each.engine for each in plan.estimates] == gpmatch.engines()
    info = subprocess.check_output([PROGRAM, "info"], text=True)
    for fact in (gpmatch.__version__, gpmatch.machine().vector_target, gpmatch.gpu().description):
        assert fact in info


def test_every_public_name_is_documented():
    for module in (gpmatch, gpmatch.io, gpmatch.codes):
        for name in module.__all__:
            thing = getattr(module, name)
            assert thing.__doc__, name
            methods = (
                inspect.getmembers(thing, inspect.isfunction) if inspect.isclass(thing) else []
            )
            for method, value in methods:
                assert method.startswith("_") or value.__doc__, (name, method)
