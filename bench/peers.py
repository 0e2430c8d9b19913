"""gpmatch beside its peers, and beside itself. Arguments name the sections to run; none is all."""

import gzip
from pathlib import Path

import inputs
import numpy as np
from inputs import BUILD, DATA, PRIMER, chrx
from measure import PYTHON_PEER, Command, Word, compare, gpmatch, heading, row, run_sections, same


def table(command: Command, skip: int = 1) -> list[list[str]]:
    return [line.split() for line in command.output().splitlines()[skip:]]


def emboss(tool: str, text: Path, pattern: str, *options: Word) -> Command:
    return Command(
        [
            tool,
            "-sequence",
            text,
            "-pattern",
            pattern,
            *options,
            "-rformat",
            "excel",
            "-stdout",
            "-auto",
        ]
    )


def primer() -> None:
    for k in (3, 0):
        ours = gpmatch("search", "-k", k, "-p", PRIMER, chrx())
        hits = {(int(hit[3]), hit[2]) for hit in table(ours)}
        scan = Command([BUILD / "bench/hyperscan_scan", chrx(), k, PRIMER], times_itself=True)
        same("Hyperscan", hits, {(int(start), strand) for start, strand in table(scan)})
        fuzznuc = emboss("fuzznuc", chrx(), PRIMER, "-pmismatch", k, "-complement")
        same("fuzznuc", hits, {(int(hit[1]), hit[4]) for hit in table(fuzznuc) if hit[1].isdigit()})
        others = {"Hyperscan, scan alone": scan, "fuzznuc": fuzznuc}
        others["Sassy, search alone (edit distance)"] = Command(
            [*PYTHON_PEER, "sassy", chrx(), PRIMER, k], times_itself=True
        )
        if k == 0:
            others["seqkit locate -d"] = Command(
                ["seqkit", "locate", "-j", 1, "-d", "-p", PRIMER, chrx()]
            )
            same(
                "seqkit", hits, {(int(hit[4]), hit[3]) for hit in table(others["seqkit locate -d"])}
            )
        compare(f"One primer, k = {k}, {len(hits)} hits", ours, others, budget=3)


def motif() -> None:
    proteins = inputs.unpacked("DB.fasta")
    pattern = "C-x(2)-C-x(12)-H-x(3)-H"
    ours, theirs = (
        gpmatch("search", "--rule", "protein", "-p", pattern, proteins),
        emboss("fuzzpro", proteins, pattern),
    )
    starts = sorted(int(hit[3]) for hit in table(ours))
    same("fuzzpro", starts, sorted(int(hit[1]) for hit in table(theirs) if hit[1].isdigit()))
    compare(f"A zinc finger in 20,000 proteins, {len(starts)} hits", ours, {"fuzzpro": theirs})


def gaps() -> None:
    proteins = inputs.unpacked("DB.fasta")

    def search(pattern: str, *options: Word) -> Command:
        return gpmatch("search", "--rule", "protein", "-p", pattern, *options, proteins)

    finger = "C-x(2,4)-C-x(3)-[LIVMFYWC]-x(8)-H-x(3,5)-H"
    theirs = emboss("fuzzpro", proteins, finger)
    spans = sorted(hit[3:5] for hit in table(search(finger)))
    same("fuzzpro", spans, sorted(hit[1:3] for hit in table(theirs) if hit[1].isdigit()))
    compare(
        f"A gapped zinc finger, {len(spans)} hits",
        search(finger),
        {"fuzzpro": theirs},
        released=False,
    )
    wide = "C-x(1,40)-C-x(1,40)-H-x(1,40)-H-x(1,40)-W"
    for k in (0, 1):
        ours = search(wide, "-k", k, "--count")
        fixed = search(wide.replace("1,40", "20"), "-k", k, "--count")
        compare(
            f"Four gaps of `x(1,40)`, k = {k}, {int(table(ours)[0][1]):,} hits",
            ours,
            {"with `x(20)`": fixed},
            released=False,
        )


