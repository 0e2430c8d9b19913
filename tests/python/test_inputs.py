"""What texts, patterns and relations can be made of, and what is refused."""

import array
import tracemalloc
from pathlib import Path

import gpmatch
import numpy as np
import pandas as pd
import polars as pl
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from gpmatch import Matcher, Relation, codes, io

DNA = Relation.dna()
TEXT = "TTGTGCCAGCTTGCTGTCACAA"
SIGNAL = [7, -3, 100, 8, -2, 99, -128, 6, -3]


@pytest.mark.parametrize(
    "make",
    [
        str,
        str.lower,
        str.encode,
        np.str_,
        Seq,
        MutableSeq,
        lambda text: SeqRecord(Seq(text)),
        lambda text: bytearray(text.encode()),
        lambda text: memoryview(text.encode()),
        lambda text: np.frombuffer(text.encode(), np.uint8),
    ],
)
def test_forms_of_letters(make):
    matcher = Matcher(DNA, make("GTGYCAGC"), max_mismatches=1, strands="both")
    assert matcher.find(make(TEXT))["position"].tolist() == [2, 12]
    assert matcher.find_in_each([make(""), make(TEXT)])["record"].tolist() == [1, 1]


@pytest.mark.parametrize("column", [list, iter, np.array, pd.Series, pl.Series])
def test_columns_of_texts_and_patterns(column):
    matcher = Matcher(DNA, column(["GCCA", "TTG"]))
    hits = matcher.find_in_each(column(["GCCA", "A", "ATTG"]))
    assert hits[["record", "position", "pattern"]].tolist() == [(0, 0, 0), (2, 1, 1)]


def test_a_str_is_its_code_points():
    texts = ["café", "€ café", "🧬🧬 café", "cafe"]
    hits = Matcher(Relation.equality(), "fé").find_in_each(texts)
    assert hits[["record", "position"]].tolist() == [(0, 2), (1, 4), (2, 5)]


@pytest.mark.parametrize(
    "make",
    [
        *(lambda v, t=t: np.array(v, t) for t in ("i1", "i2", "i4", "i8", ">i2", ">i8", object)),
        lambda values: np.repeat(np.array(values, "i2"), 3)[::3],
        lambda values: np.array(values[::-1], "i4")[::-1],
        lambda values: np.frombuffer(b"x" + np.array(values, "i4").tobytes(), "i4", offset=1),
        lambda values: array.array("h", values),
        list,
        tuple,
        pd.Series,
        pl.Series,
    ],
)
def test_forms_of_numbers(make):
    matcher = Matcher(Relation.within(1), make([7, -3]))
    assert matcher.mismatches(make(SIGNAL)).tolist() == [0, 2, 2, 0, 2, 2, 2, 0]


def test_the_ends_of_the_range():
    for low, high in ((-(2**31), 2**31 - 1), (0, 2**32 - 1)):
        matcher = Matcher(Relation.within(1), [high])
        assert matcher.mismatches([low, high - 1, high - 2]).tolist() == [1, 0, 1]


