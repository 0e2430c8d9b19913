"""amplicons, grep and --best-per-record."""

import gzip
import random
import subprocess

import pytest

F, R = "GATTCGGA", "CCTTAGCA"
PRODUCT = F + "aaca" + "TGCTAAGG"
TEXT = f">one\nTT{PRODUCT}TT\n>two\n{R}GGTCCGTATC\n"
TYPED = ["amplicons", "--forward", F, "--reverse", R, "-k", 1]


def test_forms_of_products(gpmatch):
    assert gpmatch.run(*TYPED, stdin=TEXT).replace("\t", " ").splitlines() == [
        "record pair strand start end length forward_mismatches reverse_mismatches",
        f"one {F}/{R} + 3 22 20 0 0",
        f"two {F}/{R} - 1 18 18 1 0",
    ]
    assert gpmatch.rows(*TYPED, "--bed", stdin=TEXT) == [f"two 0 18 {F}/{R} 1 -"]
    assert gpmatch.run(*TYPED, "--fasta", stdin=TEXT) == (
        f">one:3-22(+) {F}/{R}\n{PRODUCT}\n>two:1-18(-) {F}/{R}\nGATACGGACCTGCTAAGG\n"
    )
    assert gpmatch.rows(*TYPED, "--count", "--with-file", stdin=TEXT) == [f"{F}/{R} 2 -"]
    assert gpmatch.rows(*TYPED, "--count", "--min-length", 19, "--max-length", 20, stdin=TEXT) == [
        f"{F}/{R} 1"
    ]
    ring = f">ring\n{PRODUCT[10:]}CC{PRODUCT[:10]}\n"
    assert (
        gpmatch.run(*TYPED, "--circular", "--fasta", stdin=ring)
        == f">ring:13-32(+) {F}/{R}\n{PRODUCT}\n"
    )


@pytest.mark.parametrize(
    "content, rows",
    [
        (f"name,forward,reverse\np,{F},{R}\n", ["p +"]),
        (f"name\tReverse primer\tForward primer\np\t{F}\t{R}\n", ["p -"]),
        (f"Target,Primer_F,Primer_R,Probe\np,{F},{R},ACGTTGCAAC\n", ["p +"]),
        (f"p {F} {R}\n", ["p +"]),
        (f"{F},{R}\n", [f"{F}/{R} +"]),
        (f"forward,reverse\n{F},{R}\n", [f"{F}/{R} +"]),
        (f">c:1_F\n{F}\n>c:5_F\n{R}\n>c:1_R\n{R}\n>c:5_R\n{F}\n", ["c:1 +", "c:5 -"]),
        (f"name,forward,reverse\np,{F},{R}\np,{R},{F}\n", ["p +", "p -"]),
        (f">p_R\n{R}\n>p_F\n{F}\n", ["p +"]),
        (f"c\t2\t10\tp_1_LEFT_0\t1\t+\t{F}\nc\t14\t22\tp_1_RIGHT_0\t1\t-\t{R}\n", ["p_1 +"]),
        (
            f"p_LEFT,{F}\np_RIGHT,{R}\np_LEFT_alt1,{F[1:]}\n",
            ["p_LEFT/p_RIGHT +", "p_LEFT_alt1/p_RIGHT +"],
        ),
    ],
)
def test_files_of_primers(gpmatch, content, rows):
    found = gpmatch.rows("amplicons", "-f", gpmatch.file("primers", content), stdin=TEXT)
    assert [" ".join(row.split()[1:3]) for row in found] == rows


def test_cross(gpmatch):
    primers = gpmatch.file("p", f"a_F,{F}\na_R,GGGGGGGG\nb_F,CGCGCGCG\nb_R,{R}\n")
    job = ["amplicons", "-f", primers, "--count"]
    assert gpmatch.rows(*job, stdin=TEXT) == ["a 0", "b 0"]
    assert gpmatch.rows(*job, "--cross", stdin=TEXT) == ["a 0", "b 0", "a_F/b_R 1"]