def counts() -> None:
    own_file, their_file = DATA / "ours.npy", DATA / "theirs.npy"
    for length in (1024, 8192, 65536):
        ours = gpmatch("mismatches", "-f", inputs.stretch(length), chrx(), writes=own_file)
        theirs = Command(
            [*PYTHON_PEER, "scipy", chrx(), inputs.stretch(length), their_file], times_itself=True
        )
        compare(
            f"Every count, m = {length:,}", ours, {"SciPy oaconvolve, in memory": theirs}, budget=6
        )
        same("SciPy", np.array_equal(np.load(own_file), np.load(their_file)), True)


def guides() -> None:
    for kind, count in (("real", 1000), ("real", 10000), ("random", 1000), ("random", 10000)):
        patterns = inputs.drawn(chrx(), count) if kind == "real" else inputs.oligos(count)
        ours = gpmatch("search", "-k", 3, "-f", patterns, chrx())
        options: list[Word] = ["-v", 3, "-a", "-f", "--suppress", "3,5,6,7,8"]
        bowtie = Command(["bowtie", *options, "-x", inputs.bowtie_index(), patterns])
        hits = sorted(
            f"{hit[1]}\t{hit[2]}\t{int(hit[3]) - 1}"
            for hit in map(str.split, ours.output().splitlines()[1:])
            if "n" not in hit[6]
        )
        same("Bowtie", hits, sorted(bowtie.output().splitlines()))
        compare(
            f"{count:,} {kind} 20-mers, k = 3, {len(hits):,} hits",
            ours,
            {"Bowtie, index built": bowtie},
        )


def off_targets() -> None:
    for count, k in ((1000, 6), (10000, 3)):
        library = inputs.drawn(chrx(), count, before_gg=True)
        ours = gpmatch("search", "-k", k, "--pam", "NGG", "--count", "-f", library, chrx())
        hits = sum(int(guide[1]) for guide in table(ours))
        compare(f"{count:,} real guides, `--pam NGG --count`, k = {k}, {hits:,} hits", ours, {})
    flood = gpmatch("search", "--bed", "-p", "ANT", chrx())
    compare(f"`--bed -p ANT`, {len(flood.output().splitlines()):,} rows", flood, {})


def batches() -> None:
    def job(count: int, *options: Word, threads: int = 1) -> Command:
        return gpmatch(
            "search", "-k", 3, "-f", inputs.oligos(count), chrx(), *options, threads=threads
        )

    same("threads", job(10000, threads=2).output(), job(10000).output())
    compare("10,000 20-mers", job(10000), {"100,000 of them": job(100000)}, budget=15)
    compare("10,000 20-mers, two threads", job(10000, threads=2), {"one thread": job(10000)})
    sliced = [job(100, "--engine", "bitslice", threads=threads) for threads in (2, 1)]
    compare("100 20-mers, `bitslice`, two threads", sliced[0], {"one thread": sliced[1]}, budget=5)
    for count in (1000, 10000):
        compare(
            f"{count:,} 20-mers with `--pam NGG`",
            job(count, "--pam", "NGG"),
            {"without": job(count)},
            budget=5,
        )
    fastq, fasta, joined = (
        gpmatch("search", "-k", 1, "-f", inputs.oligos(96, 12), text) for text in inputs.reads()
    )
    same("reads", fastq.output(), fasta.output())
    compare(
        "96 barcodes of 12, k = 1, 150 Mbp in one record",
        joined,
        {"a million reads, FASTQ": fastq, "the same, FASTA": fasta},
        budget=4,
    )

    unit = "ACGTTGCA"
    pattern = inputs.fasta("near-periodic", lambda: (unit * 25000)[:-68] + "N" * 17 + "A" * 51)
    periodic: list[Word] = [
        "search",
        "-k",
        50,
        "--no-matched",
        "-f",
        pattern,
        inputs.fasta("periodic", lambda: unit * 2_500_000),
    ]
    same("periodic", gpmatch(*periodic).output(), gpmatch(*periodic, "--engine", "fft").output())
    compare(
        "m = 200,000, k = 50, periodic text",
        gpmatch(*periodic),
        {"`--engine fft`": gpmatch(*periodic, "--engine", "fft")},
        budget=5,
    )


