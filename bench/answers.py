"""Amplicons and grep, beside their peers. Arguments name the sections to run; none is all."""

import random
import re
from pathlib import Path

import inputs
from inputs import DATA, chrx, illumina_reads, letters_of
from measure import Command, compare, gpmatch, heading, row, run_sections, same

# An Alu's, so that reads of chrX hold it.
ADAPTER = "GCCTGTAATCCCAGCACTTT"


def panel(count: int) -> Path:
    """Pairs of 20-mers that lie 100 to 1,000 letters apart in chrX, repeats and all."""

    def lines() -> str:
        chance, letters = random.Random(count), letters_of(chrx())
        rows: list[str] = []
        while len(rows) < count:
            start = chance.randrange(len(letters) - 1000)
            site = letters[start : start + chance.randrange(100, 1000)].upper()
            if set(site) <= set("ACGT"):
                reverse = site[:-21:-1].translate(str.maketrans("ACGT", "TGCA"))
                rows.append(f"pair{len(rows)} {site[:20]} {reverse} 1 5000\n")
        return "".join(rows)

    return inputs.made(f"panel{count}.txt", lines)


def amplicons() -> None:
    pair = inputs.made("alu-pair.txt", lambda: f"alu {ADAPTER} GAGACGGAGTCTCGCTCTGT 1 5000\n")
    for name, primers in (("One pair", panel(1)), ("A pair in Alu", pair)):
        ours = gpmatch("amplicons", "-k", 2, "-f", primers, chrx())
        spans = {(int(p[3]), int(p[5])) for p in map(str.split, ours.output().splitlines()[1:])}
        ipcress = Command(["ipcress", "-m", 2, "-s", chrx(), "-i", primers, "--pretty", "no"])
        rows = [
            line.split() for line in ipcress.output().splitlines() if line.startswith("ipcress:")
        ]
        same("ipcress", spans, {(int(p[5]) + 1, int(p[3])) for p in rows if "single" not in p[10]})
        others = {"ipcress": ipcress}
        if len(spans) < 100:
            named = primers.with_suffix(".emboss")
            named.write_text(" ".join(primers.read_text().split()[:3]) + "\n")
            others["primersearch"] = Command(
                ["primersearch", chrx(), named, "-mismatchpercent", 10, "-stdout", "-auto"]
            )
            lengths = map(int, re.findall(r"length: (\d+) bp", others["primersearch"].output()))
            same(
                "primersearch",
                sorted(span[1] for span in spans),
                sorted(n for n in lengths if n <= 5000),
            )
        compare(f"{name}, k = 2, {len(spans):,} products", ours, others, released=False)
    for k in (0, 2):
        ours = gpmatch("amplicons", "-k", k, "-f", panel(1000), chrx())
        primers_alone = gpmatch(
            "search", "-k", k, "--count", "--column", 2, "--column", 3, "-f", panel(1000), chrx()
        )
        job = f"1,000 pairs, k = {k}, {len(ours.output().splitlines()) - 1:,} products"
        compare(job, ours, {"`search --count`": primers_alone}, budget=4, released=False)


def grep() -> None:
    reads = illumina_reads()
    ours = gpmatch("grep", "--edits", 2, "--strand", "forward", "-p", ADAPTER, reads)
    inside = f"{ADAPTER};min_overlap={len(ADAPTER)}"
    cutadapt = Command(
        [
            "cutadapt",
            "--quiet",
            "-e",
            2,
            "-a",
            inside,
            "--action=none",
            "--discard-untrimmed",
            reads,
        ]
    )
    kept = ours.output()
    same("cutadapt", kept, cutadapt.output())
    compare(
        f"The {kept.count('@A00'):,} reads with an adapter, 2 edits",
        ours,
        {"cutadapt": cutadapt},
        released=False,
    )
    job = ["-k", "2", "-p", ADAPTER, str(reads)]
    compare(
        "`grep -v`, k = 2",
        gpmatch("grep", "-v", *job),
        {"`search --count`": gpmatch("search", "--count", *job)},
        budget=4,
        released=False,
    )
    packed = DATA / "kept.fq.gz"
    one, two = (gpmatch("grep", "-v", *job, threads=threads, writes=packed) for threads in (1, 2))
    compare("The same to bgzip, two threads", two, {"one thread": one}, budget=4, released=False)
    with_hit = gpmatch("grep", *job).output().count("@A00")
    same(
        "seqkit",
        int(Command(["seqkit", "stats", "-T", packed]).output().split()[11]) + with_hit,
        2 * 10**6,
    )
    heading("Job", "Peak memory")
    piped = Command(["sh", "-c", 'cat "$0" | "$@"', chrx(), *gpmatch("grep", "-p", ADAPTER).words])
    row("`grep` on chrX, one record of 70 Mbp, from a pipe", f"{piped.peak_megabytes():.0f} MB")
    row("`grep -v` on the reads, two threads", f"{two.peak_megabytes():.0f} MB")
    row(
        "1,000 pairs, k = 2",
        f"{gpmatch('amplicons', '-k', 2, '-f', panel(1000), chrx()).peak_megabytes():.0f} MB",
    )


if __name__ == "__main__":
    run_sections(amplicons, grep)