def test_refusals(gpmatch):
    def refuses(*arguments, saying):
        gpmatch.refuses(*arguments, stdin=TEXT, saying=[saying])

    refuses("amplicons", "--forward", F, saying="no mate")
    refuses(
        "amplicons",
        "-f",
        gpmatch.file("p", f"a_F,{F}\nb_R,{R}\n"),
        saying="p: line 1: primer 'a_F': it has no reverse mate",
    )
    refuses("amplicons", "-f", gpmatch.file("p", f"{F}\n{R}\n"), saying="which side")
    half = gpmatch.file("p", f"name,forward,reverse\na,{F},\na,,{R}\n")
    refuses("amplicons", "-f", half, saying="line 2: primer 'a:forward': it has no reverse mate")
    refuses(*TYPED, "--min-length", 6000, saying="from 6000 to 5000")
    refuses(*TYPED, "--fasta", "--bed", saying="only one")
    refuses(*TYPED, "--rule", "protein", saying="reverse strand")
    refuses("grep", "-p", F, "-o", "x.zst", saying=".gz")
    refuses(
        "grep",
        "-p",
        F,
        gpmatch.file("t", "plain words"),
        saying="t: line 1: grep gives back FASTA or FASTQ",
    )
    refuses("grep", "-p", F, "-", gpmatch.file("q", "@r\nA\n+\nI\n"), saying="cannot share")
    refuses("search", "-p", F, "--best-per-record", "--best", 1, saying="cannot both")
    refuses("search", "-p", F, "--best-per-record", "--shard", "1/2", saying="--best-per-record")


def test_grep(gpmatch):
    files = [
        gpmatch.file("a.fa", f"; a title\n>x y\nCC\n{F}"),
        gpmatch.file("b.fa", f">z\n{F}\n\n>w\nA"),
    ]
    assert gpmatch.run("grep", "-p", F, *files) == f">x y\nCC\n{F}\n>z\n{F}\n\n"
    assert gpmatch.run("grep", "-v", "-p", F, *files) == ">w\nA\n"
    assert gpmatch.run("grep", "-p", "GGGGGG", *files) == ""
    assert gpmatch.run("grep", "-v", "-p", F, stdin="") == ""


def test_grep_writes_bgzip(gpmatch):
    chance = random.Random(1)
    noise = "".join(chance.choices("ACGT", k=700_000))
    text = f">a {chance.randbytes(40_000).hex()}\n{noise}\n{noise}\n>b\n{noise[:99]}\n"
    gpmatch.run("grep", "-p", "ACG", "-o", "kept.fa.gz", stdin=text)
    assert gzip.decompress((gpmatch.folder / "kept.fa.gz").read_bytes()).decode() == text
    indexed = subprocess.run(
        ["samtools", "faidx", "kept.fa.gz", "b:1-9"],
        cwd=gpmatch.folder,
        check=True,
        capture_output=True,
        text=True,
    )
    assert (indexed.stdout.split()[1], indexed.stderr) == (noise[:9], "")
    gpmatch.run("grep", "-v", "-p", "ACG", "-o", "none.fa.gz", stdin=text)
    assert gpmatch.rows("search", "-p", "A", "none.fa.gz") == []


def test_best_per_record(gpmatch):
    reads = ">clear\nAACCGG\n>tied\nAACCGT\n>none\nTATATA\n"
    job = [
        "search",
        "--best-per-record",
        "--strand",
        "forward",
        "-k",
        1,
        "-p",
        "AACCGG",
        "-p",
        "AACCGA",
    ]
    assert [row.split()[:2] for row in gpmatch.rows(*job, stdin=reads)] == [
        ["clear", "AACCGG"],
        ["tied", "AACCGG"],
        ["tied", "AACCGA"],
    ]
    assert gpmatch.rows(*job, "--count", stdin=reads) == ["AACCGG 2 1 1", "AACCGA 1 0 1"]