@pytest.mark.parametrize("text", ["A" * 10**6, b"A" * 10**6, np.zeros(10**6, "u2")], ids=type)
def test_a_text_is_not_copied(text):
    matcher = Matcher(Relation.equality(), "B")
    tracemalloc.start()
    matcher.find(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5


@pytest.mark.parametrize(
    "text, error, words",
    [
        (np.array([1.0, 2.0]), ValueError, "holds floats"),
        ([1, 2**32], ValueError, r"to 4294967296 \(at 1\)"),
        ([-1, 2**31], ValueError, "out of range"),
        ([1, 2**70], ValueError, "out of range"),
        (np.zeros((2, 2), int), ValueError, "2 dimensions"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
        (pd.Series([1, None], dtype="Int32"), ValueError, "symbols are integers"),
        (["ACGT", "AC"], ValueError, "find_in_each"),
        (None, TypeError, "not NoneType"),
        (Path("genome.fa"), TypeError, "find_in_files"),
    ],
)
def test_texts_that_are_refused(text, error, words):
    matcher = Matcher(Relation.within(1), [1])
    with pytest.raises(error, match=words):
        matcher.find(text)
    with pytest.raises(error, match="text 1 "):
        matcher.find_in_each([[1], text])


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: Matcher(DNA, "AC?T"), ValueError, "position 3"),
        (lambda: Matcher(DNA, []), ValueError, "no patterns"),
        (lambda: Matcher("dna", "A"), TypeError, "Relation.dna"),
        (lambda: Matcher(DNA, [1.5]), ValueError, "floats"),
        (lambda: Matcher(DNA, "A", k=1), TypeError, "no option 'k'"),
        (lambda: Matcher(DNA, "A", max_mismatches=-1), ValueError, "max_mismatches is -1"),
        (lambda: Matcher(DNA, "A", max_mismatches=0.5), TypeError, "whole number"),
        (lambda: Matcher(DNA, "A", strands="all"), ValueError, "'both'"),
        (lambda: Matcher(DNA, "A", circular="no"), TypeError, "True or False"),
        (lambda: Matcher(DNA, "A", engine="filter").mismatches("A"), ValueError, "cannot count"),
        (lambda: Matcher(DNA, "A").find_in_each("ACGT"), TypeError, "one text"),
        (lambda: Matcher(DNA, "A").find_in_files("none.fa"), FileNotFoundError, "none.fa"),
        (lambda: Matcher(DNA, "A").find_in_files("."), IsADirectoryError, "."),
        (lambda: Matcher(DNA, "A").find_in_files("bad.fq"), ValueError, "bad.fq: line"),
        (lambda: io.TextReader("none.fa"), FileNotFoundError, "none.fa"),
        (lambda: io.read_patterns("none.csv", DNA), FileNotFoundError, "none.csv"),
        (lambda: gpmatch.AmpliconFinder(DNA, ["AC", "GT", "TT"]), ValueError, "no primer pairs"),
        (lambda: codes.colour(2, [[0, 2]]), ValueError, "outside a universe of 2"),
        (lambda: codes.SuperimposedCode(9, [[0]], 0.5).codeword(9), ValueError, "9"),
    ],
)
def test_calls_that_are_refused(call, error, words):
    Path("bad.fq").write_text("@r\nACGT\n+\nII\n")
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize(
    "relation, pattern, matching",
    [
        (DNA, "R", "AGRa"),
        (Relation.dna_overlap(), "R", "AGNRDa"),
        (Relation.protein(), "B", "ND"),
        (Relation.equality("ignored"), "A", "Aa"),
        (Relation.wildcard("?"), "A", "A?"),
        (Relation.within(2), "B", "ACD"),
        (Relation.pairs(["xA", "xG"]), "x", "AG"),
        (Relation.intervals([("x", "C", "G")], "itself"), "A", "A"),
        (Relation.scores(gpmatch.ScoreMatrix("A", "CG", np.array([[1, 2]])), 2), "A", "G"),
        (Relation.oracles(lambda own, text: text == own + 2), "A", "C"),
        (Relation.oracles(degree=lambda _: 2, neighbour=lambda _, index: "NG"[index]), "A", "GN"),
    ],
)
def test_relations(relation, pattern, matching):
    text = "ACGNRDa?"
    found = Matcher(relation, pattern).find(text)["position"]
    assert "".join(text[at] for at in found) == matching
    assert "".join(each for each in text if relation.matches(pattern, each)) == matching


def test_tables_of_patterns_and_records(program, reads):
    Path("table.csv").write_text("id,gene,guide,k\n1,first,ACGTTGCA,2\n2,second,TTGACAGG,1\n")
    patterns = io.read_patterns("table.csv", DNA, name_column="gene")
    assert [(p.name, p.symbols, p.max_mismatches) for p in patterns] == [
        ("first", "ACGTTGCA", 2),
        ("second", "TTGACAGG", 1),
    ]
    records = list(io.TextReader("reads.fa"))
    assert [(r.name, r.symbols.decode()) for r in records] == [
        (f"r{number}", text) for number, text in enumerate(reads)
    ]
    hits = Matcher(DNA, patterns, strands="both").find_in_each(records)
    rows = program("search", "-f", "table.csv", "reads.fa")
    assert (hits["position"] + 1).tolist() == [row["start"] for row in rows]


def test_files_of_numbers_words_and_rules():
    Path("signal.csv").write_text("time,level\n0,5\n1,-7\n2,6\n")
    (signal,) = io.TextReader("signal.csv", format="ints", column="level")
    assert signal.symbols.tolist() == [5, -7, 6]
    found = Matcher(Relation.within(1), [5]).find_in_files("signal.csv", format="ints", column=2)
    assert found["position"].tolist() == [0, 2]

    Path("synonyms").write_text("big big large\n")
    Path("prose").write_text("a small car and a large car\n")
    words = {"format": "words", "vocabulary": io.Vocabulary()}
    relation = io.read_relation("synonyms", **words)
    phrase = Matcher(relation, io.parse_pattern("big car", relation, **words))
    assert phrase.find_in_files("prose", **words)["position"].tolist() == [5]

    Path("matrix").write_text("  A R\nA 4 -1\nR -1 5\n")
    assert io.read_matrix("matrix") == ("AR", "AR", [4, -1, -1, 5])


def test_codes_keep_their_promises():
    chance = np.random.default_rng(3)
    sets = [chance.choice(5000, 40, replace=False) for _ in range(30)]
    colours = codes.colour(5000, sets)
    assert set(colours) == {-1, 1}
    assert max(abs(colours[each].sum()) for each in sets) <= np.sqrt(2 * 40 * np.log(3 * 30))
    parts = codes.partition(5000, sets, 3)
    assert parts.largest_intersection == max(np.bincount(parts.part[s]).max() for s in sets)
    code = codes.SuperimposedCode(5000, sets, 0.5)
    covered = np.concatenate([code.codeword(element) for element in sets[0]])
    assert covered.max() < code.length()
    for element in set(range(200)) - set(sets[0]):
        assert len(np.setdiff1d(code.codeword(element), covered)) >= code.weight() / 2
