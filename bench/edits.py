"""Searches with indels, beside Sassy. Arguments name the sections to run; none is all."""

from pathlib import Path

import inputs
from inputs import chrx, letters_of
from measure import PYTHON_PEER, Command, Word, compare, gpmatch, heading, row, run_sections, same


def sassy(patterns: Path, edits: int) -> Command:
    return Command([*PYTHON_PEER, "sassy-batch", chrx(), patterns, edits], times_itself=True)


def search(patterns: Path, *limits: Word) -> Command:
    return gpmatch("search", *limits, "-f", patterns, chrx())


def guides() -> Command:
    library = inputs.drawn(chrx(), 1000, before_gg=True)
    return search(library, "--pam", "NGG", "-k", 3, "--indels", 1)


def agreement() -> None:
    """Every end is Sassy's, and the least cost edlib's, on real text with no N."""
    import edlib
    import sassy as peer

    text = inputs.fasta("gapless", lambda: letters_of(chrx())[12_000_000:22_000_000].upper())
    letters = letters_of(text)
    same("no N", set(letters), set("ACGT"))
    searcher = peer.Searcher("dna", rc=False)
    ends = 0
    for count, length, edits in ((20, 20, 3), (10, 100, 15), (5, 300, 45), (3, 1000, 50)):
        for drawn in inputs.drawn(text, count, length).read_text().split()[1::2]:
            pattern = drawn.replace("TC", "T", edits // 3).replace("G", "AG", edits // 3)
            job = gpmatch(
                "search", "--edits", edits, "--all-ends", "--strand", "forward", "-p", pattern, text
            )
            rows = map(str.split, job.output().splitlines()[1:])
            ours = {int(hit[4]): int(hit[5]) + int(hit[7]) for hit in rows}
            theirs = searcher.search_all(pattern.encode(), letters.encode(), k=edits)
            same("Sassy", ours, {hit.text_end: hit.cost for hit in theirs})
            least = edlib.align(pattern, letters, mode="HW", k=edits)["editDistance"]
            same("edlib", min(ours.values(), default=-1), least)
            ends += len(ours)
    row(
        f"{ends:,} ends and their costs are Sassy's, and each least cost is edlib's", "", "", "", ""
    )


def speed() -> None:
    for name, patterns, edits in (
        ("One 20-mer", inputs.drawn(chrx(), 1), 3),
        ("100 real 20-mers", inputs.drawn(chrx(), 100), 3),
        ("m = 100", inputs.stretch(100), 10),
        ("m = 1,000", inputs.stretch(1000), 50),
    ):
        ours = search(patterns, "--edits", edits)
        job = f"{name}, {edits} edits, {len(ours.output().splitlines()) - 1:,} rows"
        compare(job, ours, {"Sassy, search alone": sassy(patterns, edits)}, released=False)
    tenth = sassy(inputs.drawn(chrx(), 100, before_gg=True), 3)
    job = f"1,000 real guides, `--pam NGG -k 3 --indels 1`, {len(guides().output().splitlines()) - 1:,} rows"
    compare(job, guides(), {"Sassy, 100 guides, 3 edits": tenth}, released=False)


def memory() -> None:
    heading("Job", "Peak memory")
    periodic = inputs.fasta("short-periodic", lambda: "ACGTTGCA" * 250_000)
    for name, job in (
        ("One 20-mer, 3 edits", search(inputs.drawn(chrx(), 1), "--edits", 3)),
        ("m = 1,000, 50 edits", search(inputs.stretch(1000), "--edits", 50)),
        ("m = 65,536, 2,000 edits", search(inputs.stretch(65536), "--edits", 2000)),
        ("1,000 real guides", guides()),
        ("A flood: 8 letters, 2 edits", gpmatch("search", "--edits", 2, "-p", "ACGTTGCA", chrx())),
        (
            "A periodic text, m = 1,000, 50 edits",
            gpmatch("search", "--edits", 50, "-p", "ACGTTGCA" * 125, periodic),
        ),
    ):
        row(name, f"{job.peak_megabytes():.0f} MB")


if __name__ == "__main__":
    run_sections(agreement, speed, memory)