def threshold() -> None:
    own_file, their_file = DATA / "ours.npy", DATA / "theirs.raw"
    for length, starts in ((2**6, 2**24), (2**10, 2**22), (2**14, 2**20), (2**20, 2**18)):
        files = [inputs.noise(length + starts - 1), inputs.noise(length)]
        loop = Command([BUILD / "bench/plain_loop", *files, 2000, their_file], times_itself=True)
        for engine in ("auto", "intervals") if length == 2**20 else ("auto",):
            ours = gpmatch(
                "mismatches",
                "--within",
                2000,
                "--engine",
                engine,
                "-f",
                files[1],
                files[0],
                writes=own_file,
            )
            compare(
                f"Threshold counts, m = {length:,}, {starts:,} alignments, `{engine}`",
                ours,
                {"a plain loop, alone": loop},
                budget=3,
            )
            same(
                "plain loop",
                np.array_equal(np.load(own_file), np.fromfile(their_file, np.uint32)),
                True,
            )
    short, long = (
        gpmatch(
            "mismatches",
            "--within",
            2000,
            "--engine",
            "intervals",
            "-f",
            inputs.noise(m),
            inputs.noise(2**21 + m - 1),
            writes=own_file,
        )
        for m in (2**16, 2**20)
    )
    compare("`intervals`, m = 65,536, 2,097,152 alignments", short, {"16 times the pattern": long})


def shards() -> None:
    Command(["samtools", "faidx", chrx()]).output()
    for engine in ("bitslice", "filter"):
        job: list[Word] = [
            "search",
            "-k",
            5,
            "--engine",
            engine,
            "-f",
            inputs.oligos(200, 22),
            chrx(),
        ]
        whole = gpmatch(*job)
        same(
            "shards",
            "".join(gpmatch(*job, "--shard", f"{i}/4").output() for i in range(1, 5)),
            whole.output(),
        )
        parts = {f"shard {n} of {n}": gpmatch(*job, "--shard", f"{n}/{n}") for n in (2, 4, 8, 16)}
        compare(f"200 22-mers, k = 5, `{engine}`", whole, parts, budget=3)


def memory() -> None:
    heading("Job", "Peak memory")
    row(
        "One primer, chrX",
        f"{gpmatch('search', '-k', 3, '-p', PRIMER, chrx()).peak_megabytes():.0f} MB",
    )
    for count in (10000, 100000):
        row(
            f"{count:,} 20-mers",
            f"{gpmatch('search', '-k', 3, '-f', inputs.oligos(count), chrx()).peak_megabytes():.0f} MB",
        )
    for k in (3, 5):
        flood = gpmatch("search", "-k", k, "-f", inputs.drawn(chrx(), 10000), chrx(), threads=2)
        row(f"10,000 real 20-mers, k = {k}, two threads", f"{flood.peak_megabytes():.0f} MB")
    # Gzip members join up, so a small file read over and over makes a record of any length.
    (DATA / "run.gz").write_bytes(gzip.compress(b"A" * 2**26))
    script = '{ echo ">long"; for _ in $(seq 65); do igzip -dc "$1"; done; echo CCG; } | time -f %M -o "$2" "$3" search -p ACCG'
    found = table(
        Command(["sh", "-c", script, "sh", DATA / "run.gz", DATA / "peak", BUILD / "gpmatch"])
    )
    same("a long record", [int(hit[3]) for hit in found], [65 * 2**26])
    row(
        "One unwrapped record of 4.4 billion letters, from a pipe",
        f"{int((DATA / 'peak').read_text()) * 1024 / 1e6:.0f} MB",
    )

    million = 10**6
    relation = inputs.graph([8] * million, million)
    job: list[Word] = [
        "search",
        "--relation",
        relation,
        "-f",
        inputs.words(million, million),
        inputs.words(million + 1000, million),
    ]
    for (
        engine
    ) in "auto naive bitslice filter fft sparse intervals hash-d hash-s code-d code-s".split():
        try:
            result = (
                f"{gpmatch(*job, '--memory', '2G', '--engine', engine).peak_megabytes():.0f} MB"
            )
        except RuntimeError as refusal:
            result = "refuses: " + str(refusal).split("cannot do this job: ")[1].strip()
        row(f"m = 10^6, 10^6 symbols, D = 8, `--memory 2G`, `{engine}`", result)


if __name__ == "__main__":
    run_sections(
        primer, motif, gaps, counts, guides, off_targets, batches, threshold, shards, memory
    )
